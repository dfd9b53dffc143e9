import numpy as np

from gvsp_server.sensor.frames import Frame, Instant
from gvsp_server.sensor.shots import STATIC_FRAMES, Shots
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Size
from gvsp_server.vision.rectification import Rectifier


def test_a_static_scene_does_not_average_across_a_change_of_calibration():
    size, shots, done = Size(8, 6), Shots(), []
    old, new = (Rectifier(StereoCalibration.ideal(size, baseline_m)) for baseline_m in (0.16, 0.165))
    for index in range(3 * STATIC_FRAMES):
        rectifier, level = (old, 0) if index < 3 else (new, 200)
        frame = Frame(Instant(index, index * 40_000_000), *np.full((2, 6, 8), level, np.uint8), rectifier=rectifier)
        done.append(shots.add(frame, average_at=size, with_unlit=False))
    first = next(filter(None, done))
    assert (first.frame.geometry.baseline_m, first.pair[0].min()) == (0.165, 200)
