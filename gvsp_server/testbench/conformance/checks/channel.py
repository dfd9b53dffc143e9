"""The stream channel's settings: port, packet size, test packets and packet delay."""

import statistics
from itertools import islice, pairwise

from gvsp_server.protocol import gvcp, gvsp
from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap, GvcpCapability, GvspCapability, PacketSizeFlag
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.conformance.declaration import STREAM, TIMESTAMPS, Condition, Group, capable
from gvsp_server.testbench.conformance.findings import hexadecimal
from gvsp_server.testbench.conformance.inbox import Arrival
from gvsp_server.testbench.conformance.packets import blocks_of
from gvsp_server.testbench.conformance.session import Session
from gvsp_server.testbench.conformance.stream import Stream

check = Group("channel", STREAM)

SIZE = Bootstrap.STREAM_PACKET_SIZE
_SOURCE_PORT = Condition("source port register", lambda profile: profile.gvsp_capabilities & GvspCapability.SOURCE_PORT)
_TOO_SMALL = 20
"""Not even the headers fit."""
_DELAY_S = 500e-6
"""Longer than a network card holds packets back to hand them over in bunches."""
_PACED_PACKETS = 48


@check(63, "No stream packet is sent while the port is 0", is_timed=True)
def closed(device: Session) -> None:
    stream = Stream(device).start()
    stream.receive(2)
    device.write(Bootstrap.STREAM_PORT, 0)
    stream.expect_silence("the stream once the port is 0")


@check(64, "An unsupported packet size is rounded, and the register shows the result")
def size_rounding(device: Session) -> None:
    device.keep(SIZE)
    for size in (_TOO_SMALL, 1401, LOW_16_BITS):
        reply = device.control().writereg((SIZE, size))
        actual = device.read(SIZE) & LOW_16_BITS
        device.expect_ack(f"writing the size {size}", reply, Status.SUCCESS)
        has_room = gvsp.data_bytes_per_packet(actual, gvsp.Header) > 0
        device.expect_that(f"the size after writing {size}", actual, "one with room for data", has_room)
        if size > _TOO_SMALL:
            device.advise(f"the direction in which {size} is rounded", actual, f"at most {size}", actual <= size)


@check(65, "The fire bit yields one test packet of the set size, with block id 0", is_timed=True)
def test_packet(device: Session) -> None:
    stream = Stream(device)
    arrivals = stream.fire_test_packet(stream.packet_size)
    device.expect("test packets", len(arrivals), 1)
    device.expect("its size with IP and UDP headers", len(arrivals[0].data) + gvsp.IP_AND_UDP_BYTES, stream.packet_size)
    device.expect("its bytes 2 and 3", arrivals[0].data[2:4], bytes(2))


@check(65, "A test packet may not be fragmented")
def test_packet_unfragmented(device: Session) -> None:
    stream = Stream(device)
    headers = stream.watch_ip_headers()
    _test_packet(device, stream)
    device.expect("its don't-fragment bit", headers.do_not_fragment_bits(stream.inbox.port)[:1], [True])


@check(66, "The fire bit clears itself, and an unsupported size yields no test packet")
def fire_bit(device: Session) -> None:
    stream = Stream(device)
    stream.fire_test_packet(stream.packet_size)
    device.expect("the fire bit", hexadecimal(device.read(SIZE) & PacketSizeFlag.FIRE_TEST_PACKET), hexadecimal(0))
    for size in (stream.packet_size + 1, _TOO_SMALL):
        if device.primary.writereg((SIZE, size)).is_success and device.read(SIZE) & LOW_16_BITS != size:
            sizes = [len(arrival.data) + gvsp.IP_AND_UDP_BYTES for arrival in stream.fire_test_packet(size, 0.2)]
            device.expect_none(f"test packets for the unsupported size {size}", sizes)


@check(67, "A test packet holds the standard's pseudo-random sequence", capable(GvcpCapability.TEST_DATA))
def test_data(device: Session) -> None:
    data = _test_packet(device, Stream(device)).data
    expected = gvsp.build_test_packet(len(data) + gvsp.IP_AND_UDP_BYTES)
    device.expect("the data after the header", data[gvsp.Header.BYTES :], expected[gvsp.Header.BYTES :])


@check(68, "The don't-fragment bit of stream packets follows the register")
def do_not_fragment(device: Session) -> None:
    for flag in (PacketSizeFlag.DO_NOT_FRAGMENT, 0):
        stream = Stream(device)
        stream.set_packet_size(stream.packet_size, flag)
        headers = stream.start().watch_ip_headers()  # not before, or the start's acknowledges could fill its buffer
        stream.catch_up()
        stream.receive(1)
        bits = sorted(set(headers.do_not_fragment_bits(stream.inbox.port)))
        device.expect(f"the IP headers' bit with the register's {'on' if flag else 'off'}", bits, [bool(flag)])
        device.restore()


@check(69, "Packets are at least the packet delay apart", TIMESTAMPS, is_timed=True)
def packet_delay(device: Session) -> None:
    stream = Stream(device)
    delay_us = stream.set_delay(_DELAY_S) / device.profile.ticks_per_s * 1e6
    if not stream.longest_delay_ticks:
        device.skip("the XML allows no packet delay")
    device.expect_that("the delay in effect", f"{delay_us:.0f} us", "above 0", delay_us)
    arrivals = list(islice(stream.start().listen(device.options.frame_timeout_s), _PACED_PACKETS))
    blocks = blocks_of(stream.parsed(arrivals) or stream.packets(1))
    pairs = [pair for block in blocks for pair in pairwise(block.packets)]
    if not (gaps_us := [(later.arrival.time_ns - earlier.arrival.time_ns) / 1000 for earlier, later in pairs]):
        device.skip("no block has two packets")
    gap_us = statistics.median(gaps_us)
    device.expect_that("the usual gap", f"{gap_us:.0f} us", f"at least {delay_us:.0f} us", gap_us >= 0.9 * delay_us)


@check(70, "The source port register shows the port from which the stream comes", _SOURCE_PORT)
def source_port(device: Session) -> None:
    stream = Stream(device)
    port = device.read(Bootstrap.STREAM_SOURCE_PORT) & LOW_16_BITS
    device.expect_that("the source port of the open channel", port, "not 0", port)
    device.expect(
        "the packets' source port", sorted({p.arrival.source.port for p in stream.start().packets(1)}), [port]
    )


@check(71, "Datagrams to the source port get no reply, and do not disturb the stream", _SOURCE_PORT)
def firewall_traversal(device: Session) -> None:
    stream = Stream(device)
    if not (port := device.read(Bootstrap.STREAM_SOURCE_PORT) & LOW_16_BITS) or port == device.address.port:
        device.skip("the stream has no source port of its own")
    probes = (bytes(4), gvcp.build_command(gvcp.Code.READREG, 1, gvcp.Words((Bootstrap.VERSION,)).build()))

    def send_probes() -> None:
        for probe in probes:
            stream.inbox.socket.sendto(probe, (device.address.host, port))

    send_probes()
    device.expect_none("replies", [arrival.data for arrival in stream.inbox.gather(0.2)])
    stream.start().receive(2)
    send_probes()
    stream.expect_flow("the stream afterwards")


def _test_packet(device: Session, stream: Stream) -> Arrival:
    if not (arrivals := stream.fire_test_packet(stream.packet_size)):
        device.skip("the device sends no test packet; see channel.test-packet")
    return arrivals[0]
