"""An rc_visard that is never switched on, so that it has neither sockets nor threads."""

import json
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from ipaddress import IPv4Interface
from pathlib import Path
from unittest.mock import patch

from gvsp_server.gige.interface import Interface
from gvsp_server.gige.registers import RefusedError
from gvsp_server.sensor.models import MODELS
from gvsp_server.sensor.sensor import Hardware, head_of, identity_of
from gvsp_server.sensor.system.backup import make_backup
from gvsp_server.sensor.system.folder import StateFolder
from gvsp_server.sensor.system.system import System
from gvsp_server.sources.spec import open_source
from gvsp_server.vision.images import Size

_MODEL = MODELS["160c"]
HARDWARE = Hardware(
    _MODEL,
    open_source("pattern", head_of(_MODEL), size=Size(64, 48)),
    identity_of(_MODEL),
    Interface("absent0", IPv4Interface("10.77.0.2/24")),
)
_POSE = {"position": {"x": 0.1, "y": 0.2, "z": 0.3}, "orientation": {"x": 0.0, "y": 0.6, "z": 0.0, "w": 0.8}}
HAND_EYE = {
    "pose": _POSE,
    "error": 0.5,
    "translation_error_meter": 0.001,
    "rotation_error_degree": 0.1,
    "robot_mounted": True,
    "tags": [{"id": "36h11_0", "pose": _POSE, "size": 0.1}],
}
WITHOUT_XML = patch("gvsp_server.gige.device.write_xml", lambda *_: b"<RegisterDescription/>")
"""Writing it is most of a boot."""
_IN_MEMORY = "/dev/shm" if Path("/dev/shm").is_dir() else None


@contextmanager
def booted(files: Mapping[str, bytes]) -> Iterator[System]:
    """With a state folder that holds these."""
    with tempfile.TemporaryDirectory(dir=_IN_MEMORY) as path:
        for name, data in files.items():
            Path(path, name).write_bytes(data)
        with closing(StateFolder(Path(path))) as folder, WITHOUT_XML:
            yield System(HARDWARE, folder)


def check_usable(system: System) -> None:
    """Whatever it has taken in, clients can read it all, as strict JSON and through the registers."""
    sensor = system.sensor
    statuses = [dict(node.status()) for node in sensor.nodes.values() if node is not sensor.camera]  # it would wait
    json.dumps([make_backup(system), statuses], allow_nan=False, default=str)
    with suppress(RefusedError):
        sensor.device.addressing.configure()
    for register in sensor.device.registers:
        assert register.read is None or len(register.read()) == register.size
