"""A calibration as a file states it, and what it takes to fit it to the images."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from gvsp_server.sources.calibration_files.entries import Entries, Entry, Lookup
from gvsp_server.vision.calibration import Lens, StereoCalibration
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Floats, Pose

_WIDTH = ("image_width", "width", "img_width", "frame_width", "camera_width")
_HEIGHT = ("image_height", "height", "img_height", "frame_height", "camera_height")
_SIZE = ("image_size", "resolution", "img_size", "frame_size")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Rig:
    left: Lens
    right: Lens
    right_from_left: Pose
    size: Size | None

    def fitted_to(self, size: Size, entries: Entries) -> StereoCalibration:
        """Scaled to images of `size`. Refuses if they cannot be the whole view of these cameras."""
        stated = self.size or size
        if self.size is None and not (_is_centred(self.left, size) and _is_centred(self.right, size)):
            raise entries.error(
                f"states no image size, and the principal point ({self.left.cx:.0f}, {self.left.cy:.0f}) "
                f"does not suit images of {size}",
                "add the size that was calibrated as image_width and image_height",
            )
        x_scale, y_scale = size.width / stated.width, size.height / stated.height
        if abs(x_scale - y_scale) * min(stated) > max(1, x_scale):  # more than rounding to whole pixels explains
            raise entries.error(
                f"is for images of {stated}, but these are {size}, which is another shape",
                "use the images that it was made for, or --calibration none if these are rectified",
            )
        if stated == size:
            return StereoCalibration(size, self.left, self.right, self.right_from_left)
        log.info("%s: scaled from %s to %s", entries.origin, stated, size)
        left, right = (_scaled(lens, x_scale, y_scale) for lens in (self.left, self.right))
        return StereoCalibration(size, left, right, self.right_from_left)


def stated_size(entries: Lookup) -> Size | None:
    if entries.find(*_WIDTH, *_HEIGHT):
        width, height = entries.require("the width", *_WIDTH), entries.require("the height", *_HEIGHT)
        return Size(*width.pixels(1), *height.pixels(1))
    both = entries.find(*_SIZE)
    return Size(*both.pixels(2)) if both else None


def pinhole(entry: Entry, matrix: Floats) -> Lens:
    """From a camera matrix. Its skew is dropped, as OpenCV's rectification does."""
    if not np.allclose([matrix[1, 0], *matrix[2]], (0, 0, 0, 1)) or not min(matrix[0, 0], matrix[1, 1]) > 0:
        remedy = "transpose it" if matrix[2, 0] and not matrix[0, 2] else "correct it"  # as MATLAB's is
        raise entry.error("is not a camera matrix [fx 0 cx; 0 fy cy; 0 0 1] with positive fx and fy", remedy)
    return Lens(*matrix[(0, 1, 0, 1), (0, 1, 2, 2)].tolist())


def projection(entry: Entry) -> tuple[Lens, Floats]:
    """The lens and the translation t of a rectified camera, from its matrix K [I | t]."""
    matrix = entry.matrix(3, 4)
    lens = pinhole(entry, matrix[:, :3])
    return lens, np.linalg.solve(lens.matrix, matrix[:, 3]).astype(np.float64)


def rotation(entry: Entry, numbers: Floats | None = None) -> Floats:
    """From a matrix or a rotation vector: the entry's own, or `numbers` if it holds more than that."""
    numbers = entry.numbers(9, 3) if numbers is None else numbers
    if numbers.size == 3:
        return Pose.from_rotation_vector(numbers).rotation
    matrix = numbers.reshape(3, 3)
    if not np.allclose(matrix @ matrix.T, np.eye(3), atol=1e-2):
        raise entry.error("is not a rotation")
    return matrix


def transform(entry: Entry) -> Pose:
    """From a homogeneous matrix, with or without its last row."""
    rows = entry.numbers(16, 12).reshape(-1, 4)
    return Pose(rotation(entry, rows[:3, :3]), rows[:3, 3])


def _is_centred(lens: Lens, size: Size) -> bool:
    """Images at half or twice the calibrated size put it at 1.0 or 0.25."""
    return 0.3 < lens.cx / size.width < 0.7 and 0.3 < lens.cy / size.height < 0.7


def _scaled(lens: Lens, x_scale: float, y_scale: float) -> Lens:
    """The image's corner stays put, and that lies at -0.5."""
    cx, cy = (lens.cx + 0.5) * x_scale - 0.5, (lens.cy + 0.5) * y_scale - 0.5
    return replace(lens, fx=lens.fx * x_scale, fy=lens.fy * y_scale, cx=cx, cy=cy)
