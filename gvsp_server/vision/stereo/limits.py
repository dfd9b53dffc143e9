"""Drops the pixels that the user does not want: too doubtful, too near, too far or too inexact."""

import math

from gvsp_server.vision.images import Image16
from gvsp_server.vision.kernel import kernel
from gvsp_server.vision.stereo.planes import Bytes
from gvsp_server.vision.stereo.settings import DISPARITY_SCALE, DepthImages, MatchSettings


def apply_limits(images: DepthImages, settings: MatchSettings) -> None:
    """Judges the encoded values, so a client that applies the manual's formulas finds every limit kept."""
    farthest, nearest, error_per_square = 0.0, settings.disparities / DISPARITY_SCALE - 1, math.inf
    if limits := settings.limits:
        farthest = limits.disparity_px(limits.max_depth_m) / DISPARITY_SCALE
        nearest = min(nearest, limits.disparity_px(limits.min_depth_m) / DISPARITY_SCALE)
        # The depth error is error * focal length * baseline / disparity ** 2.
        error_per_square = limits.max_depth_error_m * DISPARITY_SCALE / (limits.focal_px * limits.baseline_m)
    least_confidence = math.ceil(settings.min_confidence * 255 - 1e-9)
    _keep_within(
        images.disparity, images.confidence, images.error, least_confidence, farthest, nearest, error_per_square
    )


@kernel
def _keep_within(
    disparity: Image16,
    confidence: Bytes,
    error: Bytes,
    least_confidence: int,
    farthest: float,
    nearest: float,
    error_per_square: float,
) -> None:
    for y in range(disparity.shape[0]):
        for x in range(disparity.shape[1]):
            d = float(disparity[y, x])
            keep = (confidence[y, x] >= least_confidence) & (farthest <= d) & (d <= nearest)
            keep &= error[y, x] <= error_per_square * d * d
            disparity[y, x] *= keep
            confidence[y, x] *= keep
            error[y, x] *= keep
