import struct

import cv2
import numpy as np
import pytest

from gvsp_server.vision.point_cloud import PointCloud, Reprojection

REPROJECTION = Reprojection(focal_px=500, baseline_m=0.16, principal_px=(30, 25))


def test_points_project_back_onto_their_pixels_in_both_cameras():
    disparity_px = np.random.default_rng(0).uniform(1, 200, (48, 64)).astype(np.float32)
    points_m = PointCloud.from_disparity(disparity_px, REPROJECTION).points_m.astype(float)
    matrix = np.array([[500, 0, 29.5], [0, 500, 24.5], [0, 0, 1]])  # OpenCV counts from the first pixel's centre
    left, right = (
        cv2.projectPoints(points_m, np.zeros(3), np.array([x_m, 0.0, 0.0]), matrix, None)[0].reshape(48, 64, 2)
        for x_m in (0, -0.16)
    )
    assert left == pytest.approx(np.dstack(np.meshgrid(range(64), range(48))), abs=1e-3)
    assert left[..., 0] - right[..., 0] == pytest.approx(disparity_px, abs=1e-3)


@pytest.mark.parametrize(("colour", "expected"), [(90, [90, 90, 90]), ((200, 100, 50), [200, 100, 50])])
def test_only_valid_pixels_give_points_and_take_their_colour_from_a_larger_image(colour, expected):
    image = np.zeros((4, 4, *np.shape(colour)), np.uint8)
    image[2:, :2] = colour
    cloud = PointCloud.from_disparity(np.array([[0, -1], [8, np.nan]]), REPROJECTION, image)
    assert (cloud.points_m[:, 2].tolist(), cloud.colours.tolist()) == ([10], [expected])


def test_the_ply_file_has_a_header_and_packed_little_endian_vertices():
    cloud = PointCloud(np.array([[1, 2, 3], [4, 5, 6]], np.float32), np.array([[7, 8, 9], [10, 11, 12]], np.uint8))
    header, vertices = cloud.to_ply().split(b"end_header\n")
    assert [line for line in header.decode().splitlines() if not line.startswith("comment")] == [
        "ply",
        "format binary_little_endian 1.0",
        "element vertex 2",
        *("property float x", "property float y", "property float z"),
        *("property uchar red", "property uchar green", "property uchar blue"),
    ]
    assert list(struct.iter_unpack("<fffBBB", vertices)) == [(1, 2, 3, 7, 8, 9), (4, 5, 6, 10, 11, 12)]


@pytest.mark.parametrize("image", [None, np.zeros((2, 2), np.uint8)])
def test_an_image_without_disparities_gives_an_empty_file(image):
    ply = PointCloud.from_disparity(np.zeros((2, 2)), REPROJECTION, image).to_ply()
    assert b"element vertex 0\n" in ply and ply.endswith(b"end_header\n")
