"""From how a solver's runs fit the method to the checks that it passes."""

import dataclasses
from collections.abc import Iterator, Mapping

import numpy as np

from grader.analysis.idioms import waits_for_zero
from grader.analysis.usage import use_of
from grader.checks.attempt import Attempt, Expected, Track
from grader.checks.check import Check
from grader.checks.iterates import Iterates
from grader.checks.progress import Calls, Descent, Solution
from grader.checks.stop import Stop
from grader.grading.diagnosis.failures import is_endless
from grader.grading.diagnosis.known import KnownMistake
from grader.grading.free.checks import END_UNSEEN, Arrives, Follows, LastPoint, MostlyDescends
from grader.grading.free.final_point import attempt_on
from grader.grading.free.stopping import OwnStop
from grader.grading.free.subject import Judged, Subject
from grader.grading.matching.directions import searches
from grader.grading.matching.fits import Fit
from grader.grading.trajectory.tracing import Sighting
from grader.sandbox.protocol import CaseRun

Sightings = Mapping[int, Sighting]
"""By the case's index."""

_CHOSEN_RULES = ("relative", "max-norm", "step", "either")
"""In several variables, only an assignment sets these."""
_BUGS = ("NameError", "AttributeError", "IndexError", "KeyError", "PointShapeError")
_STILL_MOVING = 25


def mark(
    subject: Subject,
    sightings: Sightings,
    fits: Mapping[int, Fit],
    mistakes: tuple[KnownMistake, ...],
    *,
    knows_method: bool = True,
) -> Judged:
    searching = "line_search" in subject.told or any(map(searches, sightings.values()))
    excused = _excused(sightings, fits, searching=searching)
    attempts = []
    for index, expected in enumerate(subject.key.cases):
        seen, fit = sightings.get(index), fits.get(index)
        if seen is None:
            attempts.append(Attempt(expected, CaseRun(), expected.reference, is_spared=True))
        elif fit is None or (seen.run.failure and index not in excused):
            attempts.append(Attempt(expected, seen.run, None))
        else:
            attempts.append(attempt_on(_expecting(expected, seen, fit.track), seen, fit.rows))
    checks = tuple(_checks(subject, searching=searching, knows_method=knows_method))
    return subject.judged(attempts, dataclasses.replace(subject.key, checks=checks, mistakes=mistakes))


def _expecting(expected: Expected, seen: Sighting, track: Track) -> Expected:
    case = seen.case.knowing(**{END_UNSEEN: not seen.is_whole})
    return dataclasses.replace(
        expected, case=case, tracks=(track,) if len(track.answer) > 1 else expected.tracks
    )


def _excused(sightings: Sightings, fits: Mapping[int, Fit], *, searching: bool) -> set[int]:
    """Runs that kept to the method until the solver's own step, or its lack of a cap, undid them."""
    slow: set[int] = set()
    broken: set[int] = set()
    for index, fit in fits.items():
        failure = sightings[index].run.failure
        if failure and fit.departure is None and fit.steps and failure.exception not in _BUGS:
            blew_up = not searching and not (np.abs(fit.rows[-1]) < 1e6).all()
            is_slow = is_endless(failure) and len(fit.rows) > _STILL_MOVING
            (slow if is_slow or blew_up else broken).add(index)
    if all(seen.run.failure for seen in sightings.values()):
        return set()
    return slow | broken if 2 * len(broken) < len(sightings) else slow


def _checks(subject: Subject, *, searching: bool, knows_method: bool) -> Iterator[Check]:
    """Rates and residuals depend on the steps and the stop, and add nothing once the method is known."""
    told, checks = subject.told, subject.key.checks
    code = subject.code
    tolerances = [name for name, role in subject.roles.items() if role == "tol"]
    has_tol, has_cap = "tol" in told, "max_iter" in told
    rules = () if "g" in subject.key.call.parameters else _CHOSEN_RULES
    for check in checks:
        if isinstance(check, Iterates):
            if knows_method:
                yield Follows(weight=check.weight)
        elif isinstance(check, Solution):
            yield Arrives(weight=check.weight, is_method_known=knows_method)
        elif isinstance(check, Descent):
            if searching:
                yield MostlyDescends(weight=check.weight)
        elif check.id == Stop.id:
            named = check if isinstance(check, Stop) and check.rule in rules else None
            reads_tol = not has_tol or any(use_of(code, name).read for name in tolerances)
            if has_tol or has_cap or waits_for_zero(code):
                yield OwnStop(
                    weight=check.weight,
                    has_tol=has_tol,
                    has_cap=has_cap,
                    reads_tol=reads_tol,
                    waits_for_zero=waits_for_zero(code),
                    named=named,
                )
        elif isinstance(check, Calls):
            if check.oracle == "f" or "period" in told:
                yield check
        elif check.defining or not check.needs_given_steps:
            yield check
    if not any(isinstance(check, Solution) for check in checks):
        yield Arrives(is_method_known=knows_method)
    yield LastPoint()
