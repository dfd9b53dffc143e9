"""`grid`: the calibration grid as a file to print."""

import math
from pathlib import Path

import click

from gvsp_server.errors import UserError
from gvsp_server.files import save_file

_PAPERS_MM = {
    "a5": (210, 148),
    "a4": (297, 210),
    "a3": (420, 297),
    "a2": (594, 420),
    "a1": (841, 594),
    "a0": (1189, 841),
    "letter": (279.4, 215.9),
    "tabloid": (431.8, 279.4),
}
_WIDTHS_M = (0.026, 3.0)


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--paper", type=click.Choice([*_PAPERS_MM, "fit"], case_sensitive=False), default="a4", show_default=True)
@click.option(
    "--width", type=float, metavar="METRES", help="From outer edge to outer edge.  [default: fills the paper]"
)
def command(file: Path, paper: str, width: float | None) -> None:
    """Write the calibration grid at true size, to a .pdf or .svg FILE.

    On A4 and Letter it is 0.26 m x 0.18 m. With --paper fit, the page is as large as the grid needs.
    """
    from gvsp_server.vision.targets.grid import Grid
    from gvsp_server.vision.targets.grid_layout import SPAN
    from gvsp_server.vision.targets.printing import Page

    if file.suffix.lower() not in (".pdf", ".svg"):
        raise UserError(f"{file}: the name must end in .pdf or .svg")
    if width is not None and not _WIDTHS_M[0] <= width <= _WIDTHS_M[1]:
        raise UserError(f"--width is {width:g}, but must be from {_WIDTHS_M[0]:g} to {_WIDTHS_M[1]:g}, in metres")
    largest_mm = _largest_square_mm(*_PAPERS_MM.get(paper, _PAPERS_MM["a4"]), SPAN)
    square_mm = math.floor(largest_mm) if width is None else width * 1000 / SPAN[0]
    if paper != "fit" and square_mm > largest_mm + 1e-9:
        raise UserError(f"a grid {width:g} m wide does not fit on {paper}; choose a larger --paper, or --paper fit")
    grid = Grid(square_mm * SPAN[0] / 1000, square_mm * SPAN[1] / 1000)
    margins_mm = max(2 * square_mm, 30)
    fitted_mm = max(grid.width_m * 1000, 160) + margins_mm, grid.height_m * 1000 + margins_mm
    page = Page(grid, *_PAPERS_MM.get(paper, fitted_mm))
    save_file(file, page.pdf() if file.suffix.lower() == ".pdf" else page.svg())
    click.echo(f"{file}: grid_width {grid.width_m:.5g} m, grid_height {grid.height_m:.5g} m")
    click.echo("Print it at actual size, glue it to a flat plate, and measure it: printers stretch.")


def _largest_square_mm(width_mm: float, height_mm: float, span: tuple[int, int]) -> float:
    """Leaves white around the squares, and 15 mm above and below them for the caption and the scale bar."""
    return min(width_mm / (span[0] + 0.9), height_mm / (span[1] + 1.5), (height_mm - 30) / span[1])
