"""Things of several parts. Each stands with the middle of its bottom at `place`."""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np
from numpy.typing import ArrayLike

from gvsp_server.sources.room import materials
from gvsp_server.sources.room.materials import BEECH, EXTRUSION, METAL, PINE, RUBBER, coated, moulded
from gvsp_server.sources.room.packaging import label
from gvsp_server.sources.room.shapes import Solid, Triple, at, box, lathe, rod
from gvsp_server.sources.room.sheet import Colour, Material, Sheet
from gvsp_server.vision.pose import Floats, Pose


def workbench(place: Pose, size_m: Triple) -> Iterator[Solid]:
    width, depth, height = size_m
    top, bar = 0.04, 0.045
    x, y = width / 2 - 0.06, depth / 2 - 0.05
    yield box(place @ at(z_m=height - top), (width, depth, top), BEECH)
    for side, end in product((-1, 1), repeat=2):
        yield box(place @ at(side * x, end * y), (bar, bar, height - top), EXTRUSION)
    for end in (-1, 1):
        yield box(place @ at(0, end * y, height - top - bar), (2 * x - bar, bar, bar), EXTRUSION)


def open_bin(place: Pose, size_m: Triple, colour: Colour) -> Iterator[Solid]:
    """A stacking container with a rim and ribs."""
    width, depth, height = size_m
    plastic, wall, rim = moulded(colour), 0.004, 0.014

    def labelled(sheet: Sheet) -> None:
        plastic.paint(sheet)
        label(sheet, (width / 2 - 0.05, 0.25 * height), (0.1, 0.06))

    yield box(place, (width - 2 * rim, depth - 2 * rim, wall), plastic)
    for turn_deg, length, reach in ((0, width, depth), (90, depth, width), (180, width, depth), (270, depth, width)):
        side = place @ at(turn_deg=turn_deg) @ at(y_m=(rim - reach) / 2)
        front = None if turn_deg else Material(labelled)
        yield box(side @ at(y_m=(rim - wall) / 2), (length - 2 * rim + wall, wall, height - rim), plastic, front=front)
        # Each rim takes in the corner at one of its ends.
        yield box(side @ at(rim / 2, 0, height - rim), (length - rim, rim, rim), plastic)
        for share in (-0.45, -0.24, 0.24, 0.45):
            yield box(side @ at(share * length), (0.005, rim - 0.003, height - rim), plastic)


def tote(place: Pose, size_m: Triple, colour: Colour) -> Iterator[Solid]:
    """A closed container."""
    width, depth, height = size_m
    plastic = moulded(colour)

    def front(sheet: Sheet) -> None:
        plastic.paint(sheet)
        sheet.patch((0.33 * width, 0.12 * height), (0.34 * width, 0.13 * height), materials.BLACK, 0.85)
        label(sheet, (0.33 * width, 0.38 * height), (0.34 * width, 0.36 * height))

    yield box(place, (width - 0.016, depth - 0.016, height - 0.02), plastic, front=Material(front))
    yield box(place @ at(z_m=height - 0.02), (width, depth, 0.02), plastic)


def shelving(place: Pose, width_m: float, depth_m: float, tops_m: tuple[float, ...]) -> Iterator[Solid]:
    steel = moulded((150, 156, 162))

    def punched(sheet: Sheet) -> None:
        steel.paint(sheet)
        for hole in range(int(sheet.height_m / 0.05)):
            sheet.patch((0.015, 0.02 + 0.05 * hole), (0.01, 0.018), materials.BLACK, 0.8)

    for side, end in product((-1, 1), repeat=2):
        post = place @ at(side * width_m / 2, end * depth_m / 2)
        yield box(post, (0.04, 0.04, tops_m[-1] + 0.03), steel, front=Material(punched))
    for top_m in tops_m:
        yield box(place @ at(z_m=top_m - 0.035), (width_m, depth_m, 0.035), steel)


def pallet(place: Pose) -> Iterator[Solid]:
    """A half pallet: 0.8 m x 0.6 m, and 0.12 m high."""
    for x_m in (-0.36, 0, 0.36):
        yield box(place @ at(x_m), (0.08, 0.6, 0.1), PINE)
    for y_m in (-0.25, -0.125, 0, 0.125, 0.25):
        yield box(place @ at(0, y_m, 0.1), (0.8, 0.1, 0.02), PINE)


def robot_arm(place: Pose) -> Iterator[Solid]:
    """Six joints and a suction cup, reaching along -x."""
    shell, cap = coated((164, 167, 171), gloss=0.55, wear=0.025), coated((206, 88, 18), gloss=0.45)

    def link(start: ArrayLike, end: ArrayLike, radius_m: float, material: Material, bevel_m: float = 0.002) -> Solid:
        return rod(place.apply(start), place.apply(end), radius_m, material, bevel_m)

    def joint(x: float, z: float, y_from: float, y_to: float, radius_m: float) -> Iterator[Solid]:
        """A motor that lies along y, with its cap towards the front."""
        yield link((x, y_from, z), (x, y_to, z), radius_m, shell, 0.006)
        yield link((x, y_from + 0.01, z), (x, y_from - 0.004, z), radius_m - 0.003, RUBBER)
        yield link((x, y_from + 0.02, z), (x, y_from - 0.028, z), radius_m - 0.005, cap, 0.018)

    yield box(place, (0.2, 0.2, 0.014), moulded((70, 73, 78)))
    for x, y in product((-0.08, 0.08), repeat=2):
        yield link((x, y, 0.01), (x, y, 0.024), 0.008, METAL)
    yield lathe(place, [(0.058, 0.075), (0.06, 0.04), (0.076, 0.028), (0.076, 0.014)], shell)
    yield link((0, 0, 0.072), (0, 0, 0.084), 0.057, RUBBER)
    yield link((0, 0, 0.082), (0, 0, 0.215), 0.06, shell, 0.016)
    yield from joint(0, 0.15, -0.15, -0.02, 0.057)
    yield link((0, -0.1, 0.15), (-0.07, -0.1, 0.52), 0.04, METAL)
    yield from joint(-0.07, 0.52, -0.15, 0.04, 0.051)
    yield link((-0.07, -0.005, 0.52), (-0.44, -0.005, 0.49), 0.032, METAL)
    yield from joint(-0.44, 0.49, -0.1, 0.04, 0.039)
    yield link((-0.44, -0.06, 0.49), (-0.44, -0.06, 0.385), 0.036, shell, 0.006)
    yield link((-0.44, -0.06, 0.39), (-0.44, -0.06, 0.35), 0.03, RUBBER)
    yield link((-0.44, -0.06, 0.355), (-0.44, -0.06, 0.285), 0.008, METAL)
    yield lathe(place @ at(-0.44, -0.06, 0.262), [(0.008, 0.03), (0.015, 0.022), (0.011, 0.014), (0.025, 0)], cap)
    hose = _curve((-0.42, -0.05, 0.372), (-0.3, -0.02, 0.33), (-0.19, 0, 0.36), (-0.16, -0.005, 0.5))
    for start, end in pairwise(hose):
        yield Solid(link(start, end, 0.005, RUBBER, 0).surfaces)


def _curve(*controls_m: Triple) -> Floats:
    """Points along a cubic Bézier curve."""
    t, power = np.linspace(0, 1, 12)[:, None], np.arange(4)
    return np.asarray(t**power * (1 - t) ** (3 - power) * (1, 3, 3, 1) @ controls_m)


def emergency_stop(place: Pose) -> Iterator[Solid]:
    yield box(place, (0.07, 0.07, 0.055), moulded(materials.YELLOW))
    yield rod(place.apply((0, 0, 0.05)), place.apply((0, 0, 0.072)), 0.013, RUBBER)
    yield rod(place.apply((0, 0, 0.068)), place.apply((0, 0, 0.086)), 0.022, coated(materials.RED, gloss=0.6), 0.008)


def screwdriver(place: Pose) -> Iterator[Solid]:
    yield rod(place.apply((-0.1, 0, 0.014)), place.apply((0, 0, 0.013)), 0.013, coated(materials.RED, gloss=0.6), 0.008)
    yield rod(place.apply((0, 0, 0.013)), place.apply((0.11, 0, 0.004)), 0.0035, METAL, 0.001)


def ring(place: Pose, radius_m: float, bore_m: float, height_m: float, material: Material) -> Solid:
    """A bush or a roll of tape."""
    inner, rim = bore_m / 2, 0.001
    profile = [(inner, height_m), (inner + rim, height_m), (radius_m - rim, height_m), (radius_m, height_m - rim)]
    outside = lathe(place, [*profile, (radius_m, 0)], material, sides=16)
    # The bore is a surface of its own, because edges are smoothed only between surfaces.
    bore = lathe(place, [(inner, 0), (inner, height_m)], material, sides=16)
    return Solid(outside.surfaces + bore.surfaces, outside.shadow)
