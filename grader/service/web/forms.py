"""Request bodies, read only once the sender is known. FastAPI's own parameters would read them first."""

import hmac
from collections.abc import AsyncIterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated

import anyio
from fastapi import Depends, Request
from starlette.datastructures import FormData, UploadFile
from starlette.exceptions import HTTPException

from grader.service.refusals import Refusal
from grader.service.web.access import Caller, Reader, Visitor
from grader.submissions.entries import clean_name
from grader.text import Text

_LONGEST_NAME = 200
_LONGEST_OPEN_FORM = 8_192
_SPACING_SECONDS = 0.02
_UNREADABLE = Text(
    "The form cannot be read. Send one file, as multipart/form-data; several files go in a zip.",
    "No se puede leer el formulario. Envía un archivo, como multipart/form-data; si son varios, en un zip.",
)
_FOREIGN = Text(
    "This form is from an earlier sign-in, or from another site, so nothing was done. "
    "Open your own link again.",
    "Este formulario es de una sesión anterior o de otro sitio, así que no se hizo nada. "
    "Vuelve a abrir tu propio enlace.",
)


@dataclass(frozen=True)
class Form:
    fields: FormData
    received: datetime

    def __getitem__(self, name: str) -> str:
        value = self.fields.get(name)
        return value.strip() if isinstance(value, str) else ""

    def all(self, name: str) -> list[str]:
        return [value for value in self.fields.getlist(name) if isinstance(value, str)]

    def file(self) -> tuple[bytes, str]:
        """Its content and name, both empty if none was sent."""
        if not isinstance(file := self.fields.get("file"), UploadFile):
            return b"", ""
        return file.file.read(), clean_name(file.filename or "").rpartition("/")[2][-_LONGEST_NAME:]


async def _read(request: Request) -> AsyncIterator[Form]:
    """Uploads are let in one by one, so that pages are answered in between. That wait makes nobody late."""
    began = datetime.now(UTC)
    if request.headers.get("content-type", "").startswith("multipart/"):
        async with request.app.state.turnstile:
            await anyio.sleep(_SPACING_SECONDS)
    held = datetime.now(UTC) - began
    try:
        fields = await request.form(max_files=1, max_fields=1000)
    except (HTTPException, ValueError):
        raise Refusal(400, _UNREADABLE) from None
    try:
        yield Form(fields, datetime.now(UTC) - held)
    finally:
        await fields.close()


async def _from_api(_: Caller, form: Annotated[Form, Depends(_read)]) -> Form:
    return form


async def _from_page(request: Request, visitor: Reader, form: Annotated[Form, Depends(_read)]) -> Form:
    require_own(request, visitor, form)
    return form


def require_own(request: Request, visitor: Visitor, form: Form) -> None:
    """That the form comes from this visitor's page."""
    if not (_is_ours(request) and hmac.compare_digest(ascii(form["csrf"]), ascii(visitor.csrf))):
        # It may be an old tab, whose owner is not to learn who came next.
        request.state.visitor = None
        raise Refusal(403, _FOREIGN)


async def _from_anyone(request: Request) -> Form:
    """Short, since its sender is not known."""
    if not _is_ours(request):
        raise Refusal(403, _FOREIGN)
    if not 0 < int(request.headers.get("content-length", 0)) <= _LONGEST_OPEN_FORM:
        return Form(FormData(), datetime.now(UTC))
    return Form(await request.form(max_files=0), datetime.now(UTC))


def _is_ours(request: Request) -> bool:
    return request.headers.get("sec-fetch-site", "same-origin") in ("same-origin", "none")


ApiForm = Annotated[Form, Depends(_from_api)]
OpenForm = Annotated[Form, Depends(_from_anyone)]
PageForm = Annotated[Form, Depends(_from_page)]
