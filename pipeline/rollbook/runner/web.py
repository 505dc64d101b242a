"""What both web servers need: a port, and a guard against the other pages that the user's browser has open."""

import socket
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import ip_address
from urllib.parse import unquote, urlsplit

from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from rollbook.model.errors import RollbookError

LOOPBACK = "127.0.0.1"
_LOOPBACK_NAMES = (LOOPBACK, "localhost", "::1")


def listen(port: int, host: str = LOOPBACK) -> socket.socket:
    """Port 0 takes any that is free."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise RollbookError(f"Cannot listen on {host} port {port}: {error.strerror}. Choose another --port.") from error


@dataclass(frozen=True)
class Guarded:
    """Answers 403 to a request or a websocket that does not come from the server's own page or from a program."""

    app: ASGIApp
    host: str = LOOPBACK
    """On which the server listens."""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self.app
        if scope["type"] != "lifespan" and (refusal := self._refusal(scope)):
            # A websocket that is closed before it was accepted gets a 403 too.
            app = JSONResponse({"error": refusal}, 403) if scope["type"] == "http" else WebSocketClose()
        await app(scope, receive, send)

    def _refusal(self, scope: Scope) -> str | None:
        """Host stops a site that points its own name at this machine, and Origin the scripts and forms of any other.

        A link or a picture carries no Origin, and Sec-Fetch-Site tells of those.
        """
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        if not self._is_own(host):
            return f"This server answers only under {self.host}."
        is_own_page = headers.get("origin") in (None, f"http://{host}", f"https://{host}")
        if not is_own_page or headers.get("sec-fetch-site") not in (None, "none", "same-origin"):
            return "This request comes from another page. Type or paste the address into the browser's address bar."
        # Browsers send Sec-Fetch-Site only to this machine and over https, and GraphQL would act on a mere link.
        if "graphql" in scope["path"] and "mutation" in unquote(scope["query_string"]):
            return "Send a mutation in the body of a POST."
        return None

    def _is_own(self, host: str) -> bool:
        """A server on a network is also called by the machine's name, or by a number, which no site can take over."""
        with suppress(ValueError):
            address = urlsplit(f"//{host}")
            name, _ = address.hostname or "", address.port  # raises where the port is no number
            if address.netloc != host or "@" in host:
                return False
            if self.host in _LOOPBACK_NAMES:
                return name in _LOOPBACK_NAMES
            return name in (*_LOOPBACK_NAMES, self.host.lower(), socket.gethostname().lower()) or bool(ip_address(name))
        return False
