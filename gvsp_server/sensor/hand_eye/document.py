"""A calibration as JSON, for the state folder and for backups. It has the members of `get_calibration`."""

import reprlib
from dataclasses import asdict
from typing import Any

from gvsp_server.sensor.hand_eye.messages import CalibrationReply, Tag, pose_of
from gvsp_server.sensor.services import Orientation, Placement, Position

FILE, FORMAT = "hand_eye.json", 1

MAX_TAGS, MAX_ID_LENGTH = 256, 64


def to_document(calibration: CalibrationReply) -> dict[str, Any]:
    members = asdict(calibration) | {"tags": [asdict(tag) for tag in calibration.tags]}
    return {name: value for name, value in members.items() if name not in ("success", "status", "message")}


def from_document(document: object) -> CalibrationReply:
    """Raises `ValueError` with the cause."""
    tags = _member(document, "tags", list)
    if len(tags) > MAX_TAGS or any(len(_member(tag, "id", str)) > MAX_ID_LENGTH for tag in tags):
        raise ValueError(f"a calibration has up to {MAX_TAGS} tags, with IDs of up to {MAX_ID_LENGTH} characters")
    return CalibrationReply(
        True,
        0,
        "this is the saved calibration",
        _placement(document),
        error=_number(document, "error"),
        translation_error_meter=_number(document, "translation_error_meter"),
        rotation_error_degree=_number(document, "rotation_error_degree"),
        robot_mounted=_member(document, "robot_mounted", bool),
        tags=tuple(Tag(_member(tag, "id", str), _placement(tag), _number(tag, "size")) for tag in tags),
    )


def _placement(holder: object) -> Placement:
    position, orientation = (_member(_member(holder, "pose", dict), name, dict) for name in ("position", "orientation"))
    placement = Placement(
        Position(*(_number(position, axis) for axis in "xyz")),
        Orientation(*(_number(orientation, axis) for axis in "xyzw")),
    )
    pose_of(placement)
    return placement


def _number(holder: object, name: str) -> float:
    number = _member(holder, name, float, int)
    if not abs(number) < 1e308:
        raise ValueError(f"{name} is not a finite number")
    return float(number)


def _member(holder: object, name: str, *kinds: type) -> Any:
    if not isinstance(holder, dict) or name not in holder:
        raise ValueError(f"{name} is missing")
    if type(holder[name]) not in kinds:
        raise ValueError(f"{name} cannot be {reprlib.repr(holder[name])}")
    return holder[name]
