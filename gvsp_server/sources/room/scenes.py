"""The places where the rig can be."""

from collections.abc import Sequence
from dataclasses import dataclass

from gvsp_server.sources.room import layout
from gvsp_server.sources.room.lighting import Lamp
from gvsp_server.sources.room.materials import WALL
from gvsp_server.sources.room.motion import HOME
from gvsp_server.sources.room.settings import Place
from gvsp_server.sources.room.shapes import Solid, rectangle
from gvsp_server.sources.room.sheet import Material

WALL_DISTANCE_M = 1.5


@dataclass(frozen=True)
class Scene:
    solids: Sequence[Solid]
    """The first is the back wall."""

    lamps: Sequence[Lamp]


def robot_cell() -> Scene:
    return Scene(layout.robot_cell(), layout.LAMPS)


def blank_wall() -> Scene:
    """Square to the view from home. It has no lamp, because even a gradient of light is something to match."""
    evenly_lit_paint = Material(lambda sheet: sheet.fill(WALL), glow=0.19)
    wall = rectangle(HOME, (-4, -3, WALL_DISTANCE_M), (8, 0, 0), (0, 6, 0), evenly_lit_paint)
    return Scene([Solid((wall,))], lamps=())


SCENES = {Place.ROOM: robot_cell, Place.WALL: blank_wall}
