"""A board before a wall, drawn with OpenCV's homographies for any pose of a stereo camera."""

from functools import cache

import cv2
import numpy as np

from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import RectifiedCamera

CAMERA = RectifiedCamera(Size(320, 240), 270.0, 160.0, 120.0, 0.12)
WALL_M, BOARD_M = 2.0, 1.1
TEXEL_M = 0.005


@cache
def texture(width, height, seed=0):
    """Blotches of several sizes."""
    random = np.random.default_rng(seed)
    layers = (random.normal(0, 22, (height // step, width // step)) for step in (5, 12, 40))
    levels = 120 + sum(cv2.resize(layer, (width, height), interpolation=cv2.INTER_CUBIC) for layer in layers)
    return levels.clip(0, 255).astype(np.uint8)


def pair(stage_from_camera, camera=CAMERA):
    """Both planes face a camera that has the stage's own frame."""
    right = stage_from_camera @ Pose(translation_m=(camera.baseline_m, 0, 0))
    return view(stage_from_camera, camera), view(right, camera)


def view(stage_from_camera, camera=CAMERA):
    image, to_camera = np.zeros(camera.size[::-1], np.uint8), stage_from_camera.inverse()
    for picture, depth_m in ((texture(1200, 800), WALL_M), (texture(120, 120, seed=1), BOARD_M)):
        corner_m = to_camera.apply((*(-TEXEL_M / 2 * np.array(picture.shape[::-1])), depth_m))
        homography = camera.lens.matrix @ np.column_stack([to_camera.rotation[:, :2] * TEXEL_M, corner_m])
        cv2.warpPerspective(picture, homography, camera.size, image, borderMode=cv2.BORDER_TRANSPARENT)
    return image


def distance(first, second):
    """In metres and degrees."""
    difference = first.inverse() @ second
    return np.linalg.norm(difference.translation_m), np.degrees(np.linalg.norm(cv2.Rodrigues(difference.rotation)[0]))
