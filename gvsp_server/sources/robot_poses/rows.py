"""The numbers of each pose in a file, before it is known what they mean."""

import re
from dataclasses import dataclass, replace
from itertools import islice, pairwise
from pathlib import Path

import numpy as np

from gvsp_server.errors import UserError
from gvsp_server.sources.calibration_files.entries import Entry
from gvsp_server.sources.calibration_files.syntax import read_entries
from gvsp_server.sources.calibration_files.text import read_text
from gvsp_server.sources.cells import COMMAS_ADVICE, check_commas, data_rows, may_have_split_decimals, split_row
from gvsp_server.sources.decoding import IMAGE_SUFFIXES
from gvsp_server.sources.folders import list_names
from gvsp_server.sources.names import folded
from gvsp_server.sources.numerals import GROUPED, DecimalMarks, flaw_of, is_one_number, parse_number
from gvsp_server.sources.text import read_lines

MAX_POSES = 500
COUNTS = (6, 7, 12, 16)

_BRACKETS = re.compile(r"(\([0-9]*[.,]?[0-9]+\))|\bp\[|[\[\]()]")  # but not in "image (2).png", nor (0.5) for -0.5
_FIRST_WORD = re.compile(r"""("[^"]*"|[^\s,;|]*)[\s,;|]*""")
_NO_VALUE = re.compile(r"[-+]?(nan|inf)|#?n/a|#[A-Z/0]+[!?]", re.I)
_COLUMN_NAMES = re.compile(r"""(?:\b(?:[tpqr]?[xyz]|q?w|[abc]|roll|pitch|yaw)\b[\s,;|"']*+){6,7}""")
_LARGEST = 1e19
"""A timestamp may come first."""
_STRUCTURED = (".yaml", ".yml", ".json")
_POSE_SUFFIXES = (*_STRUCTURED, ".txt", ".csv", ".tsv", ".dat")
_WHAT_A_POSE_IS = "a pose has 6, 7, 12 or 16 numbers, after a name or an index if any"


@dataclass(frozen=True)
class Row:
    place: str
    """The file and line, for messages."""

    numbers: tuple[float, ...]
    name: str = ""
    index: float | None = None


def read_rows(path: Path) -> list[Row]:
    """From a file with a pose on each line, or from a folder or a pattern of files with one pose each."""
    rows = [_one_pose(file) for file in files] if (files := _pose_files(path)) else _matrices_joined(_lines(path))
    if not rows:
        raise UserError(f"{path}: has no rows of numbers; write one pose on each line")
    if len(rows) > MAX_POSES:
        raise UserError(f"{path}: has more than {MAX_POSES} poses; keep one for each image")
    counts = [len(row.numbers) for row in rows]
    usual = max(counts, key=lambda count: (counts.count(count), count in COUNTS))
    for row, count in zip(rows, counts, strict=True):
        if count != usual:
            raise UserError(f"{row.place}: has {count} numbers, but other poses have {usual}; correct it")
    if _has_index(rows):
        return [replace(row, numbers=row.numbers[1:], index=row.numbers[0]) for row in rows]
    if usual not in COUNTS:
        raise UserError(f"{rows[0].place}: has {usual} numbers, but {_WHAT_A_POSE_IS}; remove other columns")
    return rows


def _pose_files(path: Path) -> list[Path]:
    if path.is_dir():
        names = [name for name in list_names(path) if name.lower().endswith(_POSE_SUFFIXES)]
        files = [path / name for name in [name for name in names if "pose" in name.lower()] or names]
    elif "*" in path.name and not path.exists():
        pattern = folded(path.name)
        files = [path.parent / name for name in list_names(path.parent) if Path(folded(name)).match(pattern)]
    else:
        return []
    if not files:
        raise UserError(f"{path}: has no pose files; name a text file with one pose on each line")
    return files[: MAX_POSES + 1]


def _one_pose(path: Path) -> Row:
    if path.suffix.lower() in _STRUCTURED:
        entries = [entry for entry in read_entries(path) if entry.name not in ("rows", "cols")]
        if len(entries) != 1:
            raise UserError(f"{path}: is not one pose; write it as ViSP does, with its numbers under 'data'")
        return Row(str(path), tuple(entries[0].numbers(*COUNTS).tolist()))
    numbers = tuple(number for row in _lines(path) for number in row.numbers)
    if not numbers:  # one on each line
        numbers = tuple(Entry(path, 1, "the pose", read_text(path)).numbers(*COUNTS).tolist())
    if len(numbers) not in COUNTS:
        raise UserError(f"{path}: has {len(numbers)} numbers, which is not one pose; name the file with all poses")
    return Row(str(path), numbers)


def _lines(path: Path) -> list[Row]:
    lines = (_BRACKETS.sub(lambda match: match[1] or " ", line) for line in read_lines(path))
    marks = DecimalMarks()
    rows = islice(data_rows(lines, path, _check_order), 4 * MAX_POSES + 4)
    return [_row(place, line.strip(), marks) for place, line in rows]


def _check_order(place: str, heading: str) -> None:
    """Every format begins with x y z. A comment that only mentions axes, as "# A B C (Z Y X)" does, is no header."""
    names = re.findall(r"\w+", found[0]) if (found := _COLUMN_NAMES.search(heading.lower())) else []
    axes, position = [name.lstrip("tp") for name in names], ["x", "y", "z"]
    last = axes[-3:] if heading.lstrip().startswith("#") else sorted(axes[-3:])
    if axes[:3] != position and position in (sorted(axes[:3]), axes[3:6], last):
        raise UserError(f"{place}: has the columns in the order {' '.join(names)}; write x y z and then the rotation")


def _row(place: str, line: str, marks: DecimalMarks) -> Row:
    names = []
    while (word := _FIRST_WORD.match(line)) and word[0] and not _begins_numbers(word[1].strip("\"'")):
        names.append(word[1].strip("\"':"))
        line = line[word.end() :]
    words = split_row(line)
    while len(words) > min(COUNTS) and _is_name(words[-1]):  # or a remark
        last = words.pop()
        names = names or [last]
    check_commas(line, place)
    numbers = []
    for text in words:
        if (number := parse_number(text, _LARGEST)) is None:
            raise UserError(f"{place}: holds {flaw_of(text)}")
        numbers.append(number)
    marks.check(words, place)
    # Twelve whole numbers are a matrix only if no more than its position is beyond 1.
    if may_have_split_decimals(line) and len(numbers) > 8 and sum(abs(number) > 1 for number in numbers) > 4:
        raise UserError(f"{place}: has {len(numbers)} whole numbers, which are no pose; {COMMAS_ADVICE}")
    return Row(place, tuple(numbers), " ".join(names).strip())


def _begins_numbers(word: str) -> bool:
    return is_one_number(word) or bool(GROUPED.fullmatch(word) or _NO_VALUE.fullmatch(word))


def _is_name(word: str) -> bool:
    return (word[:1].isalpha() and not _NO_VALUE.fullmatch(word)) or word[word.rfind(".") :].lower() in IMAGE_SUFFIXES


def _matrices_joined(rows: list[Row]) -> list[Row]:
    """A matrix may also stand on four lines, or on three without its last row."""
    numbered = [row for row in rows if row.numbers]
    if not numbered or any(len(row.numbers) != 4 for row in numbered):
        return rows
    height = 4 if any(row.numbers == (0, 0, 0, 1) for row in numbered) else 3
    groups = (numbered[start : start + height] for start in range(0, len(numbered), height))
    return [replace(group[0], numbers=sum((row.numbers for row in group), ())) for group in groups]


def _has_index(rows: list[Row]) -> bool:
    """Seven numbers are an index and six if they begin with rising whole numbers and do not end in a quaternion."""
    numbers = np.array([row.numbers for row in rows])
    if numbers.shape[1] != 7:
        return numbers.shape[1] - 1 in COUNTS
    first = numbers[:, 0].tolist()
    is_count = all(number.is_integer() for number in first) and all(a < b for a, b in pairwise(first))
    is_shuffled_count = sorted(first) == [min(first) + step for step in range(len(first))]
    return (is_count or is_shuffled_count) and not np.allclose(np.linalg.norm(numbers[:, 3:], axis=1), 1, atol=0.02)
