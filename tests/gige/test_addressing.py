import struct
from ipaddress import IPv4Address

import pytest

from tests.gige.wire import CCP, DISCOVERY, FORCEIP, Client, primary

MAC = bytes.fromhex("021122334455")


def force_payload(address, netmask="255.255.0.0", gateway="0.0.0.0", mac=MAC):
    return struct.pack(">2x6s12x4s12x4s12x4s", mac, *(IPv4Address(text).packed for text in (address, netmask, gateway)))


def force(device, *arguments, **more):
    ack = Client(device).command(FORCEIP, force_payload(*arguments, **more))
    return ack and ack.status


def addresses(device):
    data = Client(device).command(DISCOVERY).payload
    return [str(IPv4Address(data[at : at + 4])) for at in (0x24, 0x34, 0x44)]


@pytest.fixture
def moves(device):
    """The interface is handed over."""
    device.addressing.move = (moved := []).append
    return moved


def test_a_forced_address_is_taken_once_however_often_it_is_sent(device, moves):
    assert [force(device, "10.78.1.5", gateway="10.78.0.1") for _ in range(3)] == [0, 0, 0]
    assert addresses(device) == ["10.78.1.5", "255.255.0.0", "10.78.0.1"]
    assert [str(move.address) for move in moves] == ["10.78.1.5/16"]


def test_the_acknowledge_is_broadcast_on_request(device, moves):
    (reply,) = Client(device).send(
        bytes.fromhex("42 11 0004 0038 0001") + force_payload("10.78.1.5"), is_broadcast=True
    )
    assert reply.destination == ("255.255.255.255", 5000)


def test_it_is_ignored_for_another_mac_and_while_a_client_has_control(device, moves):
    assert force(device, "10.78.1.5", mac=bytes(6)) is None
    primary(device)
    assert (force(device, "10.78.1.5"), moves) == (None, [])


@pytest.mark.parametrize(
    "given",
    [
        ("224.0.0.1",),
        ("127.0.0.9",),
        ("255.255.255.255",),
        ("10.78.255.255",),
        ("10.78.0.0",),
        ("10.78.0.5", "255.0.255.0"),
        ("10.78.0.5", "0.0.0.0"),
        ("10.78.0.5", "255.255.0.0", "10.79.0.1"),
    ],
)
def test_an_unusable_address_is_refused(device, moves, given):
    assert (force(device, *given), moves) == (0x8002, [])


def test_an_interface_that_is_the_hosts_is_left_alone_and_the_log_says_why(device, caplog):
    assert force(device, "10.78.1.5") == 0x8006
    assert addresses(device)[0] == "10.77.0.2"
    assert "--own-interface" in caplog.text


@pytest.mark.parametrize(
    ("configuration", "persistent", "expected"),
    [(0x7, "10.77.0.50", "10.77.0.50"), (0x6, "10.77.0.50", "10.77.0.2"), (0x7, "0.0.0.0", "10.77.0.2")],
)
def test_restarting_the_configuration_gives_the_persistent_address_or_the_first(
    device, moves, configuration, persistent, expected
):
    primary(device).write_registers(0x64C, int(IPv4Address(persistent)), 0x65C, 0xFFFFFF00, 0x14, configuration, CCP, 0)
    force(device, "10.78.1.5")
    assert force(device, "0.0.0.0", "0.0.0.0") is None
    assert addresses(device)[:2] == [expected, "255.255.255.0"]


def test_link_local_cannot_be_switched_off(client):
    client[0x14] = 0x8000_0001
    assert client[0x14] == 0x5
