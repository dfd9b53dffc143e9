import shutil

import cv2
import numpy as np
import pytest

from tests.sources.samples import write_image

PICTURE = np.random.default_rng(1).integers(0, 256, (48, 128, 3), np.uint8)


def folder(path):
    for name in ("left/1.png", "left/2.png", "right/1.png", "right/2.png"):
        write_image(path / name, PICTURE)
    return path


def image(path):
    return write_image(path / "a.png", PICTURE)


def video(path):
    path.mkdir()
    writer = cv2.VideoWriter(str(path / "a.avi"), cv2.VideoWriter_fourcc(*"MJPG"), 10, (128, 48))
    for _ in range(3):
        writer.write(PICTURE)
    writer.release()
    return path / "a.avi"


@pytest.mark.parametrize("make", [folder, image, video])
def test_a_source_that_vanishes_is_one_line_and_comes_back_even_after_a_reboot(switch_on, tmp_path, caplog, make):
    device = switch_on(make(path := tmp_path / "source"))
    device.await_status("rc_camera", "running")
    caplog.clear()
    shutil.rmtree(path)
    device.wait_for("/v1/nodes/rc_camera/status", lambda status: int(status["values"].get("failures", 0)) > 3)
    (line,) = caplog.messages
    assert str(path) in line
    assert "No such file or directory" in line
    device.reboot()
    assert "No such file" in device.await_status("rc_camera", "down")["last_error"]
    make(path)
    device.await_status("rc_camera", "running")
    assert "the camera stage works again" in caplog.messages
    assert "Traceback" not in caplog.text
