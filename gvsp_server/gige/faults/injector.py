"""What users hold to set faults, cause incidents and count both. It outlasts the device's reboots."""

import logging
import math
import reprlib
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import Any

from gvsp_server.errors import UserError
from gvsp_server.gige.faults.chance import is_hit
from gvsp_server.gige.faults.settings import DECLARATIONS, Faults

log = logging.getLogger(__name__)


class DeviceDownError(UserError):
    """It is rebooting, or has been closed."""


class Incident(StrEnum):
    """A fault that happens once."""

    LOSE_CONTROL = auto()
    UNPLUG = auto()
    REBOOT = auto()
    CLOCK_JUMP = auto()

    @property
    def countdown(self) -> str:
        """The setting that schedules it."""
        return f"{self}_after"

    @property
    def seconds(self) -> str | None:
        """The setting that gives its size, if it has one."""
        return f"{self}_s" if f"{self}_s" in DECLARATIONS else None


@dataclass(frozen=True)
class FaultCounters:
    """What has been injected since the start."""

    lost_packets: int = 0
    reordered_packets: int = 0
    duplicated_packets: int = 0
    delayed_packets: int = 0
    oversize_packets: int = 0
    short_frames: int = 0
    refused_resends: int = 0
    ignored_resends: int = 0
    block_id_jumps: int = 0
    lost_acks: int = 0
    late_acks: int = 0
    busy_acks: int = 0
    unplugged_packets: int = 0
    unplugs: int = 0
    control_losses: int = 0
    reboots: int = 0
    clock_jumps: int = 0
    odd_url_reads: int = 0


class Injector:
    """May be used from any thread, also while the device streams. Wrong names and values raise `UserError`."""

    def __init__(self, settings: Faults | None = None) -> None:
        self.settings = settings or Faults()
        self.perform: Callable[[Incident, float], None] | None = None
        """Set while a device is served."""
        self.reboot: Callable[[], None] | None = None
        """Set by an owner that can really reboot the device. Without one it only falls silent, and drops its client."""
        self._counters = FaultCounters()
        self._draws: Counter[str] = Counter()
        self._plugged_in_s = -math.inf
        self._lock = threading.RLock()

    @property
    def counters(self) -> FaultCounters:
        return self._counters

    def set(self, /, **changes: Any) -> None:
        """Changes the named faults, or none of them, and leaves the others as they are."""
        with self._lock:
            self.replace(self.settings.changed(changes))

    def replace(self, settings: Faults) -> None:
        with self._lock:
            self.settings = settings
            self._draws.clear()
        log.info("faults: %s", settings)

    def clear(self) -> None:
        """Lifts every fault, and plugs the cable in."""
        self._plugged_in_s = -math.inf
        self.replace(Faults())

    def plug_in(self) -> None:
        """Leaves the other faults as they are."""
        self._plugged_in_s = -math.inf
        self.set(unplugged=False)

    @contextmanager
    def during(self, /, **changes: Any) -> Iterator[None]:
        """The named faults hold inside the block, and then are as before."""
        before = self.settings
        self.set(**changes)
        try:
            yield
        finally:
            with suppress(DeviceDownError):  # a camera that has been closed meanwhile
                self.set(**{name: getattr(before, name.replace("-", "_")) for name in changes})

    def inject(self, incident: str, *, seconds: float | None = None) -> None:
        """Makes it happen now: `lose_control`, `reboot`, `unplug` for so many seconds, or `clock_jump` by so many."""
        if incident not in list(Incident):
            raise UserError(f"there is no incident {reprlib.repr(incident)}; there are {', '.join(Incident)}")
        kind, perform = Incident(incident), self.perform
        if seconds is not None and not kind.seconds:
            raise UserError(f"{kind} takes no seconds")
        settings = self.settings if seconds is None else self.settings.changed({str(kind.seconds): seconds})
        if perform is None:
            raise DeviceDownError(f"cannot inject {kind} while the device is down; wait until it is up")
        log.info("fault: %s", kind)
        perform(kind, getattr(settings, kind.seconds) if kind.seconds else 0.0)

    # What follows is for the device.

    @property
    def is_unplugged(self) -> bool:
        return self.settings.unplugged or time.monotonic() < self._plugged_in_s

    def unplug(self, duration_s: float) -> None:
        """A cable that is out for longer stays out."""
        self._plugged_in_s = max(self._plugged_in_s, time.monotonic() + duration_s)

    def count(self, **amounts: int) -> None:
        with self._lock:
            sums: Mapping[str, int] = {name: getattr(self._counters, name) + int(n) for name, n in amounts.items()}
            self._counters = replace(self._counters, **sums)

    def strikes(self, fault: str) -> bool:
        """Draws for the next command that this fault could hit. The sequence restarts whenever faults are set."""
        settings = self.settings
        if not (share := getattr(settings, fault)):
            return False
        with self._lock:
            self._draws[fault] += 1
            return bool(is_hit(share, settings.seed, fault, self._draws[fault])[0])

    def count_down(self) -> list[Incident]:
        """A block has been sent. Returns what is due now."""
        with self._lock:
            left = {kind: blocks - 1 for kind in Incident if (blocks := getattr(self.settings, kind.countdown))}
            if left:
                self.settings = self.settings.changed({kind.countdown: blocks for kind, blocks in left.items()})
        return [kind for kind, blocks in left.items() if not blocks]
