import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.sensor.dynamics.states import Event, States

RUNNING = "START INS_READY"
WITH_SLAM = "START_SLAM INS_READY SLAM_READY"


def after(events, states=None):
    """The states at the end, and those of each node on the way."""
    states, dynamics, slam = states or States(), [], []
    for event in events.split():
        path = states.path(Event[event])
        states, dynamics, slam = path.end, [*dynamics, *path.dynamics], [*slam, *path.slam]
    return states, " ".join(dynamics), " ".join(slam)


@pytest.mark.parametrize(
    ("before", "events", "dynamics", "slam"),
    [
        ("", RUNNING, "WAITING_FOR_INS RUNNING", ""),
        ("", WITH_SLAM, "WAITING_FOR_INS_AND_SLAM WAITING_FOR_SLAM RUNNING_WITH_SLAM", "WAITING_FOR_DATA RUNNING"),
        (RUNNING, "START_SLAM SLAM_READY", "WAITING_FOR_SLAM RUNNING_WITH_SLAM", "WAITING_FOR_DATA RUNNING"),
        (RUNNING, "STOP", "STOPPING IDLE", ""),
        (WITH_SLAM, "STOP", "STOPPING IDLE", "HALTED"),
        (WITH_SLAM, "STOP_SLAM RESET_SLAM", "RUNNING", "HALTED RESETTING IDLE"),
        (WITH_SLAM, "STOP_SLAM START_SLAM", "RUNNING WAITING_FOR_SLAM", "HALTED RESTARTING WAITING_FOR_DATA"),
        (WITH_SLAM, "SLAM_HALTED", "RUNNING", "HALTED"),
        (WITH_SLAM, "SLAM_RECOVERS SLAM_READY", "", "RESTARTING WAITING_FOR_DATA RUNNING"),
        (WITH_SLAM, "SLAM_FAILED STOP", "FATAL STOPPING IDLE", "FATAL HALTED"),
        (WITH_SLAM, "INS_FAILED", "FATAL", "HALTED"),
    ],
)
def test_the_ways_are_the_manuals(before, events, dynamics, slam):
    assert after(events, after(before)[0])[1:] == (dynamics, slam)


@given(st.lists(st.sampled_from(Event), max_size=30))
def test_whatever_happens_the_nodes_agree_and_a_restart_brings_all_up(events):
    states = States()
    for event in events:
        path = states.path(event)
        if states.dynamics == "FATAL" and event is not Event.STOP:
            assert not (path and path.dynamics)
        elif event in (Event.START, Event.START_SLAM, Event.STOP, Event.STOP_SLAM, Event.RESET_SLAM):
            assert path
        states = path.end if path else states
        assert states.is_slam_on == ("SLAM" in states.dynamics)
        assert states.is_ins_on == (states.dynamics not in ("IDLE", "FATAL"))
        assert states.slam != "RUNNING" or states.dynamics == "RUNNING_WITH_SLAM"
        assert states.slam != "FATAL" or states.dynamics == "FATAL"
        assert after(f"STOP {WITH_SLAM}", states)[0] == States("RUNNING_WITH_SLAM", "RUNNING")
