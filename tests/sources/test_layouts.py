import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.sources.names import natural_key
from gvsp_server.sources.spec import open_source
from tests.sources.samples import COLOUR, GREY, levels, refusal, write, write_flat


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("left_{}.png", "right_{}.png"),
        ("{}_left.png", "{}_right.png"),
        ("{}_L.png", "{}_R.png"),
        ("l{}.bmp", "r{}.bmp"),
        ("left{}.png", "right0{}.png"),
        ("LEFT{}.PNG", "Right{}.Png"),
        ("imLeft{}.png", "imRight{}.png"),
        ("imgL{}.png", "imgR{}.png"),
        ("imgleft{}.png", "imgright{}.png"),
        ("bright_{}_l.png", "bright_{}_r.png"),
        ("turn_left_{}_left.png", "turn_left_{}_right.png"),
        ("cam0_{}.png", "cam1_{}.png"),
        ("left_{}001.png", "right_{}002.png"),
        ("depth_test_{}_left.png", "depth_test_{}_right.png"),
        ("Straße {} (left).png", "Straße {} (right).png"),
        ("left/{}.png", "right/{}.png"),
        ("Left/left_{}.png", "RIGHT/right_{}.tif"),
        ("left_images/a{}.png", "right_images/b{}.png"),
        ("L/{}.png", "R/{}.png"),
        ("images/left/{}.png", "images/right/{}.png"),
        ("cam0/{}.png", "cam1/{}.png"),
        ("camera1/{}.png", "camera2/{}.png"),
        ("mav0/cam0/data/{}.png", "mav0/cam1/data/{}.png"),
        ("image_0/{}.png", "image_1/{}.png"),
        ("training/image_2/{}_10.png", "training/image_3/{}_10.png"),
        ("image_00/data/{}.png", "image_01/data/{}.png"),
    ],
)
def test_pairs_play_in_natural_order_and_loop(tmp_path, left, right):
    for number in (10, 2, 1):
        write_flat(tmp_path, {left.format(number): number, right.format(number): 100 + number})
    source = open_source(str(tmp_path), GREY)
    assert source.is_stereo
    assert source.description.startswith("3 pairs from ")
    assert levels(source, 4) == [(1, 101), (2, 102), (10, 110), (1, 101)]


@pytest.mark.parametrize(
    ("left", "right", "others"),
    [
        ("left.png", "right.png", ["truth.png", "bright.png", "disp_left.png", "left_mask.png", "._left.png"]),
        ("im0.png", "im1.png", ["im1E.png", "im1L.png", "disp0.png", "mask0nocc.png"]),
        ("im2.pgm", "im6.pgm", [f"im{number}.pgm" for number in (0, 1, 3, 4, 5, 7, 8)] + ["disp2.pgm"]),
        ("view1.png", "view5.png", ["view0.png", "view6.png", "disp1.png"]),
        ("left/0.png", "right/0.png", ["depth_left/0.png", "left_annotated/0.png", "preview.png", "left/.0.png"]),
        ("cam0/0.png", "cam1/0.png", ["cam2/0.png"]),
    ],
)
def test_other_images_beside_a_pair_are_left_out(tmp_path, left, right, others):
    write_flat(tmp_path, {left: 1, right: 2} | dict.fromkeys(others, 9))
    write(tmp_path / "notes.txt", "taken on Monday")
    assert levels(open_source(str(tmp_path), GREY), 2) == [(1, 2), (1, 2)]


@pytest.mark.parametrize(("head", "expected"), [(GREY, (0, 1)), (COLOUR, (2, 3))])
def test_the_head_chooses_between_kittis_grey_and_colour_cameras(tmp_path, head, expected):
    write_flat(tmp_path, {f"image_{camera}/000000.png": camera for camera in range(4)})
    assert levels(open_source(str(tmp_path), head), 1) == [expected]


@pytest.mark.parametrize("name", ["img{}.png", "im{}.png", "left_{}.png", "roll{}.png"])
def test_images_without_a_partner_side_are_single_views(tmp_path, name):
    write_flat(tmp_path, {name.format(number): number for number in (0, 1, 2, 6, 10)})
    source = open_source(str(tmp_path), GREY)
    assert not source.is_stereo
    assert levels(source, 6) == [0, 1, 2, 6, 10, 0]


@pytest.mark.parametrize(
    ("names", "lone"),
    [
        (["left_1.png", "left_2.png", "left_3.png", "right_1.png", "right_3.png"], "left_2.png"),
        (["left/1.png", "right/1.png", "right/2.png"], "right/2.png"),
        (["left/1.png", "left/2.png", "right/1.png", "right/3.png"], "left/2.png"),
        (["left/a.png", "left/b.png", "right/x.png"], "left/b.png"),
        (["left.jpg", "left.png", "right.png"], "left.jpg"),
    ],
)
def test_an_image_without_its_partner_is_named(tmp_path, names, lone):
    write_flat(tmp_path, dict.fromkeys(names, 0))
    assert refusal(open_source, str(tmp_path), GREY).startswith(f"{tmp_path / lone}: has no partner")


def test_a_stray_left_and_right_among_single_images_make_no_pair(tmp_path):
    write_flat(tmp_path, dict.fromkeys(["a.png", "b.png", "c.png", "turn_left.png", "keep_right.png"], 0))
    assert open_source(str(tmp_path), GREY).description.startswith("5 single images")


def test_a_folder_of_scenes_is_refused_with_one_to_try(tmp_path):
    write_flat(tmp_path, {"cones/left.png": 1, "cones/right.png": 2})
    assert refusal(open_source, str(tmp_path), GREY).endswith(f"such as {tmp_path / 'cones'}")


def test_an_empty_side_is_named(tmp_path):
    write_flat(tmp_path, {"left/1.png": 1})
    (tmp_path / "right").mkdir()
    assert f"{tmp_path / 'right'}: has no images" in refusal(open_source, str(tmp_path), GREY)


def test_a_pipe_is_not_read_but_a_dangling_link_is_reported(tmp_path):
    write_flat(tmp_path, {"1.png": 1})
    os.mkfifo(tmp_path / "2.png")
    (tmp_path / "3.png").symlink_to("gone.png")
    assert "3.png: cannot be read" in refusal(open_source, str(tmp_path), GREY)


@given(st.text(st.characters(categories=["L", "Z", "P"])), st.lists(st.integers(0, 10**20), unique=True))
def test_names_sort_by_the_value_of_their_number(prefix, numbers):
    names = [f"{prefix}{number}.png" for number in numbers]
    assert sorted(names, key=natural_key) == [f"{prefix}{number}.png" for number in sorted(numbers)]
