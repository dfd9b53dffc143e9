import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.errors import UserError
from gvsp_server.gige.faults.injector import DeviceDownError, Incident, Injector
from gvsp_server.gige.faults.settings import DECLARATIONS, Faults, read_faults


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("loss=0.25", {"loss": 0.25}),
        (" loss = 25 %", {"loss": 0.25}),
        ("loss=0,25", {"loss": 0.25}),
        ("refuse-resends", {"refuse_resends": 1.0}),
        ("unplugged", {"unplugged": True}),
        ("unplugged=False", {}),
        ("lose_packets=0, 7,-1", {"lose_packets": (0, 7, -1)}),
        ("clock_jump_s=-1e3", {"clock_jump_s": -1000.0}),
    ],
)
def test_a_flag_is_read_as_people_type_it(text, expected):
    assert read_faults([text]).in_force == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("los=1", "no fault 'los'; did you mean loss"),
        ("loss=5", "loss takes a number from 0 to 1, not 5.0"),
        ("loss=nan", "from 0 to 1, not nan"),
        ("mtu", "mtu needs a value"),
        ("mtu=1500.5", "whole number"),
        ("unplugged=perhaps", "true or false"),
        ("lose_packets=" + "1," * 257, "at most 256 numbers"),
    ],
    ids=lambda text: text[:20],
)
def test_a_wrong_flag_is_refused_with_the_cause(text, message):
    with pytest.raises(UserError, match=message):
        read_faults([text])


@given(st.sampled_from(list(DECLARATIONS)) | st.text(), st.text() | st.from_regex(r"-?[0-9,.e%]{1,9}", fullmatch=True))
def test_any_flag_is_refused_in_one_line_or_keeps_to_its_limits(name, value):
    try:
        faults = read_faults([f"{name}={value}"])
    except UserError as error:
        assert "\n" not in str(error)
    else:
        for key, setting in faults.in_force.items():
            low, high = DECLARATIONS[key].limits
            assert np.all((low <= np.array(setting)) & (np.array(setting) <= high))


def test_a_refused_change_changes_nothing():
    injector = Injector(Faults(mtu=1000))
    with pytest.raises(UserError):
        injector.set(mtu=1200, loss=True)
    assert injector.settings.in_force == {"mtu": 1000}


def test_during_restores_only_what_it_changed():
    injector = Injector(Faults(loss=0.5))
    with injector.during(loss=np.float32(1), lose_packets=np.int64(3)):
        assert injector.settings.in_force == {"loss": 1.0, "lose_packets": (3,)}
        injector.set(mtu=900)
    assert injector.settings.in_force == {"loss": 0.5, "mtu": 900}


def test_a_short_outage_does_not_end_a_long_one_but_clearing_does():
    injector = Injector()
    injector.unplug(3600)
    injector.unplug(0)
    assert injector.is_unplugged
    injector.clear()
    assert not injector.is_unplugged


def test_a_countdown_is_due_once():
    injector = Injector(Faults(reboot_after=3, unplug_after=1))
    assert [injector.count_down() for _ in range(5)] == [[Incident.UNPLUG], [], [Incident.REBOOT], [], []]


def test_an_incident_needs_a_name_a_size_that_suits_it_and_a_device():
    injector = Injector()
    with pytest.raises(UserError, match="there are lose_control, unplug"):
        injector.inject("fire")
    with pytest.raises(UserError, match="reboot takes no seconds"):
        injector.inject("reboot", seconds=1)
    with pytest.raises(UserError, match="from 0 to 3600"):
        injector.inject("unplug", seconds=-1)
    with pytest.raises(DeviceDownError):
        injector.inject("reboot")
