"""Right solutions often agree to the last bit, and what earned full marks once need not be checked again."""

import hashlib
import pickle
import weakref
from collections.abc import Callable
from functools import wraps

from grader.checks.scorecard import Scorecard
from grader.grading.evaluation import Evaluation, Match
from grader.grading.running import Runs

_MOST_FOR_AN_EXERCISE = 32

_passes: dict[int, dict[bytes, Scorecard]] = {}


def remembering_passes(evaluate: Callable[[Runs], Evaluation]) -> Callable[[Runs], Evaluation]:
    """Caches the passes of prescribed calls, which depend on the key and the runs alone."""

    @wraps(evaluate)
    def cached(runs: Runs) -> Evaluation:
        exercise = runs.exercise
        if runs.call.binding or runs.doubt:
            return evaluate(runs)
        if id(exercise) not in _passes:
            weakref.finalize(exercise, _passes.pop, id(exercise), None)
        known = _passes.setdefault(id(exercise), {})
        digest = hashlib.sha256(pickle.dumps(runs.seen.runs)).digest()
        if card := known.get(digest):
            return Evaluation(Match(exercise, card.attempts, runs), card)
        evaluation = evaluate(runs)
        # A note would say that more than these runs was looked at.
        if evaluation.is_right and not evaluation.match.notes and len(known) < _MOST_FOR_AN_EXERCISE:
            known[digest] = evaluation.card
        return evaluation

    return cached
