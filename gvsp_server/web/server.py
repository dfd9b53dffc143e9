"""Serves the application at the device's address, and follows when that changes."""

import errno
import logging
import os
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from ipaddress import IPv4Address

from gvsp_server.errors import UserError
from gvsp_server.gige.interface import Interface
from gvsp_server.health import Health
from gvsp_server.sensor.system.mdns import HostName, host_name, name_health
from gvsp_server.sensor.system.system import System
from gvsp_server.web.app import make_app
from gvsp_server.web.guards import Origins
from gvsp_server.web.http_loop import HttpLoop

log = logging.getLogger(__name__)

DEFAULT_PORTS = (80, 8080)


class WebServer:
    """Stays up during a reboot, to say that the device is not ready."""

    def __init__(self, system: System, port: int | None, origins: Origins) -> None:
        self._name = host_name(system.hardware.identity.serial)
        self._app = make_app(system, Origins((self._name, f"{self._name}.local", *origins.names), origins.trusted))
        self._mover = ThreadPoolExecutor(1, "http-mover")
        self._serving = ExitStack()
        self._health, self._name_health = Health("the REST API", log), name_health()
        self._closing = threading.Event()
        self._interface = self._wanted = system.sensor.device.interface
        self._place: tuple[IPv4Address, int] | None = None
        self.port = self._open(DEFAULT_PORTS if port is None else (port,))
        system.outside_healths += [self._health, self._name_health]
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
        self._serving.enter_context(closing(HttpLoop(self._app, listener, self._health)))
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
