"""A by-hand problem as an assignment sets it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, cast

from grader.authoring.assignment.settings import QuestionSettings
from grader.authoring.catalogue import catalogue
from grader.authoring.deal import Deal
from grader.authoring.question import Answer, Blank, Grader, Marks, QuestionKey, Sample
from grader.by_hand.drawing import Instance, graded, is_right, source_of, typed
from grader.by_hand.forms import Form, Formulas, OneOf
from grader.by_hand.provenance import VERSION_COMMENT, against_own
from grader.by_hand.reading import Reading, read_answer, shown
from grader.by_hand.rules import outcomes
from grader.feedback import Feedback, Location, Status
from grader.kinds.short import by_form_alone
from grader.results import ExerciseResult
from grader.text import Language, Text, current_language, tr

if TYPE_CHECKING:
    from grader.by_hand.problem import HandProblem

_HOW = Text(
    "Work it on paper, and write the results in the dict `{name}`. Give fractions such as `-2/3`, or at "
    "least three decimals. Formulas and words go between quotes. A part that follows rightly from an earlier "
    "mistake keeps its credit.",
    "Resuélvelo en papel y escribe los resultados en el diccionario `{name}`. Da fracciones como `-2/3`, o "
    "al menos tres decimales. Las fórmulas y las palabras van entre comillas. Un apartado bien calculado a "
    "partir de un error anterior conserva sus puntos.",
)
_ELSEWHERE = Text("The numbers are in your handout.", "Los datos están en tu material.")


@dataclass(frozen=True, kw_only=True)
class HandKey(QuestionKey):
    """It holds no answer: the numbers are drawn again from the `deal`, which a key for students lacks."""

    problem: str
    """The id in the catalogue."""
    forms: Mapping[str, Form]
    deal: Deal | None
    timeout: float | None

    @property
    def blanks(self) -> list[Blank]:
        return [
            Blank(
                name,
                form.describe(),
                [form.said(w[0]) for w in form.words] if isinstance(form, OneOf) else (),
            )
            for name, form in self.forms.items()
        ]

    def preview(self, value: object) -> Marks:
        reading = read_answer(self.forms, value)
        if isinstance(reading, Feedback):
            return Marks(diagnoses=[reading])
        return Marks(
            readings=self._as_read(reading, current_language()), diagnoses=[*reading.faults.values()]
        )

    def grade(self, grader: Grader) -> ExerciseResult:
        formulas = next((form for form in self.forms.values() if isinstance(form, Formulas)), Formulas(()))
        answer = grader.read(self.answer_name, formulas.variables, formulas.points, timeout=self.timeout)
        if isinstance(answer, Feedback):
            return grader.settle(self, answer)
        reading = read_answer(self.forms, answer.value)
        if isinstance(reading, Feedback):
            return grader.mark(self, answer, Marks(share=0, diagnoses=[reading]))
        if self.deal is None:
            return self._by_form(grader, answer, reading)
        instances = [graded(self._problem(grader.plugins), seed) for seed in self.deal.seeds]
        marks = against_own(instances, self.deal.is_certain, answer.source, reading)
        if wrong := [part.id for part in marks.parts if not part.passed]:
            marks = replace(
                marks, diagnoses=_located(grader, answer, zip(wrong, marks.diagnoses, strict=True))
            )
        return grader.mark(self, answer, marks)

    def _problem(self, plugins: Mapping[str, str]) -> HandProblem:
        return replace(cast("HandProblem", catalogue(plugins)[self.problem]), id=self.id)

    def _as_read(self, reading: Reading, language: Language) -> dict[str, str]:
        read = {name: shown(self.forms[name], value) for name, value in reading.values.items()}
        return {name: text.into(language).strip("`") for name, text in read.items()}

    def _by_form(self, grader: Grader, answer: Answer, reading: Reading) -> ExerciseResult:
        marks = Marks(readings=self._as_read(reading, grader.language))
        if reading.faults:
            faults = _located(grader, answer, reading.faults.items())
            return grader.mark(self, answer, replace(marks, share=0, diagnoses=faults))
        return by_form_alone(grader, self, answer, marks)


def _located(grader: Grader, answer: Answer, by_part: Iterable[tuple[str, Feedback]]) -> list[Feedback]:
    """Each at the last line that gives its part a value, as `"x": ...`, `answer["x"] = ...` or `x=...`."""
    first = answer.location.line or 1
    places = [replace(answer.location, line=first + n) for n in reversed(range(answer.source.count("\n")))]

    def place_of(name: str) -> Location | None:
        entry = re.compile(rf"""^[^#]*(["']{re.escape(name)}["']\]?\s*[:=]|\b{re.escape(name)}=)""")
        return next((place for place in places if entry.search(grader.submission.line(place))), None)

    return [replace(feedback, location=place_of(name)) for name, feedback in by_part]


def key_of(problem: HandProblem, settings: QuestionSettings, deal: Deal | None) -> HandKey:
    key = HandKey(
        id=problem.id,
        title=problem.title,
        statement=_ELSEWHERE,
        points=settings.points,
        answer_name=problem.id,
        template=_template(problem, ""),
        problem=getattr(settings, "like", None) or problem.id,
        forms={part.name: part.form for part in problem.parts},
        deal=deal,
        timeout=settings.timeout,
    )
    return with_numbers(key, graded(problem, deal.seeds[0])) if deal else key


def with_numbers(key: HandKey, instance: Instance) -> HandKey:
    """The key with the statement and the template that the holder of these numbers reads."""
    how, template = _HOW.format(name=key.answer_name), _template(instance.problem, instance.version)
    statement = Text.same("\n\n").join(instance.statement, how)
    return replace(key, statement=statement, in_python=how, template=template)


def _template(problem: HandProblem, version: str) -> Text:
    comment = Text.same("  # ") + VERSION_COMMENT.format(version=version) if version else Text.same("")
    entries = [Text.same(f'    "{part.name}": ...,  # ') + part.form.describe() for part in problem.parts]
    return Text.same("\n").join(Text.same(f"{problem.id} = {{") + comment, *entries, Text.same("}"))


def samples_of(problem: HandProblem, key: HandKey) -> Iterator[Sample]:
    """The worked solution's answer in both languages, and each slip that shows on these numbers."""
    if not key.deal:
        return
    instance = graded(problem, key.deal.seeds[0])
    # It raises now if the solution cannot be written.
    assert instance.solution.en
    yield Sample(
        tr("the worked solution", "la solución desarrollada"), source_of(problem.id, instance.typed())
    )
    yield Sample(
        tr("the worked solution in Spanish", "la solución desarrollada en español"),
        source_of(problem.id, instance.typed("es")),
    )
    for part in problem.parts:
        seen: list[object] = []
        for slip in part.slips:
            results = list(outcomes(slip.rules, instance.values))
            new = (r for r in results if not any(part.form.same(r, other) for other in seen))
            if wrong := [r for r in new if not is_right(part, r, instance.values)]:
                text = source_of(problem.id, instance.typed() | {part.name: typed(part, wrong[0])})
                status: Status = "partial" if problem.parts[1:] else "failed"
                yield Sample(
                    tr(f"{slip.id} in `{part.name}`", f"{slip.id} en `{part.name}`"), text, status, slip.id
                )
            seen += results
