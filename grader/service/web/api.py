"""The JSON API. Its docstrings are its documentation."""

from datetime import datetime
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from grader.course.sheets.grades import grades_csv
from grader.results import Result
from grader.service.admission import outlook
from grader.service.refusals import Refusal
from grader.service.served_assignment import ServedAssignment
from grader.service.web import sending, views
from grader.service.web.access import Caller, InstructorCaller, Visitor
from grader.service.web.forms import ApiForm
from grader.service.web.rendering import address, download, language_of
from grader.text import Text


class Problem(BaseModel):
    detail: str = Field(description="Why. `?lang=en` or `?lang=es` chooses its language.")


class Accepted(BaseModel):
    id: str
    notice: str | None = Field(
        default=None,
        description="Only if no attempt was used, because the upload holds no work or repeats attempt `id`.",
    )


class Terms(BaseModel):
    refusal: str | None = Field(description="Why an upload would be refused now.")
    attempts_left: int | None = Field(description="Null where there is no limit.")
    penalty_percent: float = Field(description="What lateness would take off.")
    is_last_chance: bool
    replaces: str | None = Field(description="The id of the attempt that would stop counting.")


class Progress(BaseModel):
    status: views.Status
    result: Result | None = Field(description="Null until graded.")


class PastAttempt(BaseModel):
    id: str
    received: datetime
    status: views.Status
    score: float | None
    counts: bool = Field(description="False for all while that would tell of withheld results.")


def _problems(**causes: str) -> dict[int | str, dict[str, Any]]:
    return {int(status[1:]): {"model": Problem, "description": cause} for status, cause in causes.items()}


_WHICH = Text("Set `assignment` to one of: {names}.", "Indica en `assignment` una de estas tareas: {names}.")
_REPEAT = Text(
    "This is the same as attempt {n}. It used no further attempt.",
    "Es lo mismo que el intento {n}. No gastó otro intento.",
)
_FIELDS = {
    "file": {"type": "string", "format": "binary", "description": "A notebook, a script or a zip."},
    "assignment": {"type": "string", "description": "Its name. Needed when several are served."},
}
_UPLOAD = {"multipart/form-data": {"schema": {"type": "object", "required": ["file"], "properties": _FIELDS}}}

router = APIRouter(prefix="/api", responses=_problems(_401="No token, or one that does not count."))


@router.post(
    "/submissions",
    status_code=202,
    response_model_exclude_none=True,
    response_description="Stored, and waiting to be graded.",
    responses=_problems(
        _400="No file, or no assignment of that name.",
        _403="The due date has passed, and late work is not taken.",
        _413="Too large.",
        _429="No attempts left, or too soon: then `Retry-After` gives the seconds.",
    ),
    openapi_extra={"requestBody": {"required": True, "content": _UPLOAD}},
)
async def upload(request: Request, response: Response, caller: Caller, form: ApiForm) -> Accepted:
    """Hand in work. It is on disk before the answer is sent. A late upload is taken, with its penalty."""
    offering = _chosen(caller, form["assignment"])
    receipt = await sending.from_program(request, caller, offering, form)
    submission = receipt.attempt or receipt.aside
    assert submission
    notice = views.NO_WORK if receipt.aside else None
    notice = _REPEAT.format(n=receipt.attempt.number) if receipt.attempt and receipt.is_repeat else notice
    response.headers["Location"] = address("api", "submissions", submission.id)
    return Accepted(id=submission.id, notice=notice.into(language_of(request, offering)) if notice else None)


@router.get("/terms")
def terms(request: Request, caller: Caller, assignment: str = "") -> Terms:
    """What an upload would cost now."""
    offering = _chosen(caller, assignment)
    now = outlook(caller.service.record, offering, caller.id)
    return Terms(
        refusal=now.obstacle.text.into(language_of(request, offering)) if now.obstacle else None,
        attempts_left=now.left,
        penalty_percent=now.percent,
        is_last_chance=now.is_last_chance,
        replaces=now.replaces.id if now.replaces else None,
    )


@router.get("/submissions/{id}", responses=_problems(_404="There is none, or it is another student's."))
async def submission(id: str, caller: Caller) -> Progress:
    """Ask until the result is there. While hidden results are withheld, it has `public_only` set."""
    # A crowd asks this again and again. Outside the threads it costs less, and leaves them to the pages.
    if aside := views.set_aside(caller, id):
        return Progress(status="graded", result=views.why_set_aside(caller, aside))
    found = views.attempt(caller, caller.submission(id))
    return Progress(status=found.status, result=found.result)


@router.get("/submissions")
def history(caller: Caller, assignment: str = "") -> list[PastAttempt]:
    """Your attempts and your team's, the oldest first."""
    return [
        PastAttempt(
            id=each.submission.id,
            received=each.submission.received,
            status=each.status,
            score=each.result.score if each.result else None,
            counts=each.counts,
        )
        for each in views.history(caller, _chosen(caller, assignment), caller.id)
    ]


@router.get(
    "/grades",
    response_class=Response,
    responses={200: {"content": {"text/csv": {}}}} | _problems(_403="Not the instructor's token."),
)
def grades(caller: InstructorCaller, assignment: str = "") -> Response:
    """The gradebook as CSV, for the instructor."""
    book = _chosen(caller, assignment).book
    return download(
        grades_csv(book.standings(caller.service.attempts.of_class(book.name))), "grades.csv", "text/csv"
    )


def _chosen(caller: Visitor, name: str) -> ServedAssignment:
    offerings = caller.service.offerings
    if not name and len(offerings) == 1:
        [name] = offerings
    if name not in offerings:
        raise Refusal(400, _WHICH.format(names=", ".join(offerings)))
    return offerings[name]
