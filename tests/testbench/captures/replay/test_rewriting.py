"""Nothing may go to an address of the capture, nor be directed at one."""

import struct
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from genicam_xml.nodemap import Description
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.testbench.captures.layout import Layout
from gvsp_server.testbench.captures.replay.rewriting import Rewriter, WithheldError
from gvsp_server.testbench.captures.replay.script import read_script
from tests.gige.wire import CCP, FORCEIP, SCDA, SCP, SCPS, WRITEMEM
from tests.interop.wireshark import dissect, recording
from tests.testbench.captures.tape import CAMERA, CLIENT, Tape, genicam, number, register, words

MCP, MCDA = 0xB00, 0xB10
SINK, GROUP, ELSEWHERE = Endpoint("10.77.0.1", 7777), "239.192.0.7", "198.51.100.7"
HERE = number(SINK.host)
FIELDS = ("ip.dst", "arp.dst.proto_ipv4", "udp.srcport", "udp.payload")


def rewritten(tape, *nodes):
    """The payload of the last command."""
    script, layout = read_script(tape.save()), Layout(Description.parse(genicam(*nodes)))
    return Rewriter(script, layout, layout, SINK).rewrite(script.exchanges[-1]).payload


@pytest.mark.parametrize("channel", [0, 1, 511])
def test_destinations_are_rewritten_on_every_channel_and_closing_stays_closing(tape, channel):
    host, port = SCDA + 0x40 * channel, SCP + 0x40 * channel
    tape.write(host, number(GROUP), port, 0x10000 | 4000, MCDA, number(ELSEWHERE), MCP, 4001, host, 0, port, 0)
    assert rewritten(tape) == words(host, HERE, port, 0x10000 | 7777, MCDA, HERE, MCP, 7777, host, 0, port, 0)
    tape.write_memory(port, words(4000, 1500, 0, 0, 0, 0, number(ELSEWHERE)))
    assert rewritten(tape) == words(port, 7777, 1500, 0, 0, 0, 0, HERE)


def test_a_clients_address_is_rewritten_in_any_register_and_byte_order(tape):
    tape.write_memory(0x30000, words(number(CLIENT), 5) + words(number(CLIENT))[::-1])
    assert rewritten(tape) == words(0x30000, HERE, 5) + words(HERE)[::-1]


@pytest.mark.parametrize(
    ("address", "data"),
    [
        (0x64C, words(number(ELSEWHERE))),
        (0x7CC, words(number(ELSEWHERE))),
        (0x14, words(5)),
        (0x30000, words(number(CAMERA))),
        (0x30000, words(number("192.0.2.77"))[::-1]),
        (0x30000, b"..." + words(number(CLIENT)) + b"."),
        (0x30000, b"udp://192.0.2.33:40\0"),
        (0x40000, words(number(ELSEWHERE))),
        (SCDA + 2, words(0x02210000)),
    ],
)
def test_what_cannot_be_redirected_is_not_sent(tape, address, data):
    tape.write_memory(address, data)
    with pytest.raises(WithheldError):
        rewritten(tape, register("SyslogHost", 0x40000, "<Representation>IPV4Address</Representation>"))


def test_ordinary_values_are_left_alone(tape):
    tape.write(0x30000, 0x000200C0, 0x30004, 0xC0000200, 0x30008, 40590)
    assert rewritten(tape) == words(0x30000, 0x000200C0, 0x30004, 0xC0000200, 0x30008, 40590)


HOSTS = [words(number(host))[::order] for host in (CAMERA, CLIENT) for order in (1, -1)]


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(
    st.sampled_from([0x82, 0x86, 0x4000]),
    st.sampled_from([0x640, 0xB00, 0xD00, 0xD18, 0x8CD8, 0xD19, 0x30000, 0xFFFFFFFC]),
    st.lists(st.sampled_from(HOSTS) | st.binary(min_size=4, max_size=4), min_size=1, max_size=1)
    | st.lists(st.sampled_from(HOSTS) | st.binary(max_size=5), max_size=8),
)
def test_no_write_carries_an_address_of_the_capture(tmp_path, code, address, pieces):
    tape = Tape(tmp_path / "any.pcap")
    tape.command(code, words(address) + b"".join(pieces), words(1))
    with suppress(WithheldError):
        payload = rewritten(tape)
        values = [payload[4:]] if code == WRITEMEM else [value for (value,) in struct.iter_unpack("4x4s", payload)]
        assert not any(host in value for host in HOSTS for value in values)


def test_tshark_sees_no_address_of_the_capture_anywhere_on_the_wire(tape, lab, tool, replay, tmp_path):
    """The lab routes every address to its wire, so an attempt would show, at least as an ARP request."""
    tape.discovery()
    force = bytes.fromhex("0000020000000001") + struct.pack(">12xI12xI12xI", number("192.0.2.99"), 0xFFFFFF00, 0)
    tape.command(FORCEIP, force, to="255.255.255.255", flags=0x11)
    tape.write(CCP, 2)
    tape.write(0x64C, number(CAMERA), 0x65C, 0xFFFFFF00, 0x14, 7)
    tape.write(MCDA, number(CLIENT), MCP, 4001)
    tape.write(SCDA, number(CLIENT), SCP, 4000, SCPS, 0x800005DC)
    tape.write_memory(SCDA, words(number(GROUP)))
    tape.write_memory(SCP, words(4000, 0x800005DC))
    tape.write(SCDA + 0x40, number(CLIENT))
    tape.write(0x30000, number(CLIENT))
    tape.write(0x130F4, 1)
    tape.image(bytes(4), 2, 2)
    tape.time_s += 0.2
    tape.read(CCP, 2)
    tshark, wire = tool("tshark"), tmp_path / "wire.pcapng"
    address = lab("--clone", tape.save(), "--mac", "02:00:00:00:00:01").cameras[0].address
    with recording(tshark, wire, traffic="udp or arp"):
        _, report = replay(tape.path, address, "--speed", "1")
        replay(tape.path, "10.77.0.1:4000", "--stream")
    assert report["withheld"] == {"would change the device's address": 2}
    rows = dissect(tshark, wire, "!(ip.dst == 10.77.0.255 && udp.length == 8)", *FIELDS)
    assert {row[0] for row in rows} | {row[1] for row in rows} == {"", "10.77.0.1", "10.77.0.2"}
    assert [len(row[3]) // 2 for row in rows if row[2] == "50010"][:2] == [1472, 1472], "the test packets came"
    for host in (CAMERA, CLIENT, GROUP, "192.0.2.99"):
        assert not any(words(number(host)) in bytes.fromhex(row[3]) for row in rows)
