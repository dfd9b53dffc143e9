"""Pictures of flat targets. Each pixel's ray is met with the plate, which is the reverse of what a detector does."""

from functools import cache

import cv2
import numpy as np

from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.targets.tags import tag_cells

SIZE = 640, 480
LENS = Lens(543, 543, 319.5, 239.5)
WIDE_LENS = Lens(520, 522, 325, 236, (-0.3, 0.1, 0.001, -0.001, 0))
_SAMPLES = 3


def facing(distance_m=0.5, roll_deg=0, tilt_deg=0, towards_deg=0, aside_m=(0, 0)):
    axis = np.array([np.cos(np.radians(towards_deg)), np.sin(np.radians(towards_deg)), 0])
    tilt = Pose.from_rotation_vector(axis * np.radians(tilt_deg), (*aside_m, distance_m))
    return tilt @ Pose.from_rotation_vector((0, 0, np.radians(roll_deg)))


def grid_print(missing=()):
    """The small grid on its plate, with the four holes around its top right square. 0 is black, 1 white, NaN beside."""

    def paint(x, y):
        u, v = x / 0.02 + 6.5, y / 0.02 + 4.5
        black = (u % 2 < 1) & (v % 2 < 1) & (u > 0) & (u < 13) & (v > 0) & (v < 9)
        black &= ~((x > -0.009) & (y < 0.009) & (y > x))
        for column, row in missing:
            black &= (u // 2 != column) | (v // 2 != row)
        black |= np.hypot(np.abs(x - 0.12) - 0.0175, np.abs(y + 0.08) - 0.0175) < 0.0033
        return np.where((np.abs(x) < 0.16) & (np.abs(y) < 0.115), ~black, np.nan)

    return paint


def chessboard_print(board):
    def paint(x, y):
        u, v = x / board.square_m + (board.columns + 1) / 2, y / board.square_m + (board.rows + 1) / 2
        beyond = np.maximum(np.maximum(-u, u - board.columns - 1), np.maximum(-v, v - board.rows - 1))
        return np.where(beyond < 0.7, (beyond > 0) | ((u // 1 + v // 1) % 2 == 1), np.nan)

    return paint


def tag_print(tag_id, size_m, at_m=(0, 0), beside=None):
    cells = np.pad(tag_cells(tag_id) / 255, 2, constant_values=1)

    def paint(x, y):
        u, v = ((value - at) / size_m * (len(cells) - 4) + len(cells) / 2 for value, at in ((x, at_m[0]), (y, at_m[1])))
        inside = (np.minimum(u, v) >= 0) & (np.maximum(u, v) < len(cells))
        cell = cells[np.where(inside, v, 0).astype(int), np.where(inside, u, 0).astype(int)]
        return np.where(inside, cell, beside(x, y) if beside else np.nan)

    return paint


def picture(paint, camera_from_target, lens=LENS, *, blur_px=0.7, white=200, noise=1.0, background=110):
    target_from_camera = camera_from_target.inverse()
    rays, origin = _rays(lens) @ target_from_camera.rotation.T, target_from_camera.translation_m
    on_plate = (origin[:2] - rays[..., :2] * (origin[2] / np.maximum(rays[..., 2:], 1e-3))).astype(np.float32)
    near = np.argwhere(np.isfinite(paint(*on_plate[::8, ::8].transpose(2, 0, 1)))) * 8
    rows, columns = (slice(max(low - 24, 0), high + 24) for low, high in zip(near.min(0), near.max(0), strict=True))
    x, y = (cv2.resize(on_plate[rows, columns, i], None, fx=_SAMPLES, fy=_SAMPLES) for i in (0, 1))
    image = np.full(SIZE[::-1], background, np.float32)
    painted = (paint(x, y) * 0.9 * white + 0.1 * white).astype(np.float32)
    behind = image[rows, columns].repeat(_SAMPLES, 0).repeat(_SAMPLES, 1)
    fine = np.where(np.isnan(painted), behind, painted)
    image[rows, columns] = cv2.resize(fine, image[rows, columns].shape[::-1], interpolation=cv2.INTER_AREA)
    return np.clip(cv2.GaussianBlur(image, (0, 0), blur_px) + noise * _grain(), 0, 255).round().astype(np.uint8)


def clutter(seed=0):
    """Dark and bright boxes of all sizes, and a field of tiles that is spaced like the grid."""
    chance, image = np.random.default_rng(seed), np.full(SIZE[::-1], 150, np.uint8)
    for _ in range(300):
        box = cv2.boxPoints((chance.uniform(0, SIZE), chance.uniform(4, 40, 2), chance.uniform(0, 90)))
        cv2.fillPoly(image, [box.astype(np.int32)], int(chance.integers(0, 256)))
    image[:110, :150] = np.where((np.indices((110, 150)) % 12 >= 6).all(axis=0), 20, 220)
    return image


@cache
def _grain():
    return np.random.default_rng(1).normal(size=SIZE[::-1])


@cache
def _rays(lens):
    pixels = np.indices(SIZE, np.float64).T.reshape(-1, 2)
    distorted = (pixels - (lens.cx, lens.cy)) / (lens.fx, lens.fy)
    k1, k2, p1, p2, _ = lens.distortion or (0,) * 5
    x, y = distorted.T
    for _ in range(25 if lens.distortion else 0):
        r2 = x * x + y * y
        tangential = 2 * p1 * x * y + p2 * (r2 + 2 * x * x), p1 * (r2 + 2 * y * y) + 2 * p2 * x * y
        x, y = (distorted.T - tangential) / (1 + k1 * r2 + k2 * r2 * r2)
    return np.stack([x, y, np.ones_like(x)], axis=-1).reshape(*SIZE[::-1], 3)
