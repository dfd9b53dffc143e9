"""Knows a packet again that was captured on several interfaces, as with `tcpdump -i any` on a bridge."""

from itertools import repeat

import numpy as np

from gvsp_server.testbench.captures.links import COOKED_V1, COOKED_V2
from gvsp_server.testbench.captures.series import Series

_REMEMBERED = 1 << 15
_ELSEWHERE_S = 1.0
_SAME_PLACE_S = 0.001
"""Version 1 of the cooked header does not name the interface, so only the time tells a copy from a repetition."""
_PLACES = {COOKED_V1: slice(0, 4), COOKED_V2: slice(4, 11)}
"""Where the link header says in which direction, and through which interface, the packet went."""
_ID, _REST = slice(2, 8), slice(12, 96)
"""Of the IP packet, less what a router changes: the time to live and the checksum."""


def may_have_copies(link_type: int, interface: int | None) -> bool:
    return interface is not None or link_type in _PLACES


class Copies:
    def __init__(self) -> None:
        self._recent: dict[int, tuple[float, object]] = {}
        self._older: dict[int, tuple[float, object]] = {}

    def is_copy(self, time_s: float, link_type: int, interface: int | None, frame: bytes, ip_start: int) -> bool:
        head = frame[ip_start : ip_start + _REST.stop]
        key, place = hash(head[_ID] + head[_REST]), _place(link_type, interface, frame)
        if first := self._recent.get(key) or self._older.get(key):
            delay_s = abs(time_s - first[0])
            if delay_s < _ELSEWHERE_S if place != first[1] else link_type == COOKED_V1 and delay_s < _SAME_PLACE_S:
                return True
        self._make_room()
        self._recent[key] = time_s, place
        return False

    def are_all_new(self, series: Series, start: int, stop: int, ip_start: int) -> bool:
        """For frames with one link header. They are remembered only if so; else each must be asked about."""
        if not may_have_copies(series.link_type, series.interface):
            return True
        packets = series.frames[start:stop, ip_start:]
        heads = np.hstack([packets[:, _ID], packets[:, _REST]])
        keys = list(map(hash, heads.view(f"V{heads.shape[1]}")[:, 0].tolist()))
        if not (self._recent.keys().isdisjoint(keys) and self._older.keys().isdisjoint(keys)):
            return False
        self._make_room()
        place = _place(series.link_type, series.interface, series.frames[start].tobytes())
        self._recent.update(zip(keys, zip(series.times_s[start:stop], repeat(place)), strict=True))
        return True

    def _make_room(self) -> None:
        if len(self._recent) >= _REMEMBERED:
            self._recent, self._older = {}, self._recent


def _place(link_type: int, interface: int | None, frame: bytes) -> object:
    return (interface, frame[_PLACES[link_type]]) if link_type in _PLACES else interface
