"""Puts the XML where clients look for it: zipped, in the address space, behind a URL."""

import hashlib
import io
import zipfile

from genicam_xml.writer import FILE_VERSION, SCHEMA_VERSION, identifier
from gvsp_server.gige.registers import Register, constant
from gvsp_server.protocol.bootstrap import MANIFEST_BYTES, MANIFEST_ENTRY, MANIFEST_HEADER, URL_BYTES, Bootstrap
from gvsp_server.protocol.layout import encode_text

FILE_ADDRESS = 0x1000_0000


def description_registers(xml: bytes, model: str) -> list[Register]:
    # Clients keep the file by its name, so the name changes with the content.
    name = f"{identifier(model)}_{hashlib.sha256(xml).hexdigest()[:12]}"
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writer:
        writer.writestr(zipfile.ZipInfo(f"{name}.xml"), xml, zipfile.ZIP_DEFLATED)
    url = encode_text(f"Local:{name}.zip;{FILE_ADDRESS:X};{archive.tell():X}", URL_BYTES)
    return [
        constant(Bootstrap.FIRST_URL, url),
        constant(Bootstrap.SECOND_URL, url),
        constant(Bootstrap.MANIFEST_TABLE, _manifest().ljust(MANIFEST_BYTES, b"\0")),
        constant(FILE_ADDRESS, archive.getvalue()),
    ]


def _manifest() -> bytes:
    entry = {"file_version": FILE_VERSION, "schema_version": SCHEMA_VERSION, "urls_address": Bootstrap.FIRST_URL}
    return bytes(MANIFEST_HEADER.build({"entry_count": 1}) + MANIFEST_ENTRY.build(entry))
