import json
from contextlib import ExitStack, closing
from ipaddress import IPv4Address

import pytest

from gvsp_server.cli import main
from gvsp_server.gige.device import Device
from gvsp_server.gige.interface import find_interface
from gvsp_server.gige.link import Link
from gvsp_server.gige.server import Server
from tests.gige.wire import IDENTITY
from tests.testbench.captures.tape import Tape


@pytest.fixture
def tape(tmp_path):
    return Tape(tmp_path / "acme.pcap")


@pytest.fixture
def start(private_network):
    """Serves a bare device with these features, each time at another address."""

    def start(*features):
        device = Device(IDENTITY, find_interface(address=next(addresses)))
        device.describe(features)
        stack.enter_context(closing(Server(device, link=Link())))
        return device

    addresses = (IPv4Address("127.0.9.1") + index for index in range(9))
    with ExitStack() as stack:
        yield start


@pytest.fixture
def replay(private_network, capsys):
    """Gives the exit code and the report."""

    def replay(path, device, *options):
        capsys.readouterr()
        address = device if isinstance(device, str) else str(device.interface.address.ip)
        exit_code = main(["replay", str(path), "--to", address, "--speed", "0", "--json", *map(str, options)])
        return exit_code, json.loads(capsys.readouterr().out)

    return replay
