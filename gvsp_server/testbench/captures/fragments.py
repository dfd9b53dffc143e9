"""Joins IP fragments, which may come in any order, twice, or not at all."""

from dataclasses import dataclass, field
from typing import NamedTuple

MAX_WAITING_DATAGRAMS = 256
MAX_FRAGMENTS = 256
"""Of one datagram."""
MAX_DATAGRAM_BYTES = 0xFFFF
WAIT_S = 1.0
"""IP ids repeat within seconds on a fast stream, so a fragment must not wait long for its siblings."""

MORE_FRAGMENTS, OFFSET_BITS = 0x2000, 0x1FFF
IS_FRAGMENT = MORE_FRAGMENTS | OFFSET_BITS


class Joined(NamedTuple):
    data: bytes
    """Up to where the snap length first cut a fragment."""
    size: int
    largest_fragment_bytes: int


@dataclass(slots=True)
class _Waiting:
    since_s: float
    pieces: dict[int, tuple[int, bytes]] = field(default_factory=dict)
    """By offset: the size on the wire, and what was captured."""
    held_bytes: int = 0
    size: int | None = None

    def joined(self) -> Joined | None:
        if self.size is None or self.held_bytes < self.size:
            return None
        data, end = bytearray(), 0
        for offset, (size, piece) in sorted(self.pieces.items()):
            if offset > end:
                return None
            if offset <= len(data):
                data += piece[len(data) - offset :]
            end = max(end, offset + size)
        return Joined(bytes(data[: self.size]), self.size, max(size for size, _ in self.pieces.values()))


class Fragments:
    def __init__(self) -> None:
        self._waiting: dict[bytes, _Waiting] = {}
        self._given_up = 0

    @property
    def unfinished(self) -> int:
        return self._given_up + len(self._waiting)

    def add(self, key: bytes, time_s: float, flags_and_offset: int, size: int, piece: bytes) -> Joined | None:
        """Returns the IP payload that this fragment completes. The key is the addresses and the IP id."""
        if key in self._waiting and abs(time_s - self._waiting[key].since_s) > WAIT_S:
            self._give_up(key)
        if key not in self._waiting and len(self._waiting) >= MAX_WAITING_DATAGRAMS:
            self._give_up(next(iter(self._waiting)))
        waiting = self._waiting.setdefault(key, _Waiting(time_s))
        offset = (flags_and_offset & OFFSET_BITS) * 8
        if offset not in waiting.pieces:
            waiting.pieces[offset] = size, piece
            waiting.held_bytes += size
        if not flags_and_offset & MORE_FRAGMENTS:
            waiting.size = offset + size
        if max(offset + size, waiting.held_bytes // 2) > MAX_DATAGRAM_BYTES or len(waiting.pieces) > MAX_FRAGMENTS:
            self._give_up(key)
            return None
        if joined := waiting.joined():
            del self._waiting[key]
        return joined

    def _give_up(self, key: bytes) -> None:
        del self._waiting[key]
        self._given_up += 1
