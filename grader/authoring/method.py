"""What an exercise declares about its method, so that a solver in a style of its own can be graded."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Literal

from grader.authoring.textbooks import TextbookVariant
from grader.checks.leeway import AnswerRule, StepRule
from grader.problems.objective import Objective
from grader.text import tr

Kind = Literal["oracle", "start", "data", "tuning", "limit"]

_BY_KIND: dict[Kind, str] = {
    "oracle": "f grad hess g dg line_search project lmo",
    "start": "x0",
    "data": "matrix rhs lower upper direction H0 difference c2",
    "tuning": "step relaxation momentum shrink c1 shift floor period xi",
    "limit": "tol max_iter",
}
ROLES: Mapping[str, Kind] = {role: kind for kind, roles in _BY_KIND.items() for role in roles.split()}
"""What a parameter can be for. Those of the kind `tuning` decide the path that a method takes."""

_USUAL_ROLES = {
    **dict.fromkeys(("subgrad", "grad_f"), "grad"),
    **dict.fromkeys(("x", "z", "theta0"), "x0"),
    **dict.fromkeys(("s", "alpha", "alpha_max"), "step"),
    **dict.fromkeys(("Q", "A"), "matrix"),
    **dict.fromkeys(("n", "n_outer"), "max_iter"),
    **{"sigma": "c1", "rho": "shrink", "delta": "floor", "d": "direction", "h": "difference"},
    **{"H": "H0", "a": "lower"},
}
"""The course's notation. A parameter that is named after a role has that role."""

# The roles that mark each kind of problem. The first that a method has decides.
_PROBLEMS = ("project", "lmo", "matrix", "dg", "g", "lower")


_OWN = "own "
"""Before a parameter's name, it makes the name of the role that an exercise declares for it."""


@dataclass(frozen=True)
class Role:
    """What a parameter of an exercise's own is for, where none of the course's roles fits."""

    kind: Kind
    """`tuning` is a constant that a solver may fix for itself. It must take an `oracle` or `data`."""
    names: tuple[str, ...] = ()
    """What else students call it. Each is a regular expression for the whole name, in lower case."""
    _: KW_ONLY
    like: str = ""
    """A role of the course whose names it takes too. The calls of an oracle like `grad` show the iterates."""
    inverse: tuple[str, ...] = ()
    """For a matrix: the names under which a solver takes its inverse, or a function that applies that."""
    usual: tuple[float, ...] = ()
    """The values to try, beside the numbers in its code, for a solver that fixes it for itself."""
    optional: bool = False
    """A solver may do without this oracle or data, by means of its own."""
    gives_iterates: bool = False
    """The points in this oracle's trace are the iterates, wherever the gradient is taken."""

    def __post_init__(self) -> None:
        if self.kind not in _BY_KIND:
            raise ValueError(
                tr(
                    "there is no kind {kind!r}. The kinds are {kinds}",
                    "no existe el tipo {kind!r}. Los tipos son {kinds}",
                    kind=self.kind,
                    kinds=", ".join(_BY_KIND),
                )
            )
        if isinstance(self.names, str):
            raise TypeError(
                tr('`names` takes a tuple, as in ("one",)', '`names` lleva una tupla, como ("uno",)')
            )
        _require_roles([self.like])
        for name in (*self.names, *self.inverse):
            try:
                re.compile(name)
            except re.error as error:
                raise ValueError(
                    tr(
                        f"the name {name!r} is no regular expression: {error}",
                        f"el nombre {name!r} no es una expresión regular: {error}",
                    )
                ) from None


@dataclass(frozen=True)
class Family:
    """Methods that students confuse with one another, and often call by one name."""

    id: str
    names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Method:
    """The algorithm behind an exercise: what students call it, what it takes and what it leaves open."""

    id: str = ""
    """By default the exercise's. Exercises that set one method under different ids share it."""
    _: KW_ONLY
    names: tuple[str, ...] = ()
    """What its functions are called, in English and Spanish. Each phrase needs all of its words, each of
    which is a stem or several, as in `"newton damped|amortigua"`. Slight misspellings count, and so
    does a stem inside a word, unless it is marked as in `"=ista"`."""
    weak_name: bool = False
    """Its name often describes a part of another solver, or its problem, as in `bfgs_armijo`."""
    named_like_a_derivative: bool = False
    """A function of this name may be only a gradient, as `gradiente(f, x, h)` is."""
    family: Family | None = None
    specialises: tuple[str, ...] = ()
    """The more general methods, after which its solvers are often named."""
    also_called: tuple[str, ...] = ()
    """Other methods after which its solvers are often named."""
    roles: Mapping[str, str] = field(default_factory=dict)
    """A key of `ROLES` for each parameter, or `""` for none. Those left out follow the course's notation."""
    own: Mapping[str, Role] = field(default_factory=dict)
    """The parameters that have a role of their own. An oracle that is left out gets one, with no names."""
    extras: Mapping[str, float | bool | str] = field(default_factory=dict)
    """For a parameter that the statement lacks, by a pattern for its name: the value that makes it idle."""

    replayable: bool = True
    """A solver may choose its own steps, constants or stop. This needs a role for every parameter."""
    looks_ahead: bool = False
    """It takes gradients at points beyond its iterates, as Nesterov's method does."""
    may_restart: bool = False
    """A solver may start afresh along −∇f whenever it likes."""
    step_rule: StepRule | None = None
    answer_rule: AnswerRule | None = None
    textbook_variants: tuple[TextbookVariant, ...] = ()
    undamped: str = ""
    """The method that it turns into when every whole step is taken unexamined."""

    same_steps_as: str = ""
    """A method that some runs cannot tell it from, and that `identify` names unless the name says this."""
    slip_of: tuple[str, ...] = ()
    """Methods that a mistake turns into this one, so that `identify` takes their name at its word."""
    revealing: bool = False
    """Its cases set many methods apart, so `identify` prefers them."""

    def __post_init__(self) -> None:
        if isinstance(self.names, str) or isinstance(self.specialises, str):
            raise TypeError(
                tr(
                    '`names` and `specialises` take a tuple, as in ("one",)',
                    '`names` y `specialises` llevan una tupla, como ("uno",)',
                )
            )
        _require_roles([role for name, role in self.roles.items() if role != _OWN + name])
        if not all(isinstance(role, Role) for role in self.own.values()):
            raise TypeError(
                tr(
                    '`own` takes a Role for each name, as in {"m": Role("tuning")}',
                    '`own` lleva un Role por cada nombre, como {"m": Role("tuning")}',
                )
            )

    def completed(
        self,
        exercise_id: str,
        parameters: Sequence[str],
        *,
        has_path: bool,
        oracles: Collection[str] = (),
        has_x0: bool = False,
    ) -> "Method":
        """A copy with its id, and a role for each of an exercise's parameters, in their order.

        `has_x0` says that its cases hold the start, even if the statement fixes it and passes none.
        """
        roles = {name: self.roles.get(name, _usual_role(name, parameters)) for name in parameters}
        unlisted = {
            name: Role("oracle") for name in oracles if not roles[name] and name not in (*self.roles, "p")
        }
        own = {name: role for name, role in {**unlisted, **self.own}.items() if name in roles}
        roles |= {name: _OWN + name for name in own}
        has_start = has_x0 or "x0" in roles or "lower" in roles.values()
        is_known = all(roles.values()) and has_start and "subgrad" not in roles
        replayable = self.replayable and has_path and is_known
        return replace(self, id=self.id or exercise_id, roles=roles, own=own, replayable=replayable)

    @property
    def loose_names(self) -> tuple[str, ...]:
        """The ids of the family and the other methods after which its solvers are named."""
        return (*([self.family.id] if self.family else []), *self.specialises, *self.also_called)

    @property
    def problem(self) -> str:
        """Methods for the same kind of problem can be run on each other's cases."""
        usual = next((role for role in _PROBLEMS if self.has(role)), "smooth")
        posing = (name for name, role in self.own.items() if role.kind in ("oracle", "start", "data"))
        return " ".join([usual, *sorted(name for name in posing if not hasattr(Objective, name))])

    @property
    def needs(self) -> list[str]:
        """Its own oracles and data, without which a solver cannot be given the problem."""
        return [n for n, role in self.own.items() if role.kind in ("oracle", "data") and not role.optional]

    @property
    def tuning(self) -> list[str]:
        """The parameters that decide its path."""
        return [name for name in self.roles if self.kind_of(name) == "tuning"]

    @property
    def searches(self) -> bool:
        """Whether the statement finds its steps by a line search."""
        return self.has("line_search", "c1")

    def has(self, *roles: str) -> bool:
        """Whether a parameter has one of these roles."""
        return any(role in roles for role in self.roles.values())

    def kind_of(self, name: str) -> Kind | None:
        """The kind of a parameter's role."""
        return self.own[name].kind if name in self.own else ROLES.get(self.roles.get(name, ""))

    def acts_as(self, name: str) -> str:
        """The role of a parameter, or the course's role that its own is like."""
        return (self.own[name].like if name in self.own else "") or self.roles.get(name, name)

    def name_of(self, role: str) -> str:
        """The first parameter with this role, or nothing."""
        return next((name for name, own in self.roles.items() if role and own == role), "")


def _require_roles(roles: Collection[str]) -> None:
    if unknown := set(roles) - {*ROLES, ""}:
        raise ValueError(
            tr(
                "there is no role {role!r}. The roles are {roles}",
                "no existe el papel {role!r}. Los papeles son {roles}",
                role=min(unknown),
                roles=", ".join(ROLES),
            )
        )


def _usual_role(name: str, parameters: Sequence[str]) -> str:
    match name:
        case "beta":
            return "shrink" if "sigma" in parameters else "shift" if "delta" in parameters else "momentum"
        case "b":
            return "upper" if "a" in parameters else "rhs"
        case "g":
            return "g" if {"dg", "a", "x0"} & set(parameters) else "grad"
    return _USUAL_ROLES.get(name, name if name in ROLES else "")
