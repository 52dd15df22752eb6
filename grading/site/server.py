"""The web server: Waitress, taught to answer when it has no room for a request's body."""

import io
import logging
import socket
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from waitress import create_server
from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser

logger = logging.getLogger(__name__)
Handler = Callable[[HttpRequest], HttpResponse]


class _LostBody(io.BytesIO):
    pass


class _Spool(OverflowableBuffer):  # type: ignore[misc]
    """Waitress would drop the connection, and the browser would blame the student's network."""

    _is_lost = False

    def append(self, data: bytes) -> None:
        if self._is_lost:
            return
        try:
            super().append(data)
        except OSError as error:
            logger.error("An upload could not be kept in the temporary folder: %s", error)
            self._is_lost = True
            self.close()

    def getfile(self) -> IO[bytes]:
        return _LostBody() if self._is_lost else super().getfile()

    def close(self) -> None:
        with suppress(OSError):  # Closing tries the failed write again.
            super().close()


class _Parser(HTTPRequestParser):  # type: ignore[misc]
    def parse_header(self, header: bytes) -> None:
        super().parse_header(header)
        if self.body_rcv is not None:
            self.body_rcv.buf = _Spool(self.adj.inbuf_overflow)


class _Channel(HTTPChannel):  # type: ignore[misc]
    parser_class = _Parser


def refuse_lost_bodies(get_response: Handler) -> Handler:
    """Middleware, so that the refusal is a page in the reader's language."""

    def handle(request: HttpRequest) -> HttpResponse:
        if isinstance(request.META.get("wsgi.input"), _LostBody):
            return render(request, "site/no_room.html", status=507)
        return get_response(request)

    return handle


def web_server(listener: socket.socket, scheme: str) -> Any:
    from grading.site.wsgi import application

    proxy = {
        "trusted_proxy": settings.TRUSTED_PROXY,
        "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto",
    }
    server = create_server(
        application,
        sockets=[listener],
        ident="Epura",
        url_scheme=scheme,
        # Browsers keep connections open, and a whole class may come at once.
        connection_limit=500,
        channel_timeout=30,
        asyncore_use_poll=True,
        max_request_body_size=100 * 2**20,
        # A page is in memory already, and must not need the disk on its way out.
        outbuf_overflow=64 * 2**20,
        **(proxy if settings.TRUSTED_PROXY else {}),
    )
    server.channel_class = _Channel
    return server
