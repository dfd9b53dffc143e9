"""The device across its reboots."""

import gc
import logging
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import Self

from gvsp_server.errors import UserError
from gvsp_server.gige.addressing import NetworkSettings
from gvsp_server.gige.faults.incidents import REBOOT_S
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.interface_watch import trouble_with
from gvsp_server.health import Health
from gvsp_server.protocol.reset import ResetFunction
from gvsp_server.sensor import collector, heap
from gvsp_server.sensor.models import DEFAULT_USER_NAME
from gvsp_server.sensor.node import Values
from gvsp_server.sensor.sensor import Hardware
from gvsp_server.sensor.system.boot import boot
from gvsp_server.sensor.system.folder import StateFolder
from gvsp_server.sensor.system.logs import LogBook
from gvsp_server.sensor.system.ntp import Ntp
from gvsp_server.sensor.system.reset import ResetListener
from gvsp_server.sensor.system.servers import Servers
from gvsp_server.sensor.system.state import State

log = logging.getLogger(__name__)

_LOOK_S = 0.02
_TIDY_EVERY_S = 0.5
_RESETS: dict[ResetFunction, Callable[[State], State]] = {
    ResetFunction.PARAMETERS: lambda state: replace(state, parameters={}),
    ResetFunction.NETWORK: lambda state: replace(
        state, network=NetworkSettings(), user_name=DEFAULT_USER_NAME, servers=Servers()
    ),
    ResetFunction.ALL: lambda state: State(firmware=state.firmware, licence=state.licence),
    ResetFunction.SWITCH_PARTITION: lambda state: replace(state, firmware=replace(state.firmware, will_switch=True)),
}


class System:
    """Inside a `with` block it is up, and `run` keeps it so. Each boot has a new `sensor`."""

    def __init__(self, hardware: Hardware, folder: StateFolder, initial: Mapping[str, Values] | None = None) -> None:
        self.hardware, self.folder, self.source = hardware, folder, hardware.source
        self.logs = LogBook(folder.path / "logs")
        self.on_address: list[Callable[[Interface], None]] = []
        """Called whenever the address may have changed."""
        self.outside_healths: list[Health] = []
        """Of the parts that others run for it, such as its web server."""
        self._boot_health = Health("booting", log)
        self._reset_listener: ResetListener | None = None
        self._stop_wanted = threading.Event()
        self._initial = initial or {}
        self._booting = threading.Lock()
        self._reboot_wanted = threading.Event()
        self._power = ExitStack()
        self._booted_s = time.monotonic()
        self.sensor = self._powered = boot(hardware, folder, self._initial)
        self.ntp = Ntp(self.sensor.device, is_connected=lambda: not hardware.link.faults.is_unplugged)
        hardware.link.faults.reboot = self.reboot

    @property
    def uptime_s(self) -> float:
        return time.monotonic() - self._booted_s

    @property
    def healths(self) -> list[Health]:
        """Of every part that can fail while the device runs on."""
        others = (part.health for part in (self._reset_listener, self.hardware.link.recorder, self.logs) if part)
        return [*self.sensor.healths, self._boot_health, self.ntp.health, *others, *self.outside_healths]

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.enter_context(self.logs)
            stack.enter_context(self._power)
            stack.callback(self.ntp.close)
            self._power_on()
            self._resources = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._resources.close()

    def run(self, on_first_ready: Callable[[], None], *, is_guest: bool = False) -> None:
        """Carries out reboots, until `stop`. Raises if the device cannot come up the first time; later, it tries on.

        A guest in somebody else's program leaves the garbage collector and the heap alone.
        """
        tell_ready: Callable[[], None] | None = on_first_ready
        while not self._stop_wanted.is_set():
            if self._await_ready(may_give_up=tell_ready is not None):
                if not is_guest:
                    collector.freeze()
                if self._powered.calibration:
                    self._powered.camera.rectification.report_boot()
                log.info("ready")
                if tell_ready:
                    tell_ready()
                tell_ready = None
            self._await_reboot(may_trim=not is_guest)
            self._power.close()
            while self._powered.is_starting:  # two sensors must not prepare one source at the same time
                time.sleep(_LOOK_S)
            if self._stop_wanted.wait(REBOOT_S):
                return
            self._boot_health.keep_trying(self._power_on_again, self._stop_wanted.wait)
            if not is_guest:
                gc.unfreeze()
                gc.collect()  # the old sensor's images hang in reference cycles

    def stop(self) -> None:
        """Has `run` take the device down and return."""
        self._stop_wanted.set()
        self._reboot_wanted.set()

    def reboot(self) -> None:
        """From here on the next boot's sensor answers, though it is not ready. Clients are dropped in a moment.

        Raises `UserError` if what is stored does not permit a boot, and then the device runs on.
        """
        with self._booting:
            try:
                sensor = boot(self.hardware, self.folder, self._initial)
            except UserError as error:
                raise UserError(f"cannot reboot: {error}") from error
            log.info("rebooting")
            sensor.device.addressing.continue_from(self._powered.device.addressing)
            self.sensor = sensor
            self.ntp.close()
            self._booted_s = time.monotonic()
            self._reboot_wanted.set()

    def _await_ready(self, *, may_give_up: bool) -> bool:
        """False if a reboot is wanted first."""
        while not self._powered.is_ready:
            if may_give_up and not self._powered.is_starting:
                self._powered.wait_until_ready()
            if self._reboot_wanted.wait(_LOOK_S):
                break
        return not self._reboot_wanted.is_set()

    def _await_reboot(self, *, may_trim: bool) -> None:
        """Meanwhile it frees what the boot before, and each client that has left, has made the heap grow by."""
        is_untidy = threading.Event()
        is_untidy.set()
        self._powered.device.control.on_release.append(is_untidy.set)
        while not self._reboot_wanted.wait(_TIDY_EVERY_S if may_trim else None):
            if is_untidy.is_set() and not self._powered.device.stream.is_streaming:
                is_untidy.clear()
                heap.trim()

    def _power_on_again(self) -> None:
        """It may have to wait for the interface to come back, or for another program to let go of the port."""
        if trouble := trouble_with(self._powered.device.interface):
            raise UserError(f"{trouble}; the reboot ends when it is back")
        self._power_on()
        self._boot_health.recover()

    def follow_ntp_servers(self) -> None:
        """Those that are saved."""
        with self._booting:
            self.ntp.follow(self.folder.state.servers.ntp, self.sensor.device)

    def _power_on(self) -> None:
        with self._booting:
            self._reboot_wanted.clear()
            self.sensor.device.addressing.continue_from(self._powered.device.addressing)
            self._powered = sensor = self.sensor
        self._power.enter_context(sensor)
        self.follow_ntp_servers()
        device = sensor.device
        self._reset_listener = ResetListener(device.interface, device.identity.mac, self._reset)
        self._power.callback(self._reset_listener.close)
        device.addressing.on_move.append(lambda: self._tell_address(device.interface))
        self._tell_address(device.interface)

    def _tell_address(self, interface: Interface) -> None:
        for listener in self.on_address:
            listener(interface)

    def _reset(self, function: ResetFunction) -> None:
        try:
            self.folder.update(_RESETS[function])
        except OSError as error:
            log.error("cannot reset: %s is not writable (%s)", self.folder.path, error.strerror)
        else:
            self.reboot()
