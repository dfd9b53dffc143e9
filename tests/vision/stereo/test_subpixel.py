import numpy as np

from gvsp_server.vision.stereo.cues import Cue
from gvsp_server.vision.stereo.planes import NONE, image_of, new_plane
from gvsp_server.vision.stereo.subpixel import EDGE, IDLE_WEIGHT, LARGEST_SHIFT, RADIUS, refine
from tests.vision.stereo.scenes import neighbours, plane_of, wall


def detail_and_slope(smooth):
    def derivative(row, taps):
        return np.correlate(row, taps, "same")

    detail = np.apply_along_axis(derivative, 1, np.pad(smooth.astype(float), ((0, 0), (4, 4))), [-1, 0, 1])
    return detail[:, 4:-4], np.apply_along_axis(derivative, 1, detail, np.array([1, -8, 0, 8, -1]) / 12)[:, 4:-4]


def sum_over_surface(term, whole):
    for offsets in np.outer(range(-RADIUS, RADIUS + 1), (0, 1)), np.outer(range(-RADIUS, RADIUS + 1), (1, 0)):
        alike = np.abs(neighbours(whole, offsets, constant_values=NONE) - whole) <= 1
        term = (neighbours(term, offsets) * alike).sum(axis=0)
    return term


def refine_twin(left, right, whole, majority):
    partner = np.arange(whole.shape[1]) - np.maximum(whole, 0)
    ours = np.array(detail_and_slope(left))
    theirs = np.take_along_axis(np.array(detail_and_slope(right)), np.maximum(partner, 0)[None], 2)
    inside = (partner >= EDGE) & (np.arange(whole.shape[1]) < whole.shape[1] - EDGE)
    difference, slope = (theirs[0] - ours[0]) * inside, np.where(inside, (theirs[1] + ours[1]) / 2, ours[1] / 8)
    weight = slope**2 + IDLE_WEIGHT
    terms = np.ones(whole.shape), weight, weight * whole + slope * difference, difference**2
    count, weight, pull, squares = (sum_over_surface(term, whole) for term in terms)
    shift = np.clip(pull / weight - whole, -LARGEST_SHIFT, LARGEST_SHIFT)
    texture = 8 * (weight / count - IDLE_WEIGHT) ** 0.25
    cues = {
        Cue.EXTENT: count,
        Cue.TEXTURE: texture,
        Cue.TEXTURED_MAJORITY: texture * majority / 255,
        Cue.MISMATCH: 64 * np.maximum(squares / weight - shift**2, 0) ** 0.5,
        Cue.SHIFT: 255 * np.abs(shift),
    }
    return np.maximum(16 * (whole + shift), 1), cues


def test_refining_is_one_least_squares_step_over_the_pixels_of_the_same_surface():
    left, right = (view.astype(np.int16) * 16 for view in wall(6.4, height=30, width=75))
    whole = np.random.default_rng(0).choice([NONE, 0, 5, 6, 6, 6, 7, 7, 20], left.shape).astype(np.int16)
    refined, cues = new_plane(*left.shape, np.int16), np.stack([new_plane(*left.shape, np.uint8) for _ in Cue])
    cues[Cue.MAJORITY] = 200

    for band in (0, 11), (11, 30):
        refine(plane_of(left), plane_of(right // 2), 2.0, plane_of(whole, NONE), refined, cues, *band)

    expected, expected_cues = refine_twin(left, right, whole, 200)
    np.testing.assert_allclose(image_of(refined), expected * (whole >= 0), atol=0.501)
    for cue, values in expected_cues.items():  # Rounded down.
        np.testing.assert_allclose(image_of(cues[cue])[whole >= 0] + 0.5, values.clip(0, 255)[whole >= 0], atol=0.52)
