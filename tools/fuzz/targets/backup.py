"""Backups: one is applied, stored and usable, or it is refused and nothing has changed."""

import json
from typing import Any

from gvsp_server.sensor.system.backup import FORMAT_WITH_HAND_EYE, make_backup, restore_backup
from tools.fuzz import documents, rig

COVERS = ("gvsp_server.sensor.system.backup", "gvsp_server.sensor.hand_eye.document")

with rig.booted({}) as _system:
    _VALID: Any = make_backup(_system) | {"format": FORMAT_WITH_HAND_EYE}
    _VALID["pipelines"]["0"]["hand_eye_calibration"] = rig.HAND_EYE


def seeds() -> list[bytes]:
    return documents.seeds_of(_VALID)


def run(data: bytes) -> None:
    try:
        backup = json.loads(documents.text_of(data, _VALID))
    except (ValueError, RecursionError):
        return
    with rig.booted({}) as system:
        before = make_backup(system), system.folder.state
        try:
            restore_backup(system, backup)
        except ValueError:
            assert (make_backup(system), system.folder.state) == before
            return
        rig.check_usable(system)
        restored = make_backup(system)
        files = {path.name: path.read_bytes() for path in system.folder.path.glob("*.json")}
    with rig.booted(files) as rebooted:
        assert make_backup(rebooted) == restored
