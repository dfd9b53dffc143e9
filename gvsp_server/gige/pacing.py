"""When the next packets may leave: at the pace of the link, and no sooner than the client asks."""

from gvsp_server.gige.stream_settings import StreamSettings

_ETHERNET_OVERHEAD_BYTES = 38
"""Preamble, header, checksum and the gap between frames."""
_BATCH_BYTES = 32 * 1024
"""Large enough to make system calls rare, small enough that two fit a client's default receive buffer with ease."""
_MAX_BATCH_NS = 1_000_000


class Pacer:
    def __init__(self, link_speed_mbit: int) -> None:
        """A speed of zero means no limit."""
        self._ns_per_byte = 8000 / link_speed_mbit if link_speed_mbit else 0.0
        self.due_ns = 0

    def batch_size(self, settings: StreamSettings) -> int:
        """How many packets may leave back to back."""
        if settings.packet_delay_ns:
            return 1
        batch_bytes = min(_BATCH_BYTES, _MAX_BATCH_NS / self._ns_per_byte) if self._ns_per_byte else _BATCH_BYTES
        return max(int(batch_bytes) // settings.packet_size, 1)

    def sent(self, packet_count: int, settings: StreamSettings, now_ns: int) -> None:
        """Books a batch whose last packet has just left."""
        wire_ns = round(packet_count * (settings.packet_size + _ETHERNET_OVERHEAD_BYTES) * self._ns_per_byte)
        # Sleeps overshoot, so lost time is made up, but for one batch only: more would be a burst.
        self.due_ns = max(self.due_ns + wire_ns + settings.packet_delay_ns, now_ns + settings.packet_delay_ns)
