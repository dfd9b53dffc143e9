"""What all cameras have in common: their options, their life from start to close, and a view of their features."""

import atexit
import os
import re
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from ipaddress import IPv4Address
from numbers import Real
from pathlib import Path
from typing import Any, Self, TypedDict

from genicam_xml.nodemap import Description, NodeMap
from gvsp_server.api.addresses import candidates, first_free
from gvsp_server.api.callbacks import CallbackError, Callbacks, UserCode
from gvsp_server.api.features import OwnFeature, bindings
from gvsp_server.errors import UserError
from gvsp_server.gige.device import DEFAULT_LINK_SPEED_MBIT, Device
from gvsp_server.gige.faults.injector import Injector
from gvsp_server.gige.faults.settings import Faults
from gvsp_server.gige.identity import Identity, mac_for
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.link import Link
from gvsp_server.gige.registers import RefusedError, RegisterMap
from gvsp_server.testbench.client.features import Features

FilePath = str | os.PathLike[str]

_FLAG = re.compile(r"(?<!\S)--(address|calibration|config|http-port|motion|record|serial|size|source|state-dir)\b")


class Options(TypedDict, total=False):
    address: str | IPv4Address | None
    interface: str | None
    serial: str | None
    vendor: str | None
    model_name: str | None
    mac: str | None
    link_speed_mbit: int
    features: Sequence[OwnFeature]
    faults: Mapping[str, Any] | None
    record: FilePath | None


class RunningCamera(ABC):
    """It is on the network inside a `with` block, or from `start` to `close`."""

    def __init__(
        self,
        identity: Identity,
        *,
        address: str | IPv4Address | None = None,
        interface: str | None = None,
        serial: str | None = None,
        vendor: str | None = None,
        model_name: str | None = None,
        mac: str | None = None,
        link_speed_mbit: int = DEFAULT_LINK_SPEED_MBIT,
        features: Sequence[OwnFeature] = (),
        faults: Mapping[str, Any] | None = None,
        record: FilePath | None = None,
    ) -> None:
        given = {"serial": serial, "vendor": vendor, "model": model_name, "mac": mac}
        self._named = {name: str(text) for name, text in given.items() if text is not None}
        self._identity = replace(identity, **self._named)
        self._place = interface, address
        self._link_speed_mbit = round(within("link_speed_mbit", link_speed_mbit, 0, 1_000_000))
        self._link = Link(Faults().changed(faults or {}), None if record is None else Path(record))
        self._user_code = UserCode()
        self._callbacks = Callbacks(self._user_code)
        self._own_features, self._own_bindings = features, bindings(features, self._callbacks)
        self._views = threading.local()
        self._resources = ExitStack()
        self._switching = threading.RLock()
        self._has_started = False
        self._has_closed = threading.Event()

    @property
    def address(self) -> str:
        return str(self._started_device().interface.address.ip)

    @property
    def serial(self) -> str:
        return self._started_device().identity.serial

    @property
    def is_streaming(self) -> bool:
        """Whether a client has started an acquisition."""
        return self._has_started and not self._has_closed.is_set() and self._device().stream.is_streaming

    @property
    def features(self) -> Features:
        """All GenICam features, by name. This needs no control, so it works beside any client."""
        device, view = self._started_device(), self._views  # like a client, each thread has its own selectors
        if getattr(view, "device", None) is not device:
            view.device, view.features = (
                device,
                Features(NodeMap(Description.parse(device.xml), _Port(device.registers))),
            )
        features: Features = view.features
        return features

    @property
    def faults(self) -> Injector:
        return self._link.faults

    @property
    def errors(self) -> list[CallbackError]:
        """What the callable and the callbacks have raised. `close` raises the first, unless the list is cleared."""
        return self._user_code.errors

    def start(self) -> Self:
        """Returns when clients can connect and get images."""
        return self._start_on(candidates(*self._place))

    def wait(self, timeout_s: float | None = None) -> None:
        """Until the time is up, Ctrl-C is pressed, or another thread or a callback closes the camera."""
        self._started_device()
        self._has_closed.wait(timeout_s)

    def close(self) -> None:
        """Ends its threads, frees its address, and completes the recording. Any thread may call it, also twice."""
        if self._user_code.is_caller:
            threading.Thread(target=self._stop, name="closing").start()
            return
        self._stop()
        if self.errors:
            first = self.errors[0]
            self.errors.clear()
            raise first

    def __enter__(self) -> Self:
        return self if self._has_started and not self._has_closed.is_set() else self.start()

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, _: object) -> None:
        if error is None:
            self.close()
            return
        self._stop()
        for failure in self.errors:  # likely the cause of that error, and yet it must not take its place
            error.add_note(f"In the camera, {failure}")

    @abstractmethod
    def _serve(self, stack: ExitStack, identity: Identity, interface: Interface) -> None:
        """Brings the device up, and leaves on the stack what takes it down."""

    @abstractmethod
    def _device(self) -> Device: ...

    def _release(self) -> None:  # noqa: B027
        """Lets go of what the constructor took."""

    def _start_on(self, interfaces: Iterable[Interface]) -> Self:
        with self._switching, in_python_terms(), ExitStack() as stack:
            if self._has_started or self._has_closed.is_set():
                raise UserError("a camera starts only once; make a new one")
            interface = stack.enter_context(first_free(interfaces))
            serial = self._named.get("serial", f"029{int(interface.address.ip) % 2**16:05}")
            identity = replace(self._identity, serial=serial, mac=self._named.get("mac", mac_for(serial)))
            stack.enter_context(self._callbacks)
            self._serve(stack, identity, interface)
            self._resources, self._has_started = stack.pop_all(), True
            atexit.register(self._stop)
        return self

    def _stop(self) -> None:
        with self._switching, ExitStack() as stack:
            if not self._has_closed.is_set():
                atexit.unregister(self._stop)
                stack.callback(self._has_closed.set)
                stack.callback(self._release)
                self._resources.close()

    def _started_device(self) -> Device:
        if not self._has_started:
            raise UserError("the camera has not started; use it in a with block, or call start()")
        return self._device()


class _Port:
    def __init__(self, registers: RegisterMap) -> None:
        self._registers = registers

    def read(self, address: int, length: int) -> bytes:
        with in_python_terms():
            return self._registers.read(address, length)

    def write(self, address: int, data: bytes) -> None:
        with in_python_terms():
            self._registers.write(address, data)


@contextmanager
def in_python_terms() -> Iterator[None]:
    """The layers below speak of the command line's flags, and refuse with a status."""
    try:
        yield
    except RefusedError as refusal:
        raise UserError(str(refusal)) from refusal
    except UserError as error:
        names = {"config": "parameters"}
        error.args = (_FLAG.sub(lambda flag: names.get(flag[1], flag[1].replace("-", "_")), str(error)),)
        raise


def within(name: str, value: object, lowest: float, highest: float) -> float:
    if not (isinstance(value, Real) and lowest <= float(value) <= highest):
        raise UserError(f"{name} takes a number from {lowest:g} to {highest:g}, not {value!r}")
    return float(value)
