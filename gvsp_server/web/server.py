"""Serves the application with Waitress at the device's address, and follows when that changes."""

import errno
import logging
import os
import socket
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from ipaddress import IPv4Address
from typing import Any, cast

from flask import Flask
from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import create_server
from waitress.task import ErrorTask
from waitress.utilities import Error

from gvsp_server.errors import UserError
from gvsp_server.gige.interface import Interface
from gvsp_server.health import Health
from gvsp_server.sensor.system.mdns import HostName, host_name, name_health
from gvsp_server.sensor.system.system import System
from gvsp_server.web.app import error_body, make_app
from gvsp_server.web.bodies import MAX_UPLOAD_BYTES
from gvsp_server.web.guards import Origins
from gvsp_server.web.routes import JSON

log = logging.getLogger(__name__)

DEFAULT_PORTS = (80, 8080)
_WORKERS = 8
_CONNECTIONS = 256
_LONGEST_POLL_S = 1


class WebServer:
    """Stays up during a reboot, to say that the device is not ready."""

    def __init__(self, system: System, port: int | None, origins: Origins) -> None:
        self._name = host_name(system.hardware.identity.serial)
        self._app = make_app(system, Origins((self._name, f"{self._name}.local", *origins.names), origins.trusted))
        self._mover = ThreadPoolExecutor(1, "http-mover")
        self._serving = ExitStack()
        self._health, self._name_health = Health("the REST API", log), name_health()
        self._closing = threading.Event()
        system.outside_healths += [self._health, self._name_health]
        self._interface = self._wanted = system.sensor.device.interface
        self._place: tuple[IPv4Address, int] | None = None
        self.port = self._open(DEFAULT_PORTS if port is None else (port,))
        system.on_address.append(self._follow)

    @property
    def url(self) -> str:
        return f"http://{self._interface.address.ip}{'' if self.port == DEFAULT_PORTS[0] else f':{self.port}'}"

    def close(self) -> None:
        self._closing.set()
        self._mover.shutdown()
        self._serving.close()

    def _follow(self, interface: Interface) -> None:
        """Closing takes a while, which the control channel that calls this does not have."""
        self._wanted = interface
        with suppress(RuntimeError):  # it is being closed
            self._mover.submit(self._health.keep_trying, self._move, self._closing.wait)

    def _move(self) -> None:
        """Also to an interface that has been made anew, of which multicast DNS would hear nothing."""
        wanted = self._wanted
        if self._place != (wanted.address.ip, wanted.index):
            self._serving.close()
            self._interface, self._place = wanted, None
            try:
                self._open((self.port,))
            except UserError as error:
                raise UserError(f"the REST API is gone: {error}") from error
            self._health.recover()

    def _open(self, ports: tuple[int, ...]) -> int:
        listener = _listen(str(self._interface.address.ip), ports)
        port: int = listener.getsockname()[1]
        self._place = self._interface.address.ip, self._interface.index
        self._serving.enter_context(closing(_Waitress(self._app, listener, self._health)))
        if not self._interface.address.is_loopback:
            self._serving.enter_context(closing(HostName(self._name, self._interface, port, self._name_health)))
        return port


def _listen(host: str, ports: tuple[int, ...]) -> socket.socket:
    for port in ports:
        try:
            return socket.create_server((host, port))
        except OSError as error:
            cause = os.strerror(error.errno or 0)  # its own text repeats the address
            problem = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be had ({cause})"
            if port != ports[-1]:
                log.info("TCP port %d %s; trying %d, where rc_dynamics_api does not look", port, problem, ports[-1])
    raise UserError(f"TCP port {ports[-1]} on {host} {problem}; choose another with --http-port, or 0 for any")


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


class _Waitress:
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
