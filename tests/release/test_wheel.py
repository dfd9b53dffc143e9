"""The wheel, installed outside the checkout and read-only, serves an ordinary user."""

import ast
import os
import re
import subprocess
import sys
import tempfile
import zipfile
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urljoin

import numpy as np
import pytest
import requests
from packaging.utils import canonicalize_name

from gvsp_server.testbench.lab import processes
from tests.interop.clients import Aravis, enable, images, pixels
from tests.release.installing import CHECKOUT, build_wheel, declared, distribution_of, install

PACKAGES = ("gvsp_server", "genicam_xml")
ONLY_TO_READ = {"genicam_xml/rc_visard_160c.xml"}
ADDRESS = "127.0.0.77"
DISPARITY_PX = 12  # the pattern's 24 px in a width of 320, at the half size of High


def succeeds(*command):
    return subprocess.run(command, capture_output=True, cwd="/").returncode == 0


def in_checkout(folder):
    files = (path for path in (CHECKOUT / folder).rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(CHECKOUT).as_posix() for path in files}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    return build_wheel(tmp_path_factory.mktemp("wheel"))


@pytest.fixture(scope="module")
def as_ordinary_user(tool):
    """Root becomes nobody. Anybody else is root of the private network, and gives up the rights of that."""
    setpriv = [tool("setpriv"), "--pdeathsig=keep"]
    nobody = [*setpriv, "--reuid=65534", "--regid=65534", "--clear-groups"]
    return nobody if succeeds(*nobody, "true") else [*setpriv, "--bounding-set=-all", "--inh-caps=-all"]


@pytest.fixture(scope="module")
def place(private_network, wheel, as_ordinary_user, tool):
    """A folder with the install in `venv`, and a `home`. pytest's own folders are closed to other users."""
    python = Path(sys.executable).resolve()
    if not succeeds(*as_ordinary_user, python, "-c", ""):  # it lies in root's home
        python = tool("/usr/bin/python{}.{}".format(*sys.version_info))
    with tempfile.TemporaryDirectory(prefix="gvsp-wheel-") as name:
        folder = Path(name)
        install(wheel, python, folder / "venv")
        (folder / "home").mkdir()
        (folder / "home").chmod(0o777)
        folder.chmod(0o555)
        yield folder


@contextmanager
def serving(place, as_ordinary_user, home):
    ready, ready_end = os.pipe()
    command = [*as_ordinary_user, place / "venv/bin/gvsp-server", "serve", "--source", "pattern", "--size", "320x240"]
    command += ["--address", ADDRESS, "--ready-fd", str(ready_end)]
    with tempfile.TemporaryFile("w+") as log, os.fdopen(ready) as pipe:
        options = {"cwd": place, "env": {"HOME": home}, "stdout": log, "stderr": log}
        process = processes.start(command, pass_fds=[ready_end], **options)
        os.close(ready_end)
        served = SimpleNamespace(url=pipe.readline().removeprefix("ready").strip())
        try:
            assert served.url, "the camera did not start"
            yield served
        finally:
            processes.stop([process])
            log.seek(0)
            served.log = log.read()
            print(served.log)
    assert process.returncode == 0 and "Traceback" not in served.log


def share_of_true_disparities():
    with Aravis(ADDRESS, packet_socket=False) as client:
        enable(client, "Disparity")
        client.start()
        disparity_px = pixels(next(images(client))) / 16
    assert disparity_px.shape == (120, 160)
    return np.mean(np.abs(disparity_px[:, DISPARITY_PX:] - DISPARITY_PX) < 0.5)


def fetched(url):
    response = requests.get(url, timeout=60)
    assert response.status_code == 200, url
    return response


def test_it_holds_the_packages_and_nothing_else(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert names == set().union(*map(in_checkout, PACKAGES)) - ONLY_TO_READ
    entry_points = {(each.group, each.name) for each in distribution_of(wheel).entry_points}
    assert entry_points == {("console_scripts", "gvsp-server"), ("pytest11", "gvsp_server")}


def test_it_declares_all_that_it_imports_and_no_more(wheel):
    with zipfile.ZipFile(wheel) as archive:
        trees = [ast.parse(archive.read(name)) for name in archive.namelist() if name.endswith(".py")]
    nodes = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
    modules = {getattr(node, "module", alias.name).partition(".")[0] for node in nodes for alias in node.names}
    providers = metadata.packages_distributions()
    foreign = modules - {*sys.stdlib_module_names, *PACKAGES, "pytest"}  # only pytest itself imports the plugin
    imported = {canonicalize_name(providers[module][0]) for module in foreign}
    assert imported == {canonicalize_name(each.name) for each in declared(distribution_of(wheel))}


def test_the_install_is_closed_to_writing_and_sees_no_test_tool(place, as_ordinary_user):
    python = [*as_ordinary_user, place / "venv/bin/python", "-I", "-c"]
    package = Path(subprocess.check_output([*python, "import gvsp_server as g; print(*g.__path__, end='')"], text=True))
    assert package.is_relative_to(place)
    assert not succeeds(*python, "import pytest")
    assert not succeeds(*as_ordinary_user, "touch", package / "new")


def test_it_serves_depth_the_gui_and_swagger_ui(place, as_ordinary_user):
    with serving(place, as_ordinary_user, place / "home") as served:
        assert share_of_true_disparities() > 0.9

        gui = CHECKOUT / "gvsp_server/web/gui"
        assert fetched(served.url).content == (gui / "index.html").read_bytes()
        for path in gui.rglob("*.*"):
            assert fetched(f"{served.url}/gui/{path.relative_to(gui)}").content == path.read_bytes()

        swagger = fetched(f"{served.url}/api/")
        links = re.findall(r'(?:src|href)="([^"]+)"', swagger.text)
        assert any(
            b"SwaggerUIBundle" in content for content in [fetched(urljoin(swagger.url, x)).content for x in links]
        )
        assert "/nodes" in fetched(f"{served.url}/api/openapi.json").text

    assert served.url == f"http://{ADDRESS}:8080" and "TCP port 80 " in served.log and "UDP port 9 " in served.log
    assert (place / "home/.local/state/gvsp-server/02900001").is_dir()
    compiled = {path.name.partition(".")[0] for path in place.glob("home/.cache/gvsp-server/stereo-*/*.nbc")}
    assert compiled == {"limits"}, "what the install holds is used, and the rest is kept in the user's folder"


def test_it_serves_depth_without_a_home(place, as_ordinary_user):
    with serving(place, as_ordinary_user, "/nonexistent") as served:
        assert share_of_true_disparities() > 0.9
    assert served.log.count("NUMBA_CACHE_DIR") == 1 and "--state-dir" in served.log
