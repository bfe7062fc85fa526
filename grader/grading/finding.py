"""Finds the function that is meant for an exercise: by its stated name, by a tag, or by what it is called."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from grader.analysis.code import Code
from grader.analysis.submission import Definition, Extract, Submission
from grader.authoring.assignment.settings import CallSettings
from grader.authoring.lexicon import Lexicon, is_spelling_of
from grader.authoring.method import Method
from grader.feedback import Feedback
from grader.grading import doubts
from grader.grading.candidates import could_take, is_no_helper, likeliest, may_be_solver
from grader.key.model import Call, ExerciseKey, Key
from grader.sandbox.protocol import Job, Observations
from grader.sandbox.runner import Sandbox

_MISSPELT = 0.85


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


@dataclass(frozen=True)
class _Found:
    names: tuple[str, ...]
    """The functions that may be meant."""
    is_sure: bool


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


def find_function(
    key: Key, exercise: ExerciseKey, call: Call, submission: Submission, sandbox: Sandbox
) -> StudentFunction | Feedback | doubts.Doubt:
    """The function; or why there is none; or that several may be meant."""
    found = _find(key, exercise, call, submission) if call.free else _Found((), is_sure=False)
    if found.names and not found.is_sure:
        return doubts.WHICH_FUNCTION.about(found.names)
    call = replace(call, function=found.names[0]) if found.names else call
    extract = submission.extract(call.function, whole_file=key.whole_file)
    if isinstance(extract, Feedback):
        return extract
    return StudentFunction(key, exercise, call, extract, submission, sandbox)


def _find(key: Key, exercise: ExerciseKey, call: Call, submission: Submission) -> _Found:
    """The functions that may be meant. Neither a syntax error nor an empty template hides the real one."""
    method, named, functions = exercise.method, key.lexicon.method_named, submission.functions()
    rest = [other for other in key.exercises if other.id != exercise.id]
    taken = {other.method.id for other in rest if isinstance(other, ExerciseKey)} - {method.id}
    taken |= {name for other in rest for name in (other.id, other.answer_name)}
    found = _among(functions, exercise, call, key.lexicon, taken)
    if not found.is_sure:
        meant = [name for name in submission.out_of_reach() if named(name) == method.id]
        if meant and not any(map(named, found.names)):
            return _Found((meant[-1],), is_sure=True)
    extracts = [submission.extract(name) for name in found.names]
    if stubs := {e.function for e in extracts if isinstance(e, Extract) and e.is_stub}:
        written = _among([f for f in functions if f.name not in stubs], exercise, call, key.lexicon, taken)
        return written if written.is_sure or len(stubs) < len(found.names) else found
    return found


def _among(
    functions: Sequence[Definition],
    exercise: ExerciseKey,
    call: Call,
    lexicon: Lexicon,
    taken: Collection[str],
) -> _Found:
    """The first tier of names that fits. `taken` are those of the assignment's other questions."""
    method, named = exercise.method, lexicon.method_named
    ids = list(dict.fromkeys((exercise.id, method.id)))
    if call.function != exercise.id and any(f.name == call.function for f in functions):
        return _Found((call.function,), True)
    for tag in ids:
        if tagged := tuple(f.name for f in functions if (f.tag or "").replace("-", "_") == tag):
            return _Found(tagged, len(tagged) == 1)
    unclaimed = [f for f in functions if not f.tag and f.name not in taken]
    fitting = [f for f in unclaimed if could_take(f, method, lexicon)]
    spare = [f for f in fitting if named(f.name) not in taken]
    spelt = [f for f in unclaimed if any(is_spelling_of(f.name, name) for name in (call.function, *ids))]
    misspelt = [
        f for f in spare if any(is_spelling_of(f.name, n, _MISSPELT) for n in (call.function, method.id))
    ]
    for tier in (
        *([f for f in unclaimed if f.name == name] for name in ids),
        [f for f in spelt if f in fitting],
        [f for f in fitting if named(f.name) == method.id],
        [f for f in misspelt if not named(f.name)],
        [f for f in spare if named(f.name) in method.loose_names],
        [f for f in fitting if {*map(named, f.choices)} & {method.id, *method.loose_names}],
        spelt,
        # One that is tied to the student's own example is there all the same.
        [f for f in unclaimed if named(f.name) == method.id and is_no_helper(f, method, lexicon)],
    ):
        if meant := likeliest(tier, method, lexicon):
            return _Found(meant, len(meant) == 1)
    possible = [
        f
        for f in unclaimed
        if (f in spare and _is_of_its_family(f, method, lexicon))
        or (not named(f.name) and may_be_solver(f, method, lexicon))
    ]
    return _Found(likeliest(possible, method, lexicon), False)


def _is_of_its_family(function: Definition, method: Method, lexicon: Lexicon) -> bool:
    entry = lexicon.entry_for(function.name)
    return bool(entry and method.family and entry.family == method.family.id)
