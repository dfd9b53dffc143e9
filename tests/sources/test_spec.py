import subprocess
import sys
from pathlib import Path

import pytest

from gvsp_server.sources.spec import open_source
from gvsp_server.vision.images import Size
from tests.sources.samples import GREY, MIDDLEBURY, levels, refusal, write, write_flat


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    write_flat(tmp_path, {"pair/left.png": 1, "pair/right.png": 2, "pattern/a.png": 3, "12:30/a.png": 4})
    for name in ("a.mp4", "notes.txt", "calib.txt"):
        write(tmp_path / name, MIDDLEBURY)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("spec", ["room", "wall", "pattern"])
def test_made_up_scenes_have_the_rc_visards_size_unless_given_another(spec):
    assert open_source(spec, GREY).calibration.size == (1280, 960)
    assert open_source(spec, GREY, size=Size(320, 240)).calibration.size == (320, 240)


def test_an_unknown_motion_is_refused_with_the_choices():
    assert "'dance'; choose from still, " in refusal(open_source, "room", GREY, motion="dance")


@pytest.mark.parametrize(("spec", "level"), [("./pattern", 3), ("12:30", 4), ("mono:~/12:30", 4)])
def test_folders_can_have_any_name(tmp_path, monkeypatch, spec, level):
    monkeypatch.setenv("HOME", str(tmp_path))
    assert levels(open_source(spec, GREY), 1) == [level]


@pytest.mark.parametrize(
    ("spec", "options", "cause"),
    [
        ("room", {"calibration": Path("calib.txt")}, "--calibration does not apply to the simulated room"),
        ("pattern", {"motion": "still"}, "--motion does not apply to the pattern"),
        ("mono:pattern", {}, "mono: or sbs: does not apply to the pattern"),
        ("pair", {"size": Size(64, 48)}, "--size does not apply to image files"),
        ("a.mp4", {"size": Size(64, 48)}, "--size does not apply to a video file"),
        ("webcam", {"motion": "still"}, "--motion does not apply to a webcam"),
        ("pair/left.png", {"calibration": Path("calib.txt")}, "--calibration does not apply to single views"),
        ("pattern", {"size": Size(15, 480)}, "--size: a view of 15 x 480 is out of range"),
        ("room", {"size": Size(640, 4097)}, "--size: a view of 640 x 4097 is out of range"),
        ("rooom", {}, "rooom: cannot be opened (No such file or directory); give room, wall, pattern"),
        ("webcam:front", {}, "webcam:front: cannot be opened"),
        ("notes.txt", {}, "notes.txt: is not a known kind of image or video"),
        ("x" * 300, {}, "File name too long"),
        ("", {}, "--source is empty"),
        ("sbs:", {}, "--source is empty"),
    ],
)
def test_what_cannot_work_is_refused_with_its_cause(spec, options, cause):
    assert cause in refusal(open_source, spec, GREY, **options)


def test_the_pattern_loads_no_other_kind_of_source():
    script = (
        "import sys; from gvsp_server.sources.spec import open_source, Head; open_source('pattern', Head(0.1, False))\n"
        "print(*sys.modules)"
    )
    modules = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "gvsp_server.sources.pattern" in modules
    assert not modules & {"gvsp_server.sources.room", "gvsp_server.sources.recorded", "PIL", "yaml"}
