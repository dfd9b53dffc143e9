"""Action commands: one datagram, often a broadcast, that raises a signal in many devices, at once or at a set time."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from gvsp_server.gige.registers import Register, word
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import Bootstrap
from gvsp_server.protocol.status import Status

SIGNAL_NAMES = ("Action0", "Action1")
GROUP_STRIDE = 0x10
QUEUE_SIZE = 16


@dataclass
class _Group:
    key: int = 0
    mask: int = 0


class Actions:
    """Times are readings of the device's clock."""

    def __init__(self, fire: Callable[[str, int], None]) -> None:
        """`fire` is given a signal and its time: the scheduled one, however late the thread that runs it has woken."""
        self._fire = fire
        self.device_key = 0
        self._groups = {name: _Group() for name in SIGNAL_NAMES}
        self._queue: list[tuple[int, list[str]]] = []

    def registers(self) -> list[Register]:
        registers = [
            word(Bootstrap.ACTION_SIGNAL_COUNT, len(SIGNAL_NAMES)),
            word(Bootstrap.ACTION_QUEUE_SIZE, QUEUE_SIZE),
            word(Bootstrap.ACTION_DEVICE_KEY, None, partial(setattr, self, "device_key")),
        ]
        for index, group in enumerate(self._groups.values()):
            for address, name in ((Bootstrap.ACTION_GROUP_KEY, "key"), (Bootstrap.ACTION_GROUP_MASK, "mask")):
                read, write = partial(getattr, group, name), partial(setattr, group, name)
                registers.append(word(address + index * GROUP_STRIDE, read, write))
        return registers

    def receive(self, action: gvcp.Action, now_ns: int, *, has_reference_time: bool) -> Status | None:
        """Returns None for an action that is meant for other devices."""
        groups = self._groups.items() if action.device_key == self.device_key else ()
        signals = [name for name, group in groups if group.key == action.group_key and group.mask & action.group_mask]
        if not signals:
            return None
        if not isinstance(action, gvcp.ScheduledAction):
            self._raise(now_ns, signals)
            return Status.SUCCESS
        if not has_reference_time:
            return Status.NO_REF_TIME
        if action.action_time < now_ns:
            self._raise(now_ns, signals)
            return Status.ACTION_LATE
        if (action.action_time, signals) not in self._queue:  # or else it is a repeat, after a lost acknowledge
            if len(self._queue) >= QUEUE_SIZE:
                return Status.OVERFLOW
            heapq.heappush(self._queue, (action.action_time, signals))
        return Status.SUCCESS

    @property
    def due_ns(self) -> int | None:
        return self._queue[0][0] if self._queue else None

    def run_due(self, now_ns: int) -> None:
        while self._queue and self._queue[0][0] <= now_ns:
            self._raise(*heapq.heappop(self._queue))

    def cancel(self) -> None:
        self._queue.clear()

    def _raise(self, time_ns: int, signals: list[str]) -> None:
        for signal in signals:
            self._fire(signal, time_ns)
