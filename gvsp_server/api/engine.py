"""The part of a camera that is on the network. It runs in the user's process, or is pickled and sent to another."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from lxml import etree

from genicam_xml.features import Command, Feature
from gvsp_server.api.addresses import first_free
from gvsp_server.api.callbacks import Callbacks
from gvsp_server.api.feeds import Feed, Supply
from gvsp_server.api.user_code import UserCode
from gvsp_server.errors import UserError
from gvsp_server.gige.bindings import Binding
from gvsp_server.gige.device import Device
from gvsp_server.gige.faults.settings import Faults
from gvsp_server.gige.identity import Identity, mac_for
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.link import Link
from gvsp_server.gige.registers import RefusedError


@dataclass(frozen=True)
class OwnFeature:
    declaration: Feature
    first_value: object
    is_writable: bool
    has_callback: bool


@dataclass(frozen=True)
class Setup:
    """What every camera is given."""

    identity: Identity
    named: Mapping[str, str]
    """The fields of the identity that the user chose. Serial number and MAC otherwise follow from the address."""
    link_speed_mbit: int
    faults: Faults
    record: Path | None
    features: Sequence[OwnFeature] = ()
    supply: Supply | None = None


@dataclass(frozen=True)
class Place:
    address: str
    serial: str


class Engine(ABC):
    """Until it starts, it holds plain data. Its public methods take and return only such, and none waits for long."""

    def start(self, user_code: UserCode, setup: Setup, interfaces: Sequence[Interface]) -> Place:
        self._setup, self._link = setup, Link(setup.faults, setup.record)
        self._values = {own.declaration.name: own.first_value for own in setup.features}
        if setup.supply:
            self._feed: Feed[Any] = Feed(setup.supply, user_code.next_frame)
        with ExitStack() as stack:
            interface = stack.enter_context(first_free(interfaces))
            serial = setup.named.get("serial", f"029{int(interface.address.ip) % 2**16:05}")
            identity = replace(setup.identity, **{"serial": serial, "mac": mac_for(serial), **setup.named})
            callbacks = stack.enter_context(Callbacks(user_code))
            self._serve(stack, identity, interface, tuple(self._bound(own, callbacks) for own in setup.features))
            _check_names(self.xml())
            self._resources = stack.pop_all()
        return Place(str(interface.address.ip), serial)

    def stop(self) -> None:
        self._resources.close()

    def is_streaming(self) -> bool:
        return self._device().stream.is_streaming

    def push(self, frame: object) -> None:
        self._feed.push(frame)

    def value_of(self, name: str) -> Any:
        return self._values[name]

    def set_value(self, name: str, value: object) -> None:
        self._values[name] = value

    def xml(self) -> bytes:
        return self._device().xml

    def read(self, address: int, length: int) -> bytes:
        with _refusals_as_user_errors():
            return self._device().registers.read(address, length)

    def write(self, address: int, data: bytes) -> None:
        with _refusals_as_user_errors():
            self._device().registers.write(address, data)

    def faults(self, name: str, /, *arguments: object, **options: object) -> Any:
        """Calls the injector's method of that name, or reads its attribute."""
        member = getattr(self._link.faults, name)
        return member(*arguments, **options) if callable(member) else member

    @abstractmethod
    def _serve(self, stack: ExitStack, identity: Identity, interface: Interface, own: tuple[Binding, ...]) -> None:
        """Brings the device up, and leaves on the stack what takes it down."""

    @abstractmethod
    def _device(self) -> Device: ...

    def _bound(self, own: OwnFeature, callbacks: Callbacks) -> Binding:
        name = own.declaration.name

        def write(value: object) -> None:
            if own.has_callback:
                callbacks.call(name, value)
            self.set_value(name, value)

        if isinstance(own.declaration, Command):
            return Binding(own.declaration, None, partial(callbacks.call, name))
        return Binding(own.declaration, partial(self.value_of, name), write if own.is_writable else None)


def _check_names(xml: bytes) -> None:
    """Only the finished description knows every name, the hidden ones too."""
    taken = set()
    for node in etree.fromstring(xml):
        if (name := node.get("Name")) in taken:
            raise UserError(f"the camera has a feature named {name} already; give yours another name")
        taken.add(name)


@contextmanager
def _refusals_as_user_errors() -> Iterator[None]:
    try:
        yield
    except RefusedError as refusal:
        raise UserError(str(refusal)) from refusal
