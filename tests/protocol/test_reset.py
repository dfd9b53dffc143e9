import pytest

from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.reset import ResetFunction, ResetRequest

MAC = "00:14:2d:2c:6e:1b"
WAKE_ON_LAN = bytes.fromhex("ff" * 6 + "00142d2c6e1b" * 16)


@pytest.mark.parametrize(
    ("code", "name"), [("aa", "PARAMETERS"), ("bb", "NETWORK"), ("ff", "ALL"), ("cc", "SWITCH_PARTITION")]
)
def test_each_function_has_the_discovery_tools_bytes(code, name):
    packet = WAKE_ON_LAN + bytes.fromhex("eeeeee" + code)
    assert ResetRequest(MAC, ResetFunction[name]).build() == packet
    request = ResetRequest.parse(packet)
    assert (request.mac, request.function.name) == (MAC, name)


def test_a_change_to_any_byte_or_a_cut_makes_it_no_request():
    packet = WAKE_ON_LAN + bytes.fromhex("eeeeeeaa")
    for index in range(106):
        for damaged in (packet[:index], packet[:index] + b"\x01" + packet[index + 1 :]):
            with pytest.raises(MalformedPacketError):
                ResetRequest.parse(damaged)
