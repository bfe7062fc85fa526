"""The sources of a function's iterates, in the order in which they are tried, and what each can establish."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

from grader.analysis import idioms
from grader.answers.histories import Points
from grader.checks.attempt import FEWEST_ROWS
from grader.checks.trajectory import Source, Trajectory
from grader.grading import doubts
from grader.grading.evaluation import Outcome, Standard
from grader.grading.running import Runs
from grader.grading.trajectory import returned, tracing
from grader.grading.trajectory.points import printed
from grader.grading.trajectory.steps import as_steps
from grader.grading.trajectory.sweep import swept
from grader.grading.trajectory.tracing import traced
from grader.grading.trajectory.variables import watched

_ANYTHING = frozenset(Outcome)
_ONLY_RIGHT = frozenset({Outcome.RIGHT})
_A_NAMED_METHOD = frozenset({Outcome.RIGHT, Outcome.MISTAKE})
"""For iterates that may be anything, and so count only where they are the method or a known mistake."""


@dataclass(frozen=True)
class Recovery:
    """The trajectories that one source gives."""

    runs: Runs
    standard: Standard
    source: Source = "returned"
    trajectories: Mapping[int, Trajectory] = field(default_factory=dict)
    """By the index of the case."""
    supports: Collection[Outcome] = _ANYTHING
    doubt: doubts.Doubt | None = None
    """Why there are none, where that may be no fault of the student's."""
    is_blank: bool = False
    """There are none, by the student's own doing: it fails at once, or never looks at its problem."""


def standards(runs: Runs) -> list[Standard]:
    """What the function may be held to, the stricter first."""
    method = runs.call.method
    if not runs.is_complete:
        return [Standard.METHOD] if method.replayable else [Standard.STATEMENT, Standard.METHOD]
    may_choose = runs.function.call.free and (method.replayable or method.answer_rule)
    return [Standard.STATEMENT, Standard.METHOD] if may_choose else [Standard.STATEMENT]


def recover(runs: Runs, standard: Standard) -> Iterator[Recovery]:
    """Yields what each source gives, only when it is asked for, since some take further runs."""
    runs = replace(runs, seen=replace(runs.seen, runs=as_steps(runs.call, runs.job.cases, runs.seen.runs)))
    if standard is Standard.STATEMENT:
        for recovery in _for_the_statement(runs):
            # Without all of the statement's arguments, a wrong answer may be a choice of its own.
            yield (
                recovery
                if runs.is_complete
                else replace(recovery, supports=_ONLY_RIGHT & {*recovery.supports})
            )
    elif runs.call.method.replayable:
        yield from _for_the_method(runs.without_trivial())
    else:
        yield Recovery(runs, standard, supports=_ONLY_RIGHT if runs.is_complete else _ANYTHING)


def _for_the_statement(runs: Runs) -> Iterator[Recovery]:
    """What it returned. A history has to be right as it stands; only a lone final point is made up for."""
    given, attempts = runs.call.given, returned.read_runs(runs.exercise, runs.indices, runs.seen.runs)
    start = Recovery(runs, Standard.STATEMENT, "returned", returned.trajectories(runs.indices, attempts))
    shape = runs.exercise.cases[0].shape
    if not isinstance(shape, Points) or not returned.gives_a_final_point(attempts):
        yield start
        return
    with_history = returned.gives_a_history(attempts)
    yield start if with_history else replace(start, supports=_ONLY_RIGHT)
    if returned.has_faulty_history(attempts, runs.code):
        return
    ends_well = [returned.ends_well(attempt) for attempt in attempts if not attempt.expected.is_trivial]
    supports = _ONLY_RIGHT if with_history else _ANYTHING
    if not all(ends_well):
        supports -= {Outcome.RIGHT}
    # Iterates show where derivatives are asked for; the intervals of a section search, in the values of f.
    can_trace = bool({*map(runs.call.method.acts_as, given)} & {"grad", "g"}) or len(shape.start) == 2
    if can_trace:
        yield replace(start, source="traced", trajectories=traced(runs.traced()), supports=supports)
    has_path = len(runs.exercise.cases[0].tracks[0].envelope) > 0
    capped = swept(runs, start.trajectories, along_key=True, exactly=True) if "max_iter" in given else {}
    if capped:
        supports = supports if has_path else supports & _A_NAMED_METHOD
        yield replace(start, source="swept", trajectories=capped, supports=supports)
    if not (can_trace or (capped and has_path) or with_history) and any(ends_well):
        yield Recovery(runs, Standard.STATEMENT, doubt=doubts.NO_ITERATES)


def _for_the_method(runs: Runs) -> Iterator[Recovery]:
    """Its history or its trace; failing those, a sweep of its cap, or a look inside."""
    given, trajectories = runs.call.given, traced(runs)
    is_traced = any(run.trace for run in runs.seen.runs)
    ended = [one for one in trajectories.values() if not one.run.failure]
    with_history = 3 * sum(one.has_history for one in ended) > len(ended)
    start = Recovery(runs, Standard.METHOD, "returned" if with_history else "traced", trajectories)
    if not (is_traced or with_history) and _gives_up(runs):
        yield from _from_within(start, doubt=True)
        return
    ignores_oracles = {*map(runs.call.method.acts_as, given)} & {
        "f",
        "grad",
        "g",
    } and runs.call.method.name_of("matrix") not in given
    if not is_traced and (ignores_oracles or (not with_history and _fails_unseen(runs))):
        yield replace(start, is_blank=True)
        return
    can_sweep = "max_iter" in given and "x0" in runs.exercise.cases[0].case
    longest = max((len(path) for one in trajectories.values() for path in one.paths), default=0)
    is_seen = is_traced or with_history or (longest > FEWEST_ROWS and not can_sweep)
    if is_traced and runs.function.call.free and not runs.seen.timed_out and _may_mislead(runs, trajectories):
        yield replace(start, supports=_ONLY_RIGHT)
        for variables in watched(runs, trajectories):
            yield replace(start, source="watched", trajectories=variables, supports=_ONLY_RIGHT)
    if is_seen:
        yield start
    if with_history:
        return
    capped = swept(runs, trajectories, along_key=not runs.call.has_own_path) if can_sweep else {}
    if capped:
        supports = _ANYTHING - {Outcome.OFF_PATH, Outcome.DOUBT} if is_traced else _ANYTHING
        yield replace(start, source="swept", trajectories=capped, supports=supports)
    elif not is_traced:
        yield from _from_within(start, doubt=not is_seen)


def _may_mislead(runs: Runs, trajectories: Mapping[int, Trajectory]) -> bool:
    """Whether its calls may not show its iterates: it takes differences, or needs no gradient at each."""
    is_section = len(getattr(runs.exercise.cases[0].shape, "start", ())) == 2
    is_noisy = any(one.noise for one in trajectories.values()) or not runs.call.given & {"grad", "dg"}
    is_aliased = any(one.has_history and tracing.is_aliased(one.paths[0]) for one in trajectories.values())
    return not (is_section or is_aliased) and (is_noisy or runs.call.method.has("matrix"))


def _from_within(start: Recovery, *, doubt: bool) -> Iterator[Recovery]:
    """Its variables or, failing those, its output. With `doubt`, there is nothing else to go by."""
    runs = start.runs
    if "x0" in runs.exercise.cases[0].case:
        readings = [
            replace(start, source="watched", trajectories=v) for v in watched(runs, start.trajectories)
        ]
        if readings:
            # One variable's failure says nothing while another may hold the iterates.
            yield from (replace(reading, supports=_A_NAMED_METHOD) for reading in readings[1:])
            yield readings[0]
            return
        if "max_iter" not in runs.call.given:
            shown = {index: printed(one) for index, one in start.trajectories.items()}
            yield replace(start, source="printed", trajectories=shown, supports=_A_NAMED_METHOD)
    if doubt:
        yield replace(
            start, doubt=doubts.WAITS_FOR_ZERO if idioms.waits_for_zero(runs.code) else doubts.NO_ITERATES
        )


def _gives_up(runs: Runs) -> bool:
    """Whether it raises an error of its own at its cap, so that no lower cap would show an iterate."""
    failures = [run.failure for run in runs.seen.runs if run.failure]
    is_own = (f.kind == "exception" and idioms.raises(runs.code, f.exception) for f in failures)
    return 0 < len(failures) < len(runs.seen.runs) and all(is_own)


def _fails_unseen(runs: Runs) -> bool:
    """Whether it fails from the first cases on, or waits for a zero that does not come."""
    never_ends = any(run.is_endless for run in runs.seen.runs) and idioms.waits_for_zero(runs.code)
    return never_ends or any(run.failure for run in runs.seen.runs[:2])
