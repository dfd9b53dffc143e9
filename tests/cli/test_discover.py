import json
import socket
import struct
import threading

from gvsp_server.cli import main
from tests.testbench.client.devices import Puppet, aravis_camera


def test_one_broadcast_finds_our_camera_and_that_of_aravis(serve, tool, private_network, capsys):
    with aravis_camera(tool, private_network):
        ours = serve("--source", "pattern", "--serial", "02912345")
        assert main(["discover", "--json"]) == 0
    found = [
        (device["address"], device["serial"], device["interface"]) for device in json.loads(capsys.readouterr().out)
    ]
    assert found == [("127.0.0.1", "GV01", "lo"), (ours.address, "02912345", "lo")]


def test_a_camera_behind_another_interface_is_found_there_and_only_there(lab, capsys):
    lab("--source", "pattern")
    assert main(["discover"]) == 0
    _, row = capsys.readouterr().out.splitlines()
    assert row.startswith("10.77.0.2 ") and not row.endswith(" lo")
    assert main(["discover", "--interface", "lo"]) == 1
    assert "no device answered" in capsys.readouterr().err


def test_a_device_in_a_foreign_subnet_is_listed_with_the_remedy(private_network, capsys):
    def answer_by_broadcast():
        command, (_, port) = udp.recvfrom(600)
        identity = bytes(36) + socket.inet_aton("169.254.3.4") + bytes(12) + socket.inet_aton("255.255.0.0")
        for ack in (b"rubbish", struct.pack(">HHH2s", 0, 3, 248, command[6:8]) + identity.ljust(248, b"\0")):
            udp.sendto(ack, ("127.255.255.255", port))

    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        udp.bind(("255.255.255.255", 3956))
        threading.Thread(target=answer_by_broadcast, daemon=True).start()
        assert main(["discover", "--interface", "lo"]) == 0
    assert "169.254.3.4/255.255.0.0 is in no subnet of lo" in capsys.readouterr().err


def test_given_addresses_are_asked_directly_and_their_text_is_defused(capsys):
    with Puppet() as talking, Puppet() as silent:
        talking.write(0x68, b"Model\x1b[2J\n")
        silent.mischief = lambda ack: []
        assert main(["discover", talking.address, silent.address]) == 1
    out, err = capsys.readouterr()
    assert out.splitlines()[1].split() == [talking.address, "00:00:00:00:00:00", r"Model\x1b[2J\n", "lo"]
    assert err == f"no answer from {silent.address}\n"


def test_an_unknown_interface_is_refused_with_the_choices(private_network, capsys):
    assert main(["discover", "--interface", "nowhere0"]) == 2
    assert "choose one of: lo" in capsys.readouterr().err
