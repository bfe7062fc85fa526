"""The student's own notebook as a page, with each diagnosis and note beside the cell that it concerns."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from reports.data import Data
from reports.digest.student import said_once, with_settled
from reports.notebooks.limits import within_limits
from reports.notebooks.reading import read_cells
from reports.pages.templating import render


@dataclass
class _Feedback:
    """What is said in one place about one exercise, or about the files as a whole."""

    exercise: Data | None
    diagnoses: list[Data] = field(default_factory=list)
    notes: list[Data] = field(default_factory=list)


def notebook_page(
    notebook: bytes, file: str, result: Data, links: Sequence[tuple[str, str]] = (), script: str = ""
) -> str:
    """`file` is the notebook's name in the result. What concerns none of its cells goes at the top.

    A page of the service has `links`, each an address with its words, and the address of a `script`.
    """
    from reports.notebooks.exporting import cells_html  # nbconvert is slow to import

    language = result.get("language")
    cells = read_cells(notebook)
    shown = within_limits(cells)
    result = with_settled(result)
    feedback = _by_cell(said_once(result), file, len(shown))
    marked = [place for place in _places(said_once(result)) if place["file"] == file and place.get("line")]

    def boxes(number: int | None) -> Markup:
        return Markup(render("feedback.html", language, boxes=feedback[number]) if number in feedback else "")

    for number, cell in enumerate(shown, 1):
        cell["feedback"] = boxes(number)
        cell["marked"] = tuple(place["line"] for place in marked if place.get("cell") == number)
    # The index sends each exercise to its first diagnosis, or else to its definition.
    placed = [(box, number) for number, listed in feedback.items() for box in listed]
    placed.sort(key=lambda pair: bool(pair[0].diagnoses))
    return render(
        "notebook.html",
        language,
        result=result,
        file=file,
        links=links,
        script_address=script,
        general=boxes(None),
        cells=cells_html(shown) if shown else "",
        omitted=len(cells) - len(shown),
        targets={box.exercise["id"]: number for box, number in placed if box.exercise},
    )


def _places(result: Data) -> Iterator[Data]:
    """The lines that some remark points at."""
    for graded in (result, *result["exercises"]):
        for remark in (*graded.get("diagnoses", ()), *graded.get("notes", ())):
            suspects = remark.get("suspects")
            yield from suspects["lines"] if suspects else filter(None, [remark.get("location")])
            yield from (remark.get("repair") or {}).get("alternatives", ())


def _by_cell(result: Data, file: str, cells: int) -> dict[int | None, list[_Feedback]]:
    """A remark with no place of its own goes with its exercise's definition."""
    found: dict[int | None, list[_Feedback]] = defaultdict(list)

    def box(exercise: Data | None, location: Data | None) -> _Feedback:
        number = location.get("cell") if location and location["file"] == file else None
        boxes = found[number if number and 0 < number <= cells else None]
        if not boxes or boxes[-1].exercise is not exercise:
            boxes.append(_Feedback(exercise))
        return boxes[-1]

    for diagnosis in result.get("diagnoses", ()):
        box(None, diagnosis.get("location")).diagnoses.append(diagnosis)
    for note in result.get("notes", ()):
        box(None, note.get("location")).notes.append(note)
    for exercise in result["exercises"]:
        if definition := exercise.get("location"):
            box(exercise, definition)
        for diagnosis in exercise.get("diagnoses", ()):
            box(exercise, diagnosis.get("location") or definition).diagnoses.append(diagnosis)
        for note in exercise.get("notes", ()):
            box(exercise, note.get("location") or definition).notes.append(note)
    return dict(found)
