"""What calibration needs: the grid and tags, the robot, and a knock that spoils the factory's calibration."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from werkzeug.exceptions import BadRequest, NotFound

from gvsp_server.sources.room.knock import SHIFT_M, TURN_DEG, ZOOM, Knock
from gvsp_server.sources.room.plates import SIDE_M, GridPrint, Plate, TagPrint
from gvsp_server.sources.room.robot import Robot
from gvsp_server.sources.room.workcell import REACH_M, Anchor, MissingError, Workcell
from gvsp_server.vision.pose import Pose
from gvsp_server.web.bodies import json_object
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import BOOLEAN, INTEGER, NUMBER, STRING, Schema, array_of, closed_record, one_of
from gvsp_server.web.sim.poses import ORIENTATION, POSE, pose_to_json
from gvsp_server.web.sim.simulator import simulator
from gvsp_server.web.sim.validation import validated, validated_query, within

ROUTES = Routes("sim")

MAX_POSES = 64


def _parts(names: tuple[str, ...], limits: tuple[float, float], default: float) -> Schema:
    parts = dict.fromkeys(names, within(limits, NUMBER) | {"default": default})
    return closed_record(optional=parts) | {"default": dict.fromkeys(names, default)}


_XYZ, _SIDES = ("x", "y", "z"), ("left", "right")
_KNOCK_PARTS = {"turn_deg": (_XYZ, TURN_DEG, 0.0), "shift_m": (_XYZ, SHIFT_M, 0.0), "zoom": (_SIDES, ZOOM, 1.0)}
_KNOCK = closed_record(optional={name: _parts(*parts) for name, parts in _KNOCK_PARTS.items()})

_POSITION = closed_record(optional=None, **dict.fromkeys(_XYZ, within((-REACH_M, REACH_M), NUMBER)))
_WANTED_POSE = closed_record(position=_POSITION, optional={"orientation": ORIENTATION})
_FRAME = {"frame": one_of(*(anchor.value for anchor in Anchor)) | {"default": Anchor.CAMERA.value}}
_SIDE = within(SIDE_M, NUMBER)
_GRID = closed_record(pose=POSE, frame=STRING, width_m=NUMBER, height_m=NUMBER)
_AIMED_GRID = closed_record(pose=POSE, frame=STRING, width_m=NUMBER, height_m=NUMBER, missed=array_of(INTEGER))
_WANTED_GRID = closed_record(
    pose=_WANTED_POSE, optional=_FRAME | {"width_m": _SIDE | {"default": GridPrint.width_m}, "height_m": _SIDE}
)
_TAG = closed_record(pose=POSE, frame=STRING, id=STRING, size_m=NUMBER)
_WANTED_TAG = closed_record(pose=_WANTED_POSE, optional=_FRAME | {"size_m": _SIDE | {"default": TagPrint.size_m}})
_WANTED_ROBOT = closed_record(
    optional={
        "robot_mounted": BOOLEAN | {"default": True},
        "mounting": _WANTED_POSE,
        "tcp_rotation_axis": within((-1, 2), INTEGER) | {"default": -1},
        "tcp_offset": within((-10.0, 10.0), NUMBER),
        "follow": BOOLEAN | {"default": False},
    }
)
_ROBOT = closed_record(
    robot_mounted=BOOLEAN, mounting=POSE, tcp_rotation_axis=INTEGER, tcp_offset=NUMBER, follow=BOOLEAN, flange=POSE
)
_POSES = closed_record(poses=array_of(POSE))
_WANTED_POSES = closed_record(optional={"poses": array_of(_WANTED_POSE) | {"maxItems": MAX_POSES}})
_NOTHING = closed_record()


@ROUTES.add("GET", "/knock", response=_KNOCK)
def get_knock(call: Call) -> Any:
    """Tells how the rig differs from the factory's calibration."""
    knock = simulator(call).settings.knock
    return {name: dict(zip(parts, getattr(knock, name), strict=True)) for name, (parts, *_) in _KNOCK_PARTS.items()}


@ROUTES.add("PUT", "/knock", response=_KNOCK, body=_KNOCK)
def put_knock(call: Call) -> Any:
    """Turns and shifts the right camera, and scales the focal lengths, from how they left the factory."""
    source, given = simulator(call), validated(json_object(), _KNOCK, "knock")
    source.change_knock(Knock(*(tuple(given[name][part] for part in row[0]) for name, row in _KNOCK_PARTS.items())))
    return get_knock(call)


@ROUTES.add("GET", "/grid", response=_GRID, query=_FRAME)
def get_grid(call: Call) -> Any:
    """Gives the calibration grid's size and true pose."""
    with _workcell(call) as cell:
        return _plate_to_json(cell, cell.grid(), validated_query(_FRAME)["frame"])


@ROUTES.add("PUT", "/grid", response=_GRID, body=_WANTED_GRID)
def put_grid(call: Call) -> Any:
    """Puts the calibration grid into the scene. Without an orientation it has that of the frame."""
    with _workcell(call) as cell:
        given = validated(json_object(), _WANTED_GRID, "grid")
        cell.place(GridPrint.of(given["width_m"], given.get("height_m")), _pose(given["pose"]), Anchor(given["frame"]))
        return _plate_to_json(cell, cell.grid(), given["frame"])


@ROUTES.add("DELETE", "/grid", response=_NOTHING)
def delete_grid(call: Call) -> Any:
    """Takes the calibration grid away."""
    simulator(call).workcell.remove(None)
    return {}


@ROUTES.add("GET", "/tags", response=array_of(_TAG), query=_FRAME)
def get_tags(call: Call) -> Any:
    """Gives the AprilTags' sizes and true poses."""
    with _workcell(call) as cell:
        frame = validated_query(_FRAME)["frame"]
        return [_plate_to_json(cell, plate, frame) for plate in cell.plates() if isinstance(plate.print, TagPrint)]


@ROUTES.add("PUT", "/tags/{tag}", response=_TAG, body=_WANTED_TAG)
def put_tag(call: Call, tag: str) -> Any:
    """Puts an AprilTag such as 36h11_5 into the scene."""
    with _workcell(call) as cell:
        given = validated(json_object(), _WANTED_TAG, "tag")
        plate = cell.place(TagPrint(tag, given["size_m"]), _pose(given["pose"]), Anchor(given["frame"]))
        return _plate_to_json(cell, plate, given["frame"])


@ROUTES.add("DELETE", "/tags/{tag}", response=_NOTHING)
def delete_tag(call: Call, tag: str) -> Any:
    """Takes an AprilTag away."""
    with _workcell(call) as cell:
        cell.remove(TagPrint(tag).id)
    return {}


@ROUTES.add("GET", "/robot", response=_ROBOT)
def get_robot(call: Call) -> Any:
    """Gives the true mounting, the values that its calibration needs, and the flange's pose."""
    with _workcell(call) as cell:
        robot = cell.robot()
        return {
            "robot_mounted": robot.is_camera_on_flange,
            "mounting": pose_to_json(robot.mounting),
            "tcp_rotation_axis": robot.rotation_axis,
            "tcp_offset": cell.tcp_offset_m(),
            "follow": robot.follows,
            "flange": pose_to_json(robot.base_from_flange),
        }


@ROUTES.add("PUT", "/robot", response=_ROBOT, body=_WANTED_ROBOT)
def put_robot(call: Call) -> Any:
    """Sets up a robot that carries the camera or the grid, with the grid in view."""
    with _workcell(call) as cell:
        given = validated(json_object(), _WANTED_ROBOT, "robot")
        robot = Robot.at_home(
            is_camera_on_flange=given["robot_mounted"],
            mounting=_pose(given["mounting"]) if "mounting" in given else None,
            rotation_axis=given["tcp_rotation_axis"],
            follows=given["follow"],
        )
        cell.mount(robot.with_tcp_offset(given.get("tcp_offset")))
    return get_robot(call)


@ROUTES.add("DELETE", "/robot", response=_NOTHING)
def delete_robot(call: Call) -> Any:
    """Takes the robot, the grid and the tags away. The rig stays where it is."""
    simulator(call).workcell.clear()
    return {}


@ROUTES.add("PUT", "/robot/flange", response=_ROBOT, body=_WANTED_POSE)
def put_flange(call: Call) -> Any:
    """Moves the flange to a pose in the frame of the robot's base."""
    with _workcell(call) as cell:
        cell.move(_pose(validated(json_object(), _WANTED_POSE, "flange")))
    return get_robot(call)


@ROUTES.add("GET", "/robot/views", response=_POSES)
def get_views(call: Call) -> Any:
    """Suggests eight poses of the flange: four close to the grid, and four far from it."""
    with _workcell(call) as cell:
        return {"poses": [pose_to_json(pose) for pose in cell.suggested_poses()]}


@ROUTES.add("PUT", "/robot/aim", response=_AIMED_GRID, body=_WANTED_POSES)
def put_aim(call: Call) -> Any:
    """Puts the grid where the camera looks from these poses of the flange, or from those that it has followed."""
    with _workcell(call) as cell:
        given = validated(json_object(), _WANTED_POSES, "aim")
        missed = cell.aim([_pose(pose) for pose in given["poses"]] if "poses" in given else None)
        return _plate_to_json(cell, cell.grid(), Anchor.ROBOT) | {"missed": missed}


@contextmanager
def _workcell(call: Call) -> Iterator[Workcell]:
    try:
        yield simulator(call).workcell
    except MissingError as error:
        raise NotFound(str(error)) from error
    except ValueError as error:
        raise BadRequest(str(error)) from error


def _pose(given: dict[str, Any]) -> Pose:
    xyzw = [given["orientation"][axis] for axis in "xyzw"] if "orientation" in given else (0, 0, 0, 1)
    return Pose.from_quaternion(xyzw, [given["position"][axis] for axis in _XYZ])


def _plate_to_json(cell: Workcell, plate: Plate, frame: str) -> dict[str, Any]:
    return {"pose": pose_to_json(cell.pose_of(plate, Anchor(frame))), "frame": frame, **vars(plate.print)}
