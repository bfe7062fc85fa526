"""Chooses among the functions that may be meant for an exercise, by what each turns out to run."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from grader.analysis import idioms
from grader.analysis.submission import Extract
from grader.authoring.lexicon import is_spelling_of
from grader.feedback import Feedback
from grader.grading import doubts
from grader.grading.evaluation import Evaluation, Outcome
from grader.grading.finding import Claim, StudentFunction

_RUNS_IT = Feedback.of(
    "function_chosen",
    "`{name}` was graded, because it runs the method asked for.",
    "Se calificó `{name}`, porque ejecuta el método pedido.",
)
_COMES_NEAREST = Feedback.of(
    "function_chosen",
    "`{name}` was graded, because no function comes nearer to the method asked for.",
    "Se calificó `{name}`, porque ninguna función se acerca más al método pedido.",
)


def choose(
    functions: Sequence[StudentFunction], evaluate: Callable[[StudentFunction], Evaluation]
) -> Evaluation | doubts.Doubt | None:
    """The first that is right; failing that, the likeliest attempt. None if none seems meant at all.

    A function with the method's own name is the student's answer, and no other makes up for it.
    """
    tried: dict[Claim, list[Evaluation]] = {claim: [] for claim in Claim}
    for function in functions:
        if any(_rules_out(evaluation, function) for evaluation in tried[Claim.LIKELIEST]):
            break
        evaluation = evaluate(function)
        if evaluation.is_right and function.claim is not Claim.RELATED:
            had_rivals = sum(other.claim is Claim.LIKELIEST for other in functions) > 1
            is_obvious = function.claim is Claim.LIKELIEST and not had_rivals
            return evaluation if is_obvious else _noting(evaluation, _RUNS_IT)
        tried[function.claim].append(evaluation)
    if named := tried[Claim.LIKELIEST]:
        nearest, others = max(named, key=_nearness), tried[Claim.UNNAMED] + tried[Claim.POSSIBLE]
        # Beside one that is only loosely named, a solver that leaves a doubt may be the answer.
        rivals = [e.match.runs for e in others if e.outcome is Outcome.DOUBT and _is_unknown_solver(e)]
        names = [runs.job.function for runs in (nearest.match.runs, *rivals) if runs and not runs.doubt]
        if names[1:] and nearest.outcome is not Outcome.DOUBT:
            return doubts.WHICH_FUNCTION.about(names)
        return _noting(nearest, _COMES_NEAREST) if named[1:] else nearest
    unnamed = tried[Claim.UNNAMED]
    attempts = [
        e for e in unnamed if e.outcome is Outcome.MISTAKE or (len(unnamed) == 1 and _may_be_meant(e))
    ]
    if attempts:
        return _noting(max(attempts, key=_nearness), _COMES_NEAREST)
    unknown = [
        e.match.runs.job.function for e in tried[Claim.POSSIBLE] if e.match.runs and _is_unknown_solver(e)
    ]
    possible = [
        f.extract.function
        for f in functions
        if f.claim in (Claim.UNNAMED, Claim.RELATED, Claim.NAMESAKE) or f.extract.function in unknown
    ]
    rest = filter(_is_unaccounted_for, tried[Claim.POSSIBLE] + tried[Claim.ANY])
    possible = possible or [e.match.runs.job.function for e in rest if e.match.runs]
    return doubts.WHICH_FUNCTION.about(possible) if possible else None


def _is_unaccounted_for(evaluation: Evaluation) -> bool:
    """Whether it takes a function, could not be called, and is no helper of a solver with a method's name."""
    runs = evaluation.match.runs
    if runs is None or runs.call.method.replayable or not (runs.doubt and runs.call.given & {"f", "grad"}):
        return False
    name, submission = runs.job.function, runs.function.submission
    named = runs.function.key.lexicon.method_named
    solvers = (submission.extract(f.name) for f in submission.functions() if named(f.name))
    return not named(name) and not any(isinstance(e, Extract) and name in e.functions_read for e in solvers)


def _rules_out(evaluation: Evaluation, other: StudentFunction) -> bool:
    """Whether a function with the likeliest name, though not right, leaves no room for a weaker claim."""
    runs = evaluation.match.runs
    if runs is None or other.claim is Claim.LIKELIEST or evaluation.outcome is Outcome.OTHER_METHOD:
        return False
    if _is_loosely_named(runs.function):
        return False
    may_be_outdone = other.claim is Claim.NAMED or not idioms.repeats(runs.code)
    is_undecided = evaluation.outcome is Outcome.DOUBT and may_be_outdone
    is_its_helper = other.extract.function in runs.function.extract.functions_read
    is_spelt = is_spelling_of(runs.job.function, runs.exercise.id)
    return not is_undecided or runs.job.function == runs.exercise.id or (is_spelt and is_its_helper)


def _is_loosely_named(function: StudentFunction) -> bool:
    """Whether its name is a more general method's, as `newton` is for damped Newton."""
    return (
        function.key.lexicon.method_named(function.extract.function) in function.exercise.method.loose_names
    )


def _nearness(evaluation: Evaluation) -> tuple[bool, bool, float]:
    """A function that cannot be called says nothing against one that can."""
    runs = evaluation.match.runs
    return bool(runs and not runs.doubt), evaluation.outcome is not Outcome.OTHER_METHOD, evaluation.favour[0]


def _may_be_meant(evaluation: Evaluation) -> bool:
    """Whether a sole candidate is an attempt at this exercise, and not the answer to another, or a helper."""
    runs = evaluation.match.runs
    if runs is None or evaluation.outcome is Outcome.DOUBT:
        return runs is not None
    is_for_another = evaluation.outcome is Outcome.OTHER_METHOD and len(runs.function.key.exercises) > 1
    return bool(evaluation.card.answered) and evaluation.share > 0 and not is_for_another


def _is_unknown_solver(evaluation: Evaluation) -> bool:
    """Whether it iterates on a function that it is given, as this method would, and runs no other."""
    if not (runs := evaluation.match.runs) or evaluation.outcome is Outcome.OTHER_METHOD:
        return False
    call, method, given = runs.call, runs.call.method, runs.call.given
    starts = [parameter for parameter, name in call.arguments.items() if name == method.name_of("x0")]
    if not (given & {"f", "grad", "g"} and idioms.repeats(call.code)) or (method.has("x0") and not starts):
        return False
    if method.has("direction"):
        return bool(given & {method.name_of("direction"), "grad", "gradient"})
    moves = any(idioms.assigns_in_a_loop(call.code, start) for start in starts)
    return moves or bool(given & {"tol", "max_iter"}) or not method.replayable


def _noting(evaluation: Evaluation, note: Feedback) -> Evaluation:
    match = evaluation.match
    assert match.runs
    return replace(
        evaluation, match=replace(match, notes=(note.about(name=match.runs.job.function), *match.notes))
    )
