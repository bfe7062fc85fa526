"""A result in the terminal. The verdict comes last, where the eye is when the output stops."""

from collections.abc import Iterator

from rich.console import Console, Group, RenderableType
from rich.table import Table
from rich.text import Text

from reports.data import Data
from reports.digest.student import correction, fix_first, located_words, said_once, title_of, undecided
from reports.wording.characters import can_encode, spelt_for, split_code, visible
from reports.wording.figures import score_out_of
from reports.wording.phrases import Phrases, phrases_in

_WIDEST = 100
_PRINTED_LINES = 8
_COLOURS = {
    "passed": "green",
    "partial": "yellow",
    "missing": "yellow",
    "review": "magenta",
    "settled": "blue",
    "answered": "blue",
}
_MARKS = {"passed": "✓+", "partial": "✗x", "missing": "--", "review": "??", "settled": "==", "answered": "=="}
"""Each sign, and its stand-in for a console that lacks it."""
_VALUE_STYLES = {"expected": "green", "found": "red"}


def print_result(result: Data, console: Console | None = None) -> None:
    console = console or Console()
    report = _Report(phrases_in(result.get("language")), console)
    options = console.options.update(width=min(console.width, _WIDEST))
    lines = []
    for segments in console.render_lines(Group(*report.blocks(said_once(result))), options, pad=False):
        line = Text.assemble(*((segment.text, segment.style or "") for segment in segments))
        # Tables are padded with spaces, which wrap badly once the window is narrowed or the text pasted.
        line.rstrip()
        lines.append(line)
    console.print(Text("\n").join(lines), soft_wrap=True)


class _Report:
    """Users' text is only ever given to rich as `Text`, in which markup and emoji codes mean nothing."""

    def __init__(self, words: Phrases, console: Console) -> None:
        self.words = words
        # The fonts of the old Windows console lack most mathematical signs, whatever its encoding.
        unicode = can_encode("✓", console.encoding)
        self.encoding = "cp1252" if console.legacy_windows and unicode else console.encoding
        self.plain_marks = console.legacy_windows or not unicode
        self.coloured = console.color_system is not None and not console.no_color

    def blocks(self, result: Data) -> Iterator[RenderableType]:
        if heading := " - ".join(filter(None, (result.get("title"), ", ".join(result.get("files", ())[:3])))):
            yield from (self._literal(heading, "bold"), "")
        for note in result.get("notes", ()):
            yield from (self._note(note), "")
        waiting = undecided(result)
        spaced = True
        for exercise in result["exercises"]:
            details = list(self._details(exercise, exercise["id"] in waiting))
            if details and not spaced:
                yield ""
            yield self._headline(exercise)
            if spaced := bool(details):
                yield from (_hanging(Text(" "), Group(*details)), "")
        if not spaced:
            yield ""
        yield from self._verdict(result)

    def _headline(self, exercise: Data) -> RenderableType:
        status = exercise["status"]
        colour = _COLOURS.get(status, "red")
        line = self._literal(title_of(exercise), "bold")
        if exercise.get("title"):
            line += self._literal(f" ({exercise['id']})", "not bold dim")
        line += self._literal(f"  {self.words.outcome(exercise)}", f"not bold {colour}")
        return _hanging(Text(_MARKS.get(status, "✗x")[self.plain_marks], f"bold {colour}"), line)

    def _details(self, exercise: Data, waiting: bool) -> Iterator[RenderableType]:
        if waiting:
            yield self._prose(self.words.awaits(exercise))
        yield from (self._prose(self.words.rubric_item(item)) for item in exercise.get("rubric", ()))
        for index, diagnosis in enumerate(exercise.get("diagnoses", ())):
            if index:
                yield ""
            yield from self._diagnosis(diagnosis)
        yield from map(self._prose, self.words.readings(exercise))
        if credit := exercise.get("credit"):
            yield self._prose(self.words.credit(credit))
        if failed := [check for check in exercise.get("checks", ()) if not check["passed"]]:
            yield self._literal(self.words.gettext("Failed checks") + ":", "dim")
            for check in failed:
                yield _hanging(Text("  -"), self._prose(f"{check['title']}: {self.words.check(check)}"))
        yield from map(self._note, exercise.get("notes", ()))

    def _diagnosis(self, diagnosis: Data) -> Iterator[RenderableType]:
        yield self._prose(diagnosis["message"], "bold")
        if diagnosis.get("misprint"):
            yield self._literal(f"({self.words.misprint})", "magenta")
        yield from self._place(diagnosis)
        yield from map(self._prose, located_words(diagnosis))
        if corrected := correction(diagnosis):
            yield self._literal(self.words.corrected + ":", "dim")
            yield _hanging(Text("  >", "dim"), self._literal(corrected, "green"))
        if evidence := diagnosis.get("evidence"):
            yield self._prose(evidence["summary"])
            values = _grid()
            for field, label, value in self.words.evidence(evidence):
                shown = _last_lines(value) if field in ("printed", "test") else "".join(split_code(value))
                values.add_row(
                    self._literal(f"  {label}:", "dim"), self._literal(shown, _VALUE_STYLES.get(field, ""))
                )
            if values.rows:
                yield values
        if diagnosis.get("hint"):
            lead = self._literal(self.words.gettext("Hint") + ":", "bold yellow")
            yield _hanging(lead, self._prose(diagnosis["hint"]))

    def _note(self, note: Data) -> RenderableType:
        label = self._literal(self.words.gettext("Note") + ":", "dim")
        return _hanging(label, Group(self._prose(note["message"]), *self._place(note)))

    def _place(self, remark: Data) -> Iterator[RenderableType]:
        if location := remark.get("location"):
            yield self._literal(self.words.place(location), "dim")
            if code := location.get("code", "").strip():
                yield _hanging(Text("  >", "dim"), self._literal(code, "cyan"))

    def _verdict(self, result: Data) -> Iterator[RenderableType]:
        words, _ = self.words, self.words.gettext
        for change in result.get("adjustments", ()):
            yield self._prose(f"{words.adjustment(change)} {change.get('comment', '')}")
        total = f"{_('Score')}: {score_out_of(result)}"
        if result.get("public_only"):
            total += " " + _("on the public cases")
        perfect = all(exercise["status"] == "passed" for exercise in result["exercises"])
        yield self._literal(f"{total} ({words.tally(result)})", "bold green" if perfect else "bold")
        if shared := result.get("diagnoses"):
            yield from (line for diagnosis in shared for line in self._diagnosis(diagnosis))
        elif len(result["exercises"]) > 1 and (fixes := fix_first(result)):
            advice = f"`{fixes[0].exercises[0]['id']}`. {fixes[0].message}"
            yield self._literal(_("What to fix first") + ": ", "bold") + self._prose(advice, "not bold")
        if result.get("public_only"):
            yield self._literal(words.public_only)
        if missing := result.get("missing_protections"):
            yield self._literal(words.protections(missing), "dim")

    def _literal(self, text: str, style: str = "") -> Text:
        return Text(spelt_for(visible(text), self.encoding).expandtabs(4), style, overflow="fold")

    def _prose(self, text: str, style: str = "") -> Text:
        """Code keeps its backticks where there is no colour to set it apart."""
        if not self.coloured:
            return self._literal(text, style)
        parts = (self._literal(part, "cyan" * (n % 2)) for n, part in enumerate(split_code(text)))
        return Text.assemble(*parts, style=style, overflow="fold")


def _grid() -> Table:
    grid = Table.grid(padding=(0, 1))
    grid.add_column(no_wrap=True, overflow="crop")
    grid.add_column(overflow="fold")
    return grid


def _hanging(label: Text, content: RenderableType) -> Table:
    grid = _grid()
    grid.add_row(label, content)
    return grid


def _last_lines(printed: str) -> str:
    lines = printed.rstrip().split("\n")
    return "\n".join(["..."] * (len(lines) > _PRINTED_LINES) + lines[-_PRINTED_LINES:])
