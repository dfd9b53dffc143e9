"""What things are made of. Nothing is plain: like real surfaces, all have grain at every scale for a matcher."""

import numpy as np

from gvsp_server.sources.room.sheet import Colour, Material, Sheet, shaded

BLACK: Colour = (26, 26, 28)
WHITE: Colour = (240, 240, 237)
YELLOW: Colour = (232, 186, 30)
RED: Colour = (190, 36, 30)
BLUE: Colour = (30, 84, 168)
GREEN: Colour = (26, 132, 84)

WALL: Colour = (210, 210, 206)
DADO: Colour = (112, 140, 172)
DADO_M = 0.92


def coated(colour: Colour, *, gloss: float = 0.25, wear: float = 0.035) -> Material:
    """Painted metal or moulded plastic."""

    def paint(sheet: Sheet) -> None:
        sheet.fill(colour)
        sheet.mottle(wear, 0.0015)

    return Material(paint, gloss)


def moulded(colour: Colour) -> Material:
    """For the flat faces of a box, whose rounded edges catch the light."""

    def paint(sheet: Sheet) -> None:
        coated(colour, wear=0.05).paint(sheet)
        scratch(sheet, 50, 0.02, shaded(colour, 1.22))
        sheet.border(0.0015, WHITE, 0.16)

    return Material(paint)


def scratch(sheet: Sheet, per_m2: float, length_m: float, colour: Colour) -> None:
    count = int(per_m2 * sheet.width_m * sheet.height_m)
    if not count:
        return
    starts = sheet.random.random((count, 1, 2)) * (sheet.width_m, sheet.height_m)
    steps = sheet.random.normal(0, length_m / 4, (count, 1, 2)) + sheet.random.normal(0, length_m / 16, (count, 4, 2))
    for points in starts + steps.cumsum(axis=1):
        sheet.stroke(points, 0, colour)


def _brushed_metal(sheet: Sheet) -> None:
    sheet.fill((122, 126, 132))
    sheet.mottle(0.04, 0.002)
    sheet.speckle(0.04, 0.001, (30, 1))


def _extrusion(sheet: Sheet) -> None:
    """An aluminium profile, with a slot along each side."""
    sheet.fill((164, 168, 174))
    sheet.mottle(0.04, 0.002)
    width, height = sheet.width_m, sheet.height_m
    if width > height:
        sheet.patch((0, 0.4 * height), (width, 0.2 * height), BLACK, 0.7)
    else:
        sheet.patch((0.4 * width, 0), (0.2 * width, height), BLACK, 0.7)


def _beech(sheet: Sheet) -> None:
    """A worktop of glued staves."""
    stave_m = 0.047
    for top in np.arange(0, sheet.height_m, stave_m):
        left = -sheet.random.uniform(0, 0.4)
        while left < sheet.width_m:
            length, tone, warmth = sheet.random.uniform((0.3, 0.92, -3), (0.7, 1.05, 3))
            sheet.patch((left, top), (length, stave_m), shaded((174 + warmth, 151, 119 - warmth), tone))
            sheet.patch((left, top), (0, stave_m), (96, 70, 44), 0.3)
            left += length
        sheet.patch((0, top), (sheet.width_m, 0), (96, 70, 44), 0.25)
    sheet.mottle(0.048, 0.001, (12, 1))
    sheet.speckle(0.04, 0.0011, (5, 1))
    sheet.mottle(0.025, 0.002)
    scratch(sheet, 30, 0.04, (146, 124, 96))
    sheet.border(0.002, WHITE, 0.2)


def _pine(sheet: Sheet) -> None:
    sheet.fill(shaded((186, 164, 126), sheet.random.uniform(0.85, 1.05)))
    sheet.mottle(0.1, 0.002, (12, 1) if sheet.width_m > sheet.height_m else (1, 12))


def _finish_wall(sheet: Sheet) -> None:
    """Washable paint as high as trolleys reach, and a skirting board."""
    sheet.patch((0, sheet.height_m - DADO_M), (sheet.width_m, DADO_M), DADO, 0.75)
    sheet.patch((0, sheet.height_m - 0.09), (sheet.width_m, 0.09), (62, 66, 72))
    sheet.patch((0, sheet.height_m - 0.09), (sheet.width_m, 0.005), WHITE, 0.3)
    sheet.mottle(0.03, 0.005)
    sheet.speckle(0.03, 0.004)
    sheet.speckle(0.018, 0.014)


def _plaster(sheet: Sheet) -> None:
    sheet.fill(WALL)
    _finish_wall(sheet)


def _blockwork(sheet: Sheet) -> None:
    sheet.fill(WALL)
    length, height, joint = 0.44, 0.215, 0.009
    for course, top in enumerate(np.arange(sheet.height_m - height, -height, -height)):
        for left in np.arange(-(course % 2) * length / 2, sheet.width_m, length):
            tone, slip, depth = sheet.random.uniform((0.965, -0.006, 0.1), (1.025, 0.006, 0.2))
            sheet.patch((left, top), (length, height), shaded(WALL, tone))
            sheet.patch((left + slip + 0.006, top), (joint, height), BLACK, 0.7 * depth)
            sheet.patch((left, top), (length, 0.6 * joint), BLACK, 1.3 * depth)
            sheet.patch((left, top + joint), (length, 0.4 * joint), WHITE, 0.6)
    _finish_wall(sheet)


def _concrete(sheet: Sheet) -> None:
    sheet.fill((150, 153, 157))
    for joint in np.arange(0.7, max(sheet.width_m, sheet.height_m), 1.5):
        sheet.patch((joint, 0), (0.006, sheet.height_m), BLACK, 0.45)
        sheet.patch((0, joint), (sheet.width_m, 0.006), BLACK, 0.45)
    scratch(sheet, 10, 0.12, (130, 133, 138))
    sheet.mottle(0.07, 0.008)
    sheet.speckle(0.07, 0.005)


def _ceiling_tiles(sheet: Sheet) -> None:
    sheet.fill((222, 222, 218))
    for rail in np.arange(0.3, max(sheet.width_m, sheet.height_m), 0.6):
        sheet.patch((rail, 0), (0.024, sheet.height_m), (150, 152, 155))
        sheet.patch((0, rail), (sheet.width_m, 0.024), (150, 152, 155))
    sheet.mottle(0.04, 0.006)
    sheet.speckle(0.06, 0.008)


def _louvres(sheet: Sheet) -> None:
    sheet.fill(WHITE)
    for left in np.arange(0, sheet.width_m, 0.06):
        sheet.patch((left, 0), (0.012, sheet.height_m), BLACK, 0.5)
    sheet.border(0.02, (40, 40, 40))
    sheet.mottle(0.04, 0.005)


def _hazard_tape(sheet: Sheet) -> None:
    sheet.fill(YELLOW)
    pitch = sheet.height_m
    for left in np.arange(-pitch, sheet.width_m, 2 * pitch):
        sheet.polygon([(left, pitch), (left + pitch, 0), (left + 2 * pitch, 0), (left + pitch, pitch)], (44, 44, 44))
    sheet.mottle(0.12, 0.003)


METAL = Material(_brushed_metal, gloss=1.2)
EXTRUSION = Material(_extrusion)
BEECH = Material(_beech)
PINE = Material(_pine)
PLASTER = Material(_plaster)
BLOCKWORK = Material(_blockwork)
CONCRETE = Material(_concrete)
CEILING = Material(_ceiling_tiles, glow=0.2)
LOUVRES = Material(_louvres, glow=6.0)
HAZARD_TAPE = Material(_hazard_tape)
RUBBER = coated((38, 39, 42), gloss=0.15, wear=0.12)
