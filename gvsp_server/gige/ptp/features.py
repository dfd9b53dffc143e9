"""What clients can read about PTP."""

import time
from collections.abc import Callable

from genicam_xml.categories import Category
from genicam_xml.features import Command, Entry, Enumeration, Integer, Node, Representation, numbered
from gvsp_server.gige.bindings import Binding, fixed
from gvsp_server.gige.ptp.states import DataSet, ServoStatus
from gvsp_server.protocol.ptp import PortState

_HOLD_S = 1.0
_STATE_NAMES = {state: state.name.title().replace("_", "") for state in PortState}
_STATES = tuple(Entry(name, state.value) for state, name in _STATE_NAMES.items())
_LATCH = "PtpDataSetLatch"


class Latch:
    """Holds the values long enough to read them as a set, and then lets go: many clients never latch."""

    def __init__(self, live: Callable[[], DataSet], now_s: Callable[[], float] = time.monotonic) -> None:
        self.live, self._now_s = live, now_s
        self._held: DataSet | None = None
        self._until_s = 0.0

    def hold(self) -> None:
        self._held, self._until_s = self.live(), self._now_s() + _HOLD_S

    def release(self) -> None:
        self._held = None

    def read(self) -> DataSet:
        return self._held if self._held and self._now_s() < self._until_s else self.live()


def ptp_features(latch: Latch, own_clock: int) -> list[Binding | Node]:
    command = Command(name=_LATCH, doc="Holds the PTP values, otherwise live, for a second.", category=Category.PTP)
    status = _enumeration("PtpStatus", "The state of the PTP port.", _STATES)
    old_status = _enumeration("GevIEEE1588Status", "The older name of PtpStatus. It is never latched.", _STATES)
    servo = _enumeration("PtpServoStatus", "Locked within 100 us of the master's time.", numbered(*ServoStatus))
    offset = _duration("PtpOffsetFromMaster", "How far the clock was ahead of the master's at the last Sync.")
    delay = _duration("PtpMeanPathDelay", "How long a message takes from the master.", is_standard=False)
    own = _clock_id("PtpClockID", "The identity of the device's clock, made from its MAC address.")
    parent = _clock_id("PtpParentClockID", "The identity of the master, or 0.")
    grandmaster = _clock_id("PtpGrandmasterClockID", "The identity of the clock that the master follows, or 0.")
    return [
        Binding(command, None, latch.hold),
        Binding(status, lambda: _STATE_NAMES[latch.read().state]),
        Binding(servo, lambda: latch.read().servo),
        Binding(offset, lambda: latch.read().offset_ns),
        Binding(delay, lambda: latch.read().path_delay_ns),
        fixed(own, _signed(own_clock)),
        Binding(parent, lambda: _signed(latch.read().parent)),
        Binding(grandmaster, lambda: _signed(latch.read().grandmaster)),
        Binding(old_status, lambda: _STATE_NAMES[latch.live().state]),
    ]


def _enumeration(name: str, doc: str, entries: tuple[Entry, ...]) -> Enumeration:
    return Enumeration(name=name, doc=doc, category=Category.PTP, entries=entries, changes_with=(_LATCH,))


def _duration(name: str, doc: str, *, is_standard: bool = True) -> Integer:
    return Integer(
        name=name, doc=doc, category=Category.PTP, size=8, unit="ns", changes_with=(_LATCH,), is_standard=is_standard
    )


def _clock_id(name: str, doc: str) -> Integer:
    return Integer(
        name=name, doc=doc, category=Category.PTP, size=8, representation=Representation.HEX, changes_with=(_LATCH,)
    )


def _signed(identity: int) -> int:
    """The same 64 bits, as GenApi has no unsigned integers."""
    return int.from_bytes(identity.to_bytes(8), signed=True)
