"""Poses as the rc_visard's API writes them: a position in metres and a quaternion."""

from typing import Any

from werkzeug.exceptions import BadRequest

from gvsp_server.sources.room.bounds import RIG_BOUNDS_M
from gvsp_server.sources.room.motion import looking_at
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.web.schemas import NUMBER, Schema, closed_record, record
from gvsp_server.web.sim.validation import validated, within


def _each(axes: str, schema: Schema) -> dict[str, Any]:
    return dict.fromkeys(axes, schema)


_MODERATE = within((-1e6, 1e6), NUMBER)
_POSITION = closed_record(optional=None, **{axis: within(limits, NUMBER) for axis, limits in RIG_BOUNDS_M.items()})
_ZERO_QUATERNION = record(**_each("xyzw", within((0, 0), NUMBER)))
ORIENTATION = closed_record(**_each("xyzw", _MODERATE)) | {"not": _ZERO_QUATERNION}
_ORIENTED = closed_record(position=_POSITION, orientation=ORIENTATION)
_AIMED = closed_record(position=_POSITION, look_at=closed_record(**_each("xyz", _MODERATE)))

VECTOR = closed_record(**_each("xyz", NUMBER))
POSE = closed_record(position=VECTOR, orientation=closed_record(**_each("xyzw", NUMBER)))
WANTED_POSE: Schema = {
    "oneOf": [_AIMED, _ORIENTED],
    "example": {"position": {"x": 0.3, "y": 0.8, "z": 1.7}, "look_at": {"x": 0.33, "y": 1.2, "z": 0.78}},
}


def vector_to_json(vector: Floats) -> dict[str, float]:
    return dict(zip("xyz", vector.tolist(), strict=True))


def pose_to_json(pose: Pose) -> dict[str, Any]:
    return {
        "position": vector_to_json(pose.translation_m),
        "orientation": dict(zip("xyzw", pose.quaternion.tolist(), strict=True)),
    }


def pose_from_json(body: dict[str, Any]) -> Pose:
    if ("orientation" in body) == ("look_at" in body):
        raise BadRequest("a pose has a position, and either an orientation or look_at")
    given = validated(body, _AIMED if "look_at" in body else _ORIENTED, "pose")
    position_m = [given["position"][axis] for axis in "xyz"]
    try:
        if "look_at" in given:
            return looking_at([given["look_at"][axis] for axis in "xyz"], from_m=position_m)
        return Pose.from_quaternion([given["orientation"][axis] for axis in "xyzw"], position_m)
    except ValueError as error:
        raise BadRequest(str(error)) from error
