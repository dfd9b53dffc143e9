"""Runs Waitress on one listening socket, and has its own refusals look like the application's."""

import logging
import socket
import sys
import threading
import time
from contextlib import suppress
from typing import Any, cast

from flask import Flask
from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import create_server
from waitress.task import ErrorTask
from waitress.utilities import Error

from gvsp_server.health import Health
from gvsp_server.web.app import error_body
from gvsp_server.web.bodies import MAX_UPLOAD_BYTES
from gvsp_server.web.routes import JSON

log = logging.getLogger(__name__)

_WORKERS = 8
_CONNECTIONS = 256
_LONGEST_POLL_S = 1


class _JsonErrorTask(ErrorTask):
    """For what Waitress refuses by itself, such as a malformed request or an upload beyond its limit."""

    def execute(self) -> None:
        error = cast(Any, self.request).error
        body = error_body(error.code, f"{error.reason}: {error.body}")
        self.status = f"{error.code} {error.reason}"
        self.response_headers = [("Content-Type", JSON)]
        self.set_close_on_finish()
        self.content_length = len(body)
        self.write(body)


class _NoRoomError(Error):
    code, reason = 507, "Insufficient Storage"


class _Parser(HTTPRequestParser):
    """A large body goes to a temporary file, on a disk that may be full."""

    def received(self, data: bytes) -> int:
        try:
            return super().received(data)
        except OSError as error:
            cause = f"cannot keep the upload in the temporary folder ({error.strerror}); make room, or set TMPDIR"
            log.error("%s", cause)
            self.error, self.completed = _NoRoomError(cause), True
            return len(data)

    def close(self) -> None:
        with suppress(OSError):  # closing flushes
            super().close()


class _Channel(HTTPChannel):
    error_task_class = _JsonErrorTask
    parser_class = _Parser


class HttpLoop:
    """Serves on threads of its own, until it is closed."""

    def __init__(self, app: Flask, listener: socket.socket, health: Health) -> None:
        self._health = health
        self._channels: dict[int, Any] = {}
        server: Any = create_server(
            app,
            map=self._channels,
            sockets=[listener],
            threads=_WORKERS,
            connection_limit=_CONNECTIONS,
            max_request_body_size=MAX_UPLOAD_BYTES,
            outbuf_overflow=sys.maxsize,  # an answer is in memory anyway, and must not need room on a disk
            ident="gvsp-server",
        )
        server.channel_class = _Channel
        server.task_dispatcher.queue_logger = logging.Logger("queue", logging.ERROR)  # that a request waits is no news
        self._server = server
        self._thread = threading.Thread(target=self._run, name="http", daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Its loop ends when it has no socket left."""
        self._server.task_dispatcher.shutdown(timeout=1)
        self._server.trigger.pull_trigger(lambda: wasyncore.close_all(self._channels))
        self._thread.join()

    def _run(self) -> None:
        while self._channels:
            try:
                wasyncore.loop(_LONGEST_POLL_S, use_poll=True, map=self._channels, count=1)
                self._health.recover()
            except Exception as error:
                self._health.fail(error)
                time.sleep(self._health.pause_s)
