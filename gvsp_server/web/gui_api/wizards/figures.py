"""The grid as a page to print, and as the camera should see it from each suggested view."""

from typing import Any

from flask import Response

from gvsp_server.sources.room.plates import GridPrint
from gvsp_server.sources.room.robot import Robot
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.targets.grid import Grid
from gvsp_server.vision.targets.printing import Page
from gvsp_server.vision.targets.target import rectangle
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import NUMBER, array_of, closed_record

ROUTES = Routes("gui")

_PDF = "application/pdf"
_A4_MM = 297, 210
_POLYGON = array_of(array_of(NUMBER))
_FIGURES = array_of(closed_record(plate=_POLYGON, squares=array_of(_POLYGON), mark=_POLYGON))


@ROUTES.add("GET", "/wizards/grid.pdf", other_types=(_PDF,))
def get_grid(call: Call) -> Any:
    """Gives the small calibration grid on A4, to be printed at actual size."""
    return Response(Page(Grid(), *_A4_MM).pdf(), mimetype=_PDF)


@ROUTES.add("GET", "/wizards/hand_eye/views", response=closed_record(six_axes=_FIGURES, four_axes=_FIGURES))
def get_views(call: Call) -> Any:
    """Gives the grid's polygons in the eight suggested views, in focal lengths from the middle of the image."""
    return {"six_axes": _figures(rotation_axis=-1), "four_axes": _figures(rotation_axis=2)}


def _figures(rotation_axis: int) -> list[dict[str, Any]]:
    at_home = Robot.at_home(is_camera_on_flange=True, mounting=Pose(), rotation_axis=rotation_axis, follows=False)
    robot, base_from_grid = at_home.showing_grid(GridPrint())
    flanges = robot.suggested_poses(GridPrint(), base_from_grid)
    return [_figure(robot.at(flange).base_from_camera.inverse() @ base_from_grid) for flange in flanges]


def _figure(camera_from_grid: Pose) -> dict[str, Any]:
    def seen(polygon_m: Floats) -> Any:
        points_m = camera_from_grid.apply(polygon_m)
        return (points_m[:, :2] / points_m[:, 2:]).round(4).tolist()

    grid = Grid()
    squares = [seen(square) for square in grid.squares_m]
    return {"plate": seen(rectangle(*GridPrint().plate_m)), "squares": squares, "mark": seen(grid.mark_m)}
