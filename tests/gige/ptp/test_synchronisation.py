"""How well the clock follows, scored against the simulated master's true time."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.gige.ptp.network import DELAY_RESP, MS, SYNC, US, Link, Master, Network, S, message, timestamp


@pytest.mark.parametrize("is_two_step", [True, False])
@pytest.mark.parametrize("residence_ns", [0, 3 * MS])
def test_a_clock_five_seconds_off_steps_once_onto_the_masters_time(is_two_step, residence_ns):
    master = Master(drift=80e-6, is_two_step=is_two_step)
    network = Network(master, link=Link(delay_ns=700 * US, residence_ns=residence_ns)).run(15)
    assert network.states == ["LISTENING", "UNCALIBRATED", "SLAVE"]
    assert max(network.errors_ns(master, 20)) < 1 * US
    assert len(network.steps) == 1
    assert network.port.data_set.path_delay_ns == pytest.approx(700 * US, abs=1 * US)
    assert network.port.data_set.servo == "Locked"


@settings(max_examples=20)
@given(drift=st.floats(-200e-6, 200e-6), offset_s=st.integers(-(10**9), 10**9), seed=st.integers(0, 1000))
def test_the_offset_stays_under_100_us_despite_jitter_loss_and_congestion(drift, offset_s, seed):
    master = Master(offset_ns=offset_s * S, drift=drift)
    network = Network(master, link=Link(jitter_ns=20 * US, loss=0.03, congestion=0.15), seed=seed).run(45)
    assert np.percentile(network.errors_ns(master, 60), 95) < 100 * US


def test_a_clock_that_is_nearly_right_is_slewed_and_not_stepped():
    master = Master(offset_ns=5 * S + 800 * US)
    network = Network(master).run(20)
    assert (network.state, network.steps) == ("SLAVE", [])
    assert abs(network.error_ns(master)) < 1 * US


def test_a_small_jump_of_the_master_is_slewed_out_at_no_more_than_a_millisecond_a_second():
    master = Master()
    network = Network(master).run(40)
    master.offset_ns -= 4 * MS
    assert network.run(2).port.data_set.offset_ns == pytest.approx(4 * MS, rel=0.01)
    readings_ns = [network.run(0.1).clock.at(network.now_ns) for _ in range(600)]
    assert all(abs(after - before - 100 * MS) <= 100 * US for before, after in pairwise(readings_ns))
    assert abs(network.error_ns(master)) < 1 * US
    assert len(network.steps) == 1


@pytest.mark.parametrize("jump_ns", [37 * S, -20 * MS])
def test_a_master_whose_clock_is_set_is_calibrated_to_anew(jump_ns):
    master = Master()
    network = Network(master).run(20)
    master.offset_ns += jump_ns
    assert network.run(20).states[2:] == ["SLAVE", "UNCALIBRATED", "SLAVE"]
    assert abs(network.error_ns(master)) < 1 * US


def test_the_clock_follows_a_change_of_frequency():
    master = Master()
    network = Network(master).run(40)
    master.drift, master.offset_ns = 5e-6, -200 * US  # with no jump at 40 s
    assert max(network.errors_ns(master, 40)) < 100 * US
    assert abs(network.error_ns(master)) < 1 * US


@pytest.mark.parametrize("wrong_ns", [-3 * S, -2 * MS, 2 * MS, 3 * S, 2**47 * S])
def test_one_wrong_sync_does_not_move_the_clock(wrong_ns):
    master = Master()
    network = Network(master).run(30)
    network.inject(message(SYNC, timestamp(master.at(network.now_ns) + wrong_ns)))
    assert max(network.errors_ns(master, 10)) < 1 * US
    assert network.states == ["LISTENING", "UNCALIBRATED", "SLAVE"]


def test_without_a_master_the_clock_keeps_the_frequency_it_has_learnt():
    master = Master(drift=100e-6)
    network = Network(master, link=Link(jitter_ns=5 * US)).run(60)
    master.die()
    assert (network.run(100).state, network.port.data_set.servo) == ("LISTENING", "Holdover")
    assert abs(network.error_ns(master)) < 100 * US  # 10 ms without it


def test_a_master_that_answers_no_delay_request_is_not_followed():
    network = Network(Master(mute={DELAY_RESP})).run(30)
    assert (network.state, network.steps) == ("UNCALIBRATED", [])


def test_answers_to_other_slaves_are_not_taken_for_ours():
    master = Master(mute={DELAY_RESP})
    network = Network(master)
    for _ in range(60):
        body = timestamp(master.at(network.run(0.5).now_ns)) + bytes(range(10))
        network.inject(message(DELAY_RESP, body, sequence_id=len(network.requests)))
    assert (network.state, network.port.data_set.path_delay_ns) == ("UNCALIBRATED", 0)


def test_a_master_that_stops_sending_syncs_is_no_longer_claimed_to_be_followed():
    master = Master()
    network = Network(master).run(20)
    master.mute = {SYNC}
    assert network.run(20).states[2:] == ["SLAVE", "UNCALIBRATED"]


@pytest.mark.parametrize(("log_interval", "per_s"), [(-3, 8), (0, 1), (1, 0.5), (-128, 16), (127, 1)])
def test_delay_requests_come_at_the_rate_that_the_master_asks_for_within_reason(log_interval, per_s):
    network = Network(Master(log_delay_interval=log_interval)).run(10)
    network.requests.clear()
    assert len(network.run(150 / per_s).requests) == pytest.approx(150, rel=0.15)


def test_the_offsets_mean_and_deviation_are_those_of_the_links_jitter():
    network = Network(Master(), link=Link(jitter_ns=40 * US)).run(60)
    offsets_ns = [network.run(1).port.data_set.offset_ns for _ in range(32)]  # one Sync a second
    data_set = network.port.data_set
    assert data_set.offset_mean_ns == pytest.approx(np.mean(offsets_ns), abs=1)
    assert data_set.offset_deviation_ns == pytest.approx(np.std(offsets_ns), abs=1)
    assert data_set.offset_deviation_ns == pytest.approx(40 * US, rel=0.5)


def test_the_address_and_the_statistics_go_with_the_master():
    best, spare = Master(clock=1), Master(clock=2)
    network = Network(best, spare, link=Link(jitter_ns=40 * US)).run(30)
    assert network.port.data_set.master_ip == "10.77.0.1"
    best.die()
    assert network.run(30).port.data_set.master_ip == "10.77.0.2"
    spare.die()
    data_set = network.run(30).port.data_set
    assert (data_set.master_ip, data_set.offset_mean_ns, data_set.offset_deviation_ns) == ("", 0, 0)
