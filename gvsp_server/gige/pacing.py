"""When the next packets may leave: at the pace of the link or else of the client, and no sooner than it asks."""

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.gige.stream_settings import StreamSettings

_ETHERNET_OVERHEAD_BYTES = 38
"""Preamble, header, checksum and the gap between frames."""
_BATCH_BYTES = 48 * 1024
"""As large as a client can bear, since each costs it and us a wake-up."""
_RECEIVE_BUFFER_BYTES = 208 * 1024
"""Linux's default. Two batches must fit, as a late sender lets two leave at once."""
_MAX_BATCH_NS = 1_000_000

_SMALLEST_BURST_BYTES, _LARGEST_BURST_BYTES = 64_000, 640_000
"""The one fits a default receive buffer. The other keeps a resend waiting for a millisecond or two."""
_BURST_GROWTH = 1.5
_WARY_BLOCKS = 100
_BREATHER_NS = 20_000
"""Any sleep will do: it leaves the core to a client on the same host, which empties its buffer."""


class _Bursts:
    """Without a link speed, only the client sets a limit. Bursts grow with each block, and shrink on each resend."""

    def __init__(self, destination: Endpoint | None = None) -> None:
        self.destination = destination
        self.size = _SMALLEST_BURST_BYTES
        self._wary_blocks = 0

    @property
    def pause_ns(self) -> int:
        return _BREATHER_NS if self.size < _LARGEST_BURST_BYTES else 0

    def note_block(self, *, is_behind: bool) -> None:
        """Wariness is free only while there is time to spare."""
        if self._wary_blocks and not is_behind:
            self._wary_blocks -= 1
        else:
            self.size = min(round(self.size * _BURST_GROWTH), _LARGEST_BURST_BYTES)

    def note_resend(self) -> None:
        self.size, self._wary_blocks = max(self.size // 2, _SMALLEST_BURST_BYTES), _WARY_BLOCKS


class Pacer:
    def __init__(self, link_speed_mbit: int) -> None:
        """A speed of zero means no limit."""
        self._ns_per_byte = 8000 / link_speed_mbit if link_speed_mbit else 0.0
        self._batch_bytes = min(_BATCH_BYTES, link_speed_mbit * _MAX_BATCH_NS // 8000)
        self._bursts = _Bursts()
        self.due_ns = 0

    def begin(self, settings: StreamSettings, *, is_resend: bool, is_behind: bool = False) -> None:
        """To be called before the first packet of a block or a resend. Behind, frames have just been dropped."""
        if settings.destination != self._bursts.destination:
            self._bursts = _Bursts(settings.destination)
        elif not is_resend:
            self._bursts.note_block(is_behind=is_behind)
        if is_resend:
            self._bursts.note_resend()

    def batch_size(self, settings: StreamSettings) -> int:
        """How many packets may leave back to back."""
        if settings.packet_delay_ns:
            return 1
        if not self._batch_bytes:
            return max(self._bursts.size // settings.packet_size, 1)
        fitting = _RECEIVE_BUFFER_BYTES // (2 * _charged_bytes(settings.packet_size))
        return max(min(self._batch_bytes // settings.packet_size, fitting), 1)

    def sent(self, packet_count: int, settings: StreamSettings, now_ns: int) -> None:
        """Books a batch whose last packet has just left."""
        wire_ns = round(packet_count * (settings.packet_size + _ETHERNET_OVERHEAD_BYTES) * self._ns_per_byte)
        pause_ns = settings.packet_delay_ns or (0 if self._ns_per_byte else self._bursts.pause_ns)
        # Sleeps overshoot, so lost time is made up, but for one batch only: more would be a burst.
        self.due_ns = max(self.due_ns + wire_ns + settings.packet_delay_ns, now_ns + pause_ns)


def _charged_bytes(packet_size: int) -> int:
    """What a packet takes of a receive buffer on Linux: a power of two, and some bookkeeping inside and beside it."""
    return (1 << (packet_size + 400).bit_length()) + 256
