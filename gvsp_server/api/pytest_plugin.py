"""Fixtures that give tests a camera. Every pytest run loads this, so it imports the cameras only when they are used."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, suppress
from typing import TYPE_CHECKING, Any

import pytest

from gvsp_server.errors import UserError

if TYPE_CHECKING:
    from gvsp_server import ImageCamera, RcVisard
    from gvsp_server.api.camera_network import CameraNetwork
    from gvsp_server.testbench.lab.namespaces import PrivateNetwork

_PRIVATE_NETWORK: pytest.StashKey["PrivateNetwork"] = pytest.StashKey()
_OPTION = "gvsp_private_network"
_PACKAGES = ("gvsp_server", "genicam_xml")
_MARKERS = {"gvsp_camera": "ImageCamera", "gvsp_rc_visard": "RcVisard"}


def pytest_addoption(parser: pytest.Parser) -> None:
    doc = "Run in a private network, where clients that skip loopback find the cameras and nothing else can be reached."
    parser.getgroup("gvsp-server").addoption("--gvsp-private-network", action="store_true", help=doc)
    parser.addini(_OPTION, doc, type="bool", default=False)


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    """Before any conftest.py, since an ordinary user's process can move only while it has a single thread."""
    _spare_our_asserts(early_config)
    if getattr(early_config.known_args_namespace, _OPTION) or early_config.getini(_OPTION):
        from gvsp_server.testbench.lab.namespaces import PrivateNetwork

        try:
            early_config.stash[_PRIVATE_NETWORK] = PrivateNetwork()
        except UserError as error:
            raise pytest.UsageError(f"--gvsp-private-network: {error}") from error


def _spare_our_asserts(config: pytest.Config) -> None:
    """pytest would rewrite all that comes with a plugin. That is slow, and can crash when two threads import at once.

    It has no public way to undo the mark, so with a pytest that keeps it elsewhere this does nothing.
    """
    with suppress(AttributeError):
        hook: Any = config.pluginmanager.rewrite_hook
        hook._must_rewrite -= {name for name in hook._must_rewrite if name.partition(".")[0] in _PACKAGES}
        hook._marked_for_rewrite_cache.clear()


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption(_OPTION) and _PRIVATE_NETWORK not in config.stash:
        raise pytest.UsageError(f"--gvsp-private-network: load the plugin earlier, with -p {__name__}")
    for marker, camera in _MARKERS.items():
        config.addinivalue_line("markers", f"{marker}(**arguments): those of the {camera} that the fixture gives.")


@pytest.fixture(scope="session")
def gvsp_network(pytestconfig: pytest.Config) -> Iterator["CameraNetwork"]:
    """For fixtures of a wider scope: `with gvsp_network.connected(camera):` runs a camera at a free address."""
    from gvsp_server.api.camera_network import CameraNetwork

    worker = getattr(pytestconfig, "workerinput", {}).get("workerid", "gw0")
    with closing(CameraNetwork(pytestconfig.stash.get(_PRIVATE_NETWORK, None), int(worker[2:]))) as network:
        yield network


@pytest.fixture
def gvsp_start(gvsp_network: "CameraNetwork") -> Iterator[Callable[[Any], Any]]:
    """A function that starts a camera at a free address and returns it. The camera is closed after the test."""
    with ExitStack() as stack:
        yield lambda camera: stack.enter_context(gvsp_network.connected(camera))


@pytest.fixture
def gvsp_camera(request: pytest.FixtureRequest, gvsp_start: Callable[[Any], "ImageCamera"]) -> "ImageCamera":
    """A running ImageCamera, with the arguments of the gvsp_camera marker. By default it shows a 640 x 480 ramp."""
    import numpy as np

    from gvsp_server import ImageCamera

    ramp = np.add.outer(np.arange(480), np.arange(640)).astype(np.uint8)
    arguments = _arguments(request, "frames")
    return gvsp_start(ImageCamera(arguments.pop("frames", ramp), **arguments))


@pytest.fixture
def gvsp_rc_visard(request: pytest.FixtureRequest, gvsp_start: Callable[[Any], "RcVisard"]) -> "RcVisard":
    """A running RcVisard, with the arguments of the gvsp_rc_visard marker. By default it shows the simulated room."""
    from gvsp_server import RcVisard

    return gvsp_start(RcVisard(**_arguments(request, "source")))


def _arguments(request: pytest.FixtureRequest, first: str) -> dict[str, Any]:
    """A test's marker adds to those of its class and module, and an indirect parameter to them all."""
    arguments: dict[str, Any] = {}
    for marker in reversed(list(request.node.iter_markers(request.fixturename))):
        if len(marker.args) > 1:
            raise UserError(f"the {marker.name} marker takes only {first} without a name; name the other arguments")
        arguments |= dict(zip([first], marker.args, strict=False), **marker.kwargs)
    return arguments | dict(getattr(request, "param", {}))
