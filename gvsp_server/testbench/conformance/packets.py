"""Stream packets as they came. Unlike the client's assembler, nothing here mends, sorts or forgives."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from gvsp_server.protocol import gvsp, multipart
from gvsp_server.protocol.gvsp import ExtendedHeader, PacketFlag, PacketFormat, PayloadType
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.status import Status, is_error
from gvsp_server.testbench.conformance.inbox import Arrival


def format_of(arrival: Arrival) -> int:
    """Without parsing the header, which takes too long while packets come in."""
    return arrival.data[4] & 0x7F if len(arrival.data) >= gvsp.Header.BYTES else 0


@dataclass(frozen=True)
class Packet:
    arrival: Arrival
    header: gvsp.Header

    @classmethod
    def parse(cls, arrival: Arrival) -> "Packet":
        try:
            return cls(arrival, gvsp.parse_header(arrival.data))
        except MalformedPacketError:
            raise MalformedPacketError(f"a stream packet of {len(arrival.data)} bytes has no whole header") from None

    def __str__(self) -> str:
        return f"packet {self.header.packet_id} of block {self.header.block_id}"

    @property
    def body(self) -> bytes:
        return self.arrival.data[self.header.BYTES :]

    @property
    def size(self) -> int:
        """As the packet size register counts it."""
        return len(self.arrival.data) + gvsp.IP_AND_UDP_BYTES

    @property
    def has_resent_flag(self) -> bool:
        return isinstance(self.header, ExtendedHeader) and bool(self.header.flags & PacketFlag.RESENT)

    @property
    def is_original(self) -> bool:
        """As far as it shows: not resent, and no refusal to resend."""
        status = self.header.status
        is_refusal = is_error(status) and not self.body
        return not (self.has_resent_flag or status == Status.PACKET_RESEND or is_refusal)


@dataclass
class Block:
    id: int
    packets: list[Packet] = field(default_factory=list)

    @property
    def is_whole(self) -> bool:
        """In whatever order the packets came."""
        ids = {packet.header.packet_id for packet in self.packets}
        has_ends = self.of_format(PacketFormat.LEADER) and self.of_format(PacketFormat.TRAILER)
        return bool(has_ends) and len(ids) == max(ids) - min(ids) + 1 and not is_error(self.trailer.header.status)

    def of_format(self, *formats: int) -> list[Packet]:
        """By packet id, each once."""
        by_id = {packet.header.packet_id: packet for packet in self.packets if packet.header.format in formats}
        return [by_id[packet_id] for packet_id in sorted(by_id)]

    @property
    def leader(self) -> Packet:
        return self.of_format(PacketFormat.LEADER)[0]

    @property
    def trailer(self) -> Packet:
        return self.of_format(PacketFormat.TRAILER)[0]

    @property
    def data_packets(self) -> list[Packet]:
        return self.of_format(PacketFormat.DATA, PacketFormat.PART_DATA)

    @property
    def payload_type(self) -> int:
        return gvsp.Leader.parse(self.leader.body).payload_type

    @property
    def is_multi_part(self) -> bool:
        return self.payload_type & ~gvsp.CHUNKS_APPENDED == PayloadType.MULTI_PART

    @property
    def has_chunks(self) -> bool:
        kind = self.payload_type
        return bool(kind & gvsp.CHUNKS_APPENDED) or kind in (PayloadType.CHUNK_DATA, PayloadType.EXTENDED_CHUNK_DATA)

    @property
    def data(self) -> bytes:
        start = multipart.PartHeader.BYTES if self.is_multi_part else 0
        return b"".join(packet.body[start:] for packet in self.data_packets)


def blocks_of(packets: Iterable[Packet]) -> list[Block]:
    """In the order in which they began."""
    blocks: dict[int, Block] = {}
    for packet in packets:
        if packet.is_original:
            block_id = packet.header.block_id
            blocks.setdefault(block_id, Block(block_id)).packets.append(packet)
    return list(blocks.values())
