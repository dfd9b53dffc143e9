"""Shared fixtures. The whole run takes place in a private network, so no test can reach the host's."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from gvsp_server.errors import UserError
from gvsp_server.testbench.lab.namespaces import PrivateNetwork

pytest_plugins = ["tests.taking_turns"]
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its further threads would spin on the other worker's core

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

try:
    NETWORK, NO_NETWORK = PrivateNetwork(), None  # at import, before NumPy starts its threads
except UserError as error:
    NETWORK, NO_NETWORK = None, str(error)


def lacking(reason):
    """A developer's machine may lack a tool. CI may not."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(autouse=True)
def own_state_home(tmp_path_factory, monkeypatch, request):
    """No camera of a test finds, or leaves, anything in the user's state folder."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path_factory.getbasetemp() / f"state-{id(request.node)}"))


@pytest.fixture(scope="session")
def shared_data():
    """Third-party data that may lie beside the checkout, and is not part of it."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("../shared/data is absent")
    return folder


@pytest.fixture(scope="session")
def private_network():
    """Every test that discovers or broadcasts must depend on this, directly or through `serve` or `lab`."""
    return NETWORK or lacking(NO_NETWORK)


@pytest.fixture(scope="session")
def tool():
    """Gives the path of a program from Debian's packages."""
    return lambda name: shutil.which(name) or lacking(f"{name} is not installed; .ci/run lists the packages")


@dataclass(frozen=True)
class Served:
    address: str
    process: subprocess.Popen
    url: str


_addresses = (f"127.0.{1 + n // 200}.{1 + n % 200}" for n in count())


@pytest.fixture
def serve(private_network, tmp_path_factory):
    """Starts `gvsp-server serve` on a loopback address of its own, and returns when it is ready."""
    with serving(tmp_path_factory) as start:
        yield start


@contextmanager
def serving(tmp_path_factory):
    from gvsp_server.testbench.lab import processes

    started = []

    def start(*options, address=None):
        address, (ready, ready_end) = address or next(_addresses), os.pipe()
        command = [sys.executable, "-m", "gvsp_server", "serve", "--address", address, "--ready-fd", str(ready_end)]
        command += ["--state-dir", tmp_path_factory.mktemp("state")]
        started.append(processes.start([*command, *map(str, options)], pass_fds=[ready_end]))
        os.close(ready_end)
        with os.fdopen(ready) as pipe:
            line = pipe.readline()
        assert line, "the camera did not start"
        return Served(address, started[-1], line.split()[1])

    yield start
    processes.stop(started)


@pytest.fixture
def lab(private_network):
    """Opens the lab around this process, with the given `serve` options."""
    from gvsp_server.testbench.lab.cameras import open_lab

    with ExitStack() as stack:
        yield lambda *options, **more: stack.enter_context(open_lab(private_network, list(map(str, options)), **more))
