"""Motions as the API writes them."""

from typing import Any

from gvsp_server.sources.room.motion import MOTIONS, Motion, Sway
from gvsp_server.sources.room.paths import Replay
from gvsp_server.web.schemas import NUMBER, Schema, closed_record, one_of
from gvsp_server.web.sim.validation import validated, within


def _settings(motion: Motion) -> dict[str, float]:
    return {"reach_m": motion.reach_m, "turn_rad": motion.turn_rad} if isinstance(motion, Sway) else {}


def _fields(motion: Motion) -> dict[str, Any]:
    return {name: within((0.0, 0.5), NUMBER) | {"default": value} for name, value in _settings(motion).items()}


_WANTED = {name: closed_record(name=one_of(name), optional=_fields(motion)) for name, motion in MOTIONS.items()}
_NAMES = {type(motion): name for name, motion in MOTIONS.items()}

WANTED_MOTION: Schema = {"oneOf": list(_WANTED.values())}
MOTION: Schema = {
    "oneOf": [
        *(closed_record(name=one_of(name), **_fields(motion)) for name, motion in MOTIONS.items()),
        closed_record(name=one_of("trajectory"), duration_s=NUMBER),
    ]
}


def motion_to_json(motion: Motion) -> dict[str, Any]:
    if isinstance(motion, Replay):
        return {"name": "trajectory", "duration_s": motion.duration_s}
    return {"name": _NAMES.get(type(motion), "still"), **_settings(motion)}


def motion_from_json(body: dict[str, Any]) -> Motion:
    name = validated(body.get("name"), one_of(*MOTIONS), "motion.name")
    given = validated(body, _WANTED[name], "motion")
    return type(MOTIONS[name])(**{field: given[field] for field in _settings(MOTIONS[name])})
