"""What an author declares: the property, and the parts that an answer has."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from grader.authoring.class_sources import declare_installed_classes
from grader.authoring.question import KeyBuilder, Question, QuestionKey, Sample
from grader.examples.key import ExampleKey, Property
from grader.examples.reading import Form, listed
from grader.text import Text, tr

_HOW = Text(
    "Put in `{name}` a dictionary with these keys:", "Guarda en `{name}` un diccionario con estas claves:"
)
_FORMULA = Text("a formula between quotes, in {variables}", "una fórmula entre comillas, en {variables}")
_INTERVAL = Text(
    "an interval between quotes, with `[` or `(` and with `]` or `)`, whose ends may be `-inf` or `inf`",
    "un intervalo entre comillas, con `[` o `(` y con `]` o `)`, cuyos extremos pueden ser `-inf` o `inf`",
)
_TYPED_FORMULA = Text("a formula in {variables}", "una fórmula en {variables}")
_TYPED_INTERVAL = Text(
    "an interval such as `[0, 1)` or `(-inf, 2]`", "un intervalo como `[0, 1)` o `(-inf, 2]`"
)
_VARIABLES = {
    (1,): Text.same("`x`"),
    (2,): Text("`x1` and `x2`", "`x1` y `x2`"),
    (1, 2): Text("`x`, or in `x1` and `x2`", "`x`, o en `x1` y `x2`"),
}
_POINTS = {
    (1,): Text("a number", "un número"),
    (2,): Text("a list of two numbers", "una lista de dos números"),
    (1, 2): Text("a number or a list of two", "un número o una lista de dos"),
}
_CONVENTIONS = Text(
    "A function's domain is where its formula is defined. You may use `abs`, `max` and `min`. Write numbers "
    'exactly, as in `"pi/3"` or `"sqrt(5)"`.',
    "El dominio de una función es donde su fórmula está definida. Puedes usar `abs`, `max` y `min`. Escribe "
    'los números de forma exacta, como `"pi/3"` o `"sqrt(5)"`.',
)


@dataclass(frozen=True, kw_only=True)
class Example(Question):
    """A question that asks for functions, points and intervals with a property."""

    property: Property
    form: Form = field(default_factory=Form)
    right: Sequence[Mapping[str, object]] = ()
    wrong: Sequence[Mapping[str, object]] = ()
    """Answers for `optgrade validate` to try. They go into no key."""

    def build_key(self, builder: KeyBuilder) -> QuestionKey:
        declare_installed_classes([self.property])
        form = self.form
        kinds = {
            form.functions: _FORMULA.format(variables=_VARIABLES[form.dimensions]),
            form.points: _POINTS[form.dimensions],
            form.intervals: _INTERVAL,
        }
        parts = (Text.same(f"- {listed(keys).en}: ") + kind for keys, kind in kinds.items() if keys)
        how = _HOW.format(name=self.id) + Text.same("\n\n") + Text.same("\n").join(*parts)
        hints = {
            **dict.fromkeys(form.functions, _TYPED_FORMULA.format(variables=_VARIABLES[form.dimensions])),
            **dict.fromkeys(form.points, _POINTS[form.dimensions]),
            **dict.fromkeys(form.intervals, _TYPED_INTERVAL),
        }
        blanks = ", ".join(f'"{key}": ...' for key in form.keys)
        return ExampleKey(
            id=self.id,
            title=self.title,
            statement=Text.same("\n\n").join(self.statement, how, _CONVENTIONS),
            points=builder.settings.points,
            answer_name=self.id,
            template=Text.same(f"{self.id} = {{{blanks}}}"),
            in_python=how,
            hints=tuple(hints.values()),
            property=self.property,
            form=form,
            timeout=builder.settings.timeout,
        )

    def samples(self, key: QuestionKey) -> Iterator[Sample]:
        yield from (
            Sample(tr(f"the example {each}", f"el ejemplo {each}"), f"{self.id} = {each!r}")
            for each in self.right
        )
        yield from (
            Sample(tr(f"the near miss {each}", f"el casi acierto {each}"), f"{self.id} = {each!r}", "failed")
            for each in self.wrong
        )
