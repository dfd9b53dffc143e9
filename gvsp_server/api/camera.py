"""What all cameras have in common: their options, their life from start to close, and a view of their features."""

import atexit
import os
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext, suppress
from dataclasses import replace
from functools import partial
from ipaddress import IPv4Address
from typing import Any, Generic, Self, TypedDict, TypeVar

from genicam_xml.nodemap import Description, NodeMap
from gvsp_server.api.addresses import candidates
from gvsp_server.api.arguments import in_python_terms, of_type, path_of, timeout_of, within
from gvsp_server.api.engine import Engine, Place, Setup
from gvsp_server.api.faults import FaultControls
from gvsp_server.api.features import Command, Feature, checked_list
from gvsp_server.api.feeds import Supply
from gvsp_server.api.own_process import OwnProcess
from gvsp_server.api.user_code import CallbackError, UserCode
from gvsp_server.errors import UserError
from gvsp_server.gige.device import DEFAULT_LINK_SPEED_MBIT
from gvsp_server.gige.faults.injector import DeviceDownError
from gvsp_server.gige.faults.settings import Faults
from gvsp_server.gige.identity import Identity
from gvsp_server.gige.interface import Interface
from gvsp_server.testbench.client.features import Features

FilePath = str | os.PathLike[str]
AnyEngine = TypeVar("AnyEngine", bound=Engine)


class Options(TypedDict, total=False):
    address: str | IPv4Address | None
    interface: str | None
    own_process: bool | None
    serial: str | None
    vendor: str | None
    model_name: str | None
    mac: str | None
    link_speed_mbit: int
    features: Sequence[Feature[Any] | Command]
    faults: Mapping[str, Any] | None
    record: FilePath | None


class BaseCamera(Generic[AnyEngine]):
    """It is on the network inside a `with` block, or from `start` to `close`."""

    _engine: AnyEngine

    def __init__(
        self,
        identity: Identity,
        *,
        address: str | IPv4Address | None = None,
        interface: str | None = None,
        own_process: bool | None = None,
        serial: str | None = None,
        vendor: str | None = None,
        model_name: str | None = None,
        mac: str | None = None,
        link_speed_mbit: int = DEFAULT_LINK_SPEED_MBIT,
        features: Sequence[Feature[Any] | Command] = (),
        faults: Mapping[str, Any] | None = None,
        record: FilePath | None = None,
    ) -> None:
        given = {"serial": serial, "vendor": vendor, "model": model_name, "mac": mac}
        named = {name: str(text) for name, text in given.items() if text is not None}
        speed_mbit = round(within("link_speed_mbit", link_speed_mbit, 0, 1_000_000))
        path = path_of("record", record, "the path of a pcap file to write")
        of_type("faults", faults, Mapping | None, 'a dictionary such as {"loss": 0.01}')
        of_type("interface", interface, str | None, 'a name such as "eth0"')
        self._setup = Setup(replace(identity, **named), named, speed_mbit, Faults().changed(faults or {}), path)
        self._wanted_place, self._wants_own_process = (interface, address), own_process
        self._own_features = checked_list(features)
        self._user_code = UserCode({own.name: own._callback for own in self._own_features if own._callback})
        self._place: Place | None = None
        self._last_faults: dict[str, object] = {}
        self._views = threading.local()
        self._resources = ExitStack()
        self._switching = threading.RLock()
        self._has_closed = threading.Event()

    @property
    def address(self) -> str:
        return self._started().address

    @property
    def serial(self) -> str:
        return self._started().serial

    @property
    def is_streaming(self) -> bool:
        """Whether a client has started an acquisition."""
        return self._is_running() and self._engine.is_streaming()

    @property
    def features(self) -> Features:
        """All GenICam features, by name. This needs no control, so it works beside any client."""
        engine, view = self._running(), self._views  # like a client, each thread has its own selectors
        if getattr(view, "xml", None) != (xml := engine.xml()):
            view.xml, view.features = xml, Features(NodeMap(Description.parse(xml), engine))
        features: Features = view.features
        return features

    @property
    def faults(self) -> FaultControls:
        return FaultControls(self._ask_injector)

    @property
    def errors(self) -> list[CallbackError]:
        """What the callable and the callbacks have raised. `close` raises the first, unless the list is cleared."""
        return self._user_code.errors

    def start(self) -> Self:
        """Returns when clients can connect and get images."""
        return self._start_on(partial(candidates, *self._wanted_place), nullcontext)

    def wait(self, timeout_s: float | None = None) -> None:
        """Until the time is up, Ctrl-C is pressed, or another thread or a callback closes the camera."""
        self._started()
        self._has_closed.wait(min(timeout_of(timeout_s), threading.TIMEOUT_MAX))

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
        return self if self._is_running() else self.start()

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, _: object) -> None:
        if error is None:
            self.close()
            return
        self._stop()
        for failure in self.errors:  # likely the cause of that error, and yet it must not take its place
            error.add_note(f"In the camera, {failure}")

    def _supply(self, frames: object, first: object, copy_of: Callable[[object], object], *, is_queued: bool) -> None:
        """`copy_of` makes what the engine takes of a frame, or raises `UserError`."""
        self._copy_of = copy_of
        self._setup = replace(self._setup, supply=Supply(copy_of(first), callable(frames), is_queued))
        if callable(frames):
            self._user_code.draw = lambda: None if (frame := frames()) is None else copy_of(frame)

    def _copy_to_push(self, frame: object) -> object:
        if not self._setup.supply or self._setup.supply.is_drawn:
            raise UserError("this camera gets its frames by itself; to push them, make it with the first frame")
        return self._copy_of(frame)

    def _start_on(
        self, find_interfaces: Callable[[], Sequence[Interface]], network: Callable[[], AbstractContextManager[None]]
    ) -> Self:
        """The engine runs in the network that the thread is in inside that context."""
        with self._switching, in_python_terms(), ExitStack() as stack:
            if self._place or self._has_closed.is_set():
                raise UserError("a camera starts only once; make a new one")
            setup = replace(self._setup, features=[own._described() for own in self._own_features])
            with network():
                interfaces = find_interfaces()
            wish = self._wants_own_process
            if wish or (wish is None and not interfaces[0].address.is_loopback):
                process = stack.enter_context(closing(OwnProcess(self._user_code)))
                with network():
                    self._place, self._engine = process.start(self._engine, setup, interfaces), process.engine
            else:
                with network():
                    self._place = self._engine.start(self._user_code, setup, interfaces)
                stack.callback(self._engine.stop)
            for own in self._own_features:
                stack.enter_context(own._kept_by(self._engine))
            self._resources = stack.pop_all()
            atexit.register(self._stop)
        return self

    def _stop(self) -> None:
        with self._switching, ExitStack() as stack:
            stack.callback(self._has_closed.set)
            stack.push(self._resources)
            atexit.unregister(self._stop)
            if self._is_running():
                with suppress(UserError):  # its process has been killed
                    self._take_leave()

    def _take_leave(self) -> None:
        """The last chance to ask the engine."""
        self._last_faults = {name: self._engine.faults(name) for name in ("settings", "counters")}

    def _ask_injector(self, name: str, /, *arguments: object, **options: object) -> object:
        return self._last_faults.get(name) or self._running().faults(name, *arguments, **options)

    def _is_running(self) -> bool:
        return self._place is not None and not self._has_closed.is_set()

    def _started(self) -> Place:
        if self._place is None:
            raise UserError("the camera has not started; use it in a with block, or call start()")
        return self._place

    def _running(self) -> AnyEngine:
        self._started()
        if self._has_closed.is_set():
            raise DeviceDownError("the camera is closed; make a new one")
        return self._engine
