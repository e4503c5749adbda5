"""Who may ask, and what a page may do. Site layouts are confidential.

The token opens the page, and starts the path of all else. A cookie would be sent to any other server of this machine.
"""

from hmac import compare_digest

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hazmap.text import LANGUAGES, Text

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_REFUSED = Text("Open the whole address that hazmap printed when it started.")


class Guards:
    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app, self.token = app, token.encode()
        self.hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    def admits(self, request: Request) -> bool:
        host, path = request.headers.get("host"), request.scope["path"]
        given = request.query_params.get("token", "") if path == "/" else path[1:].partition("/")[0]
        return (
            host in self.hosts
            and request.headers.get("origin") in (None, f"http://{host}")
            and compare_digest(given.encode(errors="replace"), self.token)
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self.app if self.admits(Request(scope)) else PlainTextResponse("\n".join(map(_REFUSED, LANGUAGES)), 403)
        await app(scope, receive, guarded)
