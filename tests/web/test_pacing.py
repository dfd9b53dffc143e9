import pytest

from gvsp_server.web.pacing import paced


@pytest.mark.parametrize(("is_streaming", "least_s", "most_s"), [(True, 1.2, 2.0), (False, 0, 0)])
def test_long_work_rests_most_of_the_time_but_only_beside_a_stream(is_streaming, least_s, most_s):
    done, rests_s = [], []
    for item in paced(range(1500), lambda: is_streaming, lambda: len(done) * 0.0003, rests_s.append):
        done.append(item)
    assert done == list(range(1500))
    assert least_s <= sum(rests_s) <= most_s
