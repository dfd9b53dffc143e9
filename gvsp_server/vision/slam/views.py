"""What the map keeps of a keyframe, and how alike two of them look."""

from dataclasses import dataclass
from typing import Self

import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.odometry.keyframe import Keyframe
from gvsp_server.vision.odometry.patches import pyramid_of
from gvsp_server.vision.pose import Floats
from gvsp_server.vision.rectification import RectifiedCamera
from gvsp_server.vision.slam.descriptors import DESCRIPTOR_BYTES, Descriptors, match

CORNERS = 500
JPEG_QUALITY = 90

_GLANCE_STEP = 3
"""To rank places, every so many corners are enough."""

_LEAST_ZOOM = 1 / 32
"""Below it, little is left of an image, and the blur that must come first takes ever longer."""


@dataclass(frozen=True, eq=False)
class View:
    """Corners with ORB descriptors to find the place again, and the image and features to measure against it."""

    camera: RectifiedCamera
    corners: NDArray[np.float32]
    descriptors: Descriptors

    features: NDArray[np.float32]
    """The odometry's: x, y and disparity."""

    jpeg: bytes

    @classmethod
    def of(cls, keyframe: Keyframe) -> Self:
        detector = cv2.ORB.create(CORNERS, scaleFactor=1.25, nlevels=4, edgeThreshold=16, fastThreshold=10)
        points, descriptors = detector.detectAndCompute(keyframe.left, None)
        corners = np.array([point.pt for point in points], np.float32).reshape(-1, 2)
        bits = np.array(descriptors if points else (), np.uint8).reshape(-1, DESCRIPTOR_BYTES)
        features = np.column_stack([keyframe.pixels, keyframe.disparities_px]).astype(np.float32)
        _, jpeg = cv2.imencode(".jpg", keyframe.left, (cv2.IMWRITE_JPEG_QUALITY, JPEG_QUALITY))
        return cls(keyframe.camera, corners, bits, features, jpeg.tobytes())

    @property
    def size_bytes(self) -> int:
        return self.corners.nbytes + self.descriptors.nbytes + self.features.nbytes + len(self.jpeg)

    @property
    def depth_m(self) -> float:
        """The typical distance of what it shows."""
        return self.camera.focal_px * self.camera.baseline_m / float(np.median(self.features[:, 2]))

    def likeness(self, other: "View") -> int:
        """Grows with the number of corners that both show."""
        return len(match(self.descriptors[::_GLANCE_STEP], other.descriptors)[0])

    def matching_corners(self, other: "View") -> tuple[Floats, Floats]:
        """Pixels of this view and of the other, both as this view's camera would have them."""
        own, others = match(self.descriptors, other.descriptors)
        zoom, shift_px = other._rescaling(self.camera)
        return self.corners[own].astype(np.float64), zoom * other.corners[others] + shift_px

    def as_keyframe(self, camera: RectifiedCamera) -> Keyframe | None:
        """As `camera` would have seen it, so that a map serves any size and model. None if the image is of no use."""
        image = cv2.imdecode(np.frombuffer(self.jpeg, np.uint8), cv2.IMREAD_GRAYSCALE | cv2.IMREAD_IGNORE_ORIENTATION)
        zoom, shift_px = self._rescaling(camera)
        if image is None or zoom < _LEAST_ZOOM:
            return None
        if camera != self.camera:
            image = cv2.GaussianBlur(image, (0, 0), 0.4 / zoom) if zoom < 1 else image
            image = cv2.warpAffine(image, np.column_stack([zoom * np.eye(2), shift_px]), camera.size)
        left, features = np.asarray(image, np.uint8), self.features.astype(np.float64)
        disparities_px = features[:, 2] * zoom * camera.baseline_m / self.camera.baseline_m
        return Keyframe(0, camera, left, left, pyramid_of(left), zoom * features[:, :2] + shift_px, disparities_px)

    def _rescaling(self, camera: RectifiedCamera) -> tuple[float, Floats]:
        own, other = self.camera.lens, camera.lens
        zoom = other.fx / own.fx
        return zoom, np.array([other.cx - zoom * own.cx, other.cy - zoom * own.cy])
