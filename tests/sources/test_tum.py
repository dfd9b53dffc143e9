import os
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gvsp_server.errors import UserError
from gvsp_server.sources import tables
from gvsp_server.sources.tum import parse_tum, read_tum, tum_lines, write_tum
from gvsp_server.vision.pose import Pose

CLEAN = "1403636580.838555648 1.5 -2 0.25 0 0 0.6 0.8\n1403636580.9 1 2 3e-1 0 0 0 1\n"
STAMPS_NS = [1403636580838555648, 1403636580900000000]
SAVED = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "code page": f"# Müller\n{CLEAN}".encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "commas": CLEAN.replace(" ", ",").encode(),
    "commas and spaces": CLEAN.replace(" ", ", ").encode(),
    "decimal commas and semicolons": CLEAN.replace(" ", ";").replace(".", ",").encode(),
    "decimal commas and tabs": CLEAN.replace(" ", "\t").replace(".", ",").encode(),
    "quotes": "".join('"' + line.replace(" ", '","').replace(".", ",") + '"\n' for line in CLEAN.splitlines()).encode(),
    "titles and empty rows": f"Run 3\n\ntime,x,y,z,qx,qy,qz,qw\n{CLEAN},,,,\n".encode(),
    "a title that begins with a digit": f"3rd run, 2024\n{CLEAN}".encode(),
    "typeset minus": CLEAN.replace("-", "\N{MINUS SIGN}").encode(),
    "nanoseconds": CLEAN.replace("0.838", "0838").replace("0.9", "0900000000").encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, form):
    (tmp_path / "way").write_bytes(SAVED[form])
    way = read_tum(tmp_path / "way")
    assert way.timestamps_ns.tolist() == STAMPS_NS
    assert way.positions_m.tolist() == [[1.5, -2, 0.25], [1, 2, 0.3]]
    assert way.quaternions.tolist() == [[0, 0, 0.6, 0.8], [0, 0, 0, 1]]


@pytest.mark.parametrize(
    "stamps",
    [
        ("0", "0.05"),
        ("0", "50000000"),
        ("1403636580000", "1403636580050"),
        ("1403636580000000", "1403636580050000"),
        ("1.40363658e+09", "1.40363658005e+09"),
        ("1403636580000000", "1403636630000000"),  # nanoseconds since a boot
    ],
)
def test_the_unit_of_the_timestamps_is_found(stamps):
    assert np.diff(parse_tum([f"{stamp} 0 0 0 0 0 0 1" for stamp in stamps], "").timestamps_ns) == 50_000_000


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "has 0 rows of numbers"),
        (CLEAN + "1403636581 1 2 3\n", "line 3: has 4 values instead of 8"),
        (CLEAN + "the end of it all 0 0 1\n", "line 3: timestamp is 'the'"),
        (CLEAN.replace("1.5", "nan"), "line 1: tx is 'nan'"),
        (CLEAN.replace("1.5", "1e999"), "line 1: tx is '1e999'"),
        (CLEAN.replace("1.5", "#VALUE!"), "line 1: tx is '#VALUE!'"),
        ("# time x y z qw qx qy qz\n" + CLEAN, "line 1: has the columns in the order qw qx qy qz"),
        (CLEAN + CLEAN, "line 3: the timestamp 1403636580.838555648 is not later"),
        ("1.4E+18 0 0 0 0 0 0 1\n" * 2, "line 2: .* a spreadsheet has rounded them"),
        ("-0.5 0 0 0 0 0 0 1\n" + CLEAN, "line 1: the timestamp -0.5 is negative"),
        (CLEAN.replace("0.8\n", "8\n"), "quaternion of pose 1 has the length 8"),
        ("1 " * 3000, "line 1: is over 4096 characters"),
        ("\x89PNG\r\n\x1a\n\0\0\0\r", "is not a text file"),
    ],
    ids=lambda value: value[-20:].replace("\0", ""),
)
def test_a_faulty_file_is_refused_with_the_cause(tmp_path, text, cause):
    (tmp_path / "way").write_text(text)
    with pytest.raises(UserError, match=cause):
        read_tum(tmp_path / "way")


def test_what_cannot_be_read_or_written_is_refused(tmp_path, monkeypatch):
    os.mkfifo(tmp_path / "pipe")
    for name, cause in (("pipe", "not a regular file"), ("missing", "cannot be read")):
        with pytest.raises(UserError, match=cause):
            read_tum(tmp_path / name)
    with pytest.raises(UserError, match="cannot be written"):
        write_tum(tmp_path, [])
    monkeypatch.setattr(tables, "MAX_ROWS", 1)
    with pytest.raises(UserError, match="more than 1 rows"):
        parse_tum(CLEAN.splitlines(), "")


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.integers(0, 4 * 10**18), st.integers(1, 10**12), st.lists(st.floats(-3, 3), min_size=6, max_size=6))
def test_what_is_written_reads_back(first_ns, step_ns, numbers):
    pose = Pose.from_rotation_vector(numbers[:3], numbers[3:])
    way = parse_tum(tum_lines([(first_ns, pose), (first_ns + step_ns, Pose())]), "")
    assert way.timestamps_ns.tolist() == [first_ns, first_ns + step_ns]
    np.testing.assert_allclose(way.pose(0).matrix, pose.matrix, atol=1e-8)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.integers(0, len(CLEAN)), st.integers(0, 22), st.text('0123456789.,;eE+-"# \t\n\r', max_size=25))
def test_any_text_is_read_or_refused(start, length, text):
    with suppress(UserError):
        way = parse_tum((CLEAN[:start] + text + CLEAN[start + length :]).split("\n"), "")
        assert way.timestamps_ns[0] >= 0
        assert (np.diff(way.timestamps_ns) > 0).all()
