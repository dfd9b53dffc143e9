import pytest

from gvsp_server.protocol import ptp
from gvsp_server.protocol.layout import MalformedPacketError

MASTER = ptp.PortIdentity(0x001122FFFE334455, 2)
# Written out from tables 18, 25 and 30 of IEEE 1588-2008.
ANNOUNCE = bytes.fromhex(
    "0b 02 0040 03 00 0008 0000000000000000 00000000 001122fffe334455 0002 1234 05 fd"
    "000000000000 00000000 0025 00 7f 06 21 4e5d 80 aabbccfffeddeeff 0001 20"
)
DELAY_RESP = bytes.fromhex(
    "09 02 0036 00 00 0000 fffffffffc180000 00000000 001122fffe334455 0002 0007 03 00"
    "000100000002 3b9ac9ff 020000fffe000001 0001"
)


def test_an_announce_is_read_field_by_field():
    header, body = ptp.split(ANNOUNCE)
    assert header == ptp.Header(
        kind=11, length=64, domain=3, flags=8, source=MASTER, sequence_id=0x1234, control=5, log_interval=-3
    )
    assert ptp.Announce.parse(body) == ptp.Announce(37, 127, 6, 0x21, 0x4E5D, 128, 0xAABBCCFFFEDDEEFF, 1, 0x20)


def test_seconds_have_48_bits_and_corrections_are_signed_and_scaled():
    header, body = ptp.split(DELAY_RESP)
    response = ptp.DelayResponse.parse(body)
    assert (header.correction_ns, response.received_ns) == (-1000, (2**32 + 2) * 10**9 + 999_999_999)
    assert header.build() + response.build() == DELAY_RESP


def test_a_delay_request_names_its_sender_after_the_mac_address():
    sender = ptp.PortIdentity.from_mac("02:11:22:33:44:55")
    assert str(sender) == "021122.fffe.334455-1"
    assert ptp.delay_request(sender, 0xBEEF) == bytes.fromhex(
        "01 02 002c 00 00 0000 0000000000000000 00000000 021122fffe334455 0001 beef 01 7f 000000000000 00000000"
    )


def test_padding_and_the_minor_version_of_2019_are_accepted():
    assert ptp.split(b"\x0b\x12" + ANNOUNCE[2:] + bytes(2)) == ptp.split(ANNOUNCE)


@pytest.mark.parametrize(
    "data",
    [b"", ANNOUNCE[:33], ANNOUNCE[:63], b"\x0b\x01" + ANNOUNCE[2:], b"\x0b\x02\x00\x21" + ANNOUNCE[4:]],
    ids=["empty", "cut header", "cut body", "version 1", "length within the header"],
)
def test_a_broken_message_is_malformed(data):
    with pytest.raises(MalformedPacketError):
        ptp.split(data)


def test_a_timestamp_with_a_whole_second_of_nanoseconds_is_malformed():
    with pytest.raises(MalformedPacketError):
        ptp.Origin.parse(bytes(6) + (10**9).to_bytes(4))
