"""Rewrites the derived files: the XML kept for review, the docs' references, and with protoc the compiled protos/."""

import subprocess
import tempfile
from ipaddress import IPv4Interface
from pathlib import Path

from gvsp_server.gige.interface import Interface
from gvsp_server.protocol.dynamics import DESCRIPTORS
from gvsp_server.sensor.models import MODELS
from gvsp_server.sensor.sensor import Hardware, Sensor, head_of, identity_of
from gvsp_server.sources.spec import open_source
from tools.derived.features import feature_reference
from tools.derived.rest import rest_reference
from tools.derived.tables import with_checks, with_faults

ROOT = Path(__file__).resolve().parents[1]
_DOCS = ROOT / "docs"


def derived_files() -> dict[Path, bytes]:
    model = MODELS["160c"]
    interface = Interface("lo", IPv4Interface("127.0.0.1/8"))
    sensor = Sensor(Hardware(model, open_source("room", head_of(model)), identity_of(model), interface))
    pages = {
        "features.md": feature_reference(sensor.device),
        "rest-reference.md": rest_reference(sensor),
        "conformance.md": with_checks(_DOCS / "conformance.md"),
        "faults.md": with_faults(_DOCS / "faults.md"),
    }
    xml = {ROOT / "genicam_xml" / "rc_visard_160c.xml": sensor.device.xml}
    return xml | {_DOCS / name: text.encode() for name, text in pages.items()}


def compiled_protos(protoc: str = "protoc") -> bytes:
    protos = ROOT / "protos"
    with tempfile.NamedTemporaryFile() as out:
        files = sorted(path.relative_to(protos) for path in protos.rglob("*.proto"))
        subprocess.run([protoc, f"--descriptor_set_out={out.name}", *files], cwd=protos, check=True)
        return Path(out.name).read_bytes()


if __name__ == "__main__":
    for path, content in (derived_files() | {DESCRIPTORS: compiled_protos()}).items():
        path.write_bytes(content)
        print(path.relative_to(ROOT))
