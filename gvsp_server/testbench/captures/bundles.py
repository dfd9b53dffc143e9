"""Splits what segmentation or receive offload shows a capture as one datagram into the stream packets on the wire."""

from gvsp_server.protocol.gvsp import ExtendedHeader, Header, PacketFormat

MIN_SEGMENT_BYTES = 256
DATA_FORMATS = frozenset(map(int, (PacketFormat.DATA, PacketFormat.ZONE_DATA, PacketFormat.PART_DATA)))


def segment_bytes(payload: bytes) -> int | None:
    """The size of the packets, if the headers of successive ones follow at even steps."""
    if len(payload) <= MIN_SEGMENT_BYTES or payload[0] > 1 or payload[4] & 0x7F not in DATA_FORMATS:
        return None
    header = ExtendedHeader if payload[4] & 0x80 else Header
    id_at = header.BYTES - header.PACKET_ID_BYTES
    first_id = int.from_bytes(payload[id_at : header.BYTES])

    def headers(index: int) -> tuple[bytes, bytes]:
        """As a data packet, and as the trailer."""
        packet_id = ((first_id + index) % 256**header.PACKET_ID_BYTES).to_bytes(header.PACKET_ID_BYTES)
        trailer_format = bytes([payload[4] & 0x80 | PacketFormat.TRAILER])
        return payload[:id_at] + packet_id, payload[:4] + trailer_format + payload[5:id_at] + packet_id

    for second in headers(1):
        step = payload.find(second, MIN_SEGMENT_BYTES)
        if step > 0 and all(payload.startswith(headers(at // step), at) for at in range(step, len(payload), step)):
            return step
    return None
