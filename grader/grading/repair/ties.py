"""Tells a faulty line from one that could make up for it, and says when nothing does."""

from collections.abc import Callable, Container, Iterable, Sequence

from grader.edits.listing import Edit
from grader.grading.repair.screen import Trial
from grader.grading.repair.suspects import Suspects

MOVABLE = ("sign", "order", "transpose", "missing_part", "extra_part", "index", "operator", "number")
"""The kinds of change that do the same where a value is computed as where it is used."""
_MOST_TIES = 2
_WITHIN_REACH, _AS_LIKELY, _AS_LIKELY_A_SIGN = 2.0, 0.35, 0.95
_BORNE_OUT = 0.7
"""How much nearer a rival has to be if the repair brings about values of the reference."""
_A_PART, _MOST_PARTS = 0.2, 3
"""What a part of the reference's expressions adds to an edit's rank, and how many count."""


def rivals(found: Trial, edits: Iterable[Edit], spoilers: Container[Edit], suspects: Suspects) -> list[Edit]:
    """The edits of other lines that may rank before a repair, or beside it, if they work too."""
    edit, rank = found.edit, suspects.rank
    own, is_borne_out = rank(edit), found.gained > found.lost
    reach = own + (_WITHIN_REACH - _BORNE_OUT * is_borne_out) * (edit.kind in MOVABLE)

    def may_rival(other: Edit) -> bool:
        if other.at == edit.at or rank(other) >= (reach if other.kind in MOVABLE else own):
            return False
        return (edit.kind in MOVABLE and rank(other) < own + 1) or not (is_borne_out and other in spoilers)

    near = (other for other in edits if other.cost < reach + 0.5 and may_rival(other))
    return sorted(near, key=rank)


def likeliest(trials: Sequence[Trial], suspects: Suspects, is_right: Callable[[Edit], bool]) -> list[Edit]:
    """The best repair, and then those of other lines that tie with it. The first trial is a repair."""
    alike = [trial for trial in trials if trial is trials[0] or trial.has_the_values_of(trials[0])]
    most = max(trial.known for trial in alike)

    def rank(trial: Trial) -> float:
        return suspects.rank_of(trial) + _A_PART * min(most - trial.known, _MOST_PARTS)

    def ties_with(best: Trial, trial: Trial) -> bool:
        # Where a line is missing or misplaced, there are always several places for it.
        if best.edit.kind not in MOVABLE or trial.edit.kind not in MOVABLE:
            return False
        # What a value lacks is far more often missing where it is computed than where it is used.
        computes, uses = best.edit.changes[0].site, trial.edit.changes[0].site
        if trial.edit.kind in ("missing_part", "index") and set(computes.stores) & set(uses.reads):
            return False
        if best.edit.kind != "sign" or trial.edit.kind != "sign" or trial.lost > best.lost:
            return rank(trial) <= rank(best) + _AS_LIKELY
        # The reference's sign for a value says little, unless the student gave it the statement's name.
        is_convention = trial.edit.cost < best.edit.cost - _AS_LIKELY and not suspects.is_named(best.edit)
        return is_convention or rank(trial) <= rank(best) + _AS_LIKELY_A_SIGN

    found: list[Trial] = []
    for trial in sorted(alike, key=rank):
        is_new = all(trial.edit.at != other.edit.at for other in found) and len(found) <= _MOST_TIES
        if is_new and (not found or ties_with(found[0], trial)) and is_right(trial.edit):
            found.append(trial)
    return [trial.edit for trial in found]
