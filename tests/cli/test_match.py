import json

import cv2
import numpy as np
import pytest

from gvsp_server.cli import main
from gvsp_server.vision.stereo.matcher import Matcher
from gvsp_server.vision.stereo.settings import MatchSettings
from tests.vision.stereo.scenes import board_before_wall, wall

NAMES = "disparity", "confidence", "error"


@pytest.fixture
def match(tmp_path):
    """Saves a pair and runs the command on it. The files go to `tmp_path` / "out" / "depth"."""

    def run(pair, *options):
        paths = [str(tmp_path / name) for name in ("left.png", "right.png")]
        for path, image in zip(paths, pair, strict=False):
            cv2.imwrite(path, image)
        return main(["match", *paths, "--out", str(tmp_path / "out" / "depth"), *options])

    return run


def written(tmp_path):
    return [cv2.imread(str(tmp_path / "out" / "depth" / f"{name}.png"), cv2.IMREAD_UNCHANGED) for name in NAMES]


@pytest.mark.parametrize(
    "encode",
    [lambda grey: grey, lambda grey: np.dstack([grey] * 3), lambda grey: grey.astype(np.uint16) * 257],
    ids=["grey", "colour", "16-bit"],
)
def test_it_writes_three_images_in_the_wire_s_encoding(match, tmp_path, capsys, encode):
    assert match(map(encode, wall(12.5))) == 0
    disparity, confidence, error = written(tmp_path)
    assert (disparity.dtype, confidence.dtype, error.dtype) == (np.uint16, np.uint8, np.uint8)
    assert disparity.shape == confidence.shape == error.shape == (64, 160)
    assert np.median(disparity) == 12.5 * 16
    assert np.median(confidence) > 0.9 * 255
    assert 0 < np.median(error) < 0.5 * 16
    assert "160 x 64" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "settings"),
    [
        ("", MatchSettings()),
        ("--disprange 12", MatchSettings(disparities=12)),
        ("--seg 1500", MatchSettings(seg=1500)),
        ("--seg 1500 --fill 0", MatchSettings(seg=1500, fill=0)),
        ("--median 4 --minconf 0.95", MatchSettings(median=4, min_confidence=0.95)),
    ],
)
def test_options_are_the_matcher_s_settings(match, tmp_path, options, settings):
    pair = board_before_wall(16, 10, np.s_[30:60, 100:130])
    assert match(pair, *options.split()) == 0
    np.testing.assert_array_equal(written(tmp_path)[0], Matcher(1).match(*pair, settings).disparity)


def test_the_json_report_describes_the_files(match, tmp_path, capsys):
    assert match(wall(20), "--json") == 0
    report, disparity = json.loads(capsys.readouterr().out), written(tmp_path)[0]
    assert report["files"] == {name: str(tmp_path / "out" / "depth" / f"{name}.png") for name in NAMES}
    assert (report["width"], report["height"], report["valid_share"]) == (160, 64, np.mean(disparity > 0))
    assert report["max_disparity_px"] == disparity.max() / 16


def test_swapped_views_get_a_hint(match, capsys):
    assert match(wall(20, width=400)[::-1]) == 0
    assert "is LEFT the left view" in capsys.readouterr().out


def test_a_blank_pair_reports_no_disparities(match, capsys):
    assert match(wall(0, contrast=0, noise=0), "--json") == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["valid_share"], report["min_disparity_px"]) == (0, None)


@pytest.mark.parametrize(
    ("pair", "options", "cause"),
    [
        (wall(5)[:1], [], "right.png"),
        ((wall(5)[0], wall(5, width=150)[1]), [], "150 x 64"),
        (wall(5), ["--disprange", "0"], "--disprange"),
        (wall(5), ["--minconf", "nan"], "confidence"),
    ],
)
def test_bad_input_gets_one_line_that_names_the_cause(match, capsys, pair, options, cause):
    assert match(pair, *options) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_an_output_folder_that_cannot_be_made_gets_one_line(match, tmp_path, capsys):
    (tmp_path / "out").touch()
    assert match(wall(5)) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "choose another --out" in line
