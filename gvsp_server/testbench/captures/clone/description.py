"""A clone's XML: the recorded one where it lay, or else the user's or a minimal one, in a free place."""

import hashlib
import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from genicam_xml.categories import Category
from genicam_xml.features import Access, Command, Entry, Enumeration, Feature, Integer, Location, Node, numbered
from genicam_xml.nodemap import MAX_XML_BYTES, Description, GenApiError
from genicam_xml.writer import identifier, write_xml
from gvsp_server.gige.identity import Identity
from gvsp_server.gige.registers import WORD_BYTES, Register, constant
from gvsp_server.gige.standard_features import STANDARD_FEATURES
from gvsp_server.printable import printable
from gvsp_server.protocol.bootstrap import (
    MANIFEST_BYTES,
    MANIFEST_ENTRY,
    MANIFEST_HEADER,
    URL_BYTES,
    VENDOR_SPACE,
    Bootstrap,
)
from gvsp_server.protocol.layout import encode_text
from gvsp_server.testbench.captures.clone.fitting import as_row_of_bytes, geometries
from gvsp_server.testbench.captures.clone.original import Original
from gvsp_server.testbench.captures.device import Device, XmlFile
from gvsp_server.testbench.client.encodings import ENCODINGS
from gvsp_server.testbench.client.xml_location import parse_url

log = logging.getLogger(__name__)

_FEATURE_BYTES = 0x1000
"""Set aside for the minimal XML's registers. The file follows them."""
_FREE_BYTES = _FEATURE_BYTES + MAX_XML_BYTES
_CANDIDATES = range(0x6000_0000, 0x7800_0000, 0x0200_0000)
_LEFT_OUT = (Category.ACTION, Category.PTP)


def free_address(device: Device) -> int:
    """The start of a range of which the capture showed nothing."""
    runs = [(address, address + len(data)) for address, data in device.memory.runs()]
    is_free = (at for at in _CANDIDATES if all(end <= at or at + _FREE_BYTES <= start for start, end in runs))
    return next(is_free, _CANDIDATES[0])


def sound_xml(device: Device) -> XmlFile | None:
    file = device.xml
    try:
        if file:
            Description.parse(file.data)
    except GenApiError as error:
        log.warning("the capture's XML is of no use: %s", printable(str(error)))
        return None
    return file


def minimal_xml(original: Original, identity: Identity) -> bytes:
    """The bootstrap registers, and what a client needs to receive the frames."""
    start = free_address(original.device)
    own = [
        replace(feature, location=Location(start + index * WORD_BYTES, access))
        for index, (feature, access) in enumerate(_stream_features(original))
    ]
    standard: Sequence[Node] = [node for node in STANDARD_FEATURES if node.category not in _LEFT_OUT]
    return write_xml(identity.vendor, identity.model, [*own, *standard])


def _stream_features(original: Original) -> Iterator[tuple[Feature, Access]]:
    def about(name: str, doc: str, category: str = Category.IMAGE_FORMAT) -> dict[str, Any]:
        return {"name": name, "doc": doc, "category": category}

    widths, heights, formats = zip(*geometries(original.frames) or as_row_of_bytes(original.frames), strict=True)
    for name, sizes in (("Width", widths), ("Height", heights)):
        limits = min(sizes), max(sizes)
        yield Integer(**about(name, "Of the recorded frames."), range=limits, unit="px"), Access.READ_WRITE
        yield Integer(**about(f"{name}Max", "Of the largest recorded frame."), unit="px"), Access.READ
        yield Integer(**about(f"Sensor{name}", "Of the largest recorded frame."), unit="px"), Access.READ
    for name in ("OffsetX", "OffsetY"):
        yield Integer(**about(name, "The frames cannot be moved."), range=(0, 0), unit="px"), Access.READ_WRITE
    entries = tuple(Entry(_format_name(code), code) for code in dict.fromkeys(formats))
    yield Enumeration(**about("PixelFormat", "Of the recorded frames."), entries=entries), Access.READ_WRITE
    yield Integer(**about("PayloadSize", "Of the largest recorded frame.", Category.TRANSPORT_LAYER)), Access.READ
    mode = about("AcquisitionMode", "How many frames the next start sends.", Category.ACQUISITION)
    yield Enumeration(**mode, entries=numbered("Continuous", "SingleFrame")), Access.READ_WRITE
    yield Command(**about("AcquisitionStart", "Plays the frames from the first.", Category.ACQUISITION)), Access.WRITE
    yield Command(**about("AcquisitionStop", "Stops after the current block.", Category.ACQUISITION)), Access.WRITE


def _format_name(code: int) -> str:
    return ENCODINGS[code].name if code in ENCODINGS else f"Format{code:08X}"


def recorded_registers(device: Device, file: XmlFile) -> list[Register] | None:
    """None unless the first URL was recorded too, and leads to the file."""
    named = parse_url(device.url)
    if not named or named.address != file.address or file.address < VENDOR_SPACE or file.address % WORD_BYTES:
        return None
    first, second = (device.memory.read_known(at, URL_BYTES) for at in (Bootstrap.FIRST_URL, Bootstrap.SECOND_URL))
    return [*_pointers(first, second if b"\0" in second else first), constant(file.address, file.data)]


def placed_registers(device: Device, file: bytes, model: str) -> list[Register]:
    # Clients keep the file by its name, so the name changes with the content.
    name = f"{identifier(model)}_{hashlib.sha256(file).hexdigest()[:12]}.{'zip' if file.startswith(b'PK') else 'xml'}"
    address = free_address(device) + _FEATURE_BYTES
    url = encode_text(f"Local:{name};{address:X};{len(file):X}", URL_BYTES)
    return [*_pointers(url, url), constant(address, file)]


def _pointers(first_url: bytes, second_url: bytes) -> list[Register]:
    return [
        constant(Bootstrap.FIRST_URL, first_url.ljust(URL_BYTES, b"\0")),
        constant(Bootstrap.SECOND_URL, second_url.ljust(URL_BYTES, b"\0")),
    ]


def manifest_register(schema_version: tuple[int, int]) -> Register:
    """With one entry, which leads to the first URL."""
    schema = tuple(number % 64 for number in schema_version)
    entry = {"file_version": (1, 0, 0), "schema_version": schema, "urls_address": Bootstrap.FIRST_URL}
    table = MANIFEST_HEADER.build({"entry_count": 1}) + MANIFEST_ENTRY.build(entry)
    return constant(Bootstrap.MANIFEST_TABLE, table.ljust(MANIFEST_BYTES, b"\0"))
