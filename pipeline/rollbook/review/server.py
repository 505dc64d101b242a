"""The review page's web server. It answers only its own page, on this machine."""

import secrets
import socket
from collections.abc import Awaitable, Callable, Mapping
from importlib.resources import files
from typing import Any

import uvicorn
from jinja2 import Environment, StrictUndefined
from pydantic import BaseModel, ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.middleware.base import BaseHTTPMiddleware, RequestResponseEndpoint
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from rollbook.model.errors import RollbookError
from rollbook.report import asset
from rollbook.report.labels import label, translations
from rollbook.review.deciding import Refused
from rollbook.review.desk import Desk

HOST = "127.0.0.1"
_OWN_NAMES = (HOST, "localhost")
_HEADERS = {"Cache-Control": "no-store", "Referrer-Policy": "same-origin", "X-Content-Type-Options": "nosniff"}
_POLICY = (
    "default-src 'none'; script-src 'nonce-{0}'; style-src 'nonce-{0}'; img-src 'self' data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


class _Answer(BaseModel):
    ids: list[str]
    value: str
    reason: str
    force: bool = False


class _Publishing(BaseModel):
    allow_removals: bool = False


class _Named(BaseModel):
    id: str


class _Spot(BaseModel):
    document: str
    page: int
    box: str | None = None


def listen(port: int) -> socket.socket:
    """Port 0 takes any that is free."""
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        raise RollbookError(f"Cannot listen on port {port}: {error.strerror}. Give another with --port.") from error


def server_for(desk: Desk, token: str) -> uvicorn.Server:
    """Run it with the socket from `listen`. It logs no requests, for their addresses hold the token."""
    config = uvicorn.Config(_application(desk, token), log_level="error", access_log=False, lifespan="off", ws="none")
    return uvicorn.Server(config)


def _application(desk: Desk, token: str) -> Starlette:
    def decide(given: Mapping[str, Any]) -> object:
        answer = _Answer.model_validate(given)
        return desk.decide(answer.ids, answer.value, answer.reason, force=answer.force)

    def picture(given: Mapping[str, Any]) -> object:
        spot = _Spot.model_validate(given)
        drawn = desk.picture(spot.document, spot.page, spot.box)
        return Response(drawn, 200 if drawn else 204, media_type="image/png")

    reading: dict[str, Callable[[Mapping[str, Any]], object]] = {
        "/": lambda _: _page(),
        "/queue": lambda _: desk.queue(),
        "/item": lambda given: desk.evidence(_Named.model_validate(given).id),
        "/picture": picture,
    }
    writing: dict[str, Callable[[Mapping[str, Any]], object]] = {
        "/decide": decide,
        "/undo": lambda _: desk.undo(),
        "/draft": lambda _: desk.changes(),
        "/publish": lambda given: desk.publish(allow_removals=_Publishing.model_validate(given).allow_removals),
    }
    routes = [Route(path, _endpoint(work, desk)) for path, work in reading.items()]
    routes += [Route(path, _endpoint(work, desk), methods=["POST"]) for path, work in writing.items()]

    async def guard(request: Request, proceed: RequestResponseEndpoint) -> Response:
        refusal = _refusal(request, token)
        response = JSONResponse({"error": refusal}, 403) if refusal else await proceed(request)
        response.headers.update(_HEADERS)
        return response

    return Starlette(routes=routes, middleware=[Middleware(BaseHTTPMiddleware, dispatch=guard)])


def _refusal(request: Request, token: str) -> str | None:
    """The Host stops a site that points its own name at this machine, and the Origin any other page."""
    host = request.headers.get("host", "")
    name, _, port = host.partition(":")
    if name not in _OWN_NAMES or not (port or "0").isdigit():
        return f"This page answers only under {HOST}."
    if request.headers.get("origin", f"http://{host}") != f"http://{host}":
        return "This request comes from another page."
    if not secrets.compare_digest(request.query_params.get("token", "").encode(), token.encode()):
        return "Open the address that `rollbook review` printed, with its token."
    return None


def _endpoint(work: Callable[[Mapping[str, Any]], object], desk: Desk) -> Callable[[Request], Awaitable[Response]]:
    def alone(given: Mapping[str, Any]) -> object:
        with desk.lock:
            return work(given)

    async def respond(request: Request) -> Response:
        try:
            given = await request.json() if request.method == "POST" else dict(request.query_params)
        except ValueError:
            return JSONResponse({"error": "The request is not JSON."}, 400)
        try:
            result = await run_in_threadpool(alone, given)
        except ValidationError as error:
            return JSONResponse({"error": f"The request is not understood: {error.errors()[0]['msg']}."}, 400)
        except (RollbookError, OSError) as error:
            return JSONResponse({"error": str(error), "refused": isinstance(error, Refused)}, 409)
        return result if isinstance(result, Response) else JSONResponse(result)

    return respond


def _page() -> Response:
    def own(name: str) -> str:
        return files(__package__).joinpath("page", name).read_text(encoding="utf-8")

    nonce = secrets.token_urlsafe(16)
    template = Environment(autoescape=True, undefined=StrictUndefined).from_string(own("index.html"))
    text = template.render(
        nonce=nonce,
        label=label,
        translations=translations(),
        style=asset("report.css") + own("review.css"),
        script="\n".join([*map(asset, ("dom.js", "labels.js", "axes.js")), own("views.js"), own("review.js")]),
    )
    return HTMLResponse(text, headers={"Content-Security-Policy": _POLICY.format(nonce)})
