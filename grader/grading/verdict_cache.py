"""Right solutions often agree to the last bit, and what earned full marks once need not be judged again."""

import hashlib
import pickle
import weakref
from collections.abc import Sequence

from grader.key.model import ExerciseKey
from grader.results import ExerciseResult
from grader.sandbox.protocol import CaseRun
from grader.text import Language

_MOST_FOR_AN_EXERCISE = 32
_passes: dict[int, dict[bytes, ExerciseResult]] = {}


class CachedVerdict:
    """A pass depends on the key and the runs alone. A diagnosis reads the source too, so none is kept."""

    def __init__(self, key: ExerciseKey, runs: Sequence[CaseRun], language: Language) -> None:
        if id(key) not in _passes:
            weakref.finalize(key, _passes.pop, id(key), None)
        self._known = _passes.setdefault(id(key), {})
        self._digest = hashlib.sha256(pickle.dumps((language, runs))).digest()

    def result(self) -> ExerciseResult | None:
        known = self._known.get(self._digest)
        return known and known.model_copy(update={"notes": []})

    def keep(self, result: ExerciseResult) -> None:
        """A note would say that more than these runs was looked at."""
        if result.status == "passed" and not result.notes and len(self._known) < _MOST_FOR_AN_EXERCISE:
            self._known[self._digest] = result.model_copy(update={"notes": []})
