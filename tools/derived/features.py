"""docs/features.md, from the device's GenICam features."""

from genicam_xml.features import Access, Command, Enumeration, Feature, Float, Integer, Node, Selector
from gvsp_server.gige.device import Device
from tools.derived.markdown import Row, table

_ACCESS = {Access.READ: "read", Access.WRITE: "write", Access.READ_WRITE: "read, write"}
_INTRODUCTION = """\
# GenICam features

Generated from the declarations by `python -m tools.regenerate`, for a colour model with the simulated room.
Mono models lack white balance and YCbCr411_8. A source of single images lacks the depth features and all components
but Intensity. Sizes follow the source. [The XML](../genicam_xml/rc_visard_160c.xml) is the same in full.
"""


def feature_reference(device: Device) -> str:
    lines = [_INTRODUCTION]
    for category in dict.fromkeys(node.category for node in device.nodes):
        rows = (_row(node, device) for node in device.nodes if node.category == category)
        lines += [f"## {category}\n", *table(("Feature", "Type", "Access", "Values", "Meaning"), rows)]
    return "\n".join(lines)


def _row(node: Node, device: Device) -> Row:
    if isinstance(node, Selector):
        return f"`{node.name}`", "Selector", _ACCESS[Access.READ_WRITE], ", ".join(node.entries), node.doc
    assert isinstance(node, Feature) and node.location
    name = f"`{node.name}`" + (f" by `{node.selector.name}`" if node.selector else "")
    access = "run" if isinstance(node, Command) else _ACCESS[node.location.access]
    return name, type(node).__name__, access, _values(node, device), node.doc


def _values(feature: Feature, device: Device) -> str:
    assert feature.location
    text = ", ".join(entry.name for entry in feature.entries) if isinstance(feature, Enumeration) else ""
    is_writable = feature.location.access is Access.READ_WRITE
    if isinstance(feature, Integer | Float):
        has_limits = is_writable and feature.range and not getattr(feature, "representation", None)
        limits = "{:.10g} to {:.10g}".format(*feature.range) if has_limits and feature.range else ""
        text = f"{limits} {feature.unit}".strip()
    if is_writable and feature.is_setting and not feature.selector:
        word = device.registers.read(feature.location.address, feature.size)
        if mask := feature.location.mask:
            word = ((int.from_bytes(word) & mask) // (mask & -mask)).to_bytes(feature.size)
        default = feature.decode(word)
        text = f"{text}; at first {f'{default:g}' if isinstance(default, float) else default}".removeprefix("; ")
    return text
