"""A calibration reads the same however it was saved, and no file can do worse than be refused."""

import re

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from gvsp_server.errors import UserError
from gvsp_server.sources.calibration_files.entries import Entry
from gvsp_server.sources.calibration_files.loading import load_calibration
from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.images import Size
from tests.sources.samples import MIDDLEBURY, refusal, write

SAMPLES = {  # one rig, that of MIDDLEBURY
    "middlebury.txt": MIDDLEBURY,
    "kitti.txt": "P0: 8.05e+01 0 30.25 0 0 80.5 22.5 0 0 0 1 0\nP1: 80.5 0 33.5 -15.5365805 0 80.5 22.5 0 0 0 1 0\n",
    "opencv.yml": """%YAML:1.0
---
M1: !!opencv-matrix
  rows: 3
  cols: 3
  dt: d
  data: [ 80.5, 0., 30.25, 0., 80.5,
      22.5, 0., 0., 1. ]
M2: [[80.5, 0, 33.5], [0, 80.5, 22.5], [0, 0, 1]]  # größer
D1: []
D2:[]
R: [0,0,0]
T: [-0.193001, 0.0, 0.0]
""",
    "opencv.xml": """<?xml version="1.0" encoding="UTF-8"?>
<opencv_storage>
  <M1 type_id="opencv-matrix"><rows>3</rows><data>80.5 0. 30.25 0. 80.5 22.5 0. 0. 1.</data></M1>
  <M2>80.5 0 33.5 0 80.5 22.5 0 0 1</M2> <D1/> <D2/> <!-- größer -->
  <R>0 0 0</R> <T><_>-193.001</_><_>0</_><_>0</_></T>
</opencv_storage>
""",
    "opencv.json": """{
  "left": {"K": [80.5, 0, 30.25, 0, 80.5, 22.5, 0, 0, 1], "D": []},
  "right": {"K": [80.5, 0, 33.5, 0, 80.5, 22.5, 0, 0, 1], "D": []},
  "stereo": {"R": [0, 0, 0], "T": [-0.193001, 0, 0]}
}
""",
}

EDITS = {
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace("  ", "\t").replace(" 0", "\t0"),
    "one tab": lambda text: text.replace("\n  ", "\n\t", 1),
    "no-break spaces": lambda text: text.replace(" 0", "\N{NO-BREAK SPACE}0"),
    "decimal commas": lambda text: re.sub(r"(?<=\d)\.(?=\d)", ",", text),
    "title": lambda text: "Calibration of rig 2, Monday\n" + text,
    "fence": lambda text: f"```\n{text}```\n",
    "blank lines": lambda text: f"\n{text}\n  \n",
}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    folder = tmp_path_factory.mktemp("calibrations")
    return lambda name, content: load_calibration([write(folder / name, content)], Size(64, 48))


def assert_is_sample_rig(calibration):
    assert (calibration.left, calibration.right) == (Lens(80.5, 80.5, 30.25, 22.5), Lens(80.5, 80.5, 33.5, 22.5))
    assert calibration.baseline_m == pytest.approx(0.193001)


@pytest.mark.parametrize("name", SAMPLES)
@given(st.lists(st.sampled_from(list(EDITS)), unique=True, max_size=3), st.sampled_from(ENCODINGS))
@example([], "utf-8")
@settings(max_examples=60)
def test_a_file_reads_the_same_however_it_was_typed_and_saved(load, name, edits, encoding):
    text = SAMPLES[name]
    for edit in edits:
        text = EDITS[edit](text)
    assert_is_sample_rig(load(name, text.encode(encoding)))


@pytest.mark.parametrize("separator", [",", ", ", ";", "\t", " | "])
def test_a_text_table_may_have_any_separator(load, separator):
    assert_is_sample_rig(load("calib.txt", re.sub(":? ", separator, SAMPLES["kitti.txt"])))


@given(
    st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=12),
    st.sampled_from([(".", ","), (".", ", "), (".", " "), (",", " "), (",", "; "), (",", ";"), (",", ", ")]),
    st.sampled_from(["{!r}", "{:.17e}", "{:+.17E}"]),
)
def test_numbers_survive_any_decimal_mark_and_separator(numbers, marks, form):
    point, separator = marks
    text = separator.join(form.format(number).replace(".", point) for number in numbers)
    assert Entry(None, 1, "T", f"[{text}]").numbers(len(numbers)).tolist() == numbers


@pytest.mark.parametrize(
    ("text", "counts", "expected"),
    [("752,480", [2], [752, 480]), ("752,480", [1], [752.48]), ("-0,2, 0,1, 0,0, 0,0", [4, 8], [-0.2, 0.1, 0, 0])],
)
def test_the_count_decides_whether_a_comma_is_decimal(text, counts, expected):
    assert Entry(None, 1, "D", text).numbers(*counts).tolist() == expected


@pytest.mark.parametrize("text", ["1.234,5", "1,234.5", "1 234", "1_0", "nan", "1e999", "0x10", ""])
def test_a_doubtful_number_is_refused(text):
    assert refusal(Entry("calib.txt", 4, "baseline", text).number).startswith("calib.txt, line 4: baseline holds ")


def test_decimal_commas_between_separating_commas_are_refused():
    assert "write decimal points" in refusal(Entry("a.yml", 1, "D", "-0,28,0,07,0,0002,0,0").numbers, 4, 8)


def alias_bomb(opening, item, closing):
    levels = (f"a{n + 1}: &a{n + 1} {opening}{', '.join([item.format(n)] * 9)}{closing}\n" for n in range(12))
    return "a0: &a0 1\n" + "".join(levels)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("list-bomb.yml", alias_bomb("[", "*a{}", "]"), "has over 50000 values"),
        ("map-bomb.yml", alias_bomb("{", "k: *a{}", "}"), "has over 50000 values"),
        ("text-bomb.yml", f"a: &a {'1 ' * 100_000}\nb: [{'*a, ' * 1000}]", "has over 50000 values"),
        ("loop.yml", "a: &a [*a]", "nested more than 16 deep"),
        ("deep.json", "[" * 20 + "]" * 20, "nested more than 16 deep"),
        ("abyss.json", "[" * 100_000, " nest"),  # Newer versions of libyaml get there first.
        ("deep.xml", "<a>" * 20 + "</a>" * 20, "nested more than 16 deep"),
        ("entity.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "declares XML entities"),
        ("huge.txt", "1 " * 600_000, "is larger than 1 MiB"),
        ("returns.txt", "\r" * 200_000, "is empty"),
    ],
    ids=lambda value: value[:16].strip(),
)
def test_a_file_beyond_the_limits_is_refused(load, name, content, cause):
    assert cause in refusal(load, name, content)


def test_a_python_tag_is_not_run(load, tmp_path):
    text = SAMPLES["opencv.yml"] + f"x: !!python/object/apply:os.mkdir ['{tmp_path / 'made'}']"
    assert_is_sample_rig(load("tagged.yml", text))
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize("name", SAMPLES)
@given(st.data())
def test_a_mangled_file_is_read_or_refused_in_one_line(load, name, data):
    content = SAMPLES[name].encode()
    pieces = st.binary(max_size=3) | st.text("0123456789e-.,:[]{}<>&*!?'\"\n ", max_size=4).map(str.encode)
    for start, length, piece in data.draw(
        st.lists(st.tuples(st.integers(0, len(content)), st.integers(0, 8), pieces), max_size=3)
    ):
        content = content[:start] + piece + content[start + length :]
    try:
        assert load(name, content).baseline_m > 0
    except UserError as error:
        assert name in str(error)
        assert "\n" not in str(error)
