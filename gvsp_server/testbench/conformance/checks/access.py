"""Reading and writing registers and memory. Writes go to the heartbeat timeout, which every device has."""

from genicam_xml.nodemap import Enumeration
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import STREAM_CHANNEL_BYTES, URL_BYTES, Bootstrap, GvcpCapability
from gvsp_server.protocol.layout import decode_text
from gvsp_server.protocol.status import Status, is_error
from gvsp_server.testbench.client.errors import RefusedError
from gvsp_server.testbench.client.xml_location import parse_url
from gvsp_server.testbench.conformance.application import Reply, status_text
from gvsp_server.testbench.conformance.declaration import Group, Requirement, capable
from gvsp_server.testbench.conformance.findings import hexadecimal
from gvsp_server.testbench.conformance.session import Session

check = Group("access")

SCRATCH = Bootstrap.HEARTBEAT_TIMEOUT
MAX_STREAM_CHANNELS = 512
LISTS, WRITEMEM = capable(GvcpCapability.CONCATENATION), capable(GvcpCapability.WRITEMEM)
_MAX_READS, _MAX_WRITES = gvcp.MAX_PAYLOAD_BYTES // 4, gvcp.MAX_PAYLOAD_BYTES // 8
_CONSTANTS = (Bootstrap.VERSION, Bootstrap.DEVICE_MODE, Bootstrap.MAC_LOW, Bootstrap.GVCP_CAPABILITY)
_HARMLESS_CHOICES = ("AcquisitionMode", "TriggerMode", "PixelFormat")


def scratch_value(device: Session) -> int:
    """A heartbeat timeout other than the present one, which is put back afterwards."""
    return 5000 if device.keep(SCRATCH) < 5000 else 4000


def unmapped(device: Session) -> int:
    """The port of a stream channel that does not exist. Nothing of the vendor's can lie there."""
    if device.profile.stream_channel_count >= MAX_STREAM_CHANNELS:
        device.skip("with all stream channels present, no address is known to be unmapped")
    return Bootstrap.STREAM_PORT + (MAX_STREAM_CHANNELS - 1) * STREAM_CHANNEL_BYTES


@check(20, "READREG and WRITEREG at an unaligned address get BAD_ALIGNMENT")
def unaligned_register(device: Session) -> None:
    device.expect_ack("READREG at 0x0002", device.primary.readreg(2), Status.BAD_ALIGNMENT)
    reply = device.control().writereg((SCRATCH + 2, int.from_bytes(_bytes_across_scratch(device))))
    device.expect_ack(f"WRITEREG at {hexadecimal(SCRATCH + 2)}", reply, Status.BAD_ALIGNMENT)


@check(21, "READMEM with an unaligned address or count gets BAD_ALIGNMENT and no data")
def unaligned_read(device: Session) -> None:
    for address, count in ((Bootstrap.VENDOR + 2, 8), (Bootstrap.VENDOR, 6)):
        reply = device.primary.readmem(address, count)
        device.expect_ack(f"READMEM of {count} bytes at {hexadecimal(address)}", reply, Status.BAD_ALIGNMENT, 0)


@check(22, "Access to an unmapped address gets INVALID_ADDRESS")
def unmapped_address(device: Session) -> None:
    address, primary = unmapped(device), device.control()
    device.expect_ack(f"READREG at {hexadecimal(address)}", primary.readreg(address), Status.INVALID_ADDRESS)
    device.expect_ack(f"READMEM at {hexadecimal(address)}", primary.readmem(address, 4), Status.INVALID_ADDRESS)
    device.expect_ack(f"WRITEREG at {hexadecimal(address)}", primary.writereg((address, 0)), Status.INVALID_ADDRESS)


@check(23, "A write to the version register gets WRITE_PROTECT and changes nothing")
def read_only(device: Session) -> None:
    version = device.keep(Bootstrap.VERSION)
    reply = device.control().writereg((Bootstrap.VERSION, version ^ 1))
    device.expect_ack("WRITEREG at 0x0000", reply, Status.WRITE_PROTECT)
    device.expect_register("afterwards", Bootstrap.VERSION, version)


@check(24, "READMEM of 536 bytes returns the address and all the data")
def longest_read(device: Session) -> None:
    count, primary = gvcp.MAX_MEMORY_BYTES, device.primary
    file = parse_url(decode_text(primary.read_memory(Bootstrap.FIRST_URL, URL_BYTES)))
    address = file.address if file and file.length >= count else Bootstrap.FIRST_URL
    reply = primary.readmem(address, count)
    device.expect_ack(f"READMEM of {count} bytes", reply, Status.SUCCESS, 4 + count)
    memory = gvcp.Memory.parse(reply.payload)
    device.expect("its address", hexadecimal(memory.address), hexadecimal(address))
    device.expect("its data, against shorter reads", memory.data, primary.read_memory(address, count))


@check(25, "READMEM that runs into unmapped space fails and returns nothing")
def read_past_the_end(device: Session) -> None:
    if device.read(Bootstrap.INTERFACE_COUNT) >= 4:
        device.skip("with four interfaces, no mapped address is known to have an unmapped one near it")
    reply = device.primary.readmem(Bootstrap.INTERFACE_COUNT - 16, gvcp.MAX_MEMORY_BYTES)
    is_met = reply and is_error(reply.header.status) and not reply.header.length
    device.expect_that("READMEM from 0x05F0 into the fourth interface", reply, "an error with length 0", is_met)


@check(26, "A single WRITEREG is acknowledged with index 1")
def write_index(device: Session) -> None:
    _expect_index(device, "WRITEREG", device.control().writereg((SCRATCH, scratch_value(device))), Status.SUCCESS, 1)


@check(27, "A value that is not accepted gets INVALID_PARAMETER, and the old one stays", requirement=Requirement.SHOULD)
def rejected_value(device: Session) -> None:
    features = device.features
    device.control()
    for name in _HARMLESS_CHOICES:
        node = features.nodes.get(name)
        if isinstance(node, Enumeration) and node.access.is_readable and device.can_put_back(name) and node.target:
            before, code, status = node.number, max(entry.code for entry in node.entries) + 1, int(Status.SUCCESS)
            device.keep_feature(name)
            try:
                node.target.number = code
            except RefusedError as refusal:
                status = refusal.status
            device.expect(f"{name} = {code}, which is no entry", *map(status_text, (status, Status.INVALID_PARAMETER)))
            device.expect(f"{name} afterwards", node.number, before)
            return
    device.skip(f"none of {', '.join(_HARMLESS_CHOICES)} can be written to the device")


@check(28, "READREG of 135 addresses returns their values in order", LISTS)
def read_list(device: Session) -> None:
    values = {address: device.read(address).to_bytes(4) for address in _CONSTANTS}
    addresses = (_CONSTANTS * _MAX_READS)[:_MAX_READS]
    reply = device.primary.readreg(*addresses)
    device.expect_ack(f"READREG of {_MAX_READS} addresses", reply, Status.SUCCESS, 4 * _MAX_READS)
    device.expect("its values", reply.payload, b"".join(values[address] for address in addresses))


@check(29, "A READREG list stops at a bad address, and returns the values before it", LISTS)
def read_list_failure(device: Session) -> None:
    reply = device.primary.readreg(*_CONSTANTS[:2], unmapped(device), _CONSTANTS[2])
    device.expect_ack("a list whose third address is unmapped", reply, Status.INVALID_ADDRESS, 8)
    device.expect("its values", reply.payload, b"".join(device.read(at).to_bytes(4) for at in _CONSTANTS[:2]))


@check(30, "WRITEREG of 67 pairs runs in order and returns index 67", LISTS)
def write_list(device: Session) -> None:
    first = scratch_value(device)
    writes = [(SCRATCH, first + 100 * index) for index in range(_MAX_WRITES)]
    _expect_index(device, f"{_MAX_WRITES} writes", device.control().writereg(*writes), Status.SUCCESS, _MAX_WRITES)
    device.expect_register("afterwards", *writes[-1])


@check(31, "A WRITEREG list stops at a bad entry, returns its position, and keeps the writes before it", LISTS)
def write_list_failure(device: Session) -> None:
    first = scratch_value(device)
    writes = (SCRATCH, first), (SCRATCH, first + 100), (unmapped(device), 0), (SCRATCH, first + 200)
    reply = device.control().writereg(*writes)
    _expect_index(device, "a list whose third address is unmapped", reply, Status.INVALID_ADDRESS, 2)
    device.expect_register("afterwards", *writes[1])


@check(32, "WRITEMEM is acknowledged with the number of bytes as its index", WRITEMEM)
def memory_index(device: Session) -> None:
    value = scratch_value(device)
    _expect_index(
        device, "WRITEMEM of 4 bytes", device.control().writemem(SCRATCH, value.to_bytes(4)), Status.SUCCESS, 4
    )
    device.expect_register("afterwards", SCRATCH, value)


@check(33, "WRITEMEM with an unaligned address or size gets BAD_ALIGNMENT", WRITEMEM)
def unaligned_write(device: Session) -> None:
    for address, data in (
        (SCRATCH + 2, _bytes_across_scratch(device)),
        (SCRATCH, device.keep(SCRATCH).to_bytes(4)[:3]),
    ):
        reply = device.control().writemem(address, data)
        device.expect_ack(f"WRITEMEM of {len(data)} bytes at {hexadecimal(address)}", reply, Status.BAD_ALIGNMENT)


def _bytes_across_scratch(device: Session) -> bytes:
    """What lies two bytes into the register, so that a device that does write there changes nothing."""
    return device.keep(SCRATCH).to_bytes(4)[2:] + (device.profile.ticks_per_s >> 48).to_bytes(2)


def _expect_index(device: Session, subject: str, reply: Reply, status: Status, index: int) -> None:
    device.expect_ack(subject, reply, status, 4)
    device.expect("its index", gvcp.WriteAck.parse(reply.payload).index, index)
