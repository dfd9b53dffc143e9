import pytest


@pytest.fixture(autouse=True)
def _in_a_private_network(private_network):
    pass
