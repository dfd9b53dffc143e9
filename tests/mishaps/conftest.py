"""A whole device in the test's process, on a host of its own, and a disk that can really fill up."""

import subprocess
import threading
from contextlib import ExitStack, closing, suppress
from ipaddress import IPv4Address
from types import SimpleNamespace

import pytest
import requests

from gvsp_server.api.assembly import powered
from gvsp_server.gige import interface_watch
from gvsp_server.gige.interface import find_interface
from gvsp_server.gige.link import Link
from gvsp_server.sensor.models import MODELS
from gvsp_server.sensor.sensor import Hardware, head_of, identity_of
from gvsp_server.sensor.system import system as system_module
from gvsp_server.sources.spec import open_source
from gvsp_server.testbench.lab.namespaces import call_libc
from gvsp_server.vision.images import Size
from gvsp_server.web.guards import Origins
from gvsp_server.web.server import WebServer
from tests.waiting import wait_until
from tests.web.conftest import Api

MODEL = MODELS["160m"]
_CLONE_NEWNS = 0x2_0000


class Running(Api):
    def __init__(self, system, web, session):
        super().__init__(SimpleNamespace(url=web.url), session)
        self.system, self.address = system, str(system.hardware.interface.address.ip)

    def part(self, name):
        return next(part for part in self.get("/sim/health") if part["name"] == name)

    def await_part(self, name, *, is_failing):
        wait_until(lambda: self.part(name)["is_failing"] == is_failing)
        return self.part(name)

    def await_status(self, node, state):
        return self.wait_for(f"/v2/pipelines/0/nodes/{node}/status", lambda it: it["status"] == state)["values"]

    def call(self, node, service, **args):
        return self.put(f"/v1/nodes/{node}/services/{service}", {"args": args})["response"]


@pytest.fixture
def switch_on(private_network, tmp_path, monkeypatch):
    """The device's threads stay in the network in which this is called."""
    monkeypatch.setattr(system_module, "REBOOT_S", 0)
    monkeypatch.setattr(interface_watch, "LOOK_S", 0.02)
    with ExitStack() as stack:

        def start(source=None, *, state_dir=tmp_path / "state", address="127.0.7.1", record=None):
            size = None if source else Size(160, 120)
            source = stack.enter_context(closing(open_source(str(source or "pattern"), head_of(MODEL), size=size)))
            interface = find_interface(address=IPv4Address(address))
            hardware = Hardware(MODEL, source, identity_of(MODEL), interface, max_fps=100, link=Link(record=record))
            system = stack.enter_context(powered(hardware, state_dir, None))
            web = stack.enter_context(closing(WebServer(system, 0, Origins())))
            ready = threading.Event()
            thread = threading.Thread(target=system.run, args=[ready.set], kwargs={"is_guest": True})
            thread.start()
            stack.callback(thread.join)
            stack.callback(system.stop)
            assert ready.wait(300)
            session = stack.enter_context(requests.Session())
            session.trust_env = False
            return Running(system, web, session)

        yield start


class Disk:
    def __init__(self, path):
        self.path, self._filler = path, path / "filler"

    def fill(self):
        with suppress(OSError), self._filler.open("ab", buffering=0) as file:
            while file.write(bytes(1 << 16)):
                pass

    def make_room(self):
        self._filler.unlink()

    def contents(self):
        files = (path for path in self.path.rglob("*") if path.is_file() and path.suffix != ".log")
        return {path: path.read_bytes() for path in files if path != self._filler}


@pytest.fixture
def disk(private_network, tmp_path):
    """4 MB of tmpfs, in a mount namespace that only this thread and what it starts can see."""
    call_libc("unshare", _CLONE_NEWNS)
    (path := tmp_path / "disk").mkdir()
    subprocess.run(["mount", "--make-rslave", "/"], check=True)
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=4m", "small", path], check=True)
    yield Disk(path)
    subprocess.run(["umount", "--lazy", path], check=True)


@pytest.fixture
def breaking(monkeypatch):
    """`with breaking(owner, name):` has that function raise, as a bug in it would."""

    def broken(*_, **__):
        raise ZeroDivisionError("on purpose")

    def patch(owner, name):
        stack = ExitStack()
        stack.enter_context(monkeypatch.context()).setattr(owner, name, broken)
        return stack

    return patch
