import subprocess
import sys

import pytest

from gvsp_server.vision.calibration import Lens, LensModel, StereoCalibration
from gvsp_server.vision.images import Size


def test_the_default_ideal_rig_is_centred_and_sees_61_degrees():
    rig = StereoCalibration.ideal(Size(1280, 960), 0.16)
    assert rig.left == rig.right
    assert (rig.left.fx, rig.left.fy) == pytest.approx((640 / 0.589045, 640 / 0.589045))
    assert (rig.left.cx, rig.left.cy) == (639.5, 479.5)


def test_an_ideal_rig_has_its_right_camera_on_the_right():
    rig = StereoCalibration.ideal(Size(64, 48), 0.065, focal_px=50, principal=(30, 20))
    assert rig.right_from_left.apply((0.065, 0, 0)).tolist() == [0, 0, 0]
    assert rig.baseline_m == 0.065
    assert rig.left.matrix.tolist() == [[50, 0, 30], [0, 50, 20], [0, 0, 1]]


def test_a_fisheye_is_no_pinhole_even_without_coefficients():
    assert Lens(1, 1, 0, 0, (0, 0, 0, 0)).is_pinhole
    assert not Lens(1, 1, 0, 0, (0.1, 0, 0, 0)).is_pinhole
    assert not Lens(1, 1, 0, 0, model=LensModel.FISHEYE).is_pinhole


def test_importing_it_loads_neither_opencv_nor_numba():
    code = "import sys, gvsp_server.vision.calibration; print({'cv2', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
