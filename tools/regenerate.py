"""Rewrites the derived files: the XML kept for review, the docs' references, and with protoc the compiled protos/."""

import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from ipaddress import IPv4Interface
from itertools import dropwhile
from pathlib import Path

from genicam_xml.features import Access, Enumeration, Feature, Float, Integer, Node, Selector
from gvsp_server.gige.device import Device
from gvsp_server.gige.faults.settings import DECLARATIONS, Declaration
from gvsp_server.gige.interface import Interface
from gvsp_server.protocol.dynamics import DESCRIPTORS
from gvsp_server.sensor.models import MODELS
from gvsp_server.sensor.sensor import Hardware, Sensor, head_of, identity_of
from gvsp_server.sources.spec import open_source
from gvsp_server.testbench.conformance.checks import CHECKS
from gvsp_server.testbench.conformance.declaration import STREAM, Check, Requirement

ROOT = Path(__file__).resolve().parents[1]
_CONFORMANCE, _FAULTS = ROOT / "docs" / "conformance.md", ROOT / "docs" / "faults.md"
_ACCESS = {Access.READ: "read", Access.WRITE: "run", Access.READ_WRITE: "read, write"}
_INTRODUCTION = """\
# GenICam features

Generated from the declarations by `python -m tools.regenerate`, for a colour model with the simulated room.
Mono models lack white balance and YCbCr411_8. A source of single images lacks the depth features and all components
but Intensity. Sizes follow the source. [The XML](../genicam_xml/rc_visard_160c.xml) is the same in full.
"""


def derived_files() -> dict[Path, bytes]:
    model = MODELS["160c"]
    interface = Interface("lo", IPv4Interface("127.0.0.1/8"))
    device = Sensor(Hardware(model, open_source("room", head_of(model)), identity_of(model), interface)).device
    return {
        ROOT / "genicam_xml" / "rc_visard_160c.xml": device.xml,
        ROOT / "docs" / "features.md": "\n".join(_reference(device)).encode(),
        _CONFORMANCE: _with_table(_CONFORMANCE, "| Number | Id | Rule | Needs |", map(_check_row, CHECKS)),
        _FAULTS: _with_table(_FAULTS, "| Fault | Values | Default | Meaning |", map(_fault_row, DECLARATIONS.values())),
    }


def compiled_protos(protoc: str = "protoc") -> bytes:
    protos = ROOT / "protos"
    with tempfile.NamedTemporaryFile() as out:
        files = sorted(path.relative_to(protos) for path in protos.rglob("*.proto"))
        subprocess.run([protoc, f"--descriptor_set_out={out.name}", *files], cwd=protos, check=True)
        return Path(out.name).read_bytes()


def _with_table(page: Path, heading: str, rows: Iterable[str]) -> bytes:
    """The page is written by hand, but for the rows of the table with that heading."""
    lines = page.read_text().splitlines()
    start = lines.index(heading) + 2
    rest = dropwhile(lambda line: line.startswith("|"), lines[start:])
    return "\n".join([*lines[:start], *rows, *rest, ""]).encode()


def _fault_row(fault: Declaration) -> str:
    values = "true, false" if isinstance(fault.default, bool) else "{} to {}".format(*fault.limits)
    if isinstance(fault.default, tuple):
        values = "A list"
    return f"| `{fault.name}` | {values} | {fault.default or ''} | {fault.doc} |"


def _check_row(check: Check) -> str:
    return f"| {check.number} | `{check.id}` | {check.title} | {_applicability(check)} |"


def _applicability(check: Check) -> str:
    needs = ", ".join(condition.feature for condition in check.conditions if condition is not STREAM)
    kind = "*should*" if check.requirement is Requirement.SHOULD else ""
    return "; ".join(filter(None, (kind, needs, check.disruption and f"**disruptive**: {check.disruption}")))


def _reference(device: Device) -> Iterator[str]:
    yield _INTRODUCTION
    for category in dict.fromkeys(node.category for node in device.nodes):
        yield f"## {category}\n\n| Feature | Type | Access | Values | Meaning |\n|---|---|---|---|---|"
        for node in device.nodes:
            if node.category == category:
                yield f"| {' | '.join(_row(node, device))} |"
        yield ""


def _row(node: Node, device: Device) -> tuple[str, ...]:
    if isinstance(node, Selector):
        return f"`{node.name}`", "Selector", _ACCESS[Access.READ_WRITE], ", ".join(node.entries), node.doc
    assert isinstance(node, Feature) and node.location
    name = f"`{node.name}`" + (f" by `{node.selector.name}`" if node.selector else "")
    return name, type(node).__name__, _ACCESS[node.location.access], _values(node, device), node.doc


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


if __name__ == "__main__":
    for path, content in (derived_files() | {DESCRIPTORS: compiled_protos()}).items():
        path.write_bytes(content)
        print(path.relative_to(ROOT))
