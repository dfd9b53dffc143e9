"""How large the room is, where in it the rig may be put, and the check of a setting's range."""

from gvsp_server.vision.pose import Pose

LEFT_WALL_X_M, RIGHT_WALL_X_M = -2.0, 2.4
FRONT_WALL_Y_M, BACK_WALL_Y_M = -1.5, 3.0
CEILING_Z_M = 2.7

CLEARANCE_M = 0.2
"""More than the widest baseline, so that the right camera is in the room too, however the rig is turned."""

RIG_BOUNDS_M = {
    axis: (round(low + CLEARANCE_M, 3), round(high - CLEARANCE_M, 3))
    for axis, low, high in (
        ("x", LEFT_WALL_X_M, RIGHT_WALL_X_M),
        ("y", FRONT_WALL_Y_M, BACK_WALL_Y_M),
        ("z", 0.0, CEILING_Z_M),
    )
}
"""The same in every scene, so that a change of scene never leaves the rig out of bounds."""


def check_range(name: str, value: float, limits: tuple[float, float]) -> None:
    if not limits[0] <= value <= limits[1]:
        raise ValueError(f"{name} = {value} is out of range; it goes from {limits[0]} to {limits[1]}")


def check_in_room(world_from_camera: Pose) -> None:
    for (axis, (low, high)), value in zip(RIG_BOUNDS_M.items(), world_from_camera.translation_m, strict=True):
        if not low <= value <= high:
            raise ValueError(f"{axis} = {value} is out of range; the rig stays in the room, from {low} to {high} m")
