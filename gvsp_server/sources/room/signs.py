"""Printed and fitted things: posters, notices, the door, the window and the front of the controller."""

import numpy as np

from gvsp_server.sources.room.materials import BLACK, BLUE, GREEN, RED, WHITE, YELLOW, moulded
from gvsp_server.sources.room.packaging import label, small_print
from gvsp_server.sources.room.sheet import Colour, Material, Point, Sheet, circle

CABINET_GREY: Colour = (192, 194, 192)


def _paper(sheet: Sheet, colour: Colour = WHITE) -> Point:
    sheet.fill(colour)
    sheet.mottle(0.02, 0.002)
    return sheet.width_m, sheet.height_m


def _warning_triangle(sheet: Sheet, centre: Point, radius_m: float) -> None:
    corners = np.array([(0, -1), (0.98, 0.7), (-0.98, 0.7)]) * radius_m
    sheet.polygon((corners + np.add(centre, (0, 0))).tolist(), BLACK)
    sheet.polygon((0.76 * corners + np.add(centre, (0, 0.03 * radius_m))).tolist(), YELLOW)
    sheet.text(
        "!", (centre[0] - 0.08 * radius_m, centre[1] - 0.33 * radius_m), (0.16 * radius_m, 0.76 * radius_m), BLACK
    )


def _warning(sheet: Sheet) -> None:
    width, height = _paper(sheet)
    _warning_triangle(sheet, (width / 2, 0.37 * height), 0.38 * width)
    sheet.patch((0.06 * width, 0.65 * height), (0.88 * width, 0.3 * height), YELLOW)
    sheet.text("CAUTION", (0.14 * width, 0.69 * height), (0.72 * width, 0.1 * height), BLACK)
    sheet.text("ROBOT AREA", (0.14 * width, 0.84 * height), (0.72 * width, 0.065 * height), BLACK)


def _chart(sheet: Sheet) -> None:
    width, height = _paper(sheet)
    sheet.patch((0, 0), (width, 0.17 * height), BLUE)
    sheet.text("PICKS PER HOUR", (0.06 * width, 0.05 * height), (0.62 * width, 0.07 * height), WHITE)
    for day, count in enumerate(np.linspace(0.15, 0.38, 9) + sheet.random.uniform(-0.05, 0.05, 9)):
        corner = (0.07 + 0.098 * day) * width, (0.68 - count) * height
        sheet.patch(corner, (0.07 * width, count * height), GREEN if count > 0.3 else (96, 140, 196))
    sheet.patch((0.05 * width, 0.68 * height), (0.9 * width, 0.006 * height), BLACK)
    small_print(sheet, (0.06 * width, 0.75 * height), (0.88 * width, 0.2 * height), lines=5)


def _drawing(sheet: Sheet) -> None:
    """Of a flange."""
    width, height = _paper(sheet, (206, 206, 204))
    ink, centre = (60, 66, 88), (0.3 * width, 0.46 * height)
    for radius in (0.08, 0.12, 0.3):
        sheet.stroke(circle(centre, radius * height), 0, ink)
    for hole in circle(centre, 0.22 * height)[::4]:
        sheet.stroke(circle(hole, 0.025 * height), 0, ink)
    sheet.text("FLANGE 63", (0.6 * width, 0.12 * height), (0.32 * width, 0.06 * height), ink)
    small_print(sheet, (0.6 * width, 0.26 * height), (0.33 * width, 0.44 * height), lines=10, ink=ink)
    small_print(sheet, (0.07 * width, 0.84 * height), (0.86 * width, 0.1 * height), lines=2, ink=ink)


def _whiteboard(sheet: Sheet) -> None:
    width, height = _paper(sheet)
    for top in np.arange(0.1, 0.85, 0.09) * height:
        along = np.arange(0.08, sheet.random.uniform(0.35, 0.6), 0.006) * width
        scrawl = np.column_stack([along, np.full_like(along, top)]) + sheet.random.normal(0, 0.008, (len(along), 2))
        sheet.stroke(scrawl.tolist(), 0.004, (BLUE, BLACK, RED)[sheet.random.integers(3)])
    for left, top in sheet.random.uniform((0.65, 0.08), (0.9, 0.8), (9, 2)):
        sheet.patch((left * width, top * height), (0.076, 0.076), (236, 214, 96))
        small_print(sheet, (left * width + 0.01, top * height + 0.015), (0.056, 0.05), lines=3)
    sheet.border(0.018, (150, 153, 158))


def _door(sheet: Sheet) -> None:
    moulded((84, 122, 160)).paint(sheet)
    sheet.mottle(0.03, 0.006)
    sheet.patch((0.07, sheet.height_m - 0.27), (sheet.width_m - 0.14, 0.24), (160, 163, 168))
    sheet.patch((0.095, sheet.height_m - 1.14), (0.045, 0.2), (176, 178, 182))
    sheet.border(0.058, BLACK)
    sheet.border(0.05, (96, 102, 110))


def _daylight(sheet: Sheet) -> None:
    """Behind blinds. It is white in a well-exposed image, and shows its slats in a shorter exposure."""
    width, height = _paper(sheet, (226, 234, 244))
    sheet.mottle(0.12, 0.008)
    for top in np.arange(0, height, 0.035):
        sheet.patch((0, top), (width, 0.012), BLACK, 0.55)
    sheet.border(0.016, (48, 50, 54))


def _controller(sheet: Sheet) -> None:
    moulded(CABINET_GREY).paint(sheet)
    width, height = sheet.width_m, sheet.height_m
    inset = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]) * (width - 0.03, height - 0.03) + 0.015
    sheet.stroke(inset.tolist(), 0, (104, 106, 108))
    sheet.patch((0.12 * width, 0.1 * height), (0.48 * width, 0.24 * height), BLACK)
    sheet.patch((0.15 * width, 0.12 * height), (0.42 * width, 0.2 * height), (52, 108, 150))
    small_print(sheet, (0.18 * width, 0.15 * height), (0.36 * width, 0.15 * height), lines=4, ink=WHITE)
    for number, colour in enumerate((GREEN, YELLOW, RED)):
        sheet.disc(((0.18 + 0.18 * number) * width, 0.45 * height), 0.018, (70, 72, 74))
        sheet.disc(((0.18 + 0.18 * number) * width, 0.45 * height), 0.012, colour)
    _warning_triangle(sheet, (0.78 * width, 0.22 * height), 0.12 * width)
    sheet.disc((0.86 * width, 0.5 * height), 0.012, BLACK)
    label(sheet, (0.62 * width, 0.7 * height), (0.26 * width, 0.17 * width))
    for top in np.arange(0.64, 0.9, 0.04) * height:
        sheet.patch((0.12 * width, top), (0.4 * width, 0.014 * height), BLACK, 0.7)


WARNING = Material(_warning)
CHART = Material(_chart)
DRAWING = Material(_drawing)
WHITEBOARD = Material(_whiteboard)
DOOR = Material(_door)
DAYLIGHT = Material(_daylight, glow=0.9)
CONTROLLER = Material(_controller)
