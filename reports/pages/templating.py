"""The Jinja2 environment. Templates and styles are package data, so a zipped copy works too."""

import base64
import hashlib
import html
import pkgutil
import re
from contextlib import suppress
from functools import cache
from typing import Any

from jinja2 import Environment, FunctionLoader
from jinja2.runtime import Macro
from markupsafe import Markup

from reports.data import Data
from reports.digest import similar, student
from reports.formulas.finding import Formula
from reports.pages import answers, class_rows, code, plots
from reports.wording import figures
from reports.wording.characters import can_encode, split_code, visible
from reports.wording.phrases import Phrases, phrases_in

_LONGEST_LATEX = 1500
_MOST_PIECES = 2_000
_pieces: dict[tuple[str, str, str], str] = {}


def render(template: str, language: str | None, /, **values: object) -> str:
    words = phrases_in(language)
    page = _environment().get_template(template)
    text = page.render(words=words, _=words.gettext, ngettext=words.ngettext, **values)
    # Half a surrogate pair, which JSON allows, could not be written to a file.
    return text if can_encode(text, "utf-8") else text.encode("utf-8", "replace").decode("utf-8")


def package_text(name: str) -> str:
    return (pkgutil.get_data("reports.pages", name) or b"").decode("utf-8")


def prose(text: str) -> Markup:
    """Escaped, with what stands between backticks as code."""
    parts = split_code(html.escape(text))
    parts[1::2] = [f"<code>{part}</code>" for part in parts[1::2]]
    return Markup("".join(parts))


def typeset(reading: Data) -> Markup:
    """A formula as mathematics; as code if it is long, or if a student's Python lacks the libraries."""
    with suppress(ImportError):
        from reports.formulas.mathml import formula_html
        from reports.pages.untrusted import safe_html

        if 0 < len(latex := reading.get("latex", "")) < _LONGEST_LATEX:
            return Markup(safe_html(formula_html(Formula(latex, False, reading["text"]))))
    return Markup("<code>{}</code>").format(visible(reading["text"]))


def _reused(macro: Macro, words: Phrases, *data: object) -> str:
    """Everyone who got an exercise right, or made the same mistake, has much the same tables and plots."""
    key = macro.name, words.language, repr(data)
    if (piece := _pieces.get(key)) is None:
        if len(_pieces) >= _MOST_PIECES:
            _pieces.clear()
        piece = _pieces[key] = macro(words, *data)
    return piece


@cache
def _styles(*names: str, embedded: bool = False) -> Markup:
    css = "".join(package_text(f"styles/{name}.css") for name in names)
    css = css.replace("DARK", package_text("styles/dark.css"))
    css = re.sub(r"\s*([{};])\s*", r"\1", re.sub(r"/\*.*?\*/", "", css, flags=re.DOTALL))
    # Said three times, the class outweighs the rules of the page around it, such as Jupyter's for tables.
    return Markup(css.replace(".optgrade", ".optgrade" * 3) if embedded else css)


@cache
def _script(name: str) -> tuple[Markup, str]:
    """Its text, and the source by which a page's policy lets it alone run."""
    text = package_text(f"scripts/{name}.js").replace("\r\n", "\n")
    return Markup(text), f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


class _Environment(Environment):
    def getattr(self, obj: Any, attribute: str) -> Any:
        """Nearly all data are dicts, for which Jinja2 would first raise and catch an AttributeError."""
        if type(obj) is dict and attribute in obj:
            return obj[attribute]
        return super().getattr(obj, attribute)


@cache
def _environment() -> Environment:
    environment = _Environment(
        loader=FunctionLoader(lambda name: package_text(f"templates/{name}")),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    filters = (
        *(figures.number, figures.score, figures.score_out_of, figures.percent, figures.residual),
        *(figures.shares, typeset),
        *(student.fix_first, student.undecided, student.handed_in_nothing, student.name_of, student.title_of),
        *(student.located_words, student.correction, student.marked_lines),
        *(similar.versions, code.listing, plots.semilog, plots.trail, visible, answers.answer_html),
        *(class_rows.class_rows, class_rows.rows_of, class_rows.linked),
    )
    environment.filters.update(
        {function.__name__: function for function in filters}, prose=prose, reused=_reused
    )
    environment.globals.update(styles=_styles, script=_script, status_marks=class_rows.MARKS)
    return environment
