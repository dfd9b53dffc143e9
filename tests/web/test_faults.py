import pytest

PATH = "/sim/faults"


def patch(api, body):
    return api.request("PATCH", PATH, body).json()


def test_patch_keeps_the_other_faults_and_put_and_delete_lift_them(offline):
    offline.put(PATH, {"loss": 0.5, "lose_packets": [0, -1]})
    assert patch(offline, {"mtu": 900}).items() >= {"loss": 0.5, "lose_packets": [0, -1], "mtu": 900}.items()
    assert offline.put(PATH, {"seed": 2}).items() >= {"loss": 0.0, "mtu": 0, "seed": 2}.items()
    assert offline.put(PATH, offline.get(PATH))["seed"] == 2
    assert offline.request("DELETE", PATH).json()["seed"] == 0


@pytest.mark.parametrize(
    ("body", "cause"),
    [({"loss": 2}, "from 0 to 1"), ({"self": 1}, "no fault 'self'"), ({"mtu": "9"}, "whole number"), ([], "object")],
)
def test_a_wrong_fault_is_refused_and_changes_nothing(offline, body, cause):
    before = offline.put(PATH, {"loss": 0.5})
    assert cause in offline.put(PATH, body, 400)["message"]
    assert cause in patch(offline, body)["message"]
    assert offline.get(PATH) == before


def test_only_the_simulator_answers_while_the_cable_is_pulled(offline):
    offline.put(PATH, {"unplugged": True})
    assert "the cable is pulled" in offline.get("/v1/system", 503)["message"]
    offline.request("DELETE", PATH)
    assert offline.get("/v1/system")["serial"]


def test_an_incident_is_counted_and_needs_a_device_that_is_up(api, offline):
    jump = {"name": "clock_jump", "seconds": 86_400}
    assert "down" in offline.post(f"{PATH}/incidents", jump, 409)["message"]
    device = api("--source", "pattern", "--size", "64x48")
    before_s = device.get("/v1/system")["time"]
    assert device.post(f"{PATH}/incidents", jump)["clock_jumps"] == 1
    assert 86_400 <= device.get("/v1/system")["time"] - before_s < 86_500
    assert "takes no seconds" in device.post(f"{PATH}/incidents", jump | {"name": "reboot"}, 400)["message"]
