"""Lists the functions that may be meant for an exercise: by a stated name, a tag, or their names."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from grader.analysis.code import Code
from grader.analysis.iterations import Iteration
from grader.analysis.submission import Definition, Extract, Submission
from grader.authoring.assignment.settings import CallSettings
from grader.authoring.lexicon import Lexicon, is_spelling_of
from grader.authoring.method import Method
from grader.feedback import Feedback
from grader.grading.candidates import (
    could_take,
    entry_points,
    is_around_a_solver,
    is_no_helper,
    likeliest,
    likeness,
    may_be_solver,
)
from grader.key.model import Call, ExerciseKey, Key
from grader.sandbox.protocol import Job, Observations
from grader.sandbox.runner import Sandbox

_MISSPELT = 0.85
_MOST_TRIED = 8


class Claim(Enum):
    """Why a function may be the one meant, the strongest reason first."""

    LIKELIEST = auto()
    """It is stated or tagged, or has the name that fits best."""
    NAMED = auto()
    """It is named after the method too."""
    UNNAMED = auto()
    """Its name says nothing, and its parameters are a solver's."""
    RELATED = auto()
    """It is named after a method of the same family, which some runs cannot tell from this one."""
    POSSIBLE = auto()
    """It could take the problem, whatever it is called."""
    NAMESAKE = auto()
    """It has the method's name, and seems to be for another kind of problem."""
    ANY = auto()
    """Nothing speaks for it but that it has parameters. Only full marks would."""


@dataclass(frozen=True)
class StudentFunction:
    """The function that is graded for one exercise, with all that the later stages need to call it."""

    key: Key
    exercise: ExerciseKey
    call: Call
    """The assignment's, or what this student's bindings say."""
    extract: Extract
    submission: Submission
    sandbox: Sandbox
    claim: Claim = Claim.LIKELIEST
    _confirmed_timeouts: list[Job] = field(default_factory=list, compare=False)

    @property
    def code(self) -> Code:
        return Code(self.extract.source, self.extract.function)

    def run(self, job: Job) -> Observations:
        """A timeout may be the machine's, so the job is run again, unless one has already recurred."""
        seen = self.sandbox.run(job)
        if seen.timed_out and not seen.forbidden and not self._confirmed_timeouts:
            seen = self.sandbox.run(job)
            if seen.timed_out:
                self._confirmed_timeouts.append(job)
        return seen


def stated_call(call: Call, stated: CallSettings | None) -> Call:
    """The assignment's call, unless the student's bindings say otherwise."""
    if stated is None:
        return call
    call = replace(call, function=stated.function or call.function)
    return (
        replace(call, arguments=stated.arguments, fixed=stated.fixed)
        if stated.arguments or stated.fixed
        else call
    )


def find_functions(
    key: Key, exercise: ExerciseKey, call: Call, submission: Submission, sandbox: Sandbox
) -> list[StudentFunction] | Feedback:
    """The functions that may be meant, the likeliest first; or why the one that is meant cannot be read."""
    functions, claims = [], _claims(key, exercise, call, submission) if call.free else {}
    for name, claim in list((claims or {call.function: Claim.LIKELIEST}).items())[:_MOST_TRIED]:
        extract = submission.extract(name, whole_file=key.whole_file)
        if isinstance(extract, Extract):
            functions.append(
                StudentFunction(
                    key, exercise, replace(call, function=name), extract, submission, sandbox, claim
                )
            )
        elif claim is Claim.LIKELIEST and not functions:
            return extract
    return functions


def own_iteration(key: Key, exercise: ExerciseKey, submission: Submission) -> Iteration | None:
    """A script or function that may solve the exercise on a problem of its own."""
    method, taken, named = exercise.method, _taken(key, exercise), key.lexicon.method_named
    iterations = [
        i
        for i in submission.own_iterations()
        if not ({i.name, named(i.name)} & taken or is_around_a_solver(i.name))
    ]
    meant = [i for i in iterations if named(i.name) in (method.id, *method.loose_names)]
    unnamed = [i for i in iterations if not named(i.name)]
    # One named after another method may be misnamed. Helpers come before the solver that calls them.
    return next(iter(meant or unnamed or reversed(iterations)), None)


def _taken(key: Key, exercise: ExerciseKey) -> set[str]:
    """The names that belong to the assignment's other questions."""
    rest = [
        e
        for e in key.exercises
        if not (isinstance(e, ExerciseKey) and e.catalogue_id == exercise.catalogue_id)
    ]
    methods = {other.method.id for other in rest if isinstance(other, ExerciseKey)} - {exercise.method.id}
    return methods | {name for other in rest for name in (other.id, other.answer_name)}


def _claims(key: Key, exercise: ExerciseKey, call: Call, submission: Submission) -> dict[str, Claim]:
    """Neither a syntax error nor an empty template hides the function that is meant."""
    named, taken = key.lexicon.method_named, _taken(key, exercise)
    claims = _among(submission.functions(), exercise, call, key.lexicon, taken)
    extracts = [submission.extract(name) for name, claim in claims.items() if claim is Claim.LIKELIEST]
    if stubs := [e.function for e in extracts if isinstance(e, Extract) and e.is_stub]:
        written = _among(
            [f for f in submission.functions() if f.name not in stubs], exercise, call, key.lexicon, taken
        )
        return written if Claim.LIKELIEST in written.values() else {stubs[0]: Claim.LIKELIEST}
    meant = [name for name in submission.out_of_reach() if named(name) == exercise.method.id]
    return {meant[-1]: Claim.LIKELIEST} if meant and not extracts else claims


def _among(
    functions: Sequence[Definition],
    exercise: ExerciseKey,
    call: Call,
    lexicon: Lexicon,
    taken: Collection[str],
) -> dict[str, Claim]:
    """The claim of each function that has one, the strongest first."""
    method, named = exercise.method, lexicon.method_named
    ids = list(dict.fromkeys((exercise.id, method.id)))
    if call.function != exercise.id and any(f.name == call.function for f in functions):
        return {call.function: Claim.LIKELIEST}
    for tag in ids:
        if tagged := [f.name for f in functions if (f.tag or "").replace("-", "_") == tag]:
            return dict.fromkeys(tagged, Claim.LIKELIEST)
    unclaimed = [f for f in functions if not f.tag and f.name not in taken]
    fitting = [f for f in unclaimed if could_take(f, method, lexicon)]
    spare = [f for f in fitting if named(f.name) not in taken]
    spelt = [f for f in unclaimed if any(is_spelling_of(f.name, name) for name in (call.function, *ids))]
    misspelt = [
        f for f in spare if any(is_spelling_of(f.name, n, _MISSPELT) for n in (call.function, method.id))
    ]
    by_its_name = [f for f in fitting if named(f.name) == method.id]
    tiers = (
        *([f for f in unclaimed if f.name == name] for name in ids),
        [f for f in spelt if f in fitting],
        by_its_name,
        [f for f in misspelt if not named(f.name)],
        [f for f in spare if named(f.name) in method.loose_names],
        [f for f in fitting if {*map(named, f.choices)} & {method.id, *method.loose_names}],
        spelt,
        # One that is tied to the student's own example is there all the same.
        [f for f in unclaimed if named(f.name) == method.id and is_no_helper(f, method, lexicon)],
    )
    unnamed = [f for f in unclaimed if not named(f.name) and may_be_solver(f, method, lexicon)]
    rest = [f for f in unclaimed if named(f.name) not in taken]
    for listed in (spare, rest):
        listed.sort(key=lambda f: -likeness(f, method))
    claims: dict[str, Claim] = {}
    for claim, names in (
        (Claim.LIKELIEST, next(filter(None, (likeliest(tier, method, lexicon) for tier in tiers)), ())),
        (Claim.NAMED, entry_points([f.name for f in by_its_name], lexicon)),
        (Claim.UNNAMED, likeliest(unnamed, method, lexicon)),
        (Claim.RELATED, [f.name for f in spare if _is_of_its_family(f, method, lexicon)]),
        (
            Claim.POSSIBLE,
            entry_points([f.name for f in spare if f.has_loop or not method.replayable], lexicon),
        ),
        (
            Claim.NAMESAKE,
            [
                f.name
                for f in unclaimed
                if named(f.name) == method.id
                and f.has_loop
                and not is_around_a_solver(f.name)
                and len(f.parameters) > 2
            ],
        ),
        (
            Claim.ANY,
            [
                f.name
                for f in rest
                if (f.has_loop or not method.replayable) and f.parameters and not is_around_a_solver(f.name)
            ],
        ),
    ):
        claims |= {name: claim for name in names if name not in claims}
    return claims


def _is_of_its_family(function: Definition, method: Method, lexicon: Lexicon) -> bool:
    entry = lexicon.entry_for(function.name)
    return bool(entry and method.family and entry.family == method.family.id)
