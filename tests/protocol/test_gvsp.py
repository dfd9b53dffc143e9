from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.protocol import gvsp
from gvsp_server.protocol.gvsp import ExtendedHeader, Header


@pytest.mark.parametrize(
    ("header", "text"),
    [
        (Header(0x0100, 0xFFFE, 3, 0x010203), "0100 fffe 03 010203"),
        (ExtendedHeader(0, 2**40, 1, 7, flags=1), "0000 0001 81 000000 0000010000000000 00000007"),
    ],
)
def test_headers_have_the_bytes_of_the_standard(header, text):
    assert header.build() == bytes.fromhex(text)
    assert gvsp.parse_header(bytes.fromhex(text) + b"body") == header
    assert len(header.build()) == header.BYTES


def test_an_image_leader_has_the_bytes_of_the_standard():
    leader = gvsp.ImageLeader(1, 0x0102030405060708, 0x01080001, 1280, 960)
    assert leader.build() == bytes.fromhex("0000 0001 0102030405060708 01080001 00000500 000003c0" + "00" * 12)


@given(
    st.sampled_from([Header, ExtendedHeader]), st.integers(1, 0xFFFF), st.integers(0, 2**24 - 40), st.integers(1, 39)
)
def test_headers_filled_as_an_array_equal_those_that_construct_builds(kind, block_id, first, count):
    header = kind(0, block_id, 3, first)
    expected = [replace(header, packet_id=first + index).build() for index in range(count)]
    assert [row.tobytes() for row in header.for_packets(count)] == expected


def test_block_ids_skip_zero():
    assert gvsp.next_block_id(65535, Header) == 1
    assert gvsp.next_block_id(65535, ExtendedHeader) == 65536


@pytest.mark.parametrize("size", [576, 1500, 9000])
def test_a_test_packet_has_the_size_and_the_sequence_of_the_standard(size):
    packet = gvsp.build_test_packet(size)
    assert len(packet) == size - 28
    assert packet[:24] == bytes(8) + bytes.fromhex("ff e9 e2 f1 ee f7 ed e0 f0 f8 fc 7e bf 49 b2 d9")
