import subprocess

import cv2
import numpy as np
import pytest

from gvsp_server.cli import main
from gvsp_server.vision.targets.grid import Grid

PX_PER_MM = 100 / 25.4


@pytest.mark.parametrize(
    ("name", "options", "page_mm", "width_mm"),
    [
        ("grid.pdf", [], (297, 210), 260),
        ("grid.pdf", ["--paper", "Letter"], (279.4, 215.9), 260),
        ("grid.svg", ["--paper", "a3"], (420, 297), 364),
        ("grid.PDF", ["--paper", "fit", "--width", "0.195"], (225, 165), 195),
    ],
)
def test_other_programs_draw_the_grid_upright_at_its_true_size(
    tool, tmp_path, capsys, name, options, page_mm, width_mm
):
    path = tmp_path / name
    assert main(["grid", str(path), *options]) == 0
    assert f"grid_width {width_mm / 1000} m" in capsys.readouterr().out
    if name.endswith(".svg"):
        draw = [tool("rsvg-convert"), "--dpi-x", "100", "--dpi-y", "100", path]
    else:
        draw = [tool("pdftoppm"), "-r", "100", "-gray", path]
    drawn = subprocess.run(draw, capture_output=True, check=True)
    image = cv2.imdecode(np.frombuffer(drawn.stdout, np.uint8), cv2.IMREAD_GRAYSCALE)
    assert b"Error" not in drawn.stderr
    assert np.array(image.shape[::-1]) / PX_PER_MM == pytest.approx(page_mm, abs=0.3)
    top_left, _, bottom_right, _ = Grid().detect(image).outline_px / PX_PER_MM
    assert bottom_right - top_left == pytest.approx((width_mm, width_mm * 9 / 13), abs=0.2)
    bar = np.flatnonzero(image[round((page_mm[1] - 6.4) * PX_PER_MM) :, :].min(axis=0) < 200)
    assert np.split(bar, np.flatnonzero(np.diff(bar) > 1) + 1)[0].size / PX_PER_MM == pytest.approx(100, abs=0.7)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["grid.png"], ".pdf or .svg"),
        (["grid.pdf", "--width", "260"], "in metres"),
        (["grid.pdf", "--width", "nan"], "in metres"),
        (["grid.pdf", "--width", "0.3"], "does not fit on a4"),
        (["nowhere/grid.pdf"], "cannot write"),
    ],
)
def test_bad_requests_are_refused(tmp_path, capsys, arguments, words):
    assert main(["grid", str(tmp_path / arguments[0]), *arguments[1:]]) == 2
    assert words in capsys.readouterr().err and not list(tmp_path.iterdir())
