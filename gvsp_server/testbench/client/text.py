"""A device's text on its way to a terminal."""

from collections.abc import Sequence

from gvsp_server.printable import printable


def aligned(rows: Sequence[Sequence[str]], widest: int = 48) -> list[str]:
    """Lines with printable columns. A cell beyond `widest` shifts its own line and no other."""
    cells = [[printable(cell) for cell in row] for row in rows]
    columns = zip(*cells, strict=True)
    widths = [max((len(cell) for cell in column if len(cell) <= widest), default=0) for column in columns]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
