"""The grid on a page, at true size, as PDF or SVG. Lengths are millimetres from the page's top left corner."""

from dataclasses import dataclass

from gvsp_server.vision.pose import Floats
from gvsp_server.vision.targets.grid import Grid

_POINTS_PER_MM = 72 / 25.4
_FONT_MM = 2.4
_HAIRLINE_MM = 0.15
_FROM_EDGE_MM = 6.0
"""Printers leave about 5 mm blank."""

_BAR_MM = 100

Point = tuple[float, float]


@dataclass(frozen=True)
class Page:
    """The grid lies in the middle. The caption and the scale bar keep to the edge, away from the squares."""

    grid: Grid
    width_mm: float
    height_mm: float

    def pdf(self) -> bytes:
        shapes = [f"{grey} g {_path(corners, ' m', ' l')} f" for grey, corners in self._polygons()]
        lines = [f"{_path(line, ' m', ' l')} S" for line in self._scale_bar()]
        texts = [f"BT /F {_FONT_MM} Tf 1 0 0 -1 {x:.4f} {y:.4f} Tm ({text}) Tj ET" for (x, y), text in self._texts()]
        width_pt, height_pt = self.width_mm * _POINTS_PER_MM, self.height_mm * _POINTS_PER_MM
        to_millimetres = f"{_POINTS_PER_MM:.8f} 0 0 {-_POINTS_PER_MM:.8f} 0 {height_pt:.4f} cm"
        content = "\n".join([to_millimetres, *shapes, f"0 g {_HAIRLINE_MM} w", *lines, *texts])
        return _pdf_file(
            "<< /Type /Catalog /Pages 2 0 R /ViewerPreferences << /PrintScaling /None >> >>",
            "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
            f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {width_pt:.4f} {height_pt:.4f}] /Contents 4 0 R "
            "/Resources << /Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> >> >>",
            f"<< /Length {len(content)} >>\nstream\n{content}\nendstream",
        )

    def svg(self) -> bytes:
        width, height = f"{self.width_mm:g}", f"{self.height_mm:g}"
        elements = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
            f'viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" font-size="{_FONT_MM}">',
            f'<rect width="{width}" height="{height}" fill="white"/>',
            *(f'<polygon points="{_path(p)}" fill="{"white" if grey else "black"}"/>' for grey, p in self._polygons()),
            *(
                f'<polyline points="{_path(p)}" stroke="black" stroke-width="{_HAIRLINE_MM}"/>'
                for p in self._scale_bar()
            ),
            *(f'<text x="{x:g}" y="{y:g}">{text}</text>' for (x, y), text in self._texts()),
            "</svg>\n",
        ]
        return "\n".join(elements).encode()

    @property
    def _left_mm(self) -> float:
        return (self.width_mm - max(self.grid.width_m * 1000, 1.6 * _BAR_MM)) / 2

    def _polygons(self) -> list[tuple[int, list[Point]]]:
        """Each with its grey: 0 or 1."""
        return [*((0, self._on_page(square)) for square in self.grid.squares_m), (1, self._on_page(self.grid.mark_m))]

    def _on_page(self, points_m: Floats) -> list[Point]:
        return [(x * 1000 + self.width_mm / 2, y * 1000 + self.height_mm / 2) for x, y, _ in points_m.tolist()]

    def _scale_bar(self) -> list[list[Point]]:
        left, y = self._left_mm, self.height_mm - _FROM_EDGE_MM
        ticks = [[(left + x, y), (left + x, y - (1 if x % 50 else 2))] for x in range(0, _BAR_MM + 1, 10)]
        return [[(left, y), (left + _BAR_MM, y)], *ticks]

    def _texts(self) -> list[tuple[Point, str]]:
        size = f"grid_width {self.grid.width_m:.5g} m, grid_height {self.grid.height_m:.5g} m"
        return [
            ((self._left_mm, _FROM_EDGE_MM + 2), f"Calibration grid, this side up: {size}, outer edge to outer edge"),
            ((self._left_mm + _BAR_MM + 3, self.height_mm - _FROM_EDGE_MM), f"{_BAR_MM} mm if printed at actual size"),
        ]


def _path(points: list[Point], after_first: str = "", after_others: str = "") -> str:
    return " ".join(f"{x:.4f} {y:.4f}{after_others if index else after_first}" for index, (x, y) in enumerate(points))


def _pdf_file(*objects: str) -> bytes:
    """The first object is the catalogue. All are ASCII, so characters count as bytes."""
    body, table = "%PDF-1.6\n", "0000000000 65535 f \n"
    for number, text in enumerate(objects, 1):
        table += f"{len(body):010d} 00000 n \n"
        body += f"{number} 0 obj\n{text}\nendobj\n"
    size = len(objects) + 1
    trailer = f"trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{len(body)}\n%%EOF\n"
    return f"{body}xref\n0 {size}\n{table}{trailer}".encode("ascii")
