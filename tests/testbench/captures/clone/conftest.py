import time
from contextlib import ExitStack, closing

import pytest

from gvsp_server.testbench.captures.clone.camera import Clone
from gvsp_server.testbench.captures.clone.original import read_original
from tests.gige.wire import INTERFACE, primary, unpack
from tests.testbench.captures.tape import Tape


@pytest.fixture
def tape(tmp_path):
    return Tape(tmp_path / "acme.pcap")


@pytest.fixture
def connect(tape):
    """Clones what is on the tape by now, and gives a client in control with an open stream channel."""

    def connect(**options):
        client = primary(stack.enter_context(closing(Clone(read_original(tape.save()), INTERFACE, **options))))
        client.open_stream()
        return client

    with ExitStack() as stack:
        yield connect


@pytest.fixture
def receive():
    """Gives the packets of each of the next blocks."""

    def receive(client, count):
        blocks, deadline_s = [], time.monotonic() + 30
        while len(blocks) < count:
            assert time.monotonic() < deadline_s, "no block came"
            if transfer := client.device.stream.next_block():
                blocks.append([unpack(packet) for run in transfer.runs for packet in run])
                transfer.taken = transfer.packet_count
            time.sleep(0.001)
        return blocks

    return receive
