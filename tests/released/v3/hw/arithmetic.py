from grader.api import Exercise, Mistake, Number, Text, Value, case


def double(x):
    return 2 * x


def square(x):
    return x * x


def _exercise(reference, wrong, title):
    return Exercise(
        reference=reference,
        title=title,
        statement=Text("Work it out from $x$.", "Calcúlalo a partir de $x$."),
        public=[case(x=3.0)],
        hidden=[lambda rng: case(x=rng.uniform(4, 9))] * 2,
        returns=Number(),
        checks=[Value()],
        mistakes=[Mistake("slip", Text("A slip.", "Un desliz."), Text.same("Look again."), wrong)],
    )


EXERCISES = [
    _exercise(double, lambda x: x + 2, Text("Double", "Doble")),
    _exercise(square, lambda x: x**3, Text("Square", "Cuadrado")),
]
