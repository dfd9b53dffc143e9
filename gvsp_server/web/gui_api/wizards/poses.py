"""Converts between the manual's two pose formats, so that the pages need no mathematics of their own."""

from typing import Any

from werkzeug.exceptions import BadRequest

from gvsp_server.sensor.hand_eye.messages import MAX_POSITION, pose_of
from gvsp_server.sensor.services import Orientation, Placement, Position
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.pose_formats import from_xyzabc, to_xyzabc
from gvsp_server.web.bodies import json_object
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import NUMBER, Schema, array_of, closed_record
from gvsp_server.web.sim.validation import validated, within

ROUTES = Routes("gui")

_LENGTHS = {"xyzabc": 6, "quaternion": 7}


def _formats(number: Schema) -> dict[str, Any]:
    return {name: array_of(number) | {"minItems": length, "maxItems": length} for name, length in _LENGTHS.items()}


BOTH_FORMATS = closed_record(**_formats(NUMBER))
_ONE_FORMAT = closed_record(optional=_formats(within((-MAX_POSITION, MAX_POSITION), NUMBER)))


@ROUTES.add("POST", "/wizards/pose", response=BOTH_FORMATS, body=_ONE_FORMAT)
def post_pose(call: Call) -> Any:
    """Takes a pose as xyzabc (mm, degrees) or as quaternion (x, y, z in m, then qx, qy, qz, qw), and gives both."""
    match validated(json_object(), _ONE_FORMAT, "pose"):
        case {"xyzabc": [_, _, _, _, _, _] as numbers, **others} if not others:
            return in_both_formats(from_xyzabc(numbers))
        case {"quaternion": [x, y, z, qx, qy, qz, qw], **others} if not others:
            try:
                return in_both_formats(pose_of(Placement(Position(x, y, z), Orientation(qx, qy, qz, qw))))
            except ValueError as error:
                raise BadRequest(str(error)) from error
    raise BadRequest("a pose is either xyzabc with six numbers, or quaternion with seven")


def in_both_formats(pose: Pose) -> dict[str, list[float]]:
    return {"xyzabc": to_xyzabc(pose).tolist(), "quaternion": [*pose.translation_m.tolist(), *pose.quaternion.tolist()]}
