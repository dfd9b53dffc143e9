"""For the wizard of the camera calibration."""

from dataclasses import asdict
from functools import partial
from typing import Any

from werkzeug.exceptions import NotFound

from gvsp_server.sensor.stereo_calibration.node import CameraCalibration
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.web.gui_api.wizards.looks import LOOK, QUERY, Look, newest_look, picture
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import BOOLEAN, OBJECT, record

ROUTES = Routes("gui")

_STATE = record(is_stereo=BOOLEAN, is_licensed=BOOLEAN, is_simulated=BOOLEAN, status=OBJECT)


@ROUTES.add("GET", "/wizards/camera", response=_STATE)
def get_state(call: Call) -> Any:
    """Tells whether the camera can be calibrated, and how far that has come."""
    sensor = call.system.sensor
    node = sensor.calibration
    return {
        "is_stereo": node is not None,
        "is_licensed": node is not None and sensor.is_licensed(node),
        "is_simulated": isinstance(sensor.source, RoomSource),
        "status": node.idle_status() if node else {},
    }


@ROUTES.add("POST", "/wizards/camera/look", response=LOOK, query=QUERY)
def post_look(call: Call) -> Any:
    """Does look_for_grid, and adds the raw images. The answer is empty if there is no new look yet."""
    sensor = call.system.sensor
    if (node := sensor.calibration) is None:
        raise NotFound("the source has one camera, so there is no stereo calibration")
    return newest_look(sensor, node, partial(_look, node))


def _look(node: CameraCalibration) -> Look:
    seen, images = node.look()
    progress = asdict(seen)
    overlays = progress.pop("left"), progress.pop("right")
    pictures = [picture(image, overlay) for image, overlay in zip(images, overlays, strict=False) if overlay]
    return {"problem": progress.pop("problem"), "pictures": pictures, "progress": progress}
