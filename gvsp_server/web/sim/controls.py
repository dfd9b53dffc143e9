"""The rig's pose and motion, the lighting and the scene. A PUT replaces one of them: what it omits is the default."""

from typing import Any

from werkzeug.exceptions import Conflict

from gvsp_server.sources.room.motion import Motion, Still, Sway, centre_of
from gvsp_server.sources.room.settings import BRIGHTNESS, COLOUR_TEMPERATURE_K, SEED, Lamplight, Place, Scenery
from gvsp_server.sources.room.source import StillBuildingError
from gvsp_server.web.bodies import json_object
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import INTEGER, NUMBER, closed_record, one_of
from gvsp_server.web.sim.poses import POSE, WANTED_POSE, pose_from_json, pose_to_json
from gvsp_server.web.sim.simulator import simulator
from gvsp_server.web.sim.validation import validated, within

ROUTES = Routes("sim")

_SWAY_FIELDS: dict[str, Any] = {
    "reach_m": within((0.0, 0.5), NUMBER) | {"default": Sway.reach_m},
    "turn_rad": within((0.0, 0.5), NUMBER) | {"default": Sway.turn_rad},
}
_WANTED_MOTIONS = {
    "still": closed_record(name=one_of("still")),
    "sway": closed_record(name=one_of("sway"), optional=_SWAY_FIELDS),
}
_MOTION = {"oneOf": [_WANTED_MOTIONS["still"], closed_record(name=one_of("sway"), **_SWAY_FIELDS)]}

_LIGHTING_FIELDS: dict[str, Any] = {
    "brightness": within(BRIGHTNESS, NUMBER) | {"default": Lamplight.brightness},
    "color_temperature_k": within(COLOUR_TEMPERATURE_K, NUMBER) | {"default": Lamplight.colour_temperature_k},
}
_LIGHTING, _WANTED_LIGHTING = closed_record(**_LIGHTING_FIELDS), closed_record(optional=_LIGHTING_FIELDS)

_PLACE, _SEED = one_of(*(place.value for place in Place)), within(SEED, INTEGER) | {"default": Scenery.seed}
_SCENE, _WANTED_SCENE = closed_record(name=_PLACE, seed=_SEED), closed_record(name=_PLACE, optional={"seed": _SEED})


@ROUTES.add("GET", "", response=closed_record(pose=POSE, motion=_MOTION, lighting=_LIGHTING, scene=_SCENE))
def get_state(call: Call) -> Any:
    """Gives pose, motion, lighting and scene at once."""
    settings = simulator(call).settings
    return {
        "pose": pose_to_json(centre_of(settings.motion)),
        "motion": _motion_to_json(settings.motion),
        "lighting": _lighting_to_json(settings.lamplight),
        "scene": _scene_to_json(settings.scenery),
    }


@ROUTES.add("GET", "/pose", response=POSE)
def get_pose(call: Call) -> Any:
    """Gives the left camera's pose in the world, about which its motion moves."""
    return get_state(call)["pose"]


@ROUTES.add("PUT", "/pose", response=POSE, body=WANTED_POSE)
def put_pose(call: Call) -> Any:
    """Carries the rig to a position in the room, with an orientation or upright and looking at a point."""
    source, pose = simulator(call), pose_from_json(json_object())
    source.change_pose(pose)
    return pose_to_json(pose)


@ROUTES.add("GET", "/motion", response=_MOTION)
def get_motion(call: Call) -> Any:
    """Tells how the rig moves about its pose."""
    return get_state(call)["motion"]


@ROUTES.add("PUT", "/motion", response=_MOTION, body={"oneOf": list(_WANTED_MOTIONS.values())})
def put_motion(call: Call) -> Any:
    """Holds the rig still, or lets it sway along and about each axis."""
    source, body = simulator(call), json_object()
    name = validated(body.get("name"), one_of(*_WANTED_MOTIONS), "motion.name")
    given = validated(body, _WANTED_MOTIONS[name], "motion")
    motion = Sway(reach_m=given["reach_m"], turn_rad=given["turn_rad"]) if name == "sway" else Still()
    source.change_motion(motion)
    return _motion_to_json(motion)


@ROUTES.add("GET", "/lighting", response=_LIGHTING)
def get_lighting(call: Call) -> Any:
    """Gives the brightness and the colour of all light but the projector's."""
    return get_state(call)["lighting"]


@ROUTES.add("PUT", "/lighting", response=_LIGHTING, body=_WANTED_LIGHTING)
def put_lighting(call: Call) -> Any:
    """Dims, brightens or tints all light but the projector's."""
    source, given = simulator(call), validated(json_object(), _WANTED_LIGHTING, "lighting")
    lamplight = Lamplight(given["brightness"], given["color_temperature_k"])
    source.change_lamplight(lamplight)
    return _lighting_to_json(lamplight)


@ROUTES.add("GET", "/scene", response=_SCENE)
def get_scene(call: Call) -> Any:
    """Names the scene, and gives the seed of its textures."""
    return get_state(call)["scene"]


@ROUTES.add("PUT", "/scene", response=_SCENE, body=_WANTED_SCENE, refusals={409: "Another scene is being built."})
def put_scene(call: Call) -> Any:
    """Builds a scene, and answers when the camera sees it. The old one is streamed meanwhile."""
    source, given = simulator(call), validated(json_object(), _WANTED_SCENE, "scene")
    scenery = Scenery(Place(given["name"]), given["seed"])
    try:
        source.change_scenery(scenery)
    except StillBuildingError as error:
        raise Conflict(str(error)) from error
    return _scene_to_json(scenery)


def _motion_to_json(motion: Motion) -> dict[str, Any]:
    if isinstance(motion, Sway):
        return {"name": "sway", "reach_m": motion.reach_m, "turn_rad": motion.turn_rad}
    return {"name": "still"}


def _lighting_to_json(lamplight: Lamplight) -> dict[str, Any]:
    return {"brightness": lamplight.brightness, "color_temperature_k": lamplight.colour_temperature_k}


def _scene_to_json(scenery: Scenery) -> dict[str, Any]:
    return {"name": scenery.place.value, "seed": scenery.seed}
