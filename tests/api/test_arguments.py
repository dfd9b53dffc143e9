"""An argument of the wrong type is refused by its name, at once."""

import numpy as np
import pytest

from gvsp_server import Command, Feature, ImageCamera, RcVisard, UserError
from gvsp_server.api.workcell import WorkcellControls

IMAGE, POSE = np.zeros((48, 64), np.uint8), np.eye(4)
WORKCELL = WorkcellControls(ask=lambda *_: pytest.fail("it has reached the simulation"))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: RcVisard(parameters="x"), "parameters takes a dictionary for each node"),
        (lambda: RcVisard(parameters={"fps": 5}), "parameters takes a dictionary for each node"),
        (lambda: RcVisard(model=["160m"]), "there is no model"),
        (lambda: RcVisard(motion=1), "motion takes a name"),
        (lambda: RcVisard(calibration={"fx": 500}), "calibration takes the path"),
        (lambda: RcVisard(state_dir=True), "state_dir takes the path"),
        (lambda: RcVisard().knock({"yaw": 1}), "no array of numbers"),
        (lambda: ImageCamera(IMAGE, interface=["lo"]), "interface takes a name"),
        (lambda: ImageCamera(IMAGE, pixel_format=IMAGE), "the frame cannot be"),
        (lambda: ImageCamera(IMAGE).push(IMAGE, timeout_s="1"), "timeout_s takes seconds"),
        (lambda: ImageCamera(IMAGE).drain(timeout_s="1"), "timeout_s takes seconds"),
        (lambda: Feature("A", 1, unit=None), "A: unit takes text"),
        (lambda: Feature("A", "a", choices=2), "A: choices must be a list"),
        (lambda: Feature("A", "a", choices=["a", ["b"]]), "is no GenICam name"),
        (lambda: Command("A", print, doc=None), "A: doc takes text"),
        (lambda: WORKCELL.place_grid({"x": 1}), "no array of numbers"),
        (lambda: WORKCELL.place_grid(POSE, width_m="0.3"), "width_m takes a number"),
        (lambda: WORKCELL.place_tag(7, POSE), "tag_id takes a name"),
        (lambda: WORKCELL.mount(tcp_offset_m=[0, 0, 1]), "tcp_offset_m takes a number"),
        (lambda: WORKCELL.aim(3), "poses takes a list"),
    ],
)
def test_it_is_refused(call, words):
    with pytest.raises(UserError, match=words):
        call()
