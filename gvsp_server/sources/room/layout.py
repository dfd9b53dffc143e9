"""What is in the room, and where. The world has z up and y towards the back wall; lengths are in metres."""

from collections.abc import Iterator

from gvsp_server.sources.room import furniture, materials, signs
from gvsp_server.sources.room.bounds import BACK_WALL_Y_M, CEILING_Z_M, FRONT_WALL_Y_M, LEFT_WALL_X_M, RIGHT_WALL_X_M
from gvsp_server.sources.room.lighting import Lamp
from gvsp_server.sources.room.materials import BLUE, METAL, RED, coated, moulded
from gvsp_server.sources.room.packaging import BLEACHED, KRAFT, carton
from gvsp_server.sources.room.shapes import Block, Solid, at, box, panel, rectangle, rod
from gvsp_server.sources.room.sheet import Material, shaded
from gvsp_server.vision.pose import Pose

TABLE_Z_M = 0.78

_OVERHEAD = Pose(((1, 0, 0), (0, 0, -1), (0, 1, 0)))
_CEILING_LAMPS = (
    Lamp(at(-1.0, 1.2, CEILING_Z_M - 0.02) @ _OVERHEAD, (0.5, 0.5), strength=1.9),
    Lamp(at(1.3, -0.3, CEILING_Z_M - 0.02) @ _OVERHEAD, (0.5, 0.5), strength=1.35),
)
_WINDOW = Lamp(at(LEFT_WALL_X_M + 0.002, -0.2, 1.8, turn_deg=90), (1.0, 0.9), strength=1.75)
LAMPS = (*_CEILING_LAMPS, _WINDOW)

GREY_PLASTIC = (104, 110, 120)


def robot_cell() -> list[Solid]:
    return [*_shell(), *_fittings(), *_stores(), *_workplace()]


def _shell() -> Iterator[Solid]:
    left, right, front, back, height = LEFT_WALL_X_M, RIGHT_WALL_X_M, FRONT_WALL_Y_M, BACK_WALL_Y_M, CEILING_Z_M
    width, depth = right - left, back - front
    x, y = (left + right) / 2, (front + back) / 2
    for place, length, material in (
        (at(x, back, height / 2), width, materials.BLOCKWORK),
        (at(right, y, height / 2, -90), depth, materials.PLASTER),
        (at(x, front, height / 2, 180), width, materials.BLOCKWORK),
        (at(left, y, height / 2, 90), depth, materials.PLASTER),
    ):
        yield Solid(panel(place, length, height, material).surfaces, Block(place @ at(y_m=0.5), (length, 1, height)))
    floor = rectangle(Pose(), (left, back, 0), (width, 0, 0), (0, -depth, 0), materials.CONCRETE)
    yield Solid((floor,), Block(at(x, y, -0.5), (width, depth, 1)))
    yield panel(at(x, y, height) @ _OVERHEAD, width, depth, materials.CEILING)
    for lamp in _CEILING_LAMPS:
        yield panel(lamp.world_from_lamp, *lamp.size_m, materials.LOUVRES)
    yield panel(_WINDOW.world_from_lamp, *_WINDOW.size_m, signs.DAYLIGHT)
    for place, length in ((at(0.35, 2.2), 2.5), (at(1.56, 1.16, 0, 90), 2.0), (at(-0.86, 1.16, 0, 90), 2.0)):
        yield _lying(place @ at(z_m=0.002), (length, 0.08), materials.HAZARD_TAPE)


def _fittings() -> Iterator[Solid]:
    back = at(y_m=BACK_WALL_Y_M - 0.002)
    yield box(back @ at(1.86, -0.015), (0.96, 0.03, 2.08), moulded((96, 102, 110)), front=signs.DOOR)
    yield panel(back @ at(1.9, -0.033, 1.52), 0.26, 0.56, signs.DAYLIGHT)
    yield rod(back.apply((1.497, -0.03, 1.07)), back.apply((1.497, -0.085, 1.07)), 0.011, METAL)
    yield rod(back.apply((1.487, -0.08, 1.07)), back.apply((1.63, -0.08, 1.07)), 0.011, METAL)
    yield panel(back @ at(1.16, 0, 1.46), 0.25, 0.34, signs.WARNING)
    yield panel(back @ at(0.08, 0, 1.42), 0.52, 0.4, signs.CHART)

    right = at(RIGHT_WALL_X_M - 0.002, turn_deg=-90)
    yield box(right @ at(-1.7, -0.1, 0.95), (0.45, 0.2, 0.6), moulded(signs.CABINET_GREY), front=signs.CONTROLLER)
    yield rod(right.apply((-1.7, -0.03, 1.55)), right.apply((-1.7, -0.03, CEILING_Z_M)), 0.014, METAL)
    yield panel(right @ at(0.1, 0, 1.55), 1.5, 1.0, signs.WHITEBOARD)

    left = at(LEFT_WALL_X_M + 0.002, turn_deg=90)
    yield panel(left @ at(1.0, 0, 1.55), 0.78, 0.6, signs.CHART)
    yield panel(left @ at(1.9, 0, 1.5), 0.6, 0.42, signs.DRAWING)

    front = at(y_m=FRONT_WALL_Y_M + 0.002, turn_deg=180)
    yield panel(front @ at(-1.1, 0, 1.55), 0.84, 0.6, signs.DRAWING)
    yield panel(front @ at(0.9, 0, 1.6), 0.35, 0.48, signs.WARNING)


def _stores() -> Iterator[Solid]:
    rack = at(-0.95, BACK_WALL_Y_M - 0.24)
    yield from furniture.shelving(rack, 1.2, 0.4, tops_m=(0.12, 0.52, 0.92, 1.32, 1.72))
    yield carton(rack @ at(0.25, 0, 0.12, 3), (0.5, 0.34, 0.28))
    yield from furniture.tote(rack @ at(-0.3, 0, 0.12), (0.4, 0.34, 0.24), GREY_PLASTIC)
    yield from furniture.tote(rack @ at(0.38, 0, 0.52), (0.3, 0.36, 0.2), BLUE)
    yield from furniture.tote(rack @ at(0.04, -0.01, 0.52, -3), (0.3, 0.36, 0.2), GREY_PLASTIC)
    yield carton(rack @ at(-0.35, 0, 0.52), (0.36, 0.3, 0.26))
    yield carton(rack @ at(0.37, -0.02, 0.92, -6), (0.32, 0.3, 0.23), imprint="SPARES")
    yield from furniture.tote(rack @ at(0.04, -0.02, 0.92), (0.24, 0.34, 0.15), RED)
    yield from furniture.tote(rack @ at(-0.25, 0, 0.92, 2), (0.3, 0.36, 0.2), BLUE)
    yield from furniture.tote(rack @ at(0.4, -0.01, 1.32), (0.26, 0.36, 0.17), BLUE)
    yield carton(rack @ at(0.03, -0.02, 1.32, 4), (0.38, 0.3, 0.27), BLEACHED, "FILTERS")
    yield carton(rack @ at(-0.2, 0, 1.72, -4), (0.55, 0.36, 0.3), shaded(KRAFT, 0.9))

    load = at(-0.2, FRONT_WALL_Y_M + 0.4, turn_deg=175)
    yield from furniture.pallet(load)
    yield carton(load @ at(-0.2, 0, 0.12), (0.38, 0.55, 0.4), imprint="FRAGILE")
    yield carton(load @ at(0.2, 0, 0.12, 2), (0.38, 0.55, 0.4), shaded(KRAFT, 0.9))
    yield carton(load @ at(0.02, 0, 0.52, -8), (0.5, 0.4, 0.32), imprint="SPARES")


def _workplace() -> Iterator[Solid]:
    yield from furniture.workbench(at(0.24, 1.25), (1.56, 0.9, TABLE_Z_M))
    table = at(z_m=TABLE_Z_M)
    yield from furniture.robot_arm(table @ at(0.76, 1.5, turn_deg=17))

    crate = table @ at(0.33, 1.2, turn_deg=-4)
    yield from furniture.open_bin(crate, (0.4, 0.3, 0.12), BLUE)
    for x_m, y_m in ((-0.13, 0.09), (-0.065, 0.1), (-0.1, 0.035), (-0.02, 0.04), (0.14, 0.0)):
        yield furniture.ring(crate @ at(x_m, y_m, 0.004), 0.027, 0.03, 0.055, METAL)
    yield carton(crate @ at(0.08, 0.075, 0.004, 12), (0.13, 0.08, 0.07), BLEACHED)

    yield carton(table @ at(-0.2, 1.42, 0, 22), (0.34, 0.25, 0.2), imprint="FRAGILE")
    yield carton(table @ at(-0.21, 1.43, 0.2, 4), (0.21, 0.15, 0.09), BLEACHED, "M8 x 40")
    yield carton(table @ at(-0.17, 1.04, 0, -20), (0.19, 0.13, 0.1), shaded(KRAFT, 0.94), "QTY 24")
    yield carton(table @ at(0.75, 1.09, 0, -32), (0.16, 0.12, 0.12), imprint="PARTS")
    yield _lying(table @ at(0.1, 0.925, 0.0005, 9), (0.24, 0.17), signs.DRAWING)
    yield from furniture.emergency_stop(table @ at(0.6, 0.88))
    yield from furniture.screwdriver(table @ at(0.38, 0.9, 0, 200))
    yield furniture.ring(table @ at(0.04, 1.18), 0.045, 0.066, 0.035, coated((60, 62, 66), gloss=0.4, wear=0.1))


def _lying(place: Pose, size_m: tuple[float, float], material: Material) -> Solid:
    width, depth = size_m
    return Solid((rectangle(place, (-width / 2, depth / 2, 0), (width, 0, 0), (0, -depth, 0), material),))
