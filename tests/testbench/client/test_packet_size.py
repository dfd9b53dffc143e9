from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.testbench.client.packet_size import largest_size


@given(st.integers(576, 9500), st.integers(576, 9000))
def test_the_size_found_is_within_a_word_of_what_the_path_carries(path_mtu, limit):
    tried = []
    size = largest_size(lambda size: tried.append(size) or size <= path_mtu, limit)
    assert min(path_mtu, limit) - 4 < size <= min(path_mtu, limit)
    assert len(tried) <= 15


def test_plain_ethernet_behind_a_jumbo_link_is_found_in_three_tries():
    tried = []
    assert largest_size(lambda size: tried.append(size) or size <= 1500, 9000) == 1500
    assert len(tried) == 3


def test_without_test_packets_there_is_no_answer():
    assert largest_size(lambda size: False, 9000) is None
