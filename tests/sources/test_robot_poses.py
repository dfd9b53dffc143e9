import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from gvsp_server.errors import UserError
from gvsp_server.sources.layouts import Camera
from gvsp_server.sources.robot_poses.notation import notations
from gvsp_server.sources.robot_poses.pairing import images_of
from gvsp_server.sources.robot_poses.rows import MAX_POSES, read_rows

TURNS = Rotation.from_rotvec([(2.5, 0.25, -1), (0.5, -2, 0.75), (-1, 0.5, 0.25)])
POSITIONS_M = np.array([(0.5, -0.25, 0.125), (0.375, 0.25, 0.5), (-0.5, 0.75, 0.25)])
MATRICES = np.array(
    [np.block([[r, t[:, None]], [np.eye(4)[3]]]) for r, t in zip(TURNS.as_matrix(), POSITIONS_M, strict=True)]
)
SIX = np.hstack([POSITIONS_M, TURNS.as_rotvec()]).round(9)
SEVEN = np.hstack([POSITIONS_M, TURNS.as_quat()])


def lines(table, separator=" ", layout="{}"):
    return "".join(layout.format(separator.join(map(str, row)), n=n) + "\n" for n, row in enumerate(table, 1))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("poses") / "poses.txt"

    def run(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return read_rows(path)

    return run


def matrices(rows, *flags):
    (notation, *_) = notations(rows, *flags, *[None] * (3 - len(flags)))
    return np.array([notation.pose(row).matrix for row in rows])


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        (SEVEN, ["quaternion"]),
        (SEVEN[:, [0, 1, 2, 6, 3, 4, 5]], ["quaternion-wxyz"]),
        (SEVEN * [1000, 1000, 1000, 1, 1, 1, 1], ["quaternion", "mm"]),
        (SEVEN * [1000, 1000, 1000, 1, 1, 1, 1], []),
        (SIX, ["rotation-vector"]),
        (SIX * [1000, 1000, 1000, 1, 1, 1], []),
        (np.hstack([POSITIONS_M, TURNS.as_euler("ZYX", degrees=True)]), []),
        (MATRICES[:, :3].reshape(9, 4) * [1, 1, 1, 1000], []),
        (np.hstack([POSITIONS_M * 1000, TURNS.as_euler("ZYX", degrees=True)]), ["xyzabc"]),
        (np.hstack([POSITIONS_M, TURNS.as_euler("xyz")]), ["xyzrpy", "m", "rad"]),
        (MATRICES.reshape(3, 16), []),
        (MATRICES.mT.reshape(3, 16), []),
        (MATRICES[:, :3].reshape(3, 12), []),
        (MATRICES.reshape(12, 4), []),
        (MATRICES[:, :3].reshape(9, 4), []),
    ],
)
def test_each_format_gives_the_same_poses(read, table, flags):
    assert matrices(read(lines(table)), *flags) == pytest.approx(MATRICES, abs=1e-8)


@pytest.mark.parametrize("table", [SIX, SEVEN], ids=["six", "seven"])
@pytest.mark.parametrize(
    ("write", "encoding"),
    [
        (lambda table: "x,y,z,a,b,c\r\n" + lines(table, ",").replace("\n", "\r\n"), "utf-8-sig"),
        (lambda table: "Zelle 3\n\n" + lines(table, "\t", "Bild {n}.png\t{}").replace("0.", "0,"), "utf-16"),
        (lambda table: "Größe;;\n" + lines(table, ";", "{n};{};").replace(".", ",") + ";;;\n", "cp1252"),
        (lambda table: lines(table, '","', '"img ({n}).png","{}"').replace("0.", "0,"), "utf-8"),
        (lambda table: "# poses\n" + lines(table, ", ", "p[{}]  # taught"), "utf-8"),
        (lambda table: lines(table, ",", "{},img{n}.png,checked"), "utf-8"),
        (lambda table: lines(table, " ", "Pose {n}: {}"), "utf-8"),
    ],
)
def test_files_read_alike_however_they_were_saved(read, table, write, encoding):
    assert np.array([row.numbers for row in read(write(table), encoding)]) == pytest.approx(table)


def test_a_folder_holds_a_pose_in_each_file(tmp_path):
    for number, row in zip((1, 2, 10), SIX, strict=True):
        (tmp_path / f"pose_{number}.yaml").write_text("rows: 6\ncols: 1\ndata:\n" + lines(row[:, None], "", "  - [{}]"))
        np.savetxt(tmp_path / f"flange{number}.txt", row)
    for path in (tmp_path, tmp_path / "flange*.txt"):
        assert matrices(read_rows(path)) == pytest.approx(MATRICES, abs=1e-8)


def test_neither_a_far_origin_nor_one_odd_position_means_millimetres(read):
    far, odd = SEVEN.copy(), SEVEN.copy()
    far[:, 0] += 300
    odd[1, :3] *= 1000
    assert {n.length_unit for table in (far, odd) for n in notations(read(lines(table)), None, None, None)} == {"m"}


def test_without_a_flag_all_readings_stay_open(read):
    assert [n.format for n in notations(read(lines(SEVEN)), None, None, None)] == ["quaternion", "quaternion-wxyz"]
    assert len(notations(read(lines(SIX)), None, None, None)) == 3


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("", [], "no rows"),
        ("1 2 3 4 5\n", [], "line 1: has 5 numbers"),
        (lines(SIX) + "1 2 3 4 5\n", [], "line 4: has 5 numbers, but other poses have 6"),
        (lines(SIX) + "1 2 nan 4 5 6\n", [], "line 4: holds 'nan'"),
        (lines(SIX) + "1 (0.5) 3 4 5 6\n", [], r"line 4: holds '\(0.5\)'"),
        (lines(SIX) + "1,2,,4,5,6\n", [], "line 4: holds ''"),
        (lines(SIX), ["quaternion"], "the format quaternion has 7"),
        (lines(SEVEN * 2), [], "no quaternion"),
        (lines(MATRICES.reshape(3, 16) * 2), [], "0 0 0 1"),
        (lines(-MATRICES[:, :3].reshape(3, 12)), [], "not a rotation"),
        (lines(SIX) * MAX_POSES, [], "more than 500"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_bad_files_are_refused_with_the_line(read, text, flags, words):
    with pytest.raises(UserError, match=words):
        matrices(read(text), *flags)


@settings(max_examples=60)
@given(st.lists(st.sampled_from([*"01.,;- \t\n\"'[]#e", "1e308", "a", "0 0 0 1", "1 2 3 4 5 6\n"])).map("".join))
def test_any_text_gives_poses_or_one_clear_error(read, text):
    try:
        assert np.isfinite(matrices(read(text))).all()
    except UserError as error:
        assert "poses.txt" in str(error)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["", "", ""], [0, 1, 2]),
        (["C:\\cell\\IMG10.png", "img1"], [2, 0]),
        (["2", "10"], [1, 2]),
        (["0", "1", "2"], [0, 1, 2]),
        (["", ""], "2 poses, but .* 3 images"),
        (["img1.png", "img3.png"], "no image 'img3.png'"),
        (["img1.png", "img1.png"], "second pose"),
    ],
)
def test_poses_meet_their_images_by_name_number_or_order(read, tmp_path, labels, expected):
    rows = read("".join(f"{label} {lines(SIX[:1])}" for label in labels))
    camera = Camera(tmp_path, ("img1.png", "img2.png", "img10.png"))
    if isinstance(expected, list):
        assert images_of(rows, camera, tmp_path) == expected
    else:
        with pytest.raises(UserError, match=expected):
            images_of(rows, camera, tmp_path)


def test_names_that_no_image_has_pair_in_order_with_a_warning(read, tmp_path, caplog):
    rows = read(f"home {lines(SIX[:1])}far.png {lines(SIX[:1])}")
    assert images_of(rows, Camera(tmp_path, ("a.png", "b.png")), tmp_path) == [0, 1]
    assert "line 2: no image has the name 'far.png'" in caplog.text


def test_among_other_images_the_one_series_that_is_as_long_as_the_poses_is_taken(read, tmp_path):
    rows, names = read(lines(SIX[:2])), ("DepthImage1.png", "DepthImage2.png", "cell.jpg", "img9.png", "img10.png")
    assert images_of(rows, Camera(tmp_path, names), tmp_path) == [3, 4]
    with pytest.raises(UserError, match="2 poses"):
        images_of(rows, Camera(tmp_path, (*names, "ir9.png", "ir10.png")), tmp_path)
