from contextlib import ExitStack
from functools import partial

import pytest

from gvsp_server.testbench.lab.cameras import open_lab
from tests.interop.clients import Aravis, Viva
from tools.aravis import AravisCamera
from tools.gentl import Harvesters, gentl_producers


class KeptLab(ExitStack):
    """Stays open for as long as the same test asks for the same options."""

    def __init__(self, network):
        super().__init__()
        self._network, self._wanted, self._lab = network, None, None

    def open(self, test, *options):
        if self._wanted != (test, options):
            self.close()
            self._lab = self.enter_context(open_lab(self._network, list(map(str, options))))
            self._wanted = test, options
        return self._lab

    def close(self):
        self._wanted = None
        super().close()


@pytest.fixture(scope="module")
def kept_lab(private_network):
    with KeptLab(private_network) as kept:
        yield kept


@pytest.fixture
def lab(lab, kept_lab, request):
    """The cases of a test that is marked `one_camera` share theirs."""
    if request.node.get_closest_marker("one_camera"):
        return partial(kept_lab.open, request.function)
    kept_lab.close()  # a network has room for one lab
    return lab


@pytest.fixture
def aravis(lab, tool):
    """Opens the lab with the given `serve` options, and Aravis on its camera."""
    tool("arv-tool-0.8")
    with ExitStack() as stack:
        yield lambda *options: stack.enter_context(AravisCamera(lab(*options).cameras[0].address))


@pytest.fixture(params=["aravis", "aravis-udp", "viva", "harvesters"])
def any_client(request, lab, tool):
    """The same with each third-party client in turn."""
    if request.param == "harvesters" and not gentl_producers():
        pytest.skip("GENICAM_GENTL64_PATH names no GenTL producer")
    if request.param.startswith("aravis"):
        tool("arv-tool-0.8")
    connect = {
        "aravis": Aravis,
        "aravis-udp": partial(Aravis, packet_socket=False),
        "viva": Viva,
        "harvesters": Harvesters,
    }[request.param]
    with ExitStack() as stack:
        yield lambda *options: stack.enter_context(connect(lab(*options).cameras[0].address))
