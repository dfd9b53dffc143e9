"""The rig's pose and motion, the lighting and the scene. A PUT replaces one of them: what it omits is the default."""

import io
from typing import Any

from werkzeug.exceptions import BadRequest, Conflict, RequestEntityTooLarge

from gvsp_server.errors import UserError
from gvsp_server.sources.room.motion import centre_of
from gvsp_server.sources.room.paths import Replay
from gvsp_server.sources.room.settings import BRIGHTNESS, COLOUR_TEMPERATURE_K, SEED, Lamplight, Place, Scenery
from gvsp_server.sources.room.source import StillBuildingError
from gvsp_server.sources.text import lines_of
from gvsp_server.sources.tum import parse_tum
from gvsp_server.web.bodies import json_object, uploaded_file
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import INTEGER, NUMBER, closed_record, one_of
from gvsp_server.web.sim.motions import MOTION, WANTED_MOTION, motion_from_json, motion_to_json
from gvsp_server.web.sim.poses import POSE, WANTED_POSE, pose_from_json, pose_to_json
from gvsp_server.web.sim.simulator import simulator
from gvsp_server.web.sim.validation import validated, validated_query, within

ROUTES = Routes("sim")

MAX_TRAJECTORY_BYTES = 16 << 20

_GLIDE = {
    "glide_s": within((0.0, 60.0), NUMBER)
    | {"description": "How long the change takes; 0 is a jump. Without it, the rig glides only while dynamics runs."}
}

_LIGHTING_FIELDS: dict[str, Any] = {
    "brightness": within(BRIGHTNESS, NUMBER) | {"default": Lamplight.brightness},
    "color_temperature_k": within(COLOUR_TEMPERATURE_K, NUMBER) | {"default": Lamplight.colour_temperature_k},
}
_LIGHTING, _WANTED_LIGHTING = closed_record(**_LIGHTING_FIELDS), closed_record(optional=_LIGHTING_FIELDS)

_PLACE, _SEED = one_of(*(place.value for place in Place)), within(SEED, INTEGER) | {"default": Scenery.seed}
_SCENE, _WANTED_SCENE = closed_record(name=_PLACE, seed=_SEED), closed_record(name=_PLACE, optional={"seed": _SEED})


@ROUTES.add("GET", "", response=closed_record(pose=POSE, motion=MOTION, lighting=_LIGHTING, scene=_SCENE))
def get_state(call: Call) -> Any:
    """Gives pose, motion, lighting and scene at once."""
    settings = simulator(call).settings
    return {
        "pose": pose_to_json(centre_of(settings.motion)),
        "motion": motion_to_json(settings.motion),
        "lighting": _lighting_to_json(settings.lamplight),
        "scene": _scene_to_json(settings.scenery),
    }


@ROUTES.add("GET", "/pose", response=POSE)
def get_pose(call: Call) -> Any:
    """Gives the left camera's pose in the world, about which its motion moves or where it begins."""
    return get_state(call)["pose"]


@ROUTES.add("PUT", "/pose", response=POSE, body=WANTED_POSE, query=_GLIDE)
def put_pose(call: Call) -> Any:
    """Carries the rig to a position in the room, with an orientation or upright and looking at a point."""
    source, pose = simulator(call), pose_from_json(json_object())
    source.change_pose(pose, **_timing(call))
    return pose_to_json(pose)


@ROUTES.add("GET", "/motion", response=MOTION)
def get_motion(call: Call) -> Any:
    """Tells how the rig moves."""
    return get_state(call)["motion"]


@ROUTES.add("PUT", "/motion", response=MOTION, body=WANTED_MOTION, query=_GLIDE)
def put_motion(call: Call) -> Any:
    """Holds the rig still, lets it sway about its pose, or sends it round the room."""
    source, motion = simulator(call), motion_from_json(json_object())
    source.change_motion(motion, **_timing(call))
    return motion_to_json(motion)


@ROUTES.add("PUT", "/motion/trajectory", response=MOTION, is_upload=True, query=_GLIDE)
def put_trajectory(call: Call) -> Any:
    """Sends the rig along the left camera's poses in a TUM file."""
    source, data = simulator(call), uploaded_file().read(MAX_TRAJECTORY_BYTES + 1)
    if len(data) > MAX_TRAJECTORY_BYTES:
        raise RequestEntityTooLarge(f"the trajectory is larger than {MAX_TRAJECTORY_BYTES >> 20} MiB; thin it out")
    try:
        motion = Replay.of(parse_tum(lines_of(io.BytesIO(data)), "the trajectory"), "the trajectory")
    except UserError as error:
        raise BadRequest(str(error)) from error
    source.change_motion(motion, **_timing(call))
    return motion_to_json(motion)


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


def _timing(call: Call) -> dict[str, Any]:
    return {"at_s": call.system.sensor.camera.scene_time_s(), "glide_s": validated_query(_GLIDE).get("glide_s")}


def _lighting_to_json(lamplight: Lamplight) -> dict[str, Any]:
    return {"brightness": lamplight.brightness, "color_temperature_k": lamplight.colour_temperature_k}


def _scene_to_json(scenery: Scenery) -> dict[str, Any]:
    return {"name": scenery.place.value, "seed": scenery.seed}
