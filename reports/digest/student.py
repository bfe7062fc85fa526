"""What one student should hear first."""

from dataclasses import dataclass, field

from reports.data import Data

_MOST_FIXES = 3


@dataclass
class Fix:
    """One cause of lost points. A broken helper is one cause, however many exercises it costs."""

    message: str
    exercises: list[Data] = field(default_factory=list)
    points: float = 0.0


def fix_first(result: Data) -> list[Fix]:
    """The costliest first, and work that was begun before work that was not."""
    fixes: dict[str, Fix] = {}
    for exercise in result["exercises"]:
        lost = exercise["max_score"] - exercise["score"]
        if (
            exercise["status"] in ("passed", "answered", "review", "settled")
            or lost <= 0 < exercise["max_score"]
        ):
            continue
        message = next(
            (found["message"] for found in exercise.get("diagnoses", ())), exercise.get("comment", "")
        )
        fix = fixes.setdefault(message or exercise["id"], Fix(message))
        fix.exercises.append(exercise)
        fix.points += lost
    ranked = sorted(fixes.values(), key=lambda fix: (fix.exercises[0]["status"] == "missing", -fix.points))
    return ranked[:_MOST_FIXES]


def said_once(result: Data) -> Data:
    """Diagnoses that every exercise has alike, as of a file that cannot be read, become the result's own."""
    result = with_settled(result)
    # A self-check that saw only an answer's form must not say that it passed.
    exercises = [{**e, "status": "answered"} if e.get("form_only") else e for e in result["exercises"]]
    result = {**result, "exercises": exercises}
    if is_form_only(result):
        result = {**result, "form_only": True, "public_only": False}
    first, *others = result["exercises"] or [{}]
    shared = first.get("diagnoses")
    if not (shared and others) or first["status"] in ("review", "settled"):
        return result
    if any(other.get("diagnoses") != shared for other in others):
        return result
    return {**result, "diagnoses": shared, "exercises": [{**e, "diagnoses": []} for e in result["exercises"]]}


def is_form_only(result: Data) -> bool:
    """Whether a self-check ran no case, and so has no score to show."""
    return bool(result["exercises"]) and all(exercise.get("form_only") for exercise in result["exercises"])


def with_settled(result: Data) -> Data:
    """A review that the instructor has settled gets the status `settled`, and loses the grader's doubts.

    A written answer that was marked gets the status that its points deserve, its `rubric` and its `comment`.
    """
    if not result.get("adjustments"):
        return result
    waiting, settled = undecided(result), {"status": "settled", "diagnoses": [], "notes": [], "checks": []}
    marks = {
        change["exercise"]: change for change in result["adjustments"] if change.get("rubric") is not None
    }

    def shown(exercise: Data) -> Data:
        if mark := marks.get(exercise["id"]):
            is_full = exercise["score"] >= exercise["max_score"]
            status = "passed" if is_full else "partial" if exercise["score"] else "failed"
            return {
                **exercise,
                **settled,
                "status": status,
                "rubric": mark["rubric"],
                "comment": mark.get("comment"),
            }
        return (
            {**exercise, **settled}
            if exercise["status"] == "review" and exercise["id"] not in waiting
            else exercise
        )

    return {**result, "exercises": list(map(shown, result["exercises"]))}


def located_words(diagnosis: Data) -> list[str]:
    """What the search for the faulty line has to say."""
    return [found["message"] for found in (diagnosis.get("repair"), diagnosis.get("suspects")) if found]


def correction(diagnosis: Data) -> str:
    """The corrected line, if this reader may see it."""
    repair = diagnosis.get("repair") or {}
    return str(repair.get("corrected", "")) if repair.get("is_shown") else ""


def marked_lines(exercise: Data) -> tuple[int, ...]:
    return tuple(exercise.get("marked", ()))


def is_excused(result: Data) -> bool:
    return any(change["kind"] == "excused" for change in result.get("adjustments", ()))


def undecided(result: Data) -> list[str]:
    """The exercises under review that no override has settled."""
    settled = {
        c.get("exercise") for c in result.get("adjustments", ()) if c["kind"] in ("override", "excused")
    }
    waiting = (exercise["id"] for exercise in result["exercises"] if exercise["status"] == "review")
    return [] if None in settled else [exercise for exercise in waiting if exercise not in settled]


def handed_in_nothing(result: Data) -> bool:
    return not (result.get("files") or result.get("public_only")) and all(
        exercise["status"] == "missing" for exercise in result["exercises"]
    )


def name_of(result: Data) -> str:
    return str(result.get("name") or result["student"])


def title_of(exercise: Data) -> str:
    return str(exercise.get("title") or exercise["id"])
