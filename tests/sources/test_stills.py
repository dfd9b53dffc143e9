import cv2
import numpy as np
import pytest

from gvsp_server.sources import stills
from gvsp_server.sources.source import Exposure
from gvsp_server.sources.spec import open_source
from tests.sources.samples import COLOUR, GREY, capture, levels, noise, refusal, write_flat, write_image


@pytest.fixture
def folder(tmp_path):
    return write_flat(
        tmp_path, {f"{side}{n}.png": n + 10 * (side == "right") for side in ("left", "right") for n in (1, 2, 3)}
    )


@pytest.fixture
def decoded(monkeypatch):
    """The names of the files that get decoded."""
    names, decode = [], stills.decode
    monkeypatch.setattr(stills, "decode", lambda path: names.append(path.name) or decode(path))
    return names


def test_without_a_calibration_the_images_are_taken_as_rectified_with_the_heads_baseline(folder):
    source = open_source(str(folder), COLOUR)
    assert source.calibration.size == (64, 48)
    assert source.calibration.left.is_pinhole
    assert source.description == f"3 pairs from {folder}, taken as rectified, baseline 65.0 mm"


def test_one_image_is_a_single_view_that_follows_the_exposure(folder):
    source = open_source(str(folder / "right2.png"), GREY)
    pair = capture(source, Exposure(time_s=0.015))
    assert (source.is_stereo, pair.right, pair.left[0, 0]) == (False, None, 36)


def test_mono_plays_every_image_whatever_its_name(folder):
    assert levels(open_source(f"mono:{folder}", GREY), 6) == [1, 2, 3, 11, 12, 13]


@pytest.mark.parametrize("name", ["", "both.png"])
def test_sbs_halves_each_image(tmp_path, name):
    bgr = noise(20, 64, 3)
    write_image(tmp_path / "both.png", bgr)
    source = open_source(f"sbs:{tmp_path / name}", COLOUR)
    pair = capture(source)
    assert source.calibration.size == (32, 20)
    assert np.array_equal(np.hstack([pair.left, pair.right]), bgr[..., ::-1])
    assert pair.left.flags.c_contiguous and pair.right.flags.c_contiguous
    assert capture(source, with_right=False).right is None


def test_an_odd_width_cannot_be_side_by_side(tmp_path):
    path = write_image(tmp_path / "both.png", noise(20, 65))
    assert f"{path}: a width of 65" in refusal(open_source, f"sbs:{path}", GREY)


def test_an_image_of_another_size_is_refused_at_start_up(folder):
    path = write_image(folder / "right3.png", noise(48, 60))
    assert refusal(open_source, str(folder), GREY).startswith(f"{path}: is 60 x 48, but ")


def test_a_damaged_first_frame_is_refused_at_start_up(folder):
    (folder / "right1.png").write_bytes((folder / "right1.png").read_bytes()[:-20])
    assert "right1.png: is damaged" in refusal(open_source, str(folder), GREY)


def test_start_up_decodes_the_first_frame_only(folder, decoded):
    open_source(str(folder), GREY)
    assert decoded == ["left1.png", "right1.png"]


@pytest.mark.parametrize(("cache_bytes", "decodings"), [(6 * 64 * 48, 6), (6 * 64 * 48 - 1, 18)])
def test_a_sequence_is_decoded_once_if_it_fits_the_cache(folder, decoded, monkeypatch, cache_bytes, decodings):
    monkeypatch.setattr(stills, "CACHE_BYTES", cache_bytes)
    source = open_source(str(folder), GREY)
    decoded.clear()
    levels(source, 9)
    assert len(decoded) == decodings


def test_a_right_image_that_nobody_wants_is_not_decoded(folder, decoded):
    source = open_source(str(folder), GREY)
    decoded.clear()
    assert capture(source, with_right=False).right is None
    assert decoded == ["left1.png"]


def test_a_file_that_vanishes_fails_its_own_capture_only(folder):
    source = open_source(str(folder), GREY)
    levels(source, 4)
    (folder / "right2.png").unlink()
    assert "right2.png: cannot be read" in refusal(capture, source)
    assert levels(source, 2) == [(3, 13), (1, 11)]


def test_a_replaced_file_is_read_again_if_it_keeps_its_size(folder):
    source = open_source(str(folder / "left1.png"), GREY)
    capture(source)
    write_image(folder / "left1.png", noise(48, 64))
    assert np.array_equal(capture(source).left, noise(48, 64))
    write_image(folder / "left1.png", noise(48, 32))
    assert "left1.png: is 32 x 48, but the camera started with 64 x 48" in refusal(capture, source)


def test_a_12_bit_recording_has_one_scale_for_dark_and_bright_frames_and_both_sides(tmp_path):
    write_flat(tmp_path, {"l1.png": 160, "r1.png": 800, "l2.png": 1008, "r2.png": 4000}, dtype=np.uint16)
    assert levels(open_source(str(tmp_path), GREY), 3) == [(10, 50), (63, 250), (10, 50)]


def test_a_frame_beyond_the_sampled_bits_saturates_with_one_warning(tmp_path, caplog):
    write_flat(tmp_path, {f"{n}.png": 1100 if n in (1, 2) else 400 for n in range(30)}, dtype=np.uint16)
    assert levels(open_source(str(tmp_path), GREY), 4) == [100, 255, 255, 100]
    assert len(caplog.messages) == 1
    assert "1.png: uses more than the 10 bits" in caplog.text


def test_middlebury_cones_come_out_as_in_their_files(shared_data):
    folder = shared_data / "stereo" / "cones"
    pair = capture(open_source(str(folder), COLOUR))
    assert np.array_equal(pair.left[..., ::-1], cv2.imread(str(folder / "left.png")))
    assert np.array_equal(pair.right[..., ::-1], cv2.imread(str(folder / "right.png")))
