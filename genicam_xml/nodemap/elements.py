"""From XML to a tree of elements. Each limit stops the parser before the memory is spent."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lxml import etree

from genicam_xml.nodemap.errors import DescriptionError

MAX_ELEMENTS_AND_ATTRIBUTES = 400_000
MAX_NESTING = 32
MAX_PIECE_BYTES = 256 << 10
"""Of one tag, comment or text."""
MAX_NAME_CHARACTERS = 255
"""Of what is repeated wherever a node is mentioned: its name, its unit and its symbol; and of a namespace."""

_NAMING_TAGS = ("Symbolic", "Unit")
_FEED_BYTES = 16 << 10
_FEW_CHILDREN = 64


@dataclass(slots=True)
class Element:
    """An XML element without its namespace, which differs between schema versions."""

    tag: str
    attributes: Mapping[str, str] = field(default_factory=dict)
    text: str = ""
    children: list["Element"] = field(default_factory=list)
    _found: dict[tuple[str, ...], list["Element"]] | None = field(default=None, init=False, repr=False, compare=False)

    def all(self, *tags: str) -> Sequence["Element"]:
        """Many children are searched only once, so that a step of a request takes no longer in a huge node."""
        if self._found and tags in self._found:
            return self._found[tags]
        found = [child for child in self.children if child.tag in tags]
        if len(self.children) > _FEW_CHILDREN:
            self._found = {**(self._found or {}), tags: found}
        return found

    def text_of(self, tag: str, default: str = "") -> str:
        return found[0].text if (found := self.all(tag)) else default


def parse_xml(xml: bytes) -> tuple[Element, int]:
    """The root, and how many elements and attributes there are."""
    builder = _TreeBuilder()
    parser = etree.XMLParser(target=builder, resolve_entities=False, no_network=True)  # type: ignore[arg-type]
    try:
        # In pieces, since the parser tells of a tag only when it holds all of its attributes.
        for start in range(0, max(len(xml), 1), _FEED_BYTES):
            builder.note_input(_FEED_BYTES)
            parser.feed(xml[start : start + _FEED_BYTES])
        parser.close()
    except etree.XMLSyntaxError as error:
        raise DescriptionError(f"the XML is not well-formed: {error}") from error
    return builder.document.children[0], builder.count


class _TreeBuilder:
    """Takes the parser's events."""

    def __init__(self) -> None:
        self.document = Element("")
        self.count = 0
        self._open = [(self.document, io.StringIO())]
        self._bytes_since_tag = 0

    def note_input(self, size: int) -> None:
        """What follows the root is padding, of any length."""
        is_over = self.document.children and len(self._open) == 1
        self._bytes_since_tag += 0 if is_over else size
        if self._bytes_since_tag > MAX_PIECE_BYTES + size:
            raise DescriptionError(f"the XML has a tag, a comment or a text of more than {MAX_PIECE_BYTES >> 10} KiB")

    def doctype(self, *_: str | None) -> None:
        raise DescriptionError("the XML has a DOCTYPE, which is refused because it can declare entities")

    def start_ns(self, _: str, namespace: str) -> None:
        self._add(1)
        _check_name(namespace)

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        self._add(1 + len(attributes))
        if len(self._open) > MAX_NESTING:
            raise DescriptionError(f"the XML is nested more than {MAX_NESTING} deep")
        _check_name(attributes.get("Name", ""))
        element = Element(tag.rpartition("}")[2], attributes)
        self._open[-1][0].children.append(element)
        self._open.append((element, io.StringIO()))
        self._bytes_since_tag = 0

    def data(self, text: str) -> None:
        self._open[-1][1].write(text)

    def end(self, _: str) -> None:
        element, text = self._open.pop()
        element.text = text.getvalue().strip()
        if element.tag in _NAMING_TAGS:
            _check_name(element.text)
        self._bytes_since_tag = 0

    def close(self) -> None:
        """The parser demands this method."""

    def _add(self, count: int) -> None:
        self.count += count
        if self.count > MAX_ELEMENTS_AND_ATTRIBUTES:
            raise DescriptionError(f"the XML has more than {MAX_ELEMENTS_AND_ATTRIBUTES:,} elements and attributes")


def _check_name(name: str) -> None:
    if len(name) > MAX_NAME_CHARACTERS:
        raise DescriptionError(f"the XML has a name of more than {MAX_NAME_CHARACTERS} characters: {name[:40]}...")
