"""A device's XML file, plain or zipped: it is parsed or refused."""

import zipfile
from collections.abc import Iterator
from contextlib import suppress

from genicam_xml.nodemap import Description, DescriptionError, NodeMap
from tools.broken.descriptions import zipped

COVERS = ("genicam_xml.nodemap.description", "genicam_xml.nodemap.elements")
_XML = """<?xml version="1.0" encoding="utf-8"?><!-- a --><?b c?>
<RegisterDescription xmlns="urn:a" xmlns:b="urn:b" SchemaMajorVersion="1" ModelName="M"><Group b:c="&amp;">
<StructReg><Address>0</Address><StructEntry Name="A"><Bit>&#49;</Bit></StructEntry></StructReg></Group>
<Float Name="B"><Unit><![CDATA[°C]]></Unit></Float></RegisterDescription>"""


def seeds() -> Iterator[bytes]:
    for encoding in ("utf-8", "utf-16", "iso-8859-1"):
        yield _XML.replace("utf-8", encoding).encode(encoding)
    for method in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2):
        yield zipped({"read me": b"", "ä.xml": _XML.encode()}, method)
    yield b'<!DOCTYPE a [<!ENTITY b "c">]><RegisterDescription>&b;</RegisterDescription>'
    yield b"<RegisterDescription>" + b"<Group>" * 31 + b"</Group>" * 31 + b"</RegisterDescription>"


def run(data: bytes) -> None:
    with suppress(DescriptionError):
        description = Description.parse(data)
        assert [node.name for node in NodeMap(description)] == list(description.declarations)
