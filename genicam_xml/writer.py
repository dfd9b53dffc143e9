"""Turns feature declarations into a GenApi 1.1 document. The schema fixes the order of every node's children.

No register may be cached: the device changes values by itself, and so do its other interfaces.
"""

import re
import uuid
from collections.abc import Iterator, Sequence

from lxml import etree
from lxml.builder import ElementMaker

from genicam_xml.categories import DESCRIPTIONS, Category
from genicam_xml.features import (
    Access,
    Boolean,
    Command,
    Entry,
    Enumeration,
    Feature,
    Float,
    Integer,
    Node,
    Port,
    Selector,
    String,
    numbered,
)

NAMESPACE = "http://www.genicam.org/GenApi/Version_1_1"
SCHEMA_VERSION = (1, 1)
FILE_VERSION = (1, 0, 0)
_PORT = "Device"
_STREAMING_LOCK = "TLParamsLocked"

Element = etree._Element
E = ElementMaker(namespace=NAMESPACE, nsmap={None: NAMESPACE})


def write_xml(vendor: str, model: str, nodes: Sequence[Node]) -> bytes:
    """Every feature needs a location. Equal declarations give equal bytes."""
    root: Element = E.RegisterDescription(
        ModelName=identifier(model),
        VendorName=identifier(vendor),
        StandardNameSpace="GEV",
        SchemaMajorVersion=str(SCHEMA_VERSION[0]),
        SchemaMinorVersion=str(SCHEMA_VERSION[1]),
        SchemaSubMinorVersion="0",
        MajorVersion=str(FILE_VERSION[0]),
        MinorVersion=str(FILE_VERSION[1]),
        SubMinorVersion=str(FILE_VERSION[2]),
        ProductGuid=_guid(f"{vendor} {model}"),
    )
    root.extend(_categories(nodes))
    for node in nodes:
        root.extend(_selector(node, nodes) if isinstance(node, Selector) else _feature(node))
    root.append(_streaming_lock())
    ports = (node.location.port for node in nodes if isinstance(node, Feature) and node.location)
    root.extend(map(_port, dict.fromkeys(filter(None, ports))))
    root.append(E.Port(E.ToolTip("The device's registers."), Name=_PORT, NameSpace="Standard"))
    # Clients keep parsed documents by this GUID, so it has to change with the content.
    root.set("VersionGuid", _guid(etree.tostring(root, encoding="unicode")))
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def identifier(text: str) -> str:
    """The nearest thing to `text` that the schema takes as a name."""
    name = re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")
    return name if name[:1].isalpha() else f"X{name}"


def _guid(text: str) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_OID, text))


def _namespace(is_standard: bool) -> str:
    return "Standard" if is_standard else "Custom"


def _categories(nodes: Sequence[Node]) -> Iterator[Element]:
    """A vendor's own categories follow the standard ones."""
    members: dict[str, list[str]] = {category.value: [] for category in Category}
    for node in nodes:
        members.setdefault(str(node.category), []).append(node.name)
    members = {category: names for category, names in members.items() if names}
    yield E.Category(E.ToolTip("All features."), *map(E.pFeature, members), Name="Root", NameSpace="Standard")
    for category, names in members.items():
        tip = E.ToolTip(DESCRIPTIONS.get(category, f"{_words(category)}."))
        yield E.Category(tip, *map(E.pFeature, names), Name=category, NameSpace=_namespace(category in DESCRIPTIONS))


def _words(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z0-9])(?=[A-Z][a-z])", " ", name)


def _visible(tag: str, node: Node, *children: Element) -> Element:
    element: Element = E(
        tag,
        E.ToolTip(node.doc),
        E.Description(node.doc),
        E.DisplayName(_words(node.name)),
        E.Visibility(node.visibility.value),
        *children,
        Name=node.name,
        NameSpace=_namespace(node.is_standard),
    )
    return element


def _hidden(tag: str, name: str, *children: Element) -> Element:
    element: Element = E(tag, E.Visibility("Invisible"), *children, Name=name)
    return element


def _streaming_lock() -> Element:
    """Clients set it while they stream."""
    lock = _hidden("Integer", _STREAMING_LOCK, E.Value("0"), E.Min("0"), E.Max("1"))
    lock.set("NameSpace", "Standard")
    return lock


def _port(port: Port) -> Element:
    key = E.EventID(f"{port.event_id:04X}") if port.chunk_id is None else E.ChunkID(f"{port.chunk_id:08X}")
    return _hidden("Port", port.name, key)


def _index_of(selector: Selector) -> str:
    return selector.name if selector.is_numeric else f"{selector.name}Index"


def _register_of(feature_name: str) -> str:
    return f"{feature_name}Register"


def _selector(selector: Selector, nodes: Sequence[Node]) -> Iterator[Element]:
    selected = [node.name for node in nodes if isinstance(node, Feature) and node.selector == selector]
    index = E.Value("0"), E.Min("0"), E.Max(str(len(selector.entries) - 1))
    if selector.is_numeric:
        yield _visible("Integer", selector, E.Streamable("Yes"), *index, *map(E.pSelected, selected))
        return
    yield _visible(
        "Enumeration",
        selector,
        E.Streamable("Yes"),
        *(_entry(selector, entry) for entry in numbered(*selector.entries)),
        E.pValue(_index_of(selector)),
        *map(E.pSelected, selected),
    )
    yield _hidden("Integer", _index_of(selector), *index)


def _availability_of(node: Node, entry: Entry) -> str:
    return f"{node.name}{entry.name}Available"


def _entry(node: Node, entry: Entry) -> Element:
    condition = [] if entry.only_for is None else [E.pIsAvailable(_availability_of(node, entry))]
    element: Element = E.EnumEntry(*condition, E.Value(str(entry.value)), Name=entry.name)
    return element


def _availabilities(feature: Enumeration, selector: Selector) -> Iterator[Element]:
    for entry in feature.entries:
        if entry.only_for is not None:
            formula = " || ".join(f"(INDEX = {selector.entries.index(name)})" for name in entry.only_for)
            variable = E.pVariable(_index_of(selector), Name="INDEX")
            yield _hidden("IntSwissKnife", _availability_of(feature, entry), variable, E.Formula(formula))


def _feature(feature: Node) -> Iterator[Element]:
    """A visible node with the limits and the help, and behind it a hidden register."""
    if not isinstance(feature, Feature) or feature.location is None:
        raise ValueError(f"{feature.name} has no register")
    head = []
    if feature.is_locked_while_streaming:
        head.append(E.pIsLocked(_STREAMING_LOCK))
    if feature.location.access is not Access.READ_WRITE:
        head.append(E.ImposedAccessMode(feature.location.access.value))  # Aravis does not look through to the register
    if feature.location.access is Access.READ_WRITE and feature.is_setting:
        head.append(E.Streamable("Yes"))
    name = _register_of(feature.name)
    value = E.pValue(name)
    match feature:
        case Integer():
            yield _visible("Integer", feature, *head, value, *_limits(feature))
        case Float():
            yield _visible("Float", feature, *head, value, *_limits(feature))
        case Boolean():
            yield _visible("Boolean", feature, *head, value, E.OnValue("1"), E.OffValue("0"))
        case Enumeration():
            yield _visible("Enumeration", feature, *head, *(_entry(feature, e) for e in feature.entries), value)
            if feature.selector:
                yield from _availabilities(feature, feature.selector)
        case Command():
            yield _visible("Command", feature, *head, value, E.CommandValue(str(feature.value)))
        case String():  # clients differ on String nodes, but all know a StringReg
            yield _visible("StringReg", feature, *head, *_addressing(feature))
            return
    yield _register(feature, name)


def _limits(feature: Integer | Float) -> Iterator[Element]:
    if feature.range:
        yield E.Min(repr(feature.range[0]))
        limit = feature.limited_by if isinstance(feature, Integer) else None
        yield E.pMax(limit) if limit else E.Max(repr(feature.range[1]))
    if isinstance(feature, Integer) and feature.increment != 1:
        yield E.Inc(str(feature.increment))
    if feature.unit:
        yield E.Unit(feature.unit)
    if isinstance(feature, Integer) and feature.representation:
        yield E.Representation(feature.representation.value)


def _addressing(feature: Feature) -> Iterator[Element]:
    location = feature.location
    assert location
    yield E.Address(f"0x{location.address:04X}")
    if feature.selector:
        yield E.pIndex(_index_of(feature.selector), Offset=str(location.stride or feature.size))
    if location.shifted_by:
        yield E.pIndex(_register_of(location.shifted_by), Offset=str(location.stride))
    yield E.Length(str(feature.size))
    yield E.AccessMode(location.access.value)
    yield E.pPort(location.port.name if location.port else _PORT)
    yield E.Cachable("NoCache")
    yield from map(E.pInvalidator, feature.changes_with)


def _register(feature: Feature, name: str) -> Element:
    assert feature.location
    byte_order = E.Endianess("BigEndian")
    if isinstance(feature, Float):
        return _hidden("FloatReg", name, *_addressing(feature), byte_order)
    sign = E.Sign("Signed" if isinstance(feature, Integer) and feature.is_signed else "Unsigned")
    mask = feature.location.mask
    if mask is None:
        return _hidden("IntReg", name, *_addressing(feature), sign, byte_order)
    # In a big-endian register, bit 0 is the most significant.
    lowest, highest = (32 - bits.bit_length() for bits in (mask & -mask, mask))
    bits = [E.Bit(str(lowest))] if lowest == highest else [E.LSB(str(lowest)), E.MSB(str(highest))]
    return _hidden("MaskedIntReg", name, *_addressing(feature), *bits, sign, byte_order)
