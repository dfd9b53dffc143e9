"""Says when the device's interface goes away, and has the sockets opened anew when it is back."""

import socket
import struct
import sys
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial

from gvsp_server.errors import UserError
from gvsp_server.gige.interface import Interface, find_interface
from gvsp_server.health import Health

LOOK_S = 1.0
_SIOCGIFFLAGS, _IFF_UP, _IFF_RUNNING = 0x8913, 0x1, 0x40
_REQUEST = struct.Struct("16sH22x")


def trouble_with(interface: Interface) -> str | None:
    """Why no socket at this address can work."""
    if sys.platform == "linux" and not interface.index:  # Windows knows no index for an adapter's name
        return f"the interface {interface.name} is gone"
    if not _flags(interface) & _IFF_UP:
        return f"the interface {interface.name} is down"
    try:
        find_interface(interface.name, interface.address.ip)
    except UserError:
        return f"the interface {interface.name} has lost the address {interface.address.ip}"
    return None


class InterfaceWatch:
    """Looks and reopens while it holds `lock`, so that the device's own change of address is no news."""

    def __init__(
        self,
        interface: Callable[[], Interface],
        reopen: Callable[[], None],
        health: Health,
        lock: AbstractContextManager[object],
    ) -> None:
        self._interface, self._reopen, self._health, self._lock = interface, reopen, health, lock
        self._index = interface().index
        self._has_had_carrier = bool(_flags(interface()) & _IFF_RUNNING)
        self._trouble: str | None = None
        self._closing = threading.Event()
        run = partial(health.keep_trying, self._run, self._closing.wait)
        self._thread = threading.Thread(target=run, name="interface", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _run(self) -> None:
        while not self._closing.wait(LOOK_S):
            with self._lock:
                self._look(self._interface())

    def _look(self, interface: Interface) -> None:
        if trouble := trouble_with(interface):
            self._has_had_carrier = False
        else:
            trouble = self._loss_of_carrier(interface)
        if trouble and trouble != self._trouble:
            self._health.fail(f"{trouble}; the camera answers again when it is back")
        self._trouble = trouble
        if not trouble and (self._health.is_failing or interface.index != self._index):
            self._reopen()  # a socket stays tied to the interface that was, and to its broadcast address
            self._index = interface.index
            self._health.recover()

    def _loss_of_carrier(self, interface: Interface) -> str | None:
        """One that has had none since it came up may serve clients on this host, or be about to get it."""
        has_carrier = bool(_flags(interface) & _IFF_RUNNING)
        self._has_had_carrier |= has_carrier
        has_lost_it = self._has_had_carrier and not has_carrier
        return f"the interface {interface.name} has lost its link" if has_lost_it else None


def _flags(interface: Interface) -> int:
    """Known on Linux only. Elsewhere, an interface that has its address is taken to work."""
    if sys.platform != "linux":
        return _IFF_UP | _IFF_RUNNING
    import fcntl

    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as any_socket:
        try:
            answer = fcntl.ioctl(any_socket, _SIOCGIFFLAGS, _REQUEST.pack(interface.name.encode(), 0))
        except OSError:  # it has gone this very moment
            return 0
    return int(_REQUEST.unpack(answer)[1])
