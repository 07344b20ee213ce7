"""The server. It listens on loopback, answers only its own page, and has no route to a file."""

import inspect
import logging
import secrets
import socket
import threading
import time
import warnings
from collections.abc import Awaitable, Callable
from contextvars import ContextVar
from functools import partial
from typing import Any, Self, get_type_hints

import msgspec
import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Route

from graphstore.asking import asking
from obia.api.handle import Handle
from obia.errors import InputError, ObiaError, ObiaWarning
from obia.outputs.report import REPORT
from obia.outputs.viewer.rendering import render
from obia.project import transaction
from obia.workbench import answers, edits, lookups
from obia.workbench.session import Session

Endpoint = Callable[[Request], Awaitable[Response]]

_LOOPBACK, _USUAL_PORT = "127.0.0.1", 8642
_OWN_HOSTS = (_LOOPBACK, "localhost")
_MOST_BODY_BYTES = 4 * 2**20
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
#: What the page may call, by name.
_CALLS = {call.__name__: call for module in (answers, edits, lookups) for call in module.CALLS}
#: The warnings of the call that is under way.
_WARNINGS = ContextVar[list[str]]("warnings")


class _Call(msgspec.Struct, forbid_unknown_fields=True):
    arguments: dict[str, Any] = {}
    #: The state of the project that the page shows. A call about another one is not made.
    revision: str | None = None
    #: A name by which the page may cancel it.
    job: str | None = None


class Workbench:
    """A running workbench, from :meth:`Project.serve`. As a context manager, it closes itself.

    Attributes
    ----------
    url
        The page's address, with its token.
    """

    def __init__(self, handle: Handle, port: int | None) -> None:
        with handle.reading():
            pass  # A damaged project is refused now, and not in the browser.
        self._session, self._token = Session(handle), secrets.token_urlsafe(24)
        listener = _listen(port)
        #: The page's address, with its token.
        self.url = f"http://{_LOOPBACK}:{listener.getsockname()[1]}/?token={self._token}"
        routes = [
            Route("/", self._guarded(self._page)),
            Route(f"/{REPORT}", self._guarded(self._report)),
            Route("/api/{name}", self._guarded(self._call), methods=["POST"]),
        ]
        config = uvicorn.Config(
            Starlette(routes=routes),
            log_config=None,
            access_log=False,
            lifespan="off",
            loop="asyncio",
            ws="none",
            proxy_headers=False,
            server_header=False,
        )
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(target=self._server.run, args=([listener],), daemon=True)
        self._thread.start()
        while self._thread.is_alive() and not self._server.started:
            time.sleep(0.01)
        _pass_warnings_on()
        threading.Thread(target=self._session.warm_up, name="warm-up", daemon=True).start()

    def __repr__(self) -> str:
        return f"<The workbench at {self.url}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def wait(self) -> None:
        """Return once it has been closed.

        Examples
        --------
        >>> import threading
        >>> workbench = project.serve(browser=False, wait=False)
        http://...
        >>> threading.Timer(0.1, workbench.close).start()
        >>> workbench.wait()
        """
        while self._thread.is_alive():
            time.sleep(0.2)

    def close(self) -> None:
        """Stop serving. A change that is under way is made whole, or not at all.

        Examples
        --------
        >>> workbench = project.serve(browser=False, wait=False)
        http://...
        >>> workbench.close()
        """
        self._session.close()
        self._server.should_exit = True
        self._thread.join()

    def _guarded(self, endpoint: Endpoint) -> Endpoint:
        async def guarded(request: Request) -> Response:
            if refusal := self._refusal(request):
                response: Response = PlainTextResponse(refusal, 403)
            else:
                try:
                    response = await endpoint(request)
                except ClientDisconnect:
                    response = Response(status_code=400)
                except (ObiaError, OSError) as error:
                    response = PlainTextResponse(str(error), 500)
            for name, value in _HEADERS.items():
                response.headers.append(name, value)
            return response

        return guarded

    def _refusal(self, request: Request) -> str | None:
        """Another site may reach this port, and may point its own name at it. A tunnel may too."""
        host = request.headers.get("host", "")
        if (host.rpartition(":")[0] or host) not in _OWN_HOSTS:
            return f"The workbench answers only at {' and '.join(_OWN_HOSTS)}."
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return "The workbench answers only its own page."
        sent = request.headers.get("authorization", "").removeprefix("Bearer ")
        sent = sent or request.query_params.get("token", "")
        if not secrets.compare_digest(sent.encode(), self._token.encode()):
            return "Open the address that obia serve printed, with its token."
        return None

    async def _page(self, _: Request) -> Response:
        def page() -> str:
            with self._session.handle.reading() as snapshot:
                return render("workbench/workbench.html", snapshot, is_served=True)

        return HTMLResponse(await run_in_threadpool(page))

    async def _report(self, _: Request) -> Response:
        def page() -> bytes:
            with self._session.handle.reading() as snapshot:
                return self._session.own_file(snapshot, REPORT).read_bytes()

        # A project may come from anyone, and this page's address holds the token.
        policy = "sandbox allow-scripts; default-src data: 'unsafe-inline'"
        content = await run_in_threadpool(page)
        return HTMLResponse(content, headers={"Content-Security-Policy": policy})

    async def _call(self, request: Request) -> Response:
        name, body = request.path_params["name"], b""
        if name not in _CALLS:
            return PlainTextResponse("There is no such call.", 404)
        async for chunk in request.stream():
            if len(body := body + chunk) > _MOST_BODY_BYTES:
                return PlainTextResponse("The request is too large.", 413)
        try:
            call = msgspec.json.decode(body or b"{}", type=_Call)
            work = _bound(_CALLS[name], self._session, call.arguments)
        except (msgspec.MsgspecError, TypeError) as error:
            return PlainTextResponse(f"{name}: {error}", 400)
        return await run_in_threadpool(self._answer, call, work)

    def _answer(self, call: _Call, work: Callable[[], Any]) -> Response:
        """A user's mistake is an answer like any other, and no failure of HTTP."""
        told: list[str] = []
        _WARNINGS.set(told)
        try:
            if call.revision and call.revision != self._revision():
                return _json({"stale": True})
            with self._session.job(call.job) as stop, asking(stop=stop):
                result = work()
        except (ObiaError, OSError) as error:
            return _json({"error": str(error), "warnings": told})
        except MemoryError:
            return _json({"error": "There is not enough memory for that."})
        except Exception as error:
            logging.getLogger("obia").exception("The workbench failed.")
            return _json({"error": f"obia-graph failed, which is a fault of its own: {error!r}"})
        return (
            result if isinstance(result, Response) else _json({"result": result, "warnings": told})
        )

    def _revision(self) -> str:
        with transaction.reading(self._session.handle.path) as manifest:
            return manifest.revision


def _json(content: Any) -> Response:
    """NaN becomes null."""
    text = msgspec.json.encode(content, enc_hook=lambda number: number.item())
    return Response(text, media_type="application/json")


def _bound(call: Callable[..., Any], session: Session, given: dict[str, Any]) -> Callable[[], Any]:
    """The call with its arguments, each of the type that it declares."""
    inspect.signature(call).bind(session, **given)
    types = get_type_hints(call, include_extras=True)
    return partial(call, session, **{k: msgspec.convert(v, types[k]) for k, v in given.items()})


def _listen(port: int | None) -> socket.socket:
    if port is not None and not 0 <= port < 2**16:
        raise InputError(f"A port is a number from 0 to 65535, not {port}.")
    try:
        listener = socket.create_server((_LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        cause = str(error.strerror).partition(" (")[0]
        raise InputError(f"Cannot listen on port {port}: {cause}. Choose another.") from None
    # Or each small answer would wait for the acknowledgement of its header.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _pass_warnings_on() -> None:
    """Have a call's warnings go to the page. Those of other code are shown as before."""
    show = warnings.showwarning

    def pass_on(message: Warning | str, category: type[Warning], *more: Any, **named: Any) -> None:
        told = _WARNINGS.get(None)
        if told is None or not issubclass(category, ObiaWarning):
            show(message, category, *more, **named)
        elif str(message) not in told:
            told.append(str(message))

    if getattr(show, "__module__", None) != __name__:
        warnings.showwarning = pass_on
    warnings.filterwarnings("always", category=ObiaWarning, append=True)
