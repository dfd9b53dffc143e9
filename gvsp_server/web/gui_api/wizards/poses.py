"""Converts between the formats in which robots show a pose, so that the pages need no mathematics of their own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from werkzeug.exceptions import BadRequest

from gvsp_server.sensor.hand_eye.messages import MAX_POSITION, pose_of
from gvsp_server.sensor.services import Orientation, Placement, Position
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.pose_formats import from_xyzabc, to_xyzabc
from gvsp_server.web.bodies import json_object
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import NUMBER, Schema, array_of, closed_record
from gvsp_server.web.sim.validation import validated, within

ROUTES = Routes("gui")


@dataclass(frozen=True)
class _Format:
    read: Callable[[Floats], Pose]
    write: Callable[[Pose], Floats]
    order: Sequence[int]
    """Which of those functions' numbers stands in each of the format's places."""
    lengths_per_metre: int = 1
    """Unless the functions have the format's unit already."""

    def pose(self, given: Sequence[float]) -> Pose:
        return self.read(np.array(given)[np.argsort(self.order)] / self._units)

    def numbers(self, pose: Pose) -> list[float]:
        return [float(number) for number in (self.write(pose) * self._units)[list(self.order)]]

    @property
    def _units(self) -> Floats:
        return np.where(np.arange(len(self.order)) < 3, self.lengths_per_metre, 1.0)


def _from_quaternion(numbers: Floats) -> Pose:
    return pose_of(Placement(Position(*numbers[:3]), Orientation(*numbers[3:])))


def _to_quaternion(pose: Pose) -> Floats:
    return np.append(pose.translation_m, pose.quaternion)


_FORMATS = {
    "xyzabc": _Format(from_xyzabc, to_xyzabc, range(6)),
    "xyzrpy": _Format(from_xyzabc, to_xyzabc, (0, 1, 2, 5, 4, 3)),
    "rotation_vector": _Format(
        lambda numbers: Pose.from_rotation_vector(numbers[3:], numbers[:3]),
        lambda pose: np.append(pose.translation_m, pose.rotation_vector),
        range(6),
        1000,
    ),
    "quaternion": _Format(_from_quaternion, _to_quaternion, range(7)),
    "quaternion_wxyz": _Format(_from_quaternion, _to_quaternion, (0, 1, 2, 6, 3, 4, 5), 1000),
}


def _schemas(number: Schema) -> dict[str, Any]:
    lengths = {name: len(form.order) for name, form in _FORMATS.items()}
    return {name: array_of(number) | {"minItems": length, "maxItems": length} for name, length in lengths.items()}


ALL_FORMATS = closed_record(**_schemas(NUMBER))
_ONE_FORMAT = closed_record(optional=_schemas(within((-MAX_POSITION, MAX_POSITION), NUMBER)))


@ROUTES.add("POST", "/wizards/pose", response=ALL_FORMATS, body=_ONE_FORMAT)
def post_pose(call: Call) -> Any:
    """Takes a pose in one format, and gives it in all. Positions are in mm, but those of `quaternion` in m."""
    match list(validated(json_object(), _ONE_FORMAT, "pose").items()):
        case [(name, numbers)] if len(numbers) == len(_FORMATS[name].order):
            try:
                return in_all_formats(_FORMATS[name].pose(numbers))
            except ValueError as error:
                raise BadRequest(str(error)) from error
    raise BadRequest(f"a pose has one of {', '.join(_FORMATS)}, with six numbers, or seven for a quaternion")


def in_all_formats(pose: Pose) -> dict[str, list[float]]:
    return {name: form.numbers(pose) for name, form in _FORMATS.items()}
