"""Knows a packet again that was captured on several interfaces, as with `tcpdump -i any` on a bridge."""

from gvsp_server.testbench.captures.links import COOKED_V1, COOKED_V2

_REMEMBERED = 1 << 15
_ELSEWHERE_S = 1.0
_SAME_PLACE_S = 0.001
"""Version 1 of the cooked header does not name the interface, so only the time tells a copy from a repetition."""
_PLACES = {COOKED_V1: slice(0, 4), COOKED_V2: slice(4, 11)}
"""Where the link header says in which direction, and through which interface, the packet went."""


class Copies:
    def __init__(self) -> None:
        self._recent: dict[int, tuple[float, object]] = {}
        self._older: dict[int, tuple[float, object]] = {}

    def is_copy(self, time_s: float, link_type: int, interface: int | None, frame: bytes, ip_start: int) -> bool:
        # Leaves out what a router changes: the time to live and the checksum.
        key = hash(frame[ip_start + 2 : ip_start + 8] + frame[ip_start + 12 : ip_start + 96])
        place = (interface, frame[_PLACES[link_type]]) if link_type in _PLACES else interface
        if first := self._recent.get(key) or self._older.get(key):
            delay_s = abs(time_s - first[0])
            if delay_s < _ELSEWHERE_S if place != first[1] else link_type == COOKED_V1 and delay_s < _SAME_PLACE_S:
                return True
        if len(self._recent) >= _REMEMBERED:
            self._recent, self._older = {}, self._recent
        self._recent[key] = time_s, place
        return False
