"""Serves the application with Waitress at the device's address, and follows when that changes."""

import errno
import logging
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from typing import Any, cast

from flask import Flask
from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.server import create_server
from waitress.task import ErrorTask

from gvsp_server.errors import UserError
from gvsp_server.gige.interface import Interface
from gvsp_server.sensor.system.mdns import HostName, host_name
from gvsp_server.sensor.system.system import System
from gvsp_server.web.app import error_body, make_app
from gvsp_server.web.bodies import MAX_UPLOAD_BYTES
from gvsp_server.web.guards import Origins
from gvsp_server.web.routes import JSON

log = logging.getLogger(__name__)

DEFAULT_PORTS = (80, 8080)
_WORKERS = 8
_CONNECTIONS = 256


class WebServer:
    """Stays up during a reboot, to say that the device is not ready."""

    def __init__(self, system: System, port: int | None, origins: Origins) -> None:
        self._name = host_name(system.hardware.identity.serial)
        self._app = make_app(system, Origins((self._name, f"{self._name}.local", *origins.names), origins.trusted))
        self._mover = ThreadPoolExecutor(1, "http-mover")
        self._serving = ExitStack()
        self._interface = system.sensor.device.interface
        self.port = self._open(DEFAULT_PORTS if port is None else (port,))
        system.on_address.append(self._follow)

    @property
    def url(self) -> str:
        return f"http://{self._interface.address.ip}{'' if self.port == DEFAULT_PORTS[0] else f':{self.port}'}"

    def close(self) -> None:
        self._mover.shutdown()
        self._serving.close()

    def _follow(self, interface: Interface) -> None:
        """Closing takes a while, which the control channel that calls this does not have."""
        with suppress(RuntimeError):  # it is being closed
            self._mover.submit(self._move, interface)

    def _move(self, interface: Interface) -> None:
        if interface.address.ip != self._interface.address.ip:
            self._serving.close()
            self._interface = interface
            try:
                self._open((self.port,))
            except UserError as error:
                log.error("the REST API is gone: %s", error)

    def _open(self, ports: tuple[int, ...]) -> int:
        listener = _listen(str(self._interface.address.ip), ports)
        port: int = listener.getsockname()[1]
        self._serving.enter_context(closing(_Waitress(self._app, listener)))
        if not self._interface.address.is_loopback:
            self._serving.enter_context(closing(HostName(self._name, self._interface, port)))
        return port


def _listen(host: str, ports: tuple[int, ...]) -> socket.socket:
    for port in ports:
        try:
            return socket.create_server((host, port))
        except OSError as error:
            problem = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be had ({error.strerror})"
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


class _Channel(HTTPChannel):
    error_task_class = _JsonErrorTask


class _Waitress:
    def __init__(self, app: Flask, listener: socket.socket) -> None:
        self._channels: dict[int, Any] = {}
        server: Any = create_server(
            app,
            map=self._channels,
            sockets=[listener],
            threads=_WORKERS,
            connection_limit=_CONNECTIONS,
            max_request_body_size=MAX_UPLOAD_BYTES,
            asyncore_use_poll=True,
            ident="gvsp-server",
        )
        server.channel_class = _Channel
        server.task_dispatcher.queue_logger = logging.Logger("queue", logging.ERROR)  # that a request waits is no news
        self._server = server
        self._thread = threading.Thread(target=self._server.run, name="http", daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Its loop ends when it has no socket left."""
        self._server.task_dispatcher.shutdown(timeout=1)
        self._server.trigger.pull_trigger(lambda: wasyncore.close_all(self._channels))
        self._thread.join()
