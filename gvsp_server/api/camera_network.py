"""Where the cameras of a test run are: on loopback, or each on a host of its own in a private network."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, nullcontext
from ipaddress import IPv4Address
from typing import TYPE_CHECKING, Any, TypeVar

from gvsp_server.api.addresses import on_loopback
from gvsp_server.api.camera import BaseCamera
from gvsp_server.api.features import Feature
from gvsp_server.errors import UserError
from gvsp_server.gige.identity import mac_for
from gvsp_server.gige.interface import find_interface

if TYPE_CHECKING:
    from gvsp_server.testbench.lab.namespaces import Namespace, PrivateNetwork

AnyCamera = TypeVar("AnyCamera", bound=BaseCamera[Any])

_FIRST_ON_LOOPBACK = IPv4Address("127.0.1.1")


class CameraNetwork:
    def __init__(self, private: "PrivateNetwork | None", worker: int) -> None:
        """Each worker has a range of loopback to itself, so no client of a finished test meets another's camera."""
        self._first_on_loopback = _FIRST_ON_LOOPBACK + 256 * worker
        self._resources = ExitStack()
        self._hosts = self._resources.enter_context(closing(_Hosts(private))) if private else None

    @contextmanager
    def connected(self, camera: AnyCamera) -> Iterator[AnyCamera]:
        """Runs the camera. Afterwards its own features have their values back, as tests share those of a marker."""
        if not isinstance(camera, BaseCamera):
            raise UserError(f"give a camera, such as ImageCamera(frame), not {type(camera).__name__}")
        with ExitStack() as stack:
            for feature in camera._own_features:
                if isinstance(feature, Feature):
                    stack.callback(setattr, feature, "value", feature.value)
            if camera._wanted_place != (None, None):
                camera.start()
            elif self._hosts:
                interface, host = self._hosts.interface, stack.enter_context(self._hosts.borrowed())
                camera._start_on(lambda: [find_interface(interface)], host.entered)
            else:
                camera._start_on(lambda: on_loopback(self._first_on_loopback), nullcontext)
            stack.push(camera)
            yield camera

    def close(self) -> None:
        self._resources.close()


class _Hosts:
    """They stay plugged in for later tests, since a new link can take a second to come up."""

    def __init__(self, network: "PrivateNetwork") -> None:
        from gvsp_server.testbench.lab.wiring import CAMERA_INTERFACE, HOST, Switch

        self.interface = CAMERA_INTERFACE
        self._switch = Switch(network)
        self._addresses = (address for address in HOST.network.hosts() if address != HOST.ip)
        self._hosts: list[Namespace] = []
        self._taken: set[Namespace] = set()

    @contextmanager
    def borrowed(self) -> Iterator["Namespace"]:
        host = next((host for host in self._hosts if host not in self._taken), None) or self._plugged_in()
        self._taken.add(host)
        try:
            yield host
        finally:
            self._taken.remove(host)

    def close(self) -> None:
        self._switch.close()

    def _plugged_in(self) -> "Namespace":
        address = next(self._addresses, None)
        if address is None:
            raise UserError(f"the private network has room for {len(self._hosts)} cameras; close some")
        self._hosts.append(self._switch.plug_in(address, mac_for(str(address))))
        self._switch.wait_until_forwarding()
        return self._hosts[-1]
