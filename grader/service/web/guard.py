"""What holds for every request: the protective headers, the size limit, and no reading of a refused body."""

import asyncio
import contextlib

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from grader.service.refusals import too_large
from grader.submissions.limits import MEGABYTE

_HEADERS = {
    # Reports carry their styles inline, and notebooks their images.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'self' 'unsafe-inline'; img-src data:; form-action 'self'; base-uri 'none'; "
    "frame-src 'self'; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_ENVELOPE_BYTES = 16_384
_LINGER_SECONDS, _LINGER_BYTES = 1, 24 * MEGABYTE


class Guard:
    def __init__(self, app: ASGIApp, upload_megabytes: float) -> None:
        self._app, self._megabytes = app, upload_megabytes

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        exchange = _Exchange(Headers(scope=scope), receive, send, self._megabytes)
        return await self._app(scope, exchange.receive, exchange.send)


class _Exchange:
    def __init__(self, headers: Headers, receive: Receive, send: Send, megabytes: float) -> None:
        self._receive, self._send, self._megabytes = receive, send, megabytes
        self._limit = megabytes * MEGABYTE + _ENVELOPE_BYTES
        self._declared, self._received = int(headers.get("content-length", 0)), 0
        self._has_more = bool(self._declared) or "transfer-encoding" in headers

    async def receive(self) -> Message:
        if self._declared <= self._limit:
            message = await self._next()
            if self._received <= self._limit:
                return message
        raise too_large(self._megabytes)

    async def send(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            # A PDF has a policy of its own, so that the desk can show it in a frame.
            for name, value in (_HEADERS | ({"Connection": "close"} if self._has_more else {})).items():
                headers.setdefault(name, value)
        elif self._has_more and not message.get("more_body"):
            await self._send({**message, "more_body": True})
            await self._linger()
            message = {"type": "http.response.body"}
        await self._send(message)

    async def _next(self) -> Message:
        message = await self._receive()
        self._received += len(message.get("body", b""))
        self._has_more = message.get("more_body", False)
        return message

    async def _linger(self) -> None:
        """Closing on a client that is still sending resets the connection, and it may miss the answer."""
        enough = self._received + _LINGER_BYTES
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(_LINGER_SECONDS):
                while self._has_more and self._received < enough:
                    await self._next()
