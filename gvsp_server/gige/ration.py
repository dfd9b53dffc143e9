"""How much of the link strangers may take with resend requests. The packets go to the client, which has not asked."""

from gvsp_server.protocol import gvcp

MAX_PACKETS = 8192
_REFUSAL_PACKETS = 256
"""A refusal is dear, as Aravis takes it for the beginning of a block."""


class Ration:
    """A listener to a multicast asks for less than is sent, and is always served. A flood runs into debt."""

    def __init__(self) -> None:
        self._packets = MAX_PACKETS

    def earn(self, fresh_packets: int) -> None:
        self._packets = min(self._packets + fresh_packets, MAX_PACKETS)

    def grants(self, request: gvcp.Resend, packet_count: int) -> bool:
        """The count is that of the block, or 0 if it is gone. What is not granted is charged all the same."""
        asked = len(range(request.first_packet_id, min(request.last_packet_id + 1, packet_count)))
        is_granted = self._packets > 0
        self._packets = max(self._packets - (asked or _REFUSAL_PACKETS), -MAX_PACKETS)
        return is_granted
