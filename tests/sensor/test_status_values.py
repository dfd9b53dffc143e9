from gvsp_server.sensor.status_values import AFTER_A_FAILURE, STATUS_VALUES
from gvsp_server.sensor.stereo_calibration.messages import StateChange
from tests.waiting import wait_until

ONLY_AFTER_A_LOOK = {"error", "squares_left", "squares_right"}


def test_each_status_value_that_a_node_reports_has_its_meaning_and_no_other_does(running):
    sensor, _ = running("pattern", max_fps=5)
    sensor.calibration.change_state(StateChange("mono"))
    wait_until(lambda: "exp" in sensor.camera.status())
    for name, node in sensor.nodes.items():
        assert node.status().keys() == STATUS_VALUES.get(name, {}).keys() - ONLY_AFTER_A_LOOK, name
    sensor.matching.stage.health.fail("a mishap")
    assert sensor.matching.failure_status().keys() == AFTER_A_FAILURE.keys()
