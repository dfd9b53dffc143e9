"""Whom the port follows, and whom and what it ignores."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gvsp_server.gige.ptp.masters import ForeignMasters
from gvsp_server.protocol.ptp import Announce, split
from tests.gige.ptp.network import ANNOUNCE, SLAVE_ID, SYNC, US, Master, Network, S, announcement, message

CRITERIA = ["priority_1", "clock_class", "accuracy", "variance", "priority_2"]


def announce(network, clock, sequence_ids=(0, 1), *, body=None, **header):
    for sequence_id in sequence_ids:
        network.inject(message(ANNOUNCE, body or announcement(clock), clock=clock, sequence_id=sequence_id, **header))
    return network


@pytest.mark.parametrize("deciding", range(len(CRITERIA)))
def test_each_criterion_outweighs_all_later_ones(deciding):
    better = {CRITERIA[deciding]: 10} | dict.fromkeys(CRITERIA[deciding + 1 :], 200)
    worse = {CRITERIA[deciding]: 11} | dict.fromkeys(CRITERIA[deciding + 1 :], 1)
    assert Network(Master(1, claims=worse), Master(2, claims=better)).run(3).port.data_set.parent == 2


def test_of_equal_grandmasters_the_lower_identity_wins_however_far_away():
    assert Network(Master(2), Master(1, claims={"steps_removed": 9})).run(3).port.data_set.parent == 1


def test_of_two_ways_to_one_grandmaster_the_shorter_wins():
    network = announce(Network(), 1, body=announcement(7, steps_removed=2))
    data_set = announce(network, 2, body=announcement(7, steps_removed=1)).port.data_set
    assert (data_set.parent, data_set.grandmaster) == (2, 7)


def test_a_master_counts_once_it_has_announced_twice_within_four_intervals():
    network = announce(Network(), 1, [0, 0])
    assert network.state == "LISTENING"
    assert announce(network.run(4.1), 1, [1]).state == "LISTENING"
    assert announce(network.run(3.9), 1, [2]).state == "UNCALIBRATED"


def test_a_master_is_given_up_after_three_silent_intervals():
    network = announce(Network(), 1, log_interval=1)
    assert network.port.deadline_ns == 6 * S
    assert network.run(5.99).clock.is_disciplined
    assert (network.run(0.02).state, network.clock.is_disciplined) == ("LISTENING", False)


@pytest.mark.parametrize(
    "oddity",
    [{"domain": 1}, {"flags": 0x100}, {"body": announcement(1, steps_removed=255)}, {"clock": SLAVE_ID}],
    ids=["other domain", "alternate master", "looping", "own identity"],
)
def test_some_announcements_do_not_count(oddity):
    assert announce(Network(), **{"clock": 1} | oddity).state == "LISTENING"


def test_the_next_best_master_takes_over_and_hands_back():
    best, next_best = Master(1), Master(2, offset_ns=3 * S, drift=-50e-6)
    network = Network(best, next_best).run(20)
    assert abs(network.error_ns(best)) < 1 * US
    best.die()
    assert abs(network.run(25).error_ns(next_best)) < 1 * US
    best.mute = set()
    assert abs(network.run(25).error_ns(best)) < 1 * US
    assert network.states == ["LISTENING", *["UNCALIBRATED", "SLAVE"] * 3]


def test_a_flood_of_strangers_does_not_displace_the_master():
    network = Network(Master(1)).run(20)
    for clock in range(100, 600):
        announce(network.run(0.02), clock, [0], body=announcement(clock, priority_1=0))
    assert network.states == ["LISTENING", "UNCALIBRATED", "SLAVE"]


def test_a_full_table_stays_small_and_still_admits_a_better_master():
    masters = ForeignMasters()
    for clock in [*range(100, 200), 1]:
        for sequence_id in (0, 1):
            header, body = split(message(ANNOUNCE, announcement(clock), clock=clock, sequence_id=sequence_id))
            masters.hear(header, Announce.parse(body), 0, "10.77.0.1")
    assert (len(masters), masters.best(0).identity.clock) == (16, 1)


nonsense = st.binary(max_size=80) | st.builds(
    message,
    st.sampled_from([SYNC, SYNC, 1, 2, 8, 9, ANNOUNCE, 13]),
    st.binary(max_size=40) | st.binary(min_size=4, max_size=4).map(lambda seconds: bytes(2) + seconds + bytes(24)),
    clock=st.integers(1, 2),
    sequence_id=st.integers(0, 2),
    log_interval=st.integers(-128, 127),
    flags=st.sampled_from([0, 0x200, 0xFFFF]),
    correction_ns=st.integers(-(2**47), 2**47 - 1),
)


@settings(max_examples=25)
@given(st.lists(nonsense, min_size=10, max_size=40))
def test_the_port_recovers_from_any_datagrams_even_in_its_masters_name(datagrams):
    master = Master(1)
    network = Network(master).run(12)
    for data in datagrams:
        network.run(0.01).inject(data)
        assert 0 <= network.clock.at(network.now_ns) < 2**63
        assert abs(network.port.data_set.offset_ns) < 2**63
    assert network.run(130).state == "SLAVE"  # a false master may claim an interval of 32 s
    assert abs(network.error_ns(master)) < 1 * US
