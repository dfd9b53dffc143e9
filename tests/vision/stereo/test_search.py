import numpy as np
import pytest

from gvsp_server.vision.stereo import search as sgm
from gvsp_server.vision.stereo.descriptors import describe, new_descriptors
from gvsp_server.vision.stereo.lanes import LANES
from gvsp_server.vision.stereo.planes import NONE, image_of, new_plane
from tests.vision.stereo.scenes import board_before_wall, plane_of


def matching_costs(left, right, disparities):
    """By row, column and disparity."""
    left, right = (view[:, :, LANES:-LANES][:, :, ::-1].astype(int) for view in (left, right))
    height, _, width = left.shape
    costs = np.full((height, width, disparities), sgm.UNSEEN_COST)
    for d in range(min(disparities, width)):
        a, b = left[:, :, d:], right[:, :, : width - d]
        gradient = np.minimum(np.abs(a - b)[:, 3], sgm.GRADIENT_COST_LIMIT)
        costs[:, d:, d] = np.bitwise_count(a ^ b)[:, :3].sum(axis=1) + gradient
    return costs


def penalties_along_first_axis(costs, grey):
    """Hirschmüller's recursion, less the pixel's own cost."""
    penalties = np.zeros_like(costs)
    for i in range(1, len(costs)):
        path = costs[i - 1] + penalties[i - 1]
        path = path - path.min(axis=1, keepdims=True)
        padded = np.pad(path, ((0, 0), (1, 1)), constant_values=999)
        step = np.minimum(padded[:, :-2], padded[:, 2:]) + sgm.STEP_PENALTY
        jump = sgm.JUMP_PENALTIES[np.abs(grey[i] - grey[i - 1])]
        penalties[i] = np.minimum(np.minimum(path, step), jump[:, None])
    return penalties


def search_twin(costs, grey):
    across, grey_across = costs.swapaxes(0, 1), grey.T
    sideways = penalties_along_first_axis(across, grey_across)
    sideways += penalties_along_first_axis(across[::-1], grey_across[::-1])[::-1]
    total = np.minimum(costs + penalties_along_first_axis(costs, grey) + sideways.swapaxes(0, 1), 255)
    disparity, cost = total.argmin(axis=2), total.min(axis=2)
    lead = np.where(np.abs(np.arange(costs.shape[2]) - disparity[..., None]) > 1, total, 255).min(axis=2) - cost
    lead[lead < sgm.LEAST_LEAD] = 0

    for row, row_cost, row_lead in zip(disparity, cost, lead, strict=True):
        partners = np.arange(len(row)) - row
        for x, partner in enumerate(partners):
            rivals = np.flatnonzero(partners == partner)
            if partner < 0 or abs(row[rivals[row_cost[rivals].argmin()]] - row[x]) > 1:
                row_lead[x] = 0
        matched = np.flatnonzero(row_lead)
        for x in np.flatnonzero(row_lead == 0):
            row[x] = min(row[[*matched[matched < x][-1:], *matched[matched > x][:1]]], default=NONE)
    return disparity, lead, cost


@pytest.mark.parametrize(("width", "disparities", "top"), [(150, 32, 0), (150, 96, 17), (45, 64, 3), (1, 32, 0)])
def test_the_search_is_three_path_semi_global_matching_with_a_left_right_check(width, disparities, top):
    left, right = (view[:40, :width] for view in board_before_wall(31.6, 5, np.s_[10:30, 80:120]))
    descriptors = new_descriptors(*left.shape), new_descriptors(*left.shape)
    for view, out in zip((left, right), descriptors, strict=True):
        describe(plane_of(view), 16, new_plane(*view.shape, np.int16), out)
    winners = sgm.Winners(*(new_plane(*left.shape, dtype) for dtype in (np.int16, np.uint8, np.uint8)))

    sgm.search(*descriptors, plane_of(left), winners, sgm.Scratch.allocate(width, disparities), top, len(left))

    start = max(top - sgm.RUN_UP_ROWS, 0)
    expected = search_twin(matching_costs(*descriptors, disparities)[start:], left[start:].astype(int))
    for plane, image in zip(winners, expected, strict=True):
        np.testing.assert_array_equal(image_of(plane)[top:], image[top - start :])
