"""Decides by replay whether a solver runs the method asked for, a known mistake, or another method."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from grader.authoring.exercise import Exercise
from grader.authoring.method import Method
from grader.authoring.textbooks import OWN_STEP_RULE, RESTARTS, TextbookVariant
from grader.checks.trajectory import Trajectory
from grader.grading.matching import proven
from grader.grading.matching.directions import by_step_rule
from grader.grading.matching.fits import Fit, convince, steps_of
from grader.grading.matching.replay import Replay
from grader.key.signatures import KnownMistake
from grader.problems.case import OBJECTIVE


def recognise(
    exercise: Exercise, replay: Replay, variants: Sequence[str] | None, exercises: Mapping[str, Exercise]
) -> tuple[list[Fit], KnownMistake | TextbookVariant | None]:
    """How the solver fits the exercise's method, and what it runs instead if that is known."""
    method, fits = exercise.completed_method, replay.right(exercise, variants)
    if convince(fits):
        undamped = exercises.get(method.undamped)
        return fits, proven.other_method(undamped) if undamped and _is_undamped(replay, undamped) else None
    if method.may_restart and (restarted := replay.restarting(exercise, variants)):
        return restarted, RESTARTS
    if (found := replay.mistake(exercise)) and steps_of(found[1]) > steps_of(fits):
        return fits, proven.replayed(found[0])
    if allowed := by_step_rule(method, replay):
        return allowed, OWN_STEP_RULE
    others = [e for e in rivals_for(method, exercises.values()) if e.completed_method.id != method.id]
    rival = Replay(replay.trajectories, (), replay.numbers).simplest(others)
    return fits, proven.other_method(rival) if rival else None


def rivals_for(method: Method, exercises: Iterable[Exercise], named: str | None = None) -> list[Exercise]:
    """The replayable exercises for the method's kind of problem, in the order in which they are believed.

    That is the course's. Of those that can take the very same steps, the one `named` comes first.
    """
    kin = [
        e for e in exercises if e.completed_method.replayable and e.completed_method.problem == method.problem
    ]
    places = {e.completed_method.id: place for place, e in reversed(list(enumerate(kin)))}

    def order(exercise: Exercise) -> tuple[int, bool, bool]:
        own = exercise.completed_method
        return places.get(own.same_steps_as, places[own.id]), own.id != named, bool(own.same_steps_as)

    return sorted(kin, key=order)


def simplest_method(replay: Replay, exercises: Sequence[Exercise]) -> Exercise | None:
    """The method that it runs: as the statement has it, or else with restarts or steps of its own."""
    restarting = (e for e in exercises if e.method.may_restart and replay.restarting(e))
    return (
        replay.simplest(exercises)
        or next(restarting, None)
        or next((e for e in exercises if _takes_allowed_steps(e.completed_method, replay)), None)
    )


def _takes_allowed_steps(method: Method, replay: Replay) -> bool:
    """Whether it keeps to the step rule and, as that may allow any descent, reads any Hessian due."""
    reads_hessian = any("hess" in one.run.calls for one in replay.trajectories)
    return (reads_hessian or not method.has("hess")) and bool(by_step_rule(method, replay))


def _is_undamped(replay: Replay, undamped: Exercise) -> bool:
    """Whether it always takes the whole step, even where it has not looked at f, or f rises."""
    if "line_search" in replay.given or replay.method(undamped) is None:
        return False
    return any(map(_rises, replay.trajectories))


def _rises(trajectory: Trajectory) -> bool:
    values = [trajectory.case[OBJECTIVE].value(x) for x in trajectory.paths[0][:6]]
    return not trajectory.run.calls.get("f") or any(
        after > before + 1e-6 for before, after in pairwise(values)
    )
