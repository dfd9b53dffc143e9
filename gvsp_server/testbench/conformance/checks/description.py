"""Where the XML is, and whether it has what every client needs."""

import io
import re
import zipfile

from gvsp_server.protocol.bootstrap import MANIFEST_ENTRY, MANIFEST_HEADER, URL_BYTES, Bootstrap, GvcpCapability
from gvsp_server.protocol.layout import decode_text
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.client.xml_location import parse_url
from gvsp_server.testbench.conformance.declaration import STREAM, Group, capable
from gvsp_server.testbench.conformance.findings import hexadecimal
from gvsp_server.testbench.conformance.session import Session

check = Group("description")

_ELSEWHERE = re.compile(r"(file:|https?://)\S.*\.(xml|zip)(\?.*)?", re.IGNORECASE)
_MANDATORY = (
    *("Width", "Height", "PixelFormat", "PayloadSize"),
    *("AcquisitionMode", "AcquisitionStart", "AcquisitionStop"),
)


@check(39, "The first URL is valid; a local file is aligned, and readable to its padded end")
def first_url(device: Session) -> None:
    _expect_valid_url(device, "the first URL", Bootstrap.FIRST_URL)


@check(40, "The file is GenApi XML, or a stored or deflated ZIP with the XML first")
def file(device: Session) -> None:
    xml = device.xml
    if xml.file is None:
        device.skip(xml.problem)
    device.expect_that("the file", xml.problem or "GenApi XML", "GenApi XML", xml.description)
    if xml.file.startswith(b"PK"):
        first = zipfile.ZipFile(io.BytesIO(xml.file)).namelist()[0]
        device.expect_that("the ZIP's first entry", first, "the XML", first.lower().endswith(".xml"))


@check(41, "The XML has the mandatory features, and AcquisitionMode starts as Continuous", STREAM)
def mandatory_features(device: Session) -> None:
    features = device.features
    device.expect_none(
        "mandatory features that are missing", [name for name in _MANDATORY if name not in features.nodes]
    )
    modes = features.choices("AcquisitionMode")
    device.expect_that("the entries of AcquisitionMode", modes, "Continuous among them", "Continuous" in modes)
    mode = features["AcquisitionMode"]
    device.advise("AcquisitionMode, unless it was set since start-up", mode, "Continuous", mode == "Continuous")
    has_size = "GevSCPSPacketSize" in features.nodes
    device.advise("GevSCPSPacketSize", "present" if has_size else "missing", "present", has_size)


@check(42, "Each entry of the manifest leads to a valid URL", capable(GvcpCapability.MANIFEST_TABLE))
def manifest(device: Session) -> None:
    size, read = MANIFEST_ENTRY.sizeof(), device.primary.read_memory
    count = MANIFEST_HEADER.parse(read(Bootstrap.MANIFEST_TABLE, size)).entry_count
    device.advise("the manifest's entries", count, "at least 1", count)
    for number in range(1, count + 1):
        entry = MANIFEST_ENTRY.parse(read(Bootstrap.MANIFEST_TABLE + number * size, size))
        _expect_valid_url(device, f"the URL of entry {number}", entry.urls_address)


def _expect_valid_url(device: Session, subject: str, address: int) -> None:
    url = decode_text(device.primary.read_memory(address, URL_BYTES))
    local = parse_url(url)
    is_valid = (local and local.length and local.address + local.length <= 1 << 32) or _ELSEWHERE.fullmatch(url)
    device.expect_that(subject, repr(url), "Local:NAME;ADDRESS;LENGTH, File:NAME or http://...", is_valid)
    if local:
        device.expect_that("the file's address", hexadecimal(local.address), "a multiple of 4", local.address % 4 == 0)
        for name, word in (("first", local.address), ("last", local.address + (local.length - 1) // 4 * 4)):
            device.expect_ack(f"READMEM of the file's {name} word", device.primary.readmem(word, 4), Status.SUCCESS, 8)
