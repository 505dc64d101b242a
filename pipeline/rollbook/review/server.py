"""The review page's web server. It answers only its own page, on this machine."""

import secrets
import threading
from collections.abc import Awaitable, Callable
from importlib.resources import files

import uvicorn
from jinja2 import Environment, StrictUndefined
from pydantic import ValidationError, validate_call
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from rollbook.model.errors import RollbookError
from rollbook.model.schema.declare import content_id
from rollbook.project.decisions import Overtaken
from rollbook.report import asset
from rollbook.report.labels import label, translations
from rollbook.review.deciding import Refused
from rollbook.review.desk import Desk
from rollbook.review.evidence import without_flags
from rollbook.review.grid import TypingGrid
from rollbook.runner.web import Guarded

_SCRIPTS = ("asking.js", "views.js", "cells.js", "print.js", "typing.js", "review.js")
_HEADERS = {"Cache-Control": "no-store", "Referrer-Policy": "same-origin", "X-Content-Type-Options": "nosniff"}
_POLICY = (
    "default-src 'none'; script-src 'nonce-{0}'; style-src 'nonce-{0}'; img-src data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def server_for(desk: Desk, token: str) -> uvicorn.Server:
    """Run it with a socket from `runner.web.listen`. It logs no requests, for their addresses hold the token."""
    config = uvicorn.Config(_application(desk, token), log_level="error", access_log=False, lifespan="off", ws="none")
    return uvicorn.Server(config)


def _application(desk: Desk, token: str) -> ASGIApp:
    """The keys of a request are the parameters of the method that serves it."""
    lock, grid = threading.Lock(), TypingGrid(desk.project, desk.by)
    reading: dict[str, Callable[..., object]] = {
        "/": lambda: _page(desk),
        "/queue": desk.queue,
        "/item": desk.evidence,
        "/picture": desk.picture,
        "/decisions": desk.decisions,
    }
    writing: dict[str, Callable[..., object]] = {
        "/decide": desk.decide,
        "/renew": desk.renew,
        "/drop": desk.drop,
        "/undo": desk.undo,
        "/draft": desk.changes,
        "/publish": desk.publish,
        "/typing": grid.open,
        "/typing/check": grid.check,
        "/typing/save": grid.save,
    }
    routes = [Route(path, _endpoint(work, token, lock)) for path, work in reading.items()]
    routes += [Route(path, _endpoint(work, token, lock), methods=["POST"]) for path, work in writing.items()]
    return Guarded(Starlette(routes=routes))


def _endpoint(
    work: Callable[..., object], token: str, lock: threading.Lock
) -> Callable[[Request], Awaitable[Response]]:
    checked = validate_call(work)

    def alone(given: dict[str, object]) -> object:
        with lock:
            return checked(**given)

    async def respond(request: Request) -> Response:
        query = dict(request.query_params)
        if not secrets.compare_digest(query.pop("token", "").encode(), token.encode()):
            return _json({"error": "Open the address that `rollbook review` printed, with its token."}, 403)
        try:
            given = {**await request.json()} if request.method == "POST" else query
        except (ValueError, TypeError):
            return _json({"error": "The request is no JSON object."}, 400)
        try:
            result = await run_in_threadpool(alone, dict(given))
        except ValidationError as error:
            return _json({"error": f"The request is not understood: {error.errors()[0]['msg']}."}, 400)
        except (RollbookError, OSError) as error:
            kinds = {"refused": isinstance(error, Refused), "overtaken": isinstance(error, Overtaken)}
            return _json({"error": without_flags(str(error)), **kinds}, 409)
        return result if isinstance(result, Response) else _json(result)

    return respond


def _json(content: object, status: int = 200) -> Response:
    return JSONResponse(content, status, _HEADERS)


def _page(desk: Desk) -> Response:
    def own(name: str) -> str:
        return files(__package__).joinpath("page", name).read_text(encoding="utf-8")

    nonce = secrets.token_urlsafe(16)
    template = Environment(autoescape=True, undefined=StrictUndefined).from_string(own("index.html"))
    scripts = *map(asset, ("dom.js", "labels.js", "axes.js")), *map(own, _SCRIPTS)
    text = template.render(
        nonce=nonce,
        project=content_id("p", desk.project.root.resolve()),
        label=label,
        translations=translations(),
        style=asset("report.css") + own("review.css"),
        script="\n".join(scripts),
    )
    return HTMLResponse(text, headers=_HEADERS | {"Content-Security-Policy": _POLICY.format(nonce)})
