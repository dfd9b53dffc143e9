"""Small images and calibrations, written as their usual tools write them."""

import cv2
import numpy as np
import pytest

from gvsp_server.errors import UserError
from gvsp_server.sources.source import Exposure, Head

GREY = Head(baseline_m=0.16, colour=False)
COLOUR = Head(baseline_m=0.065, colour=True)

LEFT_MATRIX = np.array([[60.5, 0, 31.25], [0, 61.5, 23.75], [0, 0, 1]])
RIGHT_MATRIX = np.array([[62.5, 0, 32.25], [0, 63.5, 24.75], [0, 0, 1]])
LEFT_DISTORTION = np.array([[-0.25, 0.07, 0.001, -0.002, 0.01]])
RIGHT_DISTORTION = np.array([[-0.21, 0.05, -0.001, 0.003, 0.02]])
ROTATION = cv2.Rodrigues(np.array([0.01, -0.02, 0.03]))[0]
TRANSLATION_M = np.array([[-0.12], [0.002], [0.004]])
INTRINSICS = {"M1": LEFT_MATRIX, "D1": LEFT_DISTORTION, "M2": RIGHT_MATRIX, "D2": RIGHT_DISTORTION}
EXTRINSICS = {"R": ROTATION, "T": TRANSLATION_M}

MIDDLEBURY = """cam0=[80.5 0 30.25; 0 80.5 22.5; 0 0 1]
cam1=[80.5 0 33.5; 0 80.5 22.5; 0 0 1]
doffs=3.25
baseline=193.001
width=64
height=48
ndisp=16
"""


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def write_image(path, pixels):
    """Colour is BGR, as OpenCV has it."""
    return write(path, cv2.imencode(path.suffix.lower(), pixels)[1].tobytes())


def write_flat(folder, levels, shape=(48, 64), dtype=np.uint8):
    """One plain image per name, to be recognised by its grey level."""
    for name, level in levels.items():
        write_image(folder / name, np.full(shape, level, dtype))
    return folder


def write_storage(path, values):
    path.parent.mkdir(parents=True, exist_ok=True)
    storage = cv2.FileStorage(str(path), cv2.FILE_STORAGE_WRITE)
    for name, value in values.items():
        storage.write(name, value)
    storage.release()
    return path


def noise(*shape, top=256, dtype=np.uint8):
    return np.random.default_rng(1).integers(0, top, shape, dtype)


def capture(source, exposure=Exposure(), *, with_right=True):  # noqa: B008 - frozen
    return source.capture(0.0, exposure, with_right=with_right)


def levels(source, frames):
    """The grey level of the left and right image, or of the only one, in each of the next frames."""
    pairs = [capture(source) for _ in range(frames)]
    return [pair.left.flat[0] if pair.right is None else (pair.left.flat[0], pair.right.flat[0]) for pair in pairs]


def refusal(function, *arguments, **options):
    """The message, which must be one line with a cause and a remedy."""
    with pytest.raises(UserError) as caught:
        function(*arguments, **options)
    message = str(caught.value)
    assert "\n" not in message
    assert "; " in message
    return message
