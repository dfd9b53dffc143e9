"""A well-formed XML whose nodes may say anything: every feature is listed, read and written, indexed and cloned.

An input chooses one of these uses and the word that fills the memory. Then each two bytes choose a tag and its text.
"""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict
from itertools import product
from xml.sax.saxutils import escape

from genicam_xml.nodemap import Command, Description, DescriptionError, GenApiError, NodeMap, Numeric, Port
from gvsp_server.errors import UserError
from gvsp_server.gige.payloads import Stretch, Verbatim
from gvsp_server.protocol.bootstrap import VENDOR_SPACE
from gvsp_server.protocol.gvsp import PacketFormat
from gvsp_server.protocol.multipart import Part
from gvsp_server.protocol.pixels import PixelFormat
from gvsp_server.testbench.captures.clone.frames import Frame
from gvsp_server.testbench.captures.clone.original import Original
from gvsp_server.testbench.captures.device import Device
from gvsp_server.testbench.captures.inspection.feature_index import FeatureIndex
from gvsp_server.testbench.client.chunk_images import ChunkImages
from gvsp_server.testbench.client.components import enabled
from gvsp_server.testbench.client.disparity import DisparityModel
from gvsp_server.testbench.client.features import Features
from gvsp_server.testbench.client.readings import read_tree
from tools.fuzz.captures import clone_fully
from tools.fuzz.script import Script

COVERS = (
    *(f"genicam_xml.nodemap.{name}" for name in ("choices", "knives", "node", "numbers", "registers", "stored")),
    *(f"genicam_xml.nodemap.{name}" for name in ("strings", "trail", "node_map")),
    *(f"gvsp_server.testbench.client.{name}" for name in ("readings", "chunk_images")),
    *(f"gvsp_server.testbench.captures.{name}" for name in ("layout", "inspection.feature_index", "clone.features")),
)
_KINDS = (
    *("Integer", "Float", "Boolean", "Command", "Enumeration", "String", "Category", "Port", "Node"),
    *("SwissKnife", "IntSwissKnife", "Converter", "IntConverter"),
)
_REGISTERS = ("IntReg", "MaskedIntReg", "FloatReg", "StringReg", "Register")
_LINKED = ("Value", "Min", "Max", "Inc", "Address", "Length", "CommandValue", "ValueDefault")
_CHILDREN = (
    *_LINKED,
    *(f"p{tag}" for tag in _LINKED),
    *("pIsImplemented", "pIsAvailable", "pIsLocked", "pSelected", "pFeature", "pPort", "pIndex", "pValueCopy"),
    *("AccessMode", "ImposedAccessMode", "Endianess", "Sign", "Bit", "LSB", "MSB", "OnValue", "OffValue", "Unit"),
    *("Formula", "FormulaTo", "FormulaFrom", "Slope", "Representation", "ValidValueSet", "Visibility"),
    *("ChunkID", "EventID"),
)
_TEMPLATES = {
    **{tag: f"<{tag}>{{0}}</{tag}>" for tag in _CHILDREN},
    **{name: f'<pVariable Name="{name}">{{0}}</pVariable>' for name in ("X", "Y")},
    **{tag: f'<{tag} Name="Z">{{0}}</{tag}>' for tag in ("Constant", "Expression")},
    **{tag: f'<{tag} Index="1">{{0}}</{tag}>' for tag in ("ValueIndexed", "pValueIndexed")},
    **{name: f'<pIndex {name}="{{0}}">A</pIndex>' for name in ("Offset", "pOffset")},
    **{
        name: f'<EnumEntry Name="{name}"><Value>{{0}}</Value></EnumEntry>'
        for name in ("Off", "Continuous", "Disparity")
    },
    "Sometimes": '<EnumEntry Name="Sometimes"><pIsAvailable>{0}</pIsAvailable><Value>2</Value></EnumEntry>',
    "Computed": '<IntSwissKnife Name="At"><pVariable Name="X">A</pVariable><Formula>{0}</Formula></IntSwissKnife>',
}
_TAGS = (*_KINDS, *_REGISTERS, *_TEMPLATES)
_TEXTS = (
    *("A", "B", "C", "D", "Root", "Device", "Width", "Height", "PixelFormat", "PayloadSize", "GevSCPSPacketSize"),
    *("AcquisitionMode", "AcquisitionStart", "AcquisitionFrameCount", "ComponentSelector", "ComponentEnable"),
    *("GainSelector", "Baseline", "FocalLengthFactor", "ChunkWidth"),
    *("", "0", "1", "2", "4", "8", "31", "64", "-1", "0.5", "-0.5", "1e-320", "1e39", "1e308", "inf", "-inf", "nan"),
    *("0xA000", "0xA002", "0xA004", "0xFFFFFFFF", "0x7FFFFFFFFFFFFFFF", "0x8000000000000000", "9" * 200, "true", "1;2"),
    *("0x01080001", "RO", "WO", "RW", "NA", "NI", "BigEndian", "Signed", "Increasing", "Decreasing", "Varying"),
    *("HexNumber", "IPV4Address", "MACAddress", "Invisible"),
    *("X", "Z", "X+Y", "X/Y", "X**Y", "X?Y:Z", "X.Max", "X.Inc", "X.Entry.Off", "X*PI", "LN(X)", "X*1e308*9", "("),
    *("TO", "TO*2", "1/TO", "-TO", "TO*1e308", "FROM", "FROM/2", "1/FROM", "FROM*1e308", "FROM-X"),
)
_IN_MEMORY = "<Length>4</Length><AccessMode>RW</AccessMode><pPort>Device</pPort>"
"""Behind a register's own elements, which thus count first."""
_SEEDS = (
    "Integer Width pValue A Min 2 pMax B Inc 2 pValueCopy B IntReg A Address 0xA000 Integer B Value 64",
    "MaskedIntReg A Address 0xA000 LSB 8 MSB 2 Sign Signed Endianess BigEndian Representation HexNumber",
    "Float Baseline pValue A Unit X Max 8 FloatReg A Address 0xA004 Length 8 Float FocalLengthFactor Value 0.5",
    "Converter Width pValue A FormulaTo 1/FROM FormulaFrom 1/TO Integer A Value 2 Min 1 Max 8",
    "IntConverter PayloadSize pValue A X B FormulaTo FROM-X FormulaFrom TO*2 IntReg A Address 0xA004 Float B Value 1",
    "IntSwissKnife Height X A Y B Expression X+Y Formula X?Y:Z Integer A Value 0 Boolean B Value true",
    "SwissKnife C X A Formula X.Entry.Off Enumeration A Off 0 Value 0 SwissKnife D X C Formula X.Max",
    "Enumeration ComponentSelector Off 0 Disparity 1 Sometimes A pValue A pSelected ComponentEnable Integer A Value 1"
    " Boolean ComponentEnable pValue B IntReg B Address 0xA000 Offset 4",
    "Integer GainSelector Value 0 Min 0 Max 2 pSelected B Integer B pIndex GainSelector ValueIndexed 4 ValueDefault 8",
    "Command AcquisitionStart pValue A CommandValue 1 pIsLocked B IntReg A Address 0xA000 AccessMode WO"
    " Integer B Value 0 Enumeration AcquisitionMode Continuous 0 Value 0",
    "String A pValue B StringReg B Address 0xA000 Length 8 Register C pAddress D Integer D Value 4 ValidValueSet 1;2",
    "Integer GevSCPSPacketSize pValue B pIsImplemented A IntReg B Computed X pOffset A IntReg A Address 0xA000",
    "Port B ChunkID 1 IntReg ChunkWidth pPort B Length 1 Integer Height Value 1 Integer PixelFormat Value 0x01080001",
)
_MAX_INPUT_BYTES = 100
_CHUNK = b"\x02bcd" + (1).to_bytes(4) + (4).to_bytes(4)
_FRAME = Frame(
    Verbatim(bytes(36), (Stretch(PacketFormat.DATA, bytes(8)),), bytes(8)), 0.0, 0, Part(0, 8, PixelFormat.Mono8, 4, 2)
)


def seeds() -> Iterator[bytes]:
    for number, words in enumerate(map(str.split, _SEEDS)):
        pairs = bytes((_TEXTS if index % 2 else _TAGS).index(word) for index, word in enumerate(words))
        yield from (bytes([use % len(_USES)]) + bytes(4) + pairs for use in (number, number + 2))


def run(data: bytes) -> None:
    script = Script(data[:_MAX_INPUT_BYTES])
    use, port = script.choose(_USES), _Port(script.take(4))
    use(_xml(script), port)


def _xml(script: Script) -> bytes:
    nodes: list[tuple[str, str, list[str]]] = [("Port", "Device", [])]
    while script:
        tag, text = script.choose(_TAGS), escape(script.choose(_TEXTS))
        if tag in _TEMPLATES:
            nodes[-1][2].append(_TEMPLATES[tag].format(text))
        else:
            nodes.append((tag, text, []))
    nodes.insert(0, ("Category", "Root", [f"<pFeature>{name}</pFeature>" for _, name, _ in nodes[1:]]))
    declared = (
        f'<{kind} Name="{name}">{"".join(children)}{_IN_MEMORY * (kind in _REGISTERS)}</{kind}>'
        for kind, name, children in nodes
    )
    return f"<RegisterDescription>{''.join(declared)}</RegisterDescription>".encode()


def _list(xml: bytes, port: Port) -> None:
    features = Features(NodeMap(Description.parse(xml), port))
    with suppress(UserError):
        json.dumps([asdict(reading) for reading in read_tree(features)], allow_nan=False)
    with suppress(UserError), enabled(features):
        DisparityModel.read(features)


def _write(xml: bytes, port: Port) -> None:
    """Without ranges is how `check` writes."""
    nodes = NodeMap(Description.parse(xml), port)
    for node, enforces_ranges in product(nodes, (True, False)):
        nodes.enforces_ranges = enforces_ranges
        with suppress(GenApiError):
            if isinstance(node, Command):
                node.execute()
            else:
                node.value = node.text
        if isinstance(node, Numeric):
            with suppress(GenApiError):
                node.value = node.range.minimum
            with suppress(GenApiError):
                node.value = node.range.maximum * 2


def _inspect(xml: bytes, port: Port) -> None:
    description, memory = Description.parse(xml), _recorded(port).memory
    ChunkImages(description, port).find(_CHUNK, b"")
    try:
        index = FeatureIndex(description, memory)
    except DescriptionError:
        return
    index.describe(VENDOR_SPACE, memory, is_write=True)


def _clone(xml: bytes, port: Port) -> None:
    clone_fully(Original(_recorded(port), (_FRAME,)), xml)


_USES = (_list, _write, _inspect, _clone)


def _recorded(port: Port) -> Device:
    device = Device("127.0.0.2")
    device.memory.write(VENDOR_SPACE, port.read(VENDOR_SPACE, 4))
    return device


class _Port:
    def __init__(self, word: bytes) -> None:
        self._word = word
        self._written: dict[tuple[int, int], bytes] = {}

    def read(self, address: int, length: int) -> bytes:
        return self._written.get((address, length), (self._word * (length // 4 + 1))[:length])

    def write(self, address: int, data: bytes) -> None:
        self._written[address, len(data)] = data
