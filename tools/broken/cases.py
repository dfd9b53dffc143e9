"""The ways in which a device is broken, and each command's call against it or its capture."""

import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from gvsp_server.protocol.gvsp import ExtendedHeader, PacketFormat
from tools.broken import blocks
from tools.broken.capped import Capped, Outcome
from tools.broken.descriptions import LEVEL, camera, each, node, register, zipped
from tools.broken.device import MockDevice, capture_of

COMMANDS = ("discover", "features", "grab", "check", "inspect", "replay", "serve")
_CHECKS = "description.file,xml.references,xml.readable,blocks.sequence"
NO_IMAGE = "no image"
"""Such a case takes the whole timeout."""
_TOO_SLOW = "steps to evaluate"
_TOO_LARGE = "MiB that we accept"


@dataclass(frozen=True)
class Case:
    device: Callable[[int], MockDevice]
    """Takes how many nodes there are to be, if their number is what breaks it."""
    reason: str
    told_by: str = "features"
    """The command that gives the reason, at least."""


def run(capped: Capped, command: str, device: MockDevice, folder: Path, timeout_s: float = 1.0) -> Outcome:
    """Needs a private network."""
    if not (capture := folder / "session.pcap").exists():
        capture.write_bytes(capture_of(device.session()))
    with device.serving() as address:
        arguments: dict[str, list[object]] = {
            "discover": [address],
            "features": [address],
            "grab": [address, "--out", folder / "grabbed", "--packet-size", 1500, "--timeout", timeout_s],
            "check": [address, "--only", _CHECKS, "--timeout", timeout_s],
            "inspect": [capture, "--extract", folder / "extracted"],
            "replay": [capture, "--to", address, "--speed", 0],
            "serve": ["--clone", capture, "--address", "127.0.0.200", "--state-dir", folder / "state"],
        }
        return capped.run(command, *arguments[command])


def _xml(make: Callable[[int], bytes], reason: str, told_by: str = "features") -> Case:
    """Zipped, as it is then quick to send."""
    return Case(lambda count: MockDevice(zipped({"a.xml": make(count)})), reason, told_by)


def _nodes(nodes: str, reason: str, told_by: str = "features") -> Case:
    return _xml(lambda _: camera(nodes), reason, told_by)


def _features(feature: str, shared: Callable[[int], str], told_by: str = "features") -> Case:
    """Each feature keeps to the limits, but together they do not."""
    return _xml(lambda count: camera(each(count, feature) + shared(count), count), _TOO_SLOW, told_by)


def _stream(packets: list[bytes], reason: str) -> Case:
    return Case(lambda _: MockDevice(packets=packets), reason, "grab")


def _entities(_: int) -> bytes:
    tenfold = each(10, '<!ENTITY e{1} "' + "&e{0};" * 10 + '">')
    return camera(node("Integer", "Width", Value="&e10;"), prologue=f'<!DOCTYPE a [<!ENTITY e0 "1">{tenfold}]>')


def _long_namespace(count: int) -> bytes:
    return camera('<a n:b=""/>' * count, attributes=f'xmlns:n="{"n" * 200_000}"')


def _selectors(count: int) -> str:
    selected = each(count, "<pSelected>F{0}</pSelected>")
    return each(2, node("Integer", "S{0}Selector", selected, Value=0, Min=0, Max=31))


def _entries(count: int) -> str:
    return each(count, node("EnumEntry", "E{0}", Value="{0}"))


_LINK = node("Integer", "F{0}", pValue="Shared")
_VARIABLE = '<pVariable Name="V">{}</pVariable>'
_SHARED_BY_ENTRIES = "<StructReg>" + "<Address>0</Address>" * 32 + "{}</StructReg>"

FILES = {
    "a URL that claims 4 GB": Case(lambda _: MockDevice(url="Local:a.xml;100000;F0000000"), "the limit is 16 MiB"),
    "a ZIP that expands hugely": _xml(lambda count: b" " * (17 << 20) * (1 + count // 2000), "limit of 16 MiB"),
    "a ZIP of many files": Case(
        lambda count: MockDevice(zipped(dict.fromkeys(map(str, range(1025 + count)), b""), zipfile.ZIP_STORED)),
        "more than 1,024 files",
    ),
    "deep nesting": _nodes("<Group>" * 10_000 + "</Group>" * 10_000, "nested more than 32 deep"),
    "entities that multiply": _xml(_entities, "DOCTYPE"),
    "countless attributes": _xml(lambda count: camera(attributes=each(40_000 + 40 * count, 'a{0}="" ')), "256 KiB"),
    "countless character references": _xml(lambda count: camera("&#999;" * (50_000 + 80 * count)), "256 KiB"),
    "a long namespace, often used": _xml(_long_namespace, "more than 255 characters"),
    "a StructReg that expands": _xml(
        lambda count: camera(_SHARED_BY_ENTRIES.format(each(13_000 + 6 * count, '<StructEntry Name="E{0}"/>'))),
        "StructRegs expand",
    ),
}
NODES = {
    "references in a circle": _nodes(node("Integer", "Width", pValue="PayloadSize"), "run in a circle"),
    "a long chain of formulas": _nodes(
        node("Integer", "Width", pValue="N0")
        + each(100, node("IntSwissKnife", "N{0}", _VARIABLE.format("N{1}"), Formula="V")),
        "more than 64 references",
    ),
    "a huge formula": _nodes(node("IntSwissKnife", "Width", Formula="(" * 200_000), "longer than 100,000 characters"),
    "a register of 2 GB": _nodes(register("StringReg", "Width", length=1 << 31), "the limit is 1,048,576"),
    "many long registers": _features(register("StringReg", "F{0}", LEVEL, 1 << 19), lambda _: ""),
    "many links to a long text": _features(
        node("String", "F{0}", pValue="Shared"), lambda _: node("String", "Shared", Value="x" * 200_000)
    ),
    "many links to a formula that fails": _features(
        _LINK, lambda _: node("IntSwissKnife", "Shared", Formula="1+" * 40_000 + "1/0")
    ),
    "many links to a node of countless conditions": _features(
        _LINK, lambda count: node("Integer", "Shared", "<pIsAvailable>Height</pIsAvailable>" * count, pValue="Gone")
    ),
    "many features under two selectors": _features(node("Integer", "F{0}", Value=1), _selectors),
    "many tables of registers": _xml(
        lambda count: camera(
            each(count, register("IntReg", "F{0}", more="<pIndex>I</pIndex>")) + node("Integer", "I", Value=0), count
        ),
        _TOO_SLOW,
        "serve",
    ),
    "countless components": _xml(
        lambda count: camera(node("Enumeration", "ComponentSelector", _entries(257 + count), Value=0)),
        "the limit is 256",
        "grab",
    ),
    "a PayloadSize of 4 GB": _nodes(node("Integer", "PayloadSize", Value=1 << 32), _TOO_LARGE, "grab"),
}
STREAMS = {
    "a leader that claims 16 EB": _stream(blocks.image(0xFFFF_FFFF, 0xFFFF_FFFF), _TOO_LARGE),
    "a leader that claims 500 MB": _stream(blocks.image(1, 500_000_000, padding_x=1), NO_IMAGE),
    "parts that claim 256 TB": _stream(blocks.multi_part(size=(1 << 48) - 1), _TOO_LARGE),
    "a thousand parts": _stream(blocks.multi_part(count=1000, size=1 << 22), _TOO_LARGE),
    "a part's offset of 256 TB": _stream(blocks.multi_part(offset=(1 << 48) - 9), "4 x 2 Mono8"),
    "a packet id of four billion": _stream(
        [blocks.multi_part()[0], ExtendedHeader(0, 1, PacketFormat.TRAILER, 0xFFFF_FFFF).build()], NO_IMAGE
    ),
}
PENDING = {"endless pending acknowledges": Case(lambda _: MockDevice(is_always_pending=True), "asks for more time")}
CASES = {**FILES, **NODES, **STREAMS, **PENDING}
