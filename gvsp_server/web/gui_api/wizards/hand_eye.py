"""For the wizard of the hand-eye calibration."""

import zlib
from dataclasses import asdict
from functools import partial
from typing import Any

from gvsp_server.errors import UserError
from gvsp_server.sensor.camera import StereoCamera
from gvsp_server.sensor.hand_eye.messages import CalibrationReply, pose_of
from gvsp_server.sensor.hand_eye.slots import Slot
from gvsp_server.sensor.stereo_calibration.messages import Overlay
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.room.workcell import MissingError, Workcell
from gvsp_server.vision.hand_eye.problem import FEWEST_VIEWS
from gvsp_server.vision.targets.grid import Grid
from gvsp_server.web.gui_api.wizards.looks import LOOK, PICTURE, QUERY, Look, newest_look, picture
from gvsp_server.web.gui_api.wizards.poses import ALL_FORMATS, in_all_formats
from gvsp_server.web.routes import Call, Routes, find
from gvsp_server.web.schemas import BOOLEAN, INTEGER, OBJECT, array_of, record

ROUTES = Routes("gui")

_SLOT = record(slot=INTEGER, pose=ALL_FORMATS, overexposed=BOOLEAN, image_id=INTEGER)
_STATE = record(
    is_licensed=BOOLEAN,
    is_simulated=BOOLEAN,
    fewest_poses=INTEGER,
    parameters=OBJECT,
    slots=array_of(_SLOT),
    optional={"saved": OBJECT, "robot": OBJECT},
)


@ROUTES.add("GET", "/wizards/hand_eye", response=_STATE)
def get_state(call: Call) -> Any:
    """Gives the stored poses, the saved calibration, and the simulated robot if it is set up with a grid."""
    sensor = call.system.sensor
    node, source = sensor.hand_eye, sensor.source
    state = {
        "is_licensed": sensor.is_licensed(node),
        "is_simulated": isinstance(source, RoomSource),
        "fewest_poses": FEWEST_VIEWS,
        "parameters": dict(node.values),
        "slots": [_slot_to_json(number, slot) for number, slot in sorted(node.slots.items())],
        "saved": _calibration_to_json(node.saved),
        "robot": _robot_to_json(source.workcell) if isinstance(source, RoomSource) else None,
    }
    return {name: value for name, value in state.items() if value is not None}


@ROUTES.add("GET", "/wizards/hand_eye/images/{slot}", response=PICTURE)
def get_image(call: Call, slot: str) -> Any:
    """Gives the image that is stored in a slot, with the grid that was detected in it."""
    slots = {str(number): stored for number, stored in call.system.sensor.hand_eye.slots.items()}
    found = find("filled slot", slot, slots)
    return picture(found.image, asdict(Overlay.of(found.grid)))


@ROUTES.add("POST", "/wizards/hand_eye/look", response=LOOK, query=QUERY)
def post_look(call: Call) -> Any:
    """Looks for the grid as set_pose would, and stores nothing. The answer is empty if there is no new look yet."""
    sensor = call.system.sensor
    return newest_look(sensor, sensor.hand_eye, partial(_look, sensor.camera))


def _look(camera: StereoCamera) -> Look:
    try:
        # The looks follow each other, so automatic exposure settles over several of them.
        image = camera.pairs.snapshots.take(camera.stage, with_right=False, most_exposures=1).left
    except UserError as error:
        return {"problem": str(error), "pictures": []}
    grid = Grid().detect(image)
    problem = "" if grid.found else f"the grid is not detected: {grid.problem}"
    return {"problem": problem, "pictures": [picture(image, asdict(Overlay.of(grid)))]}


def _slot_to_json(number: int, slot: Slot) -> dict[str, Any]:
    return {
        "slot": number,
        "pose": in_all_formats(pose_of(slot.pose)),
        "overexposed": bool(slot.grid.overexposed),
        "image_id": zlib.crc32(slot.grid.pixels.tobytes()),
    }


def _calibration_to_json(saved: CalibrationReply | None) -> dict[str, Any] | None:
    return asdict(saved) | {"pose": in_all_formats(pose_of(saved.pose))} if saved else None


def _robot_to_json(cell: Workcell) -> dict[str, Any] | None:
    try:
        robot, _ = cell.robot(), cell.grid()
    except MissingError:
        return None
    return {
        "robot_mounted": robot.is_camera_on_flange,
        "tcp_rotation_axis": robot.rotation_axis,
        "mounting": in_all_formats(robot.mounting),
    }
