"""No webcam is involved: those tests put a stand-in in the place of `cv2.VideoCapture`."""

import os
import subprocess
import sys

import cv2
import numpy as np
import pytest

from gvsp_server.sources.source import Exposure
from gvsp_server.sources.spec import open_source
from gvsp_server.vision.images import Size
from tests.sources.samples import COLOUR, GREY, MIDDLEBURY, capture, levels, noise, refusal, write


def write_video(path, pictures):
    writer = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*"FFV1"), 10, pictures[0].shape[1::-1])  # lossless
    for picture in pictures:
        writer.write(picture)
    writer.release()
    return path


def side_by_side(left, right, size=Size(64, 48)):  # noqa: B008 - a tuple
    return np.hstack([np.full((size.height, size.width, 3), level, np.uint8) for level in (left, right)])


@pytest.fixture
def video(tmp_path):
    return write_video(tmp_path / "a.avi", [side_by_side(n, 100 + n) for n in (1, 2, 3)]).rename(
        tmp_path / "Café 1.AVI"
    )


def test_a_video_is_side_by_side_and_loops_without_losing_a_frame(video):
    source = open_source(str(video), GREY)
    assert source.calibration.size == (64, 48)
    assert levels(source, 7) == [(1, 101), (2, 102), (3, 103)] * 2 + [(1, 101)]


def test_mono_gives_the_whole_picture_in_rgb(tmp_path):
    bgr = noise(48, 64, 3)
    source = open_source(f"mono:{write_video(tmp_path / 'a.mkv', [bgr])}", COLOUR)
    pair = capture(source)
    assert (source.is_stereo, pair.right) == (False, None)
    assert np.array_equal(pair.left, bgr[..., ::-1])


def test_halves_that_stand_upright_get_the_hint_to_write_mono(tmp_path, video, caplog):
    open_source(str(video), GREY)
    assert not caplog.text
    open_source(str(write_video(tmp_path / "b.avi", [noise(48, 64, 3)])), GREY)
    assert "write mono:" in caplog.text


def test_a_video_follows_the_exposure(video):
    assert capture(open_source(str(video), GREY), Exposure(time_s=0.01)).right[0, 0] == 202


def test_a_calibration_describes_one_view_of_a_video(video, tmp_path):
    source = open_source(str(video), GREY, calibration=write(tmp_path / "calib.txt", MIDDLEBURY))
    assert source.calibration.left.fx == 80.5


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv", "a.avi"])
def test_a_damaged_video_is_refused_and_nothing_is_printed(tmp_path, name):
    # In a process of its own, because FFmpeg's log level is fixed when the first video is opened or written.
    path = write(tmp_path / name, b"not a video" * 100)
    script = (
        "import sys; from gvsp_server.sources.spec import open_source; from gvsp_server.sources.source import Head\n"
        "try: open_source(sys.argv[1], Head(0.1, False))\n"
        "except Exception as error: print(type(error).__name__, error)"
    )
    result = subprocess.run(
        [sys.executable, "-c", script, path], capture_output=True, text=True, env=plain_environment()
    )
    assert result.stdout.startswith(f"UserError {path}: is damaged")
    assert (result.stdout.count("\n"), result.stderr) == (1, "")


def plain_environment():
    return {name: value for name, value in os.environ.items() if not name.startswith("OPENCV_")}


def test_a_video_that_vanishes_is_reported_at_its_end_and_resumes_when_it_is_back(video):
    source = open_source(str(video), GREY)
    levels(source, 3)
    hidden = video.rename(video.with_name("hidden"))
    assert f"{video}: cannot be read" in refusal(capture, source)
    hidden.rename(video)
    assert levels(source, 1) == [(1, 101)]


def test_a_video_replaced_by_one_of_another_size_is_reported(video):
    source = open_source(str(video), GREY)
    levels(source, 3)
    write_video(video.with_name("b.avi"), [noise(32, 64, 3)]).rename(video)
    assert "changed from 128 x 48 to 64 x 32" in refusal(capture, source)


class StandInWebcam:
    """Like a real one, it has a few modes and ignores a request for any other."""

    MODES = (Size(128, 48), Size(256, 96))

    def __init__(self):
        self.is_plugged_in, self.index, self.settings = True, None, {}

    def open(self, index):
        self.index, self.settings = index, {}
        return self

    def set(self, setting, value):
        self.settings[setting] = value

    def read(self):
        wanted = self.settings.get(cv2.CAP_PROP_FRAME_WIDTH), self.settings.get(cv2.CAP_PROP_FRAME_HEIGHT)
        width, height = wanted if wanted in self.MODES else self.MODES[0]
        return (True, side_by_side(5, 6, Size(width // 2, height))) if self.is_plugged_in else (False, None)

    def release(self):
        self.index = None


@pytest.fixture
def webcam(monkeypatch):
    webcam = StandInWebcam()
    monkeypatch.setattr(cv2, "VideoCapture", webcam.open)
    return webcam


@pytest.mark.parametrize(("spec", "index"), [("webcam", 0), ("webcam:2", 2), ("/dev/video13", 13), ("sbs:webcam:1", 1)])
def test_a_webcam_is_opened_by_its_number_and_released_on_close(webcam, spec, index):
    source = open_source(spec, GREY)
    assert (webcam.index, levels(source, 2)) == (index, [(5, 6), (5, 6)])
    source.close()
    assert webcam.index is None


@pytest.mark.parametrize(("spec", "size"), [("webcam", Size(128, 96)), ("mono:webcam", Size(256, 96))])
def test_the_size_asked_of_a_webcam_is_that_of_one_view(webcam, spec, size):
    assert capture(open_source(spec, GREY, size=size)).left.shape == (size.height, size.width)


def test_a_size_that_the_webcam_lacks_is_refused_with_the_one_it_offers(webcam):
    assert "use --size 64x48" in refusal(open_source, "webcam", GREY, size=Size(100, 100))
    assert webcam.index is None


def test_an_unplugged_webcam_is_reported_until_it_is_back(webcam):
    source = open_source("webcam:1", GREY)
    capture(source)
    webcam.is_plugged_in = False
    assert refusal(capture, source).startswith("webcam 1: gives no picture")
    webcam.is_plugged_in = True
    assert levels(source, 1) == [(5, 6)]
