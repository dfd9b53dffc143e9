"""All that our tools do with a capture, short of sending."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from ipaddress import IPv4Interface
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.gige.blocks import Block
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.registers import WORD_BYTES, RefusedError
from gvsp_server.protocol.bootstrap import VENDOR_SPACE
from gvsp_server.testbench.captures.clone.camera import Clone
from gvsp_server.testbench.captures.clone.original import Original
from gvsp_server.testbench.captures.inspection.json_report import json_lines
from gvsp_server.testbench.captures.inspection.report import inspect
from gvsp_server.testbench.captures.inspection.text_report import text_lines

_INTERFACE = Interface("absent0", IPv4Interface("10.77.0.2/24"))


@contextmanager
def saved(capture: bytes) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "capture")).write_bytes(capture)
        yield path


def inspect_fully(path: Path) -> None:
    """The text must be printable, the JSON valid, and each extracted file in its folder."""
    with suppress(UserError), inspect(path, extract=path.with_name("extracted")) as report:
        for tells_all in (False, True):
            assert all(line.isprintable() for line in text_lines(report, tells_all=tells_all))
        json.loads("".join(json_lines(report)), parse_constant=refuse_constant)
    assert {each.name for each in path.parent.iterdir()} <= {path.name, "extracted"}


def refuse_constant(name: str) -> None:
    raise ValueError(f"{name} is no JSON")


def clone_fully(original: Original, xml_file: bytes | None = None) -> None:
    """Reads and writes the first of the vendor's registers, and cuts each frame into packets."""
    with suppress(UserError), closing(Clone(original, _INTERFACE, xml_file=xml_file)) as clone:
        for address in range(VENDOR_SPACE, VENDOR_SPACE + 3 * WORD_BYTES, WORD_BYTES):
            with suppress(RefusedError):
                clone.registers.read(address, WORD_BYTES)
                clone.registers.write(address, (1).to_bytes(WORD_BYTES))
        for frame in original.frames:
            block = Block(1, frame.stamped(1), replace(clone.stream.settings, extended_ids=True))
            assert sum(map(len, block.runs(range(block.packet_count)))) == block.packet_count
