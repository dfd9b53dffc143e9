"""Asking for packets again. Requests come from an application without control, as those of Aravis do."""

import time
from dataclasses import replace

from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import Bootstrap, GvcpCapability, GvcpConfiguration
from gvsp_server.protocol.gvcp import Code, Flag
from gvsp_server.protocol.gvsp import ExtendedHeader, PacketFormat
from gvsp_server.protocol.status import Status, is_error
from gvsp_server.testbench.conformance.application import status_text
from gvsp_server.testbench.conformance.checks.blocks import use_extended_ids
from gvsp_server.testbench.conformance.declaration import STREAM, VERSION_2, Group, capable
from gvsp_server.testbench.conformance.findings import InconclusiveError
from gvsp_server.testbench.conformance.packets import Packet, format_of
from gvsp_server.testbench.conformance.session import Session
from gvsp_server.testbench.conformance.stream import Stream

check = Group("resend", STREAM, capable(GvcpCapability.PACKETRESEND))

_WAIT_S = 1.0
_DISCARD_S = 12.0
_GONE = (Status.PACKET_UNAVAILABLE, Status.PACKET_AND_PREV_REMOVED_FROM_MEMORY, Status.PACKET_REMOVED_FROM_MEMORY)
_EXTENDED_STATUSES = (Status.PACKET_RESEND, Status.PACKET_NOT_YET_AVAILABLE, *_GONE[1:])


class _Requests:
    """A running stream, and the block that has just ended. Asking comes before parsing, as devices forget fast."""

    def __init__(self, device: Session) -> None:
        self._device, self.sender, self.stream = device, device.secondary(), Stream(device).start()
        self.stream.receive(1)
        self.stream.catch_up()
        with self.stream.without_loss():
            self.stream.next_block()
            self._arrivals = self.stream.next_block()
        if len(self._arrivals) < 3 or format_of(self._arrivals[-1]) != PacketFormat.TRAILER:
            raise InconclusiveError("no block came whole; see blocks.sequence")
        self.trailer = Packet.parse(self._arrivals[-1]).header

    def original(self, packet_id: int) -> Packet:
        index = packet_id - self.trailer.packet_id - 1
        if (
            -index > len(self._arrivals)
            or (packet := Packet.parse(self._arrivals[index])).header.packet_id != packet_id
        ):
            raise InconclusiveError("no block came whole; see blocks.sequence")
        return packet

    def ask(self, first: int, last: int | None, block_id: int | None = None) -> list[Packet]:
        """What comes for that block. Without a last id, it asks for all through the trailer."""
        header = replace(self.trailer, block_id=block_id or self.trailer.block_id)
        is_extended = isinstance(header, ExtendedHeader)
        layout, flags = (gvcp.ExtendedResend, Flag.EXTENDED_IDS) if is_extended else (gvcp.Resend, 0)
        all_ones = (1 << 8 * header.PACKET_ID_BYTES) - 1
        request = layout(0, header.block_id, first, all_ones if last is None else last)
        self.stream.catch_up()
        self.sender.send(self.sender.build(Code.PACKETRESEND, request.build(), flags))
        place = slice(8, 16) if is_extended else slice(2, 4)  # of the block id, as parsing each header is too slow
        wanted, packets = header.build()[place], []
        with self.stream.without_loss():
            for arrival in self.stream.inbox.listen(_WAIT_S):
                if arrival.data[place] == wanted:
                    packets.append(packet := Packet.parse(arrival))
                    if is_error(packet.header.status) or packet.header.packet_id == (last or header.packet_id):
                        break
        return packets

    def expect_copies(self, packets: list[Packet], ids: range) -> None:
        device = self._device
        device.expect_none("refusals", [status_text(p.header.status) for p in packets if is_error(p.header.status)])
        device.expect("the ids of the resent packets", [packet.header.packet_id for packet in packets], list(ids))
        for packet in packets:
            original = self.original(packet.header.packet_id)
            device.expect(
                f"the format of resent packet {packet.header.packet_id}", packet.header.format, original.header.format
            )
            device.expect(f"the data of resent packet {packet.header.packet_id}", packet.body, original.body)


@check(87, "A request from anybody brings the same packets again, and no acknowledge", is_timed=True)
def same_packets(device: Session) -> None:
    requests = _Requests(device)
    ids = range(1, min(4, requests.trailer.packet_id))
    requests.expect_copies(requests.ask(ids[0], ids[-1]), ids)
    device.expect_none("acknowledges", list(requests.sender.listen(0.1)))


@check(88, "A request whose last id is all ones runs through the trailer", is_timed=True)
def through_trailer(device: Session) -> None:
    requests = _Requests(device)
    ids = range(requests.trailer.packet_id - 2, requests.trailer.packet_id + 1)
    requests.expect_copies(requests.ask(ids[0], None), ids)


@check(89, "Resent packets with extended ids have the resent flag", VERSION_2)
def flag(device: Session) -> None:
    use_extended_ids(device, on=True)
    packet = _resent_packet(_Requests(device))
    if not isinstance(packet.header, ExtendedHeader):
        device.skip("the device sends no extended ids; see blocks.extended-ids")
    device.expect(f"the resent flag of {packet}", packet.has_resent_flag, True)


@check(90, "A request for a discarded block gets a bare header that says so", is_timed=True)
def discarded_block(device: Session) -> None:
    requests, deadline_s = _Requests(device), time.monotonic() + _DISCARD_S
    while (packets := requests.ask(1, 1)) and not is_error(packets[0].header.status):
        if time.monotonic() > deadline_s:
            device.skip(f"the device still holds a block after {_DISCARD_S:g} s")
        device.watch.sleep(0.1)
    statuses = [status_text(packet.header.status) for packet in packets]
    is_met = packets and packets[0].header.status in _GONE
    device.expect_that("the answer for a discarded block", statuses, " or ".join(map(status_text, _GONE)), is_met)
    device.expect("the bytes after its header", len(packets[0].body), 0)


@check(91, "The extended status codes appear only while they are enabled", capable(GvcpCapability.EXTENDED_STATUS_1_1))
def extended_status(device: Session) -> None:
    for is_on in (True, False):
        device.switch(Bootstrap.GVCP_CONFIGURATION, GvcpConfiguration.EXTENDED_STATUS_1_1, on=is_on)
    requests = _Requests(device)
    packets = [_resent_packet(requests), *requests.ask(1, 1, requests.trailer.block_id % 0x8000 + 0x4000)]
    statuses = [status_text(packet.header.status) for packet in packets if packet.header.status in _EXTENDED_STATUSES]
    device.expect_none("extended codes for a resend, and for a block yet to come, while they are off", statuses)


def _resent_packet(requests: _Requests) -> Packet:
    if not (packets := requests.ask(1, 1)) or is_error(packets[0].header.status):
        raise InconclusiveError("the device resends nothing; see resend.same-packets")
    return packets[0]
