"""What every request passes first: the access code, the browser's cookie, and the bound on uploads."""

import re
import secrets
from html import escape

from cachetools import TTLCache
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from dashboard.visitor.hosting import HOSTING
from psvd.io import limits

TOKEN = re.compile(r"[\w-]{43}")  # as secrets.token_urlsafe makes them
COOKIE = "{name}={value}; Path=/; HttpOnly; SameSite=Lax; Max-Age=604800"
MOST_GUESSES, GUESS_SECONDS = 10, 60  # from one address

EMPTY_UPLOAD = (
    b'--psvd\r\nContent-Disposition: form-data; name="file"; filename="refused"\r\n\r\n\r\n--psvd--\r\n'
)

FORM = """<!doctype html><html lang="en"><meta charset="utf-8"><title>psvd</title>
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<body style="font: 1.2rem/1.5 system-ui, sans-serif; max-width: 20rem; margin: 20vh auto; padding: 1rem">
<main><h1>psvd</h1><form>{fields}<p><label for="code">{words}</label></p>
<input id="code" name="code" size="10" required autofocus autocomplete="off" autocapitalize="none"
 style="font: inherit; padding: .4rem"> <button style="font: inherit; padding: .4rem 1rem">Enter</button>
</form></main></html>"""


class Gate:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app
        self._ticket = secrets.token_urlsafe()  # given for the right code, and void when the server stops
        self._wrong_guesses: TTLCache[str, int] = TTLCache(10_000, GUESS_SECONDS)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        request = HTTPConnection(scope)
        browser = request.cookies.get(HOSTING.cookie, "")
        answer: ASGIApp = self.app
        if HOSTING.code and not self._has_ticket(request):
            answer = WebSocketClose() if scope["type"] == "websocket" else self._ask_for_code(request)
        elif HOSTING.code and scope["type"] == "http" and "code" in request.query_params:
            answer = _without_code(request)
        elif scope.get("method") == "PUT" and not _upload_fits(request, browser):
            scope, receive = await _emptied(scope, receive)
        elif "text/html" in request.headers.get("accept", ""):
            send = _setting_cookie(send, browser if TOKEN.fullmatch(browser) else secrets.token_urlsafe())
        return await answer(scope, receive, send)

    def _has_ticket(self, request: HTTPConnection) -> bool:
        return _same(request.cookies.get(f"{HOSTING.cookie}_access", ""), self._ticket)

    def _ask_for_code(self, request: HTTPConnection) -> Response:
        guess = request.query_params.get("code")
        if guess is None:
            return _form(request, "Type the access code that your lecturer gave.", 403)
        address = request.client.host if request.client else ""
        if self._wrong_guesses.get(address, 0) >= MOST_GUESSES:
            return _form(request, "There were too many wrong codes. Wait a minute, then try again.", 429)
        if not _same(guess.strip().casefold(), (HOSTING.code or "").casefold()):
            self._wrong_guesses[address] = self._wrong_guesses.get(address, 0) + 1
            return _form(request, "That is not the access code. Check it, and try again.", 403)
        response = _without_code(request)
        response.headers["set-cookie"] = COOKIE.format(name=f"{HOSTING.cookie}_access", value=self._ticket)
        return response


def _same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode(errors="replace"))


def _form(request: HTTPConnection, words: str, status: int) -> Response:
    """The form carries the link's fields along, so that the visitor arrives where they were going."""
    fields = "".join(
        f'<input type="hidden" name="{escape(name)}" value="{escape(value)}">'
        for name, value in request.query_params.items()
        if name != "code"
    )
    return HTMLResponse(FORM.format(fields=fields, words=words), status)


def _without_code(request: HTTPConnection) -> Response:
    """Take the code out of the address, so that it is not copied along with a link."""
    return RedirectResponse(request.url.remove_query_params("code"), 303)


def _upload_fits(request: HTTPConnection, browser: str) -> bool:
    size = request.headers.get("content-length", "")
    return HOSTING.shelf.admit(browser, int(size) if size.isdecimal() else limits.UPLOAD_BYTES)


async def _emptied(scope: Scope, receive: Receive) -> tuple[Scope, Receive]:
    """Discard an upload as it comes, and pass on an empty file, so that the page runs and can say why.

    An HTTP error would show the visitor only its number.
    """
    while (await receive()).get("more_body"):
        pass
    headers = MutableHeaders(scope=(scope := dict(scope)))
    headers["content-type"] = "multipart/form-data; boundary=psvd"
    headers["content-length"] = str(len(EMPTY_UPLOAD))

    async def receive_empty_file() -> Message:
        return {"type": "http.request", "body": EMPTY_UPLOAD, "more_body": False}

    return scope, receive_empty_file


def _setting_cookie(send: Send, token: str) -> Send:
    async def send_with_cookie(message: Message) -> None:
        if message["type"] == "http.response.start":
            MutableHeaders(scope=message).append(
                "set-cookie", COOKIE.format(name=HOSTING.cookie, value=token)
            )
        await send(message)

    return send_with_cookie
