import pytest

from gvsp_server.vision.stereo.matcher import Matcher


@pytest.fixture(scope="session")
def matcher():
    with Matcher(threads=2) as shared:
        yield shared
