"""From a device's file, plain or zipped, to the elements that declare its nodes. The file is not trusted."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Self

from lxml import etree

from genicam_xml.nodemap.errors import DescriptionError

MAX_XML_BYTES = 16 << 20
"""After unpacking. A Basler ace takes 0.7 MB."""
MAX_ELEMENTS_AND_ATTRIBUTES = 400_000
MAX_NESTING = 32
_MAX_SHARED_ELEMENTS = 32


@dataclass(slots=True)
class Element:
    """An XML element without its namespace, which differs between schema versions."""

    tag: str
    attributes: Mapping[str, str] = field(default_factory=dict)
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def all(self, *tags: str) -> list["Element"]:
        return [child for child in self.children if child.tag in tags]

    def text_of(self, tag: str, default: str = "") -> str:
        return next((child.text for child in self.children if child.tag == tag), default)


@dataclass(frozen=True)
class Description:
    schema_version: tuple[int, int]
    declarations: Mapping[str, Element]
    """By node name, in the file's order."""
    vendor: str = ""
    model: str = ""

    @classmethod
    def parse(cls, file: bytes) -> Self:
        root = _parse_xml(unpack(file))
        if root.tag != "RegisterDescription":
            raise DescriptionError(f"the XML is no GenApi description: its root is <{root.tag}>")
        try:
            major, minor = (int(root.attributes.get(f"Schema{part}Version", "1")) for part in ("Major", "Minor"))
        except ValueError:
            raise DescriptionError("the XML's schema version is no number") from None
        named = (element for element in _declarations(root) if "Name" in element.attributes)
        vendor, model = (root.attributes.get(name, "") for name in ("VendorName", "ModelName"))
        return cls((major, minor), {element.attributes["Name"]: element for element in named}, vendor, model)


def unpack(file: bytes) -> bytes:
    """The XML itself. A ZIP is known by its content, as some devices give it the wrong extension."""
    xml = _unzip(file) if file.startswith(b"PK") else file
    if len(xml) > MAX_XML_BYTES:
        raise DescriptionError(f"the XML is larger than the limit of {MAX_XML_BYTES >> 20} MiB")
    # Devices pad the file, with NULs or with whatever their memory holds. In UTF-16, NULs are part of the text.
    return xml if b"\0" in xml[:4] else xml.partition(b"\0")[0]


def _unzip(file: bytes) -> bytes:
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


def _parse_xml(xml: bytes) -> Element:
    builder = _TreeBuilder()
    parser = etree.XMLParser(target=builder, resolve_entities=False, no_network=True)  # type: ignore[arg-type]
    try:
        etree.fromstring(xml, parser)
    except etree.XMLSyntaxError as error:
        raise DescriptionError(f"the XML is not well-formed: {error}") from error
    return builder.document.children[0]


class _TreeBuilder:
    """Takes the parser's events, so that a limit stops the parser before the memory is spent."""

    def __init__(self) -> None:
        self.document = Element("")
        self._open: list[tuple[Element, list[str]]] = [(self.document, [])]
        self._count = 0

    def doctype(self, *_: str | None) -> None:
        raise DescriptionError("the XML has a DOCTYPE, which is refused because it can declare entities")

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        self._count += 1 + len(attributes)
        if self._count > MAX_ELEMENTS_AND_ATTRIBUTES:
            raise DescriptionError(f"the XML has more than {MAX_ELEMENTS_AND_ATTRIBUTES:,} elements and attributes")
        if len(self._open) > MAX_NESTING:
            raise DescriptionError(f"the XML is nested more than {MAX_NESTING} deep")
        element = Element(tag.rpartition("}")[2], attributes)
        self._open[-1][0].children.append(element)
        self._open.append((element, []))

    def data(self, text: str) -> None:
        self._open[-1][1].append(text)

    def end(self, _: str) -> None:
        element, pieces = self._open.pop()
        element.text = "".join(pieces).strip()

    def close(self) -> None:
        """The parser demands this method."""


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
