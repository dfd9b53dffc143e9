"""The text of a calibration file."""

import re
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.sources.text import decode, plain, read_start

MAX_FILE_BYTES = 1 << 20


def read_text(path: Path) -> str:
    """With plain spaces, signs and line ends, whatever the encoding."""
    data = read_start(path, MAX_FILE_BYTES + 1)
    text = to_text(data)
    if re.search(r"[\0-\x08\x0e-\x1f]", text):
        raise UserError(f"{path}: is not a text file; save the calibration as YAML, XML or JSON")
    if len(data) > MAX_FILE_BYTES:
        raise UserError(f"{path}: is larger than {MAX_FILE_BYTES >> 20} MiB; keep only the cameras' parameters in it")
    if not text.strip():
        raise UserError(f"{path}: is empty; put the calibration in it, or remove it")
    return re.sub(r"(?m)^```.*", "", text)  # the fence around text pasted from a web page


def to_text(data: bytes) -> str:
    return "\n".join(plain(decode(data)).splitlines())
