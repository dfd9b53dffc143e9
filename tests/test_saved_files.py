"""Every reader of users' text, and every way of saving it: the clean file's values, or a refusal with the cause."""

import io
import json
import re
import unicodedata
from dataclasses import dataclass, field

import cv2
import numpy as np
import pytest
from flask import Flask
from werkzeug.exceptions import BadRequest

from gvsp_server.cli import serve
from gvsp_server.cli.config import read_config
from gvsp_server.errors import UserError
from gvsp_server.sensor.licence import Licence
from gvsp_server.sources.calibration_files.optics import load_optics
from gvsp_server.sources.euroc import EurocRecording, read_euroc
from gvsp_server.sources.image_times import image_times_ns
from gvsp_server.sources.imu_table import ImuTable
from gvsp_server.sources.layouts import Camera, Recording, find_singles
from gvsp_server.sources.robot_poses.notation import notations
from gvsp_server.sources.robot_poses.pairing import images_of
from gvsp_server.sources.robot_poses.rows import read_rows
from gvsp_server.sources.spec import open_source
from gvsp_server.sources.text import lines_of
from gvsp_server.sources.tum import parse_tum, read_tum
from gvsp_server.vision.images import Size
from gvsp_server.web.bodies import json_body
from tests.sources.samples import GREY, MIDDLEBURY, levels, refusal, write, write_flat

PNG = cv2.imencode(".png", np.zeros((48, 64), np.uint8))[1].tobytes()
FIRST_NS = 1403636584763555584


def only(folder, name):
    """Whatever case it has there."""
    return next(path for path in folder.rglob("*") if path.name.lower() == name)


def rig(folder):
    calibration = open_source(str(folder), GREY).calibration
    return calibration.left, calibration.right, calibration.right_from_left.matrix.tolist()


def lens(folder):
    return load_optics(only(folder, "camera.txt"), Size(64, 48), stereo=False)


def recording(folder):
    read = read_euroc(folder)
    samples = read.imu_samples(0, 2**63 - 1)
    return (
        read.timestamps_ns.tolist(),
        [(one.timestamp_ns, *one.angular_velocity_rad_s, *one.acceleration_m_s2) for one in samples],
        (read.calibration.left, read.imu_calibration.imu_from_camera.matrix.tolist(), read.imu_calibration.noise),
        way(read.truth()),
    )


def way(trajectory):
    return [(timestamp_ns, pose.matrix.tolist()) for timestamp_ns, pose in trajectory]


def poses(folder):
    rows = read_rows(only(folder, "poses.csv"))
    notation = notations(rows, None, None, None)[0]
    return [notation.pose(row).matrix.tolist() for row in rows], images_of(rows, find_singles(folder).cameras[0], "")


def request_body(folder, app=Flask(__name__)):  # noqa: B008 - only its request context is used
    with app.test_request_context(data=only(folder, "backup.json").read_bytes()):
        return json_body()


@dataclass
class Reader:
    read: object
    texts: dict
    """By file. In a table, commas part the cells."""
    images: tuple = ()
    is_table: bool = False
    refusals: dict = field(default_factory=dict)
    """By variation: the words that name the cause."""


def table(read, texts, images=(), **refusals):
    return Reader(read, texts, images, True, {"decimal commas between commas": "commas are both"} | refusals)


def calibration(texts):
    return Reader(rig, texts, ("left.png", "right.png"))


def pose_table(*rows):
    """The lines name their images in another order than these have."""
    names = ("Büro 10.png", "Büro 2.png")
    return table(poses, {"poses.csv": "".join(f"{n},{row}\n" for n, row in zip(names, rows, strict=True))}, names)


def strict(read, name, text):
    remedies = {"title": "remove the title", "two titles": "remove the title", "sep=;": "remove the title"}
    if re.search("[0-9]", text):
        remedies |= {"decimal commas": "decimal point", "Unicode minus": r"replace '\\u2212'"}
    return Reader(read, {name: text}, refusals=remedies)


MATRIX = "[80.5, 0, 30.25, 0, 80.5, 22.5, 0, 0, 1]"
CAMERA = "intrinsics: [80.5, 80.5, 30.25, 22.5]\ndistortion_coeffs: [-0.25, 0.07, 0, 0]\nresolution: [64, 48]\n"
SHIFT = "[1, 0, 0, {}, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]"
ROS = (
    f"camera_name: größer\ncamera_matrix:\n  data: {MATRIX}\ndistortion_coefficients: [-0.25, 0.07, 0, 0, 0]\n"
    "rectification_matrix: [1, 0, 0, 0, 1, 0, 0, 0, 1]\n"
    "projection_matrix: [80.5, 0, 30.25, {}, 0, 80.5, 22.5, 0, 0, 0, 1, 0]\n"
)
OPENCV = {
    "M1": MATRIX,
    "D1": "[-0.25, 0.07, 0, 0]",
    "M2": MATRIX,
    "D2": "[]",
    "R": "[0, 0.01, 0]",
    "T": "[-0.12, 0, 0]",
}
YAML = [f"{key}: {value}\n" for key, value in OPENCV.items()]
XML = "".join(f"<{key}>{value[1:-1].replace(',', '')}</{key}>\n" for key, value in OPENCV.items())
TUM = "1403636584.75,1.5,-2,0.025,0,0,0.6,0.8\n1403636584.875,1,2,3e-1,0,0,0,1\n"
FRAMES = tuple(f"mav0/cam{side}/data/Büro {number}.png" for side in (0, 1) for number in (2, 10))
LISTING = f"#timestamp [ns],filename\n{FIRST_NS},Büro 10.png\n{FIRST_NS + 10**8},Büro 2.png\n"
EUROC_YAML = {
    "mav0/cam0/sensor.yaml": f"{CAMERA}T_BS:\n  data: {SHIFT.format(-0.06)}\n",
    "mav0/cam1/sensor.yaml": f"{CAMERA}T_BS:\n  data: {SHIFT.format(0.06)}\n",
    "mav0/imu0/sensor.yaml": f"T_BS: {SHIFT.format(-0.5)}\ngyroscope_noise_density: 1.5e-03  # größer\n",
}
EUROC_TABLES = {
    "mav0/cam0/data.csv": LISTING,
    "mav0/cam1/data.csv": LISTING,
    "mav0/imu0/data.csv": "".join(f"{FIRST_NS + n * 10**7},-0.0{n},0.5,0,1.25,-2.5,9.5\n" for n in range(1, 4)),
}
EUROC_TRUTH = "".join(f"{FIRST_NS + n * 10**7},1.5,-2.05,{n},0.8,0.6,0,0,7,7\n" for n in range(2))

READERS = {
    "OpenCV YAML": calibration(
        {"intrinsics.yml": "%YAML:1.0\n" + "".join(YAML[:4]), "extrinsics.yml": "".join(YAML[4:])}
    ),
    "OpenCV XML": calibration({"calib/rig.xml": f'<?xml version="1.0"?>\n<opencv_storage>\n{XML}</opencv_storage>\n'}),
    "OpenCV JSON": calibration({"rig.json": json.dumps({k: json.loads(v) for k, v in OPENCV.items()}, indent=1)}),
    "ROS": calibration({"left.yaml": ROS.format(0), "right.yaml": ROS.format(-9.66)}),
    "Kalibr": calibration(
        {
            "camchain.yaml": re.sub(
                "(?m)^(?!cam|$)", "  ", f"cam0:\n{CAMERA}cam1:\n{CAMERA}T_cn_cnm1: {SHIFT.format(-0.12)}\n"
            )
        }
    ),
    "Middlebury": calibration({"calib.txt": MIDDLEBURY}),
    "KITTI": table(
        rig,
        {"calib/000007.txt": "P0,80.5,0,30.25,0,0,80.5,22.5,0,0,0,1,0\nP1,80.5,0,30.25,-9.66,0,80.5,22.5,0,0,0,1,0\n"},
        ("image_0/000007_10.png", "image_1/000007_10.png"),
    ),
    "one camera": Reader(lens, {"camera.txt": "fx = 80.5\nfy = 81.5\ncx = 30.25\ncy = 22.5\nk1 = -0.25\n"}),
    "EuRoC": table(recording, EUROC_YAML | EUROC_TABLES | {"groundtruth.txt": TUM}, FRAMES),
    "EuRoC's truth": table(
        lambda folder: way(EurocRecording(Recording(folder, ()), *[None] * 6).truth()),
        {"state_groundtruth_estimate0/data.csv": EUROC_TRUTH},
    ),
    "TUM": table(lambda folder: way(read_tum(only(folder, "way.txt"))), {"way.txt": TUM}),
    "TUM upload": table(
        lambda folder: way(parse_tum(lines_of(io.BytesIO(only(folder, "way.txt").read_bytes())), "")), {"way.txt": TUM}
    ),
    "quaternions": pose_table("0.5,-0.25,0.125,0,0,0.6,0.8", "0.375,0.25,0.5,0.6,0,0,-0.8"),
    "rotation vectors": pose_table("0.5,-0.25,0.125,2.5,0.25,-1.5", "0.375,0.25,0.5,0.5,-2.5,0.75"),
    "angles": pose_table("1234.5,-250.125,125.5,170.5,-20.25,90.5", "375.5,250,500.5,10.5,-20,75.5"),
    "matrices": pose_table("0.6,-0.8,0,0.5,0.8,0.6,0,0.25,0,0,1,1.5", "1,0,0,0.5,0,1,0,-0.25,0,0,1,1.5"),
    "ViSP's poses": Reader(
        lambda folder: [row.numbers for row in read_rows(folder / "pose*.yaml")],
        {f"pose{n}.yaml": f"rows: 6\ncols: 1\ndata:\n  - [{n}.5]\n" + "  - [-0.25]\n" * 5 for n in (2, 10)},
    ),
    "config": strict(
        lambda folder: read_config(only(folder, "camera.toml"), serve.command),
        "camera.toml",
        "# größer\nclock-offset = -2.5\n[parameters.rc_camera]\nfps = 7.5\n",
    ),
    "licence": strict(
        lambda folder: Licence.parse(only(folder, "licence.json").read_bytes()),
        "licence.json",
        '{"for": "Müller",\n"components": {"slam": false}}\n',
    ),
    "backup": strict(request_body, "backup.json", '{"name": "Müller",\n"offset": -2.5}\n'),
}


def decimal_commas(text):
    return re.sub(r"(?<=[0-9])\.(?=[0-9])(?!0\b[\"\n])", ",", text)  # but not in the version of XML or YAML


def quoted(text):
    return re.sub(r"[^,\n]+", lambda cell: f'"{cell[0]}"', text)


ENCODINGS = ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
OF_ANY_TEXT = {
    **{encoding: lambda text, encoding=encoding: text.encode(encoding) for encoding in ENCODINGS},
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "CR CR LF": lambda text: text.replace("\n", "\r\r\n"),
    "no last line end": str.rstrip,
    "DOS's end": lambda text: text + "\x1a",
    "title": lambda text: "Zelle 3, Montag\n" + text,
    "two titles": lambda text: "Zelle 3\n\nMontag\n" + text,
    "sep=;": lambda text: "sep=;\n" + text,
    "Unicode minus": lambda text: re.sub(r"-(?=[0-9])", "\N{MINUS SIGN}", text),
}
OF_OTHER_TEXT = {"decimal commas": decimal_commas}
OF_TABLES = {
    **{f"parted by {mark!r}": lambda text, mark=mark: text.replace(",", mark) for mark in (";", "\t", " ", ", ", "|")},
    **{
        f"decimal commas, parted by {mark!r}": lambda text, mark=mark: decimal_commas(text.replace(",", mark))
        for mark in (";", "\t", " ")
    },
    "quotes": quoted,
    "quotes and decimal commas": lambda text: decimal_commas(quoted(text)),
    "separators at the end": lambda text: text.replace("\n", ",,\n") + ",,,\n",
    "Excel in German": lambda text: ("sep=;\r\n" + decimal_commas(text.replace(",", ";"))).encode("cp1252"),
    "decimal commas between commas": decimal_commas,
}
OF_NAMES = {
    "upper case": str.upper,
    "accents apart": lambda name: unicodedata.normalize("NFD", name),
    "not UTF-8": lambda name: name.encode("cp1252").decode(errors="surrogateescape"),
}


def saved(folder, reader, rename=str):
    for name, content in (reader.texts | dict.fromkeys(reader.images, PNG)).items():
        write(folder / rename(name), content)
    return folder


def litter(folder):
    for path in [*folder.rglob("*")]:
        for name in (f"._{path.name}", f"~${path.name}", "Thumbs.db", "__MACOSX/._left.png"):
            write(path.parent / name, b"\0\5\26\7")


def variations(clean, reader):
    """Each with the folder that has it."""
    for variation, edit in (OF_ANY_TEXT | (OF_TABLES if reader.is_table else OF_OTHER_TEXT)).items():
        for name, text in reader.texts.items():
            (clean / name).unlink()  # Some file systems flush a file that is overwritten.
            write(clean / name, text if variation in OF_TABLES and name.endswith(".yaml") else edit(text))
        yield variation, clean
    for variation, rename in OF_NAMES.items():
        yield variation, saved(clean.with_name(rename("Größe é")), reader, rename)
    litter(folder := saved(clean.with_name("littered"), reader))
    yield "litter", folder


@pytest.mark.parametrize("name", READERS)
def test_a_file_reads_like_the_clean_one_or_the_cause_is_named(tmp_path, name):
    reader, wrong = READERS[name], {}
    clean = reader.read(saved(tmp_path / "Zelle à 2", reader))
    for variation, folder in variations(tmp_path / "Zelle à 2", reader):
        cause = reader.refusals.get(variation)
        try:
            if (read := reader.read(folder)) != clean or cause:
                wrong[variation] = read
        except (UserError, ValueError, BadRequest) as error:
            if not cause or not re.search(cause, str(error)):
                wrong[variation] = str(error)
    assert not wrong, "\n".join(f"{variation}: {str(outcome)[:300]!a}" for variation, outcome in wrong.items())


ROW = ";0;0;0,6;0,8\n"
POSE = "Büro 2.png,1.5,2,3,0.5,0.25,0.125\n"


@pytest.mark.parametrize(
    ("reader", "name", "text", "cause"),
    [
        (
            "TUM",
            "way.txt",
            f"1;1.234;0;0{ROW}2;999;0;0{ROW}",
            "line 1: the '.' in '1.234' may be a thousands separator",
        ),
        ("TUM", "way.txt", '1,"1,234",0,0,0,0,0,1\n2,0.5,0,0,0,0,0,1\n', "line 1: the ',' in '1,234' may be"),
        ("TUM", "way.txt", f"1;1.234,5;0;0{ROW}2;0;0;0{ROW}", "line 1: tx is '1.234,5', which has a thousands"),
        ("TUM", "way.txt", TUM.replace("1.5", "10²"), "line 1: tx is '10²'"),
        ("TUM", "way.txt", "time [ms],x\n0,0,0,0,0,0,0,1\n50,0,0,0,0,0,0,1\n", "counts ms from its start"),
        ("TUM", "way.txt", re.sub(r"84\.\d+", "85", TUM), "line 2: .* a spreadsheet has rounded them"),
        ("TUM", "way.txt", TUM + "\0" * 4097 + TUM, "is not a text file"),
        ("angles", "poses.csv", "1 234,5\t2\t3\t4\t5\t6\n" * 2, "line 1: holds '1 234,5', which has a thousands"),
        ("angles", "poses.csv", "1.234,5;1.002,5;1.003,5;4;5;6\n1;2;3;4;5;6\n", "line 1: holds '1.234,5'"),
        ("angles", "poses.csv", "NaN,1,2,3,4,5,6\n" * 2, "line 1: holds 'NaN'"),
        ("angles", "poses.csv", "image,a,b,c,x,y,z\n" + POSE, "in the order a b c x y z"),
        ("angles", "poses.csv", "# qw qx qy qz px py pz\n" + POSE, "in the order qw qx qy qz px py pz"),
        ("angles", "poses.csv", "c,b,a,z,y,x,image\n" + POSE, "in the order c b a z y x"),
        ("angles", "poses.csv", "y;x;z;a;b;c\n" + POSE, "in the order y x z a b c"),
        ("angles", "poses.csv", POSE + POSE.replace("2.png", "3.png"), "line 2: .* has no image 'Büro 3.png'"),
        ("Middlebury", "calib.txt", MIDDLEBURY.replace("80.5 0 30.25", "1.080 0 30,25"), "'1.080' may be a thousands"),
        ("Middlebury", "calib.txt", MIDDLEBURY.replace("80.5 0 30", "1,180.5 0 30"), "without thousands separators"),
        ("ROS", "left.yaml", ROS.format(0).replace("-0.25, 0.07, 0, 0, 0", "-0,25,0,0,0"), "commas do not tell apart"),
        ("EuRoC", "mav0/cam0/data.csv", re.sub(r"\d{19}", "1,40364E+18", LISTING), "a spreadsheet has rounded"),
        ("EuRoC", "mav0/imu0/data.csv", "0,0,0,0,0,0,9.8\n5,0,0,0,0,0,9.8\n", "has 0.2 samples a second"),
        ("licence", "licence.json", '{"components": {"slam": false,}}', "comma"),
    ],
    ids=lambda value: ascii(value[-16:]),
)
def test_what_could_be_misread_is_refused(tmp_path, reader, name, text, cause):
    write(saved(tmp_path, READERS[reader]) / name, text)
    with pytest.raises((UserError, ValueError), match=cause):
        READERS[reader].read(tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        "400 120 300\t180 0 90\n",
        "400,120,300,180,000,090\n",
        *(
            f"# {remark}\n400 120 300 180 0 90\n"
            for remark in ("A, B, C = yaw, pitch, roll", "angles: A B C (Z Y X)", "a x y z rx ry rz pose")
        ),
    ],
)
def test_a_sound_pose_is_not_refused_for_its_looks(tmp_path, text):
    assert [row.numbers for row in read_rows(write(tmp_path / "poses.txt", text))] == [(400, 120, 300, 180, 0, 90)]


def test_a_short_last_number_is_no_cut_where_numbers_vary_in_length():
    rows = [f"{row} 0 0 0 0 0 0 {1 - 1 / (row + 20):g}\n" for row in range(100)]
    assert len(parse_tum([*rows, "100 0 0 0 0 0 0 1"], "")) == 101


@pytest.mark.parametrize(
    ("listed", "name"),
    [("data/a.raw", "a.png"), ("a.png ok", "a.png"), ("000007,5", "000007.png"), ("7 a.png", "7 a.png")],
)
def test_a_list_gives_the_time_of_an_image_however_it_names_it(tmp_path, listed, name):
    write(tmp_path / "data.csv", f"{FIRST_NS},{listed}\n")
    assert image_times_ns(Camera(tmp_path / "data", (name,))).tolist() == [FIRST_NS]


def test_a_recording_may_keep_its_images_in_two_formats(tmp_path):
    clean = recording(saved(tmp_path, READERS["EuRoC"]))
    for frame in FRAMES:
        write((tmp_path / frame).with_suffix(".jpg"), PNG)
    assert recording(tmp_path) == clean


@pytest.mark.parametrize(
    ("end", "samples", "warning"),
    [
        ("{},0,0,0,0,0,9.8125", 101, ""),
        ("{},0,0,0,0,0,9.8125\n" + "\0" * 5000, 101, ""),
        *(
            (end, 100, "line 101: is cut off")
            for end in ("14036", "{},0,0,-", "{},0,0\n", "{},0,0,0,0,0,9.", "{},0\0\0")
        ),
        ("{},0,0,0,0,0,98125.0\n", 101, "1 samples are beyond the range"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_the_end_of_an_interrupted_recording_costs_one_row_at_most(tmp_path, caplog, end, samples, warning):
    rows = "".join(f"{FIRST_NS + row * 10**7},0,0,0,0,0,9.8125\n" for row in range(100))
    table = ImuTable(write(tmp_path / "data.csv", rows + end.format(FIRST_NS + 10**9)))
    assert len(table.samples(0, 2**63 - 1)) == samples
    assert warning in caplog.text if warning else not caplog.text


@pytest.mark.parametrize("rounded", ["1.40364E+18", "1403636584763550000", "1,40363658476356E+18"])
def test_an_images_name_makes_up_for_a_timestamp_that_a_spreadsheet_rounded(tmp_path, rounded):
    write(tmp_path / "data.csv", f"{rounded};{FIRST_NS}.png\n{FIRST_NS + 7};{FIRST_NS + 5}.png\n")
    camera = Camera(tmp_path / "data", (f"{FIRST_NS}.png", f"{FIRST_NS + 5}.png"))
    assert image_times_ns(camera).tolist() == [FIRST_NS, FIRST_NS + 7]


def test_sides_pair_whichever_way_their_accents_are_encoded(tmp_path):
    names = {f"Noël {n} left.png": n for n in (2, 10)}
    write_flat(tmp_path, names | {OF_NAMES["accents apart"](f"Noël {n} right.png"): 100 + n for n in (2, 10)})
    assert levels(open_source(str(tmp_path), GREY), 2) == [(2, 102), (10, 110)]
    (tmp_path / "Noël 2 left.png").unlink()
    assert "2 right.png: has no partner" in refusal(open_source, str(tmp_path), GREY)
    assert "case or accents differ" in refusal(open_source, str(tmp_path / "Noël 2 right.png"), GREY)
