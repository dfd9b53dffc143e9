"""Cardboard boxes with their tape, labels and print."""

import numpy as np

from gvsp_server.sources.room.materials import BLACK, RED, WHITE
from gvsp_server.sources.room.shapes import Solid, Triple, box
from gvsp_server.sources.room.sheet import Colour, Material, Point, Sheet, shaded
from gvsp_server.vision.pose import Pose

KRAFT: Colour = (176, 138, 96)
BLEACHED: Colour = (204, 202, 196)
INK: Colour = (52, 44, 40)
TAPE: Colour = (150, 104, 56)
TAPE_M = 0.048


def carton(place: Pose, size_m: Triple, colour: Colour = KRAFT, imprint: str = "") -> Solid:
    """Taped shut from left to right, with a shipping label on its front."""
    tape_m = min(TAPE_M, size_m[1] / 3)

    def side(sheet: Sheet) -> None:
        _cardboard(sheet, colour)
        width, height = sheet.width_m, sheet.height_m
        if np.isclose(width, size_m[1]):
            sheet.patch(((width - tape_m) / 2, 0), (tape_m, height * sheet.random.uniform(0.25, 0.4)), TAPE, 0.6)
        _this_way_up(sheet, (0.12 * width, 0.58 * height), 0.25 * min(width, height))

    def front(sheet: Sheet) -> None:
        _cardboard(sheet, colour)
        width, height = sheet.width_m, sheet.height_m
        label_m = min(0.42 * width, 0.85 * height, 0.13)
        corner = 0.93 * width - label_m, (height - 0.7 * label_m) * sheet.random.uniform(0.25, 0.6)
        label(sheet, corner, (label_m, 0.7 * label_m))
        _this_way_up(sheet, (0.08 * width, 0.55 * height), 0.28 * min(width, height))
        if imprint:
            ink = RED if imprint == "FRAGILE" else INK
            sheet.text(imprint, (0.08 * width, 0.2 * height), (0.38 * width, 0.075 * width), ink)

    def top(sheet: Sheet) -> None:
        _cardboard(sheet, colour)
        width, height = sheet.width_m, sheet.height_m
        sheet.patch((0, height / 2 - 0.001), (width, 0.002), BLACK, 0.75)
        tape_top = (height - tape_m) / 2 + sheet.random.uniform(-0.1, 0.1) * tape_m
        sheet.patch((0, tape_top), (width, tape_m), TAPE, 0.6)
        for left, down, length in sheet.random.random((14, 3)):
            sheet.patch((left * width, tape_top + down * tape_m), (length * 0.05, 0), WHITE, 0.2)
        barcode(sheet, (0.62 * width, 0.74 * height), (0.26 * width, 0.14 * height), INK)

    return box(place, size_m, Material(side), front=Material(front), top=Material(top))


def label(sheet: Sheet, corner: Point, size_m: Point) -> None:
    (left, top), (width, height) = corner, size_m
    sheet.patch(corner, size_m, WHITE)
    number = f"{sheet.random.integers(100, 999)}-{sheet.random.integers(10, 99)}"
    sheet.text(number, (left + 0.07 * width, top + 0.09 * height), (0.52 * width, 0.17 * height), BLACK)
    code = sheet.random.integers(2, size=(9, 9), dtype=np.uint8) * np.uint8(255)
    sheet.stencil(code, (left + 0.7 * width, top + 0.09 * height), (0.23 * width, 0.23 * width), BLACK)
    small_print(sheet, (left + 0.07 * width, top + 0.33 * height), (0.55 * width, 0.2 * height), lines=3)
    barcode(sheet, (left + 0.07 * width, top + 0.6 * height), (0.86 * width, 0.3 * height), BLACK)


def barcode(sheet: Sheet, corner: Point, size_m: Point, ink: Colour) -> None:
    sheet.stencil(sheet.random.integers(2, size=(1, 56), dtype=np.uint8) * np.uint8(255), corner, size_m, ink)


def small_print(sheet: Sheet, corner: Point, size_m: Point, *, lines: int, ink: Colour = BLACK) -> None:
    """Text that is too small to read."""
    letters = max(int(1.2 * lines * 2 * size_m[0] / size_m[1]), 4)
    mask = np.zeros((2 * lines, letters), np.uint8)
    is_letter = sheet.random.random((lines, letters)) > 0.17
    is_letter &= np.arange(letters) < sheet.random.uniform(0.65, 1.1, (lines, 1)) * letters
    mask[::2] = is_letter * sheet.random.integers(110, 230, (lines, letters))
    sheet.stencil(mask, corner, size_m, ink)


def _cardboard(sheet: Sheet, colour: Colour) -> None:
    sheet.fill(shaded(colour, sheet.random.uniform(0.96, 1.04)))
    sheet.mottle(0.04, 0.001)
    sheet.speckle(0.008, 0.003, (1, 30))
    sheet.speckle(0.02, 0.005)
    sheet.border(0.002, (226, 206, 176), 0.4)


def _this_way_up(sheet: Sheet, corner: Point, size_m: float) -> None:
    arrow = np.array([(0.2, 0), (0.4, 0.3), (0.26, 0.3), (0.26, 0.8), (0.14, 0.8), (0.14, 0.3), (0, 0.3)])
    for shift in (0, 0.5):
        sheet.polygon((np.add(arrow, (shift, 0)) * size_m + corner).tolist(), INK)
    sheet.patch((corner[0], corner[1] + 0.9 * size_m), (0.9 * size_m, 0.1 * size_m), INK)
