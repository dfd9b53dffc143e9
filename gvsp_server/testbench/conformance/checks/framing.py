"""Headers, request ids and malformed commands."""

from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import Bootstrap, GvcpCapability, GvcpConfiguration, PacketSizeFlag
from gvsp_server.protocol.gvcp import Code, Flag
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.conformance.checks.access import SCRATCH, scratch_value
from gvsp_server.testbench.conformance.checks.clock import LATCH, latched
from gvsp_server.testbench.conformance.declaration import Group, Requirement, capable
from gvsp_server.testbench.conformance.findings import hexadecimal
from gvsp_server.testbench.conformance.session import Session
from gvsp_server.testbench.conformance.stream import Stream

check = Group("framing")

_READ_VERSION = gvcp.Words((Bootstrap.VERSION,)).build()
_UNASSIGNED_CODE = 0x7FF0
"""Below the vendors' own, which could mean anything."""
_RESERVED_FLAGS = 0x0E
_SLOW_BY_MS, _SLACK_MS = 300, 50


@check(10, "An acknowledge has the command's code + 1, its id and a true length, and goes to the sender's port")
def acknowledge(device: Session) -> None:
    application = device.secondary()
    for code, payload in ((Code.READREG, _READ_VERSION), (Code.READMEM, gvcp.ReadMemory(Bootstrap.VENDOR, 32).build())):
        command = application.build(code, payload, request_id=0x1200 + code)
        application.send(command)
        reply = next(application.listen(1.0), None) or application.exchange(command)
        device.expect_ack(code.name, reply, Status.SUCCESS)
        device.expect(f"the code for {code.name}", hexadecimal(reply.header.code), hexadecimal(code + 1))
        device.expect(f"the id for {code.name}", reply.header.request_id, 0x1200 + code)
        device.expect(f"the length for {code.name}", reply.header.length, len(reply.payload))


@check(11, "A write that asks for no acknowledge is carried out and gets none")
def unacknowledged_write(device: Session) -> None:
    value, primary = scratch_value(device), device.control()
    command = primary.build(Code.WRITEREG, _write(value), flags=0)
    device.expect_none("replies", primary.replies_to(command))
    device.expect_register("after the write", SCRATCH, value)


@check(12, "A datagram that does not begin with 0x42 gets no reply")
def wrong_key(device: Session) -> None:
    command = device.primary.build(Code.READREG, _READ_VERSION)
    device.expect_none("replies to the key 0x43", device.primary.replies_to(b"\x43" + command[1:]))


@check(13, "A datagram shorter than a header changes nothing, and the next command is served", is_timed=True)
def short_datagram(device: Session) -> None:
    value, primary = scratch_value(device), device.control()
    before = device.read(SCRATCH)
    for length in (1, 4, gvcp.HEADER_BYTES - 1):
        primary.send(primary.build(Code.WRITEREG, _write(value))[:length])
        device.watch.sleep(0.01)
        reply = primary.exchange(primary.build(Code.READREG, _READ_VERSION), transmissions=1)
        device.expect_ack(f"the command after {length} bytes", reply, Status.SUCCESS)
        device.expect_register("afterwards", SCRATCH, before)


@check(14, "An unknown command gets NOT_IMPLEMENTED")
def unknown_command(device: Session) -> None:
    reply = device.control().ask(_UNASSIGNED_CODE)
    device.expect_ack(f"command {hexadecimal(_UNASSIGNED_CODE)}", reply, Status.NOT_IMPLEMENTED, 0)


@check(15, "READREG without an address gets INVALID_HEADER", requirement=Requirement.SHOULD)
def missing_payload(device: Session) -> None:
    device.expect_ack("READREG with length 0", device.primary.readreg(), Status.INVALID_HEADER)


@check(16, "Reserved flags make no difference")
def reserved_flags(device: Session) -> None:
    plain = device.primary.readreg(Bootstrap.VERSION)
    flagged = device.primary.ask(Code.READREG, _READ_VERSION, Flag.ACK_WANTED | _RESERVED_FLAGS)
    device.expect_ack("READREG with the flags 0x0F", flagged, Status.SUCCESS)
    device.expect("its value", flagged.payload, plain.payload)


@check(17, "Request ids may jump, and go from 65535 to 1")
def request_ids(device: Session) -> None:
    value, primary = scratch_value(device), device.control()
    for step, request_id in enumerate((20_000, 45_000, 0xFFFE, 0xFFFF, 1, 2)):
        reply = primary.exchange(primary.build(Code.WRITEREG, _write(value + 100 * step), request_id=request_id))
        device.expect_ack(f"a write with id {request_id}", reply, Status.SUCCESS)
    device.expect_register("after the last", SCRATCH, value + 100 * step)


@check(18, "A retransmitted write is acknowledged again, and carried out once")
def retransmission(device: Session) -> None:
    (_latch_twice if device.profile.ticks_per_s else _fire_twice)(device)


@check(19, "No acknowledge exceeds 576 bytes with its IP header, and payloads are whole words")
def datagram_size(device: Session) -> None:
    primary = device.primary
    for subject, reply in {
        "DISCOVERY": primary.ask(Code.DISCOVERY),
        "READMEM of 536 bytes": primary.readmem(Bootstrap.FIRST_URL, gvcp.MAX_MEMORY_BYTES),
        "READMEM of 540 bytes": primary.readmem(Bootstrap.FIRST_URL, gvcp.MAX_MEMORY_BYTES + 4),
        "READMEM of 6 bytes": primary.readmem(Bootstrap.FIRST_URL, 6),
    }.items():
        size, limit = len(reply.payload), gvcp.MAX_PAYLOAD_BYTES
        is_met = size <= limit and size % 4 == 0
        device.expect_that(f"the payload for {subject}", f"{size} bytes", f"whole words, at most {limit}", is_met)


@check(
    62,
    "Once enabled, a slow command gets PENDING_ACK in time, and then its acknowledge",
    capable(GvcpCapability.PENDING_ACK),
    is_timed=True,
)
def pending_ack(device: Session) -> None:
    device.switch(Bootstrap.GVCP_CONFIGURATION, GvcpConfiguration.PENDING_ACK, on=True)
    if not device.features.accepts("TestPendingAck", 0):
        device.skip("no command is known to be slow, as the device has no TestPendingAck")
    timeout_ms, primary = device.read(Bootstrap.PENDING_TIMEOUT), device.control()
    device.keep_feature("TestPendingAck")
    device.features["TestPendingAck"] = timeout_ms + _SLOW_BY_MS
    *earlier, final = [reply for reply in primary.heard if reply.arrival_s >= primary.asked_s]
    promises = [reply for reply in earlier if reply.header.code == Code.PENDING_ACK]
    device.expect_that("PENDING_ACKs before the acknowledge", len(promises), "at least 1", promises)
    device.expect("the id of PENDING_ACK", promises[0].header.request_id, final.header.request_id)
    after_ms = round((promises[0].arrival_s - primary.asked_s) * 1000)
    device.expect_that("its delay", f"{after_ms} ms", f"at most {timeout_ms} ms", after_ms <= timeout_ms + _SLACK_MS)


def _write(value: int) -> bytes:
    return gvcp.WriteRegisters(((SCRATCH, value),)).build()


def _latch_twice(device: Session) -> None:
    """Another application reads in between, as a device need remember only its primary's last command."""
    primary, reader = device.take_control(), device.secondary()
    device.is_in_control = False
    command = primary.build(Code.WRITEREG, gvcp.WriteRegisters((LATCH,)).build())
    device.expect_ack("a timestamp latch", primary.exchange(command), Status.SUCCESS)
    first = latched(reader)
    device.watch.sleep(0.02)
    device.expect_ack("the same datagram again", primary.exchange(command), Status.SUCCESS)
    device.expect("the latched timestamp afterwards", latched(reader), first)


def _fire_twice(device: Session) -> None:
    if not device.profile.is_transmitter:
        device.skip("without timestamps and test packets, no write has an effect that can be counted")
    stream, primary = Stream(device), device.primary
    device.is_in_control = False
    fire = Bootstrap.STREAM_PACKET_SIZE, stream.packet_size | PacketSizeFlag.FIRE_TEST_PACKET
    command = primary.build(Code.WRITEREG, gvcp.WriteRegisters((fire,)).build())
    for subject in ("a request for a test packet", "the same datagram again"):
        device.expect_ack(subject, primary.exchange(command), Status.SUCCESS)
    if not (count := len(stream.inbox.gather(0.5))):
        device.skip("without timestamps and test packets, no write has an effect that can be counted")
    device.expect("test packets", count, 1)
