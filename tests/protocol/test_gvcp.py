from ipaddress import IPv4Address

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.protocol import gvcp
from gvsp_server.protocol.layout import MalformedPacketError, Packed

u32 = st.integers(0, 2**32 - 1)

WIRE = [
    (gvcp.CommandHeader(1, 0x80, 4, 0x1234), "42 01 0080 0004 1234"),
    (gvcp.AckHeader(0x8003, 0x81, 0, 7), "8003 0081 0000 0007"),
    (gvcp.Words((0xA00, 0x938)), "00000a00 00000938"),
    (gvcp.WriteRegisters(((0xA00, 2), (0x938, 500))), "00000a00 00000002 00000938 000001f4"),
    (gvcp.ReadMemory(0x200, 512), "00000200 0000 0200"),
    (gvcp.Memory(0xE8, b"cam\0"), "000000e8 63616d00"),
    (gvcp.WriteAck(67), "0000 0043"),
    (gvcp.Resend(0, 9, 2, 0xFFFFFF), "0000 0009 00000002 00ffffff"),
    (gvcp.ExtendedResend(0, 2**32, 2, 3), "0000 0000 00000002 00000003 0000000100000000"),
]


@pytest.mark.parametrize(("value", "text"), WIRE)
def test_layouts_have_the_bytes_of_the_standard(value, text):
    assert value.build() == bytes.fromhex(text)
    assert type(value).parse(bytes.fromhex(text)) == value


def test_a_discovery_ack_has_its_fields_at_their_register_addresses():
    data = bytearray(248)
    data[0:4], data[10:16], data[0x24:0x28] = b"\0\2\0\1", b"\2\0\0\0\0\xff", b"\x0a\x4d\0\2"
    data[0x68:0x70], data[0xD8:0xE8] = b"cam\0junk", b"0123456789abcdef"
    ack = gvcp.DiscoveryAck.parse(bytes(data))
    assert (ack.version_major, ack.version_minor, ack.mac) == (2, 1, "02:00:00:00:00:ff")
    assert (ack.address, ack.model, ack.serial) == (IPv4Address("10.77.0.2"), "cam", "0123456789abcdef")


def test_request_ids_skip_zero():
    assert [gvcp.next_request_id(n) for n in (1, 65534, 65535)] == [2, 65535, 1]


@given(st.lists(st.tuples(u32, u32), max_size=67))
def test_write_lists_survive_a_round_trip(writes):
    assert gvcp.WriteRegisters.parse(gvcp.WriteRegisters(tuple(writes)).build()).writes == tuple(writes)


@given(st.sampled_from(sorted(Packed.__subclasses__(), key=repr)), st.binary(max_size=300))
def test_any_bytes_parse_or_are_called_malformed(layout, data):
    try:
        assert isinstance(layout.parse(data), layout)
    except MalformedPacketError as error:
        assert layout.__name__ in str(error)


@given(st.sampled_from([gvcp.Words, gvcp.WriteRegisters]), st.binary(max_size=24))
def test_the_quick_parsers_agree_with_their_layouts(kind, data):
    def outcome(parse):
        try:
            return parse(kind, data)
        except MalformedPacketError as error:
            return str(error)

    assert outcome(kind.parse.__func__) == outcome(Packed.parse.__func__)
