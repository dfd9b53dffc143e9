import pytest

from tests.testbench.captures.tape import Tape


@pytest.fixture
def tape(tmp_path):
    return Tape(tmp_path / "tape.pcap")
