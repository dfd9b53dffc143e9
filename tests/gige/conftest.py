import pytest

from tests.gige.wire import make_device, primary


@pytest.fixture
def device():
    return make_device()


@pytest.fixture
def client(device):
    """In control."""
    return primary(device)
