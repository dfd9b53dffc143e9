import numpy as np
import pytest

from gvsp_server import DisparityCamera, DisparityFrame, UserError
from gvsp_server.cli.grab import command as grab_command
from tests.api.frames import grab, noise

RIG = {"focal_px": 100, "baseline_m": 0.2}
FLAT = np.full((48, 64), 10.0)


@pytest.mark.parametrize(
    ("disparity", "sixteenths"),
    [
        (np.array([[1.5, 0.04, 4095.9, np.nan, np.inf, -1]], ">f4"), [24, 1, 65534, 0, 0, 0]),
        (np.array([[24, -16]], np.int16), [24, 0]),
        (np.array([[24, 65535]], ">u2"), [24, 65535]),
    ],
)
def test_disparities_are_sent_in_sixteenths_and_invalid_ones_as_zero(disparity, sixteenths):
    before = disparity.tobytes()
    with DisparityCamera(disparity, **RIG) as camera:
        assert grab(camera).pixels.tolist() == [sixteenths]
    assert disparity.tobytes() == before


def test_grab_makes_the_true_points_in_their_colours(tmp_path):
    disparity, bgr = np.zeros((48, 64)), np.full((96, 128, 3), (10, 20, 30), np.uint8)
    disparity[30, 40] = 8
    frame = DisparityFrame(disparity, intensity=bgr, confidence=disparity / 8, error=disparity / 16)
    with DisparityCamera(frame, **RIG, principal_px=(20, 10), pixel_format="BGR8") as camera:
        grab_command.main([camera.address, "--out", str(tmp_path)], standalone_mode=False)
        camera.features["ComponentSelector"] = "Intensity"
        assert (camera.features["Scan3dFocalLength"], camera.features["Scan3dPrincipalPointU"]) == (200, 41)
    body = (tmp_path / "cloud-0000.ply").read_bytes().partition(b"end_header\n")[2]
    assert np.frombuffer(body[:12], "<f4") == pytest.approx([0.5, 0.5, 2.5])
    assert list(body[12:]) == [30, 20, 10]
    assert len(list(tmp_path.glob("*.png"))) == 4


@pytest.mark.parametrize(
    ("frame", "options", "words"),
    [
        (noise(), {}, "the disparity is uint8; give floats, or uint16 in steps of 1/16"),
        (FLAT * 500, {}, "holds 5000, but ends at 4095.94"),
        (DisparityFrame(FLAT, confidence=FLAT), {}, "the confidence holds 10, but ends at 1"),
        (DisparityFrame(FLAT, confidence=noise(4, 4)), {}, r"the confidence has the shape \(4, 4\)"),
        ((FLAT, noise()), {}, "as in DisparityFrame"),
        (FLAT, {"baseline_m": 160}, "baseline_m takes a number from 0.0001 to 10, not 160"),
        (FLAT, {"principal_px": 3}, r"takes \(cx, cy\)"),
        (FLAT, {"pixel_format": "BGR8"}, "the first frame has none"),
    ],
)
def test_bad_arguments_are_refused_with_the_cause(frame, options, words):
    with pytest.raises(UserError, match=words):
        DisparityCamera(frame, **RIG | options)


def test_each_frame_needs_the_images_of_the_first():
    with pytest.raises(UserError, match="no others: disparity, intensity"):
        DisparityCamera(DisparityFrame(FLAT, intensity=noise()), **RIG).push(FLAT)
