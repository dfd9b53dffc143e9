"""From a device's file, plain or zipped, to the elements that declare its nodes. The file is not trusted."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Self

from genicam_xml.nodemap.elements import MAX_ELEMENTS_AND_ATTRIBUTES, Element, parse_xml
from genicam_xml.nodemap.errors import DescriptionError

MAX_XML_BYTES = 16 << 20
"""After unpacking. A Basler ace takes 0.7 MB."""
MAX_ZIP_ENTRIES = 1024
_ZIP_ENTRY = b"PK\x01\x02"
_MAX_SHARED_ELEMENTS = 32


@dataclass(frozen=True)
class Description:
    schema_version: tuple[int, int]
    declarations: Mapping[str, Element]
    """By node name, in the file's order."""
    vendor: str = ""
    model: str = ""
    size: int = 0
    """In elements and attributes."""

    @classmethod
    def parse(cls, file: bytes) -> Self:
        root, size = parse_xml(unpack(file))
        if root.tag != "RegisterDescription":
            raise DescriptionError(f"the XML is no GenApi description: its root is <{root.tag[:40]}>")
        try:
            major, minor = (int(root.attributes.get(f"Schema{part}Version", "1")) for part in ("Major", "Minor"))
        except ValueError:
            raise DescriptionError("the XML's schema version is no number") from None
        declarations, children = {}, 0
        for element in (element for element in _declarations(root) if "Name" in element.attributes):
            declarations[element.attributes["Name"]] = element
            if (children := children + len(element.children)) > MAX_ELEMENTS_AND_ATTRIBUTES:
                raise DescriptionError(f"the XML's StructRegs expand to over {MAX_ELEMENTS_AND_ATTRIBUTES:,} elements")
        vendor, model = (root.attributes.get(name, "") for name in ("VendorName", "ModelName"))
        return cls((major, minor), declarations, vendor, model, max(size, children))


def unpack(file: bytes) -> bytes:
    """The XML itself. A ZIP is known by its content, as some devices give it the wrong extension."""
    xml = _unzip(file) if file.startswith(b"PK") else file
    if len(xml) > MAX_XML_BYTES:
        raise DescriptionError(f"the XML is larger than the limit of {MAX_XML_BYTES >> 20} MiB")
    # Devices pad the file, with NULs or with whatever their memory holds. In UTF-16, NULs are part of the text.
    return xml if b"\0" in xml[:4] else xml.partition(b"\0")[0]


def _unzip(file: bytes) -> bytes:
    if file.count(_ZIP_ENTRY) > MAX_ZIP_ENTRIES:  # zipfile reads the whole directory first
        raise DescriptionError(f"the ZIP holds more than {MAX_ZIP_ENTRIES:,} files")
    try:
        with zipfile.ZipFile(io.BytesIO(file)) as archive:
            entry = next((entry for entry in archive.infolist() if entry.filename.lower().endswith(".xml")), None)
            if entry is None:
                raise DescriptionError("the ZIP holds no XML file")
            # The standard allows no other method, and Python unpacks the others without a bound.
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise DescriptionError("the XML in the ZIP is neither stored nor deflated")
            with archive.open(entry) as xml:
                return xml.read(MAX_XML_BYTES + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, OverflowError, RuntimeError, ValueError) as error:
        raise DescriptionError(f"the ZIP with the XML is damaged: {error}") from error


def _declarations(parent: Element) -> Iterator[Element]:
    """Groups only tidy the file, and a StructReg is short for several MaskedIntRegs."""
    for element in parent.children:
        if element.tag == "Group":
            yield from _declarations(element)
        elif element.tag == "StructReg":
            shared = [child for child in element.children if child.tag not in ("StructEntry", "pInvalidator")]
            if len(shared) > _MAX_SHARED_ELEMENTS:
                raise DescriptionError(f"a StructReg has more than {_MAX_SHARED_ELEMENTS} elements besides its entries")
            entries = element.all("StructEntry")
            # The first of two like elements counts, so an entry's own come before those it shares.
            yield from (Element("MaskedIntReg", entry.attributes, "", entry.children + shared) for entry in entries)
        else:
            yield element
