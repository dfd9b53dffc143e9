import io
import time
from contextlib import ExitStack
from dataclasses import dataclass
from types import SimpleNamespace

import pytest
import requests

from gvsp_server.sensor.system.folder import open_folder
from gvsp_server.sensor.system.system import System
from gvsp_server.web.app import make_app
from gvsp_server.web.guards import Origins
from tests.sensor.rig import make_sensor

SMALL = ("--size", "160x120")
TINY = ("--source", "pattern", "--size", "64x48")


@dataclass
class Api:
    """Paths are below /api."""

    device: object
    session: requests.Session

    def request(self, method, path, body=None, **options):
        return self.session.request(method, f"{self.device.url}/api{path}", json=body, timeout=60, **options)

    def _json(self, method, path, body=None, status=200, **options):
        response = self.request(method, path, body, **options)
        assert (response.status_code, response.headers["Content-Type"]) == (status, "application/json"), response.text
        return response.json()

    def get(self, path, status=200, **options):
        return self._json("GET", path, None, status, **options)

    def put(self, path, body=None, status=200, **options):
        return self._json("PUT", path, body, status, **options)

    def post(self, path, body=None, status=200, **options):
        return self._json("POST", path, body, status, **options)

    def wait_for(self, path, condition):
        deadline_s = time.monotonic() + 120
        while not condition(answer := self.get(path)):
            assert time.monotonic() < deadline_s, answer
            time.sleep(0.05)
        return answer

    def reboot(self):
        self.put("/v1/system/reboot")
        self.wait_for("/v1/system", lambda system: system["ready"])


@pytest.fixture
def session():
    with requests.Session() as direct:
        direct.trust_env = False  # no proxy
        yield direct


@pytest.fixture
def api(serve, session):
    """Starts a device with the given `serve` options, by default a small room. `device.address` is for GigE Vision."""
    return lambda *options: Api(serve(*(options or SMALL)), session)


class Offline(Api):
    """The application on a system that is not switched on: for what needs neither sockets nor images."""

    def __init__(self, system, origins):
        self.system, self._client = system, make_app(system, origins).test_client()

    def request(self, method, path, body=None, *, params=None, files=None, **options):
        if files:
            options["data"] = {name: (io.BytesIO(data), name) for name, data in files.items()}
        if body is not None:
            options["json"] = body
        response = self._client.open(f"/api{path}", method=method, query_string=params, **options)
        return SimpleNamespace(
            status_code=response.status_code, headers=response.headers, text=response.text, json=response.get_json
        )

    def reboot(self):
        self.put("/v1/system/reboot")


@pytest.fixture
def make_offline(tmp_path):
    with ExitStack() as stack:

        def make(origins=None, initial=None, source="pattern"):
            stack.close()  # as if the process before had ended
            folder = stack.enter_context(open_folder(tmp_path / "state", "1"))
            return Offline(System(make_sensor(source=source).hardware, folder, initial), origins or Origins())

        yield make


@pytest.fixture
def offline(make_offline):
    return make_offline()
