"""Matches a solver that chooses its own steps or constants, and says when those choices leave it in doubt."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from grader.analysis import idioms
from grader.authoring.textbooks import NO_LINE_SEARCH, OWN_STEP_RULE, TextbookVariant
from grader.checks.attempt import FEWEST_ROWS, Attempt, Track
from grader.checks.trajectory import PRINTED_NOISE, Trajectory, lengths
from grader.feedback import Feedback
from grader.grading import doubts
from grader.grading.checking.check import check
from grader.grading.checking.relaxed import Arrives, relaxed_checks
from grader.grading.evaluation import Match, Outcome, Standard
from grader.grading.installed import installed_exercises
from grader.grading.matching import line_searches, proven
from grader.grading.matching.directions import by_step_rule, faces_uphill
from grader.grading.matching.fits import Fit, agree, attempt_on, convince, on_tracks, spared
from grader.grading.matching.recognition import recognise
from grader.grading.matching.replay import Replay
from grader.grading.running import Runs
from grader.grading.trajectory.recovery import Recovery
from grader.key.signatures import KnownMistake

_DROWNED = 0.015
_BUGS = ("NameError", "AttributeError", "IndexError", "KeyError", "PointShapeError")
_STILL_MOVING = 25
_ARRIVED = 0.01
_REPLAYED = Feedback.of(
    "own_steps",
    "It chooses its own steps or parameters, so the method was replayed with those choices and compared.",
    "Elige sus propios pasos o parámetros, así que el método se reprodujo con esas elecciones para "
    "compararlo.",
)
_NOT_REPLAYED = Feedback.of(
    "replay_skipped",
    "It chooses its own steps or parameters. This self-check skips the replay that tells whether the "
    "method "
    "is the right one; the grading includes it.",
    "Elige sus propios pasos o parámetros. Esta autoevaluación omite la reproducción que comprueba si el "
    "método es el correcto; la calificación sí la incluye.",
)


def match_own_choices(recovery: Recovery) -> Match:
    """Its iterates beside the key's tracks if they fit, and else beside a replay of the method."""
    runs, trajectories = recovery.runs, recovery.trajectories
    if recovery.is_blank:
        has_failed = recovery.source != "returned" and any(run.failure for run in runs.seen.runs)
        blank = _Matcher(runs, {index: replace(one, paths=[]) for index, one in trajectories.items()})
        return blank.matched([], runs.exercise.mistakes if has_failed else [proven.ORACLES_UNUSED])
    # Where f is huge, differences of its values are mostly round-off, and show nothing of the method.
    clear = {index: one for index, one in trajectories.items() if one.noise < _DROWNED}
    found = _Matcher(runs, clear if len(clear) > 2 else trajectories).match()
    is_long_count = runs.call.counts_steps and not all(run.failure for run in runs.seen.runs)
    return replace(found, doubt=doubts.LONG_COUNT) if is_long_count and _only_runs_out(found) else found


@dataclass(frozen=True)
class _Matcher:
    runs: Runs
    trajectories: Mapping[int, Trajectory]

    @cached_property
    def seen(self) -> Mapping[int, Trajectory]:
        """Those that have a path. A list of fits has one for each."""
        return {index: one for index, one in self.trajectories.items() if one.paths}

    @cached_property
    def searches(self) -> bool:
        """Whether it tries steps out on some case."""
        return any(one.searches for one in self.seen.values())

    @cached_property
    def replay(self) -> Replay:
        call = self.runs.call
        return Replay(
            list(self.seen.values()), call.given & set(call.method.roles), call.numbers, call.constants
        )

    def match(self) -> Match:
        exercise, call = self.runs.exercise, self.runs.call
        if not all(one.paths or one.run.failure for one in self.trajectories.values()):
            return self._doubt(doubts.NO_ITERATES)
        if not self.seen:
            return self.matched([], exercise.mistakes)
        if not len(exercise.cases[0].tracks[0].envelope):
            return self._by_properties()
        if all(map(_follows_no_gradient, self.seen.values())):
            if not call.given & {"grad", "dg"}:
                return self._doubt(doubts.NO_ITERATES)
            return self._proving(self._on_the_keys_tracks(), proven.GRADIENT_UNUSED)
        if call.has_own_path:
            return self._replayed(None)
        fits = self._on_the_keys_tracks()
        keyed = self.matched(fits, exercise.mistakes)
        is_sharp = all(one.noise <= PRINTED_NOISE for one in self.seen.values())
        if convince(fits) or (is_sharp and check(keyed).outcome in (Outcome.MISTAKE, Outcome.FAULT)):
            return keyed
        if allowed := by_step_rule(call.method, self.replay):
            return replace(self.matched(allowed, note=_REPLAYED), variants=(OWN_STEP_RULE,))
        if is_sharp and "line_search" not in call.given:
            return self._unless_in_doubt(keyed, fits)
        return self._replayed(keyed if is_sharp else None)

    def matched(
        self,
        fits: Sequence[Fit],
        mistakes: Sequence[KnownMistake] | None = None,
        note: Feedback | None = None,
        *,
        knows_method: bool = True,
    ) -> Match:
        """Off the key's tracks, a known mistake can be told only by its symptom."""
        runs, exercise = self.runs, self.runs.exercise
        if mistakes is None:
            mistakes = [mistake for mistake in exercise.mistakes if mistake.symptom]
        searches = "line_search" in runs.call.given or self.searches
        fitted = dict(zip(self.seen, fits, strict=True))
        excused = self._excused(fitted, searches=searches)
        attempts = [spared(expected) for expected in exercise.cases]
        stalled = {i for i, fit in fitted.items() if _stalls(self.trajectories[i], fit)}
        spares_stalled = 4 * len(stalled) < len(fitted) and convince(fits)
        for index, one in self.trajectories.items():
            if spares_stalled and index in stalled:
                continue
            expected, fit = exercise.cases[index], fitted.get(index)
            if fit is None or (one.run.failure and index not in excused):
                attempts[index] = Attempt(expected, one.run, None)
            else:
                tracks = (fit.track,) if len(fit.track.answer) > 1 else expected.tracks
                attempts[index] = attempt_on(replace(expected, case=one.case, tracks=tracks), one, fit.rows)
        checks = relaxed_checks(exercise, runs.call, searches=searches, knows_method=knows_method)
        relaxed = replace(exercise, checks=tuple(checks), mistakes=tuple(mistakes))
        return Match(relaxed, attempts, runs, Standard.METHOD, (note,) if note else ())

    def _replayed(self, keyed: Match | None) -> Match:
        """The match with a replay. `keyed` is the match with the answer key, where that applies."""
        runs, method = self.runs, self.runs.call.method
        exercises = installed_exercises(runs.function.key.plugins)
        if runs.exercise.catalogue_id not in exercises:
            return keyed or self._without_replay()
        fits, instead = recognise(
            exercises[runs.exercise.catalogue_id], self.replay, runs.exercise.variants, exercises
        )
        if isinstance(instead, KnownMistake) and instead.method and runs.call.has_switch:
            return self._doubt(doubts.OWN_CHOICES)
        if isinstance(instead, KnownMistake):
            return self._proving(fits, instead, _REPLAYED)
        replayed = self.matched(fits, note=_REPLAYED)
        if not convince(fits):
            found = self._unless_in_doubt(keyed or replayed, fits)
            is_unexplained = check(found).outcome is Outcome.OFF_PATH or _only_runs_out(found)
            if is_unexplained and any(map(faces_uphill, self.seen.values())):
                return self._proving(fits, proven.SEARCHES_UPHILL, _REPLAYED)
            return found
        if self.replay.hides_a_count(exercises[runs.exercise.catalogue_id], fits):
            return self._doubt(doubts.OWN_CHOICES)
        if method.searches and (waste := line_searches.wasted_search(self.replay.trajectories)):
            return self._doubt(waste) if isinstance(waste, doubts.Doubt) else self._proving(fits, waste)
        if (self.searches or any(one.noise for one in self.seen.values())) and line_searches.only_shrinks(
            runs
        ):
            return self._proving(fits, proven.ONLY_SHRINKS)
        variants: tuple[TextbookVariant, ...] = (instead,) if instead else ()
        lacks_search = method.searches and not self.searches
        is_fixed = lacks_search and line_searches.takes_a_fixed_step(self.replay.trajectories)
        if is_fixed and any(map(_makes_headway, self.seen.values())):
            variants += (NO_LINE_SEARCH,)
        elif (method.searches or self.searches) and _never_arrives(replayed):
            return self._doubt(doubts.NEVER_ARRIVES)
        return replace(replayed, variants=variants)

    def _unless_in_doubt(self, found: Match, fits: Sequence[Fit]) -> Match:
        """A match that does not convince, or a doubt if a choice of the student's own could explain it."""
        if agree(fits):
            return self._too_short(found)
        is_off_path = check(found).outcome is Outcome.OFF_PATH
        if self._starts_from_the_hessian() and not any(fit.steps for fit in fits):
            return self._doubt(doubts.OWN_CHOICES)
        adds_search = not self.runs.call.method.searches and self.searches
        if (is_off_path and self._has_choices_unseen(fits)) or (
            adds_search and (is_off_path or _only_runs_out(found))
        ):
            return self._doubt(doubts.OWN_CHOICES)
        if (
            is_off_path
            and self.runs.function.call.free
            and not self.runs.call.is_literal
            and self._converges()
        ):
            return self._doubt(doubts.UNEXPLAINED_PATH)
        return found

    def _has_choices_unseen(self, fits: Sequence[Fit]) -> bool:
        call, method = self.runs.call, self.runs.call.method
        given, projects = call.given, method.has("project")
        renamed = sum(
            parameter != name
            for parameter, name in call.arguments.items()
            if name in (*method.tuning, "step")
        )
        is_secant = method.has("line_search") and not method.has("hess")
        return (
            call.has_switch
            or any(one.noise > PRINTED_NOISE for one in self.seen.values())
            or bool({*method.tuning} & {*method.own} - given)
            or call.has_second_start
            or any(role.optional and name not in given for name, role in method.own.items())
            or ("x0" in method.roles and "x0" not in given and not all(fit.steps for fit in fits))
            or (projects and not given & {"project", method.name_of("step")})
            or renamed > (not projects)
            or (is_secant and ("hess" in given or idioms.scales_its_first_matrix(call.code)))
        )

    def _starts_from_the_hessian(self) -> bool:
        method = self.runs.call.method
        return not method.has("hess") and any(one.run.calls.get("hess") == 1 for one in self.seen.values())

    def _converges(self) -> bool:
        """Whether every run that its cap does not cut short ends at the solution."""
        arrivals = []
        for one in self.trajectories.values():
            if one.run.failure:
                return False
            path, solution = one.paths[0], one.case.facts.get("solution")
            if solution is not None and np.size(solution) == path.shape[1]:
                first, last = lengths(path[[0, -1]] - solution)
                is_capped = "max_iter" in self.runs.call.given and len(path) >= one.case["max_iter"]
                arrivals += [True] if last <= _ARRIVED * first else [] if is_capped else [False]
        return len(arrivals) > 1 and all(arrivals)

    def _too_short(self, found: Match) -> Match:
        """A doubt, unless the loop ends at once, blows up or never gets going: that is a fault."""
        seen = self.seen.values()
        steps = [len(one.paths[0]) - 1 for one in seen]
        is_stuck = max(steps) <= 1 or 2 * steps.count(0) > len(steps)
        lost = [
            one.run.is_endless or not all(np.isfinite(x).all() for _, x in one.run.trace[-1:]) for one in seen
        ]
        if all(len(one.paths[0]) == 2 and not one.run.failure for one in seen):
            found = replace(found, exercise=replace(found.exercise, mistakes=(proven.SINGLE_STEP,)))
        if (
            is_stuck
            or 2 * sum(lost) > len(lost)
            or any(attempt.reading is None for attempt in found.attempts)
        ):
            return replace(found, is_not_the_method=True)
        return self._doubt(doubts.TOO_FEW_STEPS)

    def _by_properties(self) -> Match:
        """The reading that earns most, for a method without one path, such as a section search."""
        exercise, seen = self.runs.exercise, self.seen

        def reading(choice: int) -> Match:
            rows = [one.paths[min(choice, len(one.paths) - 1)] for one in seen.values()]
            tracks = [exercise.cases[index].tracks[0] for index in seen]
            if 2 * sum(len(path) > FEWEST_ROWS for path in rows) > len(rows):
                # A stop of its own may leave few steps on a short case, but no tie is a reason to stop.
                tracks = [
                    track if "tie" in one.case.facts else replace(track, answer=track.answer[: len(path) + 1])
                    for track, path, one in zip(tracks, rows, seen.values(), strict=True)
                ]
            return self.matched(list(map(Fit, rows, tracks)), exercise.mistakes)

        choices = range(max(len(one.paths) for one in seen.values()))
        return max(map(reading, choices), key=lambda found: check(found).share)

    def _without_replay(self) -> Match:
        """The match for a handout, which holds no reference and so checks all but the method."""
        if not self.runs.function.key.public_only:
            return self._doubt(doubts.NO_REPLAY)
        paths = [one.paths[0] for one in self.seen.values()]
        fits = [Fit(rows, Track("", rows, np.ones(len(rows[:FEWEST_ROWS])))) for rows in paths]
        return self.matched(fits, (), _NOT_REPLAYED, knows_method=False)

    def _excused(self, fits: Mapping[int, Fit], *, searches: bool) -> set[int]:
        """The runs that kept to the method until the solver's own step, or its lack of a cap, undid them."""
        slow: set[int] = set()
        broken: set[int] = set()
        for index, fit in fits.items():
            run = self.trajectories[index].run
            if run.failure and fit.departure is None and fit.steps and run.failure.exception not in _BUGS:
                blew_up = not searches and not (np.abs(fit.rows[-1]) < 1e6).all()
                is_slow = run.is_endless and (len(fit.rows) > _STILL_MOVING or self.runs.call.counts_steps)
                (slow if is_slow or blew_up else broken).add(index)
        if all(one.run.failure for one in self.trajectories.values()):
            return set()
        return slow | broken if 2 * len(broken) < len(self.trajectories) else slow

    def _on_the_keys_tracks(self) -> list[Fit]:
        return [on_tracks(one, self.runs.exercise.cases[index]) for index, one in self.seen.items()]

    def _proving(self, fits: Sequence[Fit], mistake: KnownMistake, note: Feedback | None = None) -> Match:
        return replace(self.matched(fits, [mistake], note), is_not_the_method=True)

    def _doubt(self, doubt: doubts.Doubt) -> Match:
        return Match(self.runs.exercise, (), self.runs, Standard.METHOD, doubt=doubt)


def _follows_no_gradient(trajectory: Trajectory) -> bool:
    """Whether it gets somewhere by values of f alone, and not by differences that can be recognised."""
    calls = trajectory.run.calls
    by_values = set(calls) == {"f"} and calls["f"] > 20 and not trajectory.noise
    return by_values and not trajectory.has_history and "x0" in trajectory.case


def _makes_headway(trajectory: Trajectory) -> bool:
    """Whether it gets at least halfway to the solution."""
    path, solution = trajectory.paths[0], trajectory.case.facts.get("solution", np.nan)
    last = path[-1] if trajectory.final is None else trajectory.final
    return bool(2 * np.linalg.norm(last - solution) < np.linalg.norm(path[0] - solution))


def _stalls(trajectory: Trajectory, fit: Fit) -> bool:
    """Whether a search of its own tries steps downhill from the start, and accepts none."""
    has_tried = trajectory.run.calls.get("f", 0) > _STILL_MOVING and not trajectory.run.failure
    return has_tried and len(fit.track.answer) == 1 and not faces_uphill(trajectory)


def _only_runs_out(found: Match) -> bool:
    """Whether it fails for lack of time, with nothing known to be behind that."""
    evaluation = check(found)
    if evaluation.outcome is not Outcome.FAULT or evaluation.has_defect:
        return False
    return next((a.run.is_endless for a in found.attempts if a.reading is None), False)


def _never_arrives(found: Match) -> bool:
    """Whether it passes only because it came near a solution on no case."""
    evaluation = check(found)
    arrivals = (verdict for verdict in evaluation.card.verdicts if isinstance(verdict.check, Arrives))
    return evaluation.is_right and not any(verdict.judged for verdict in arrivals)
