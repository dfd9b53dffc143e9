from contextlib import ExitStack
from functools import partial

import pytest

from tests.interop.clients import Aravis, Viva
from tools.aravis import AravisCamera
from tools.gentl import Harvesters, gentl_producers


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
