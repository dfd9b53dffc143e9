"""The JSON files of the state folder, one at a time: the device boots and is usable, and the file is not lost."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from gvsp_server.errors import UserError
from gvsp_server.sensor.hand_eye import document as hand_eye
from gvsp_server.sensor.stereo_calibration import adjustments
from gvsp_server.sensor.system import folder, state
from tools.fuzz import documents, rig

COVERS = (
    "gvsp_server.sensor.system.state:from_document",
    "gvsp_server.sensor.system.folder:read_document",
    "gvsp_server.sensor.system.records:Record.load",
    "gvsp_server.sensor.system.boot:_apply_saved",
    "gvsp_server.sensor.hand_eye.document",
    "gvsp_server.sensor.stereo_calibration.adjustments",
)


def _valid_files() -> Iterator[tuple[str, Any]]:
    with rig.booted({}) as system:
        parameters = {name: dict(node.values) for name, node in system.sensor.nodes.items()}
    yield "state.json", {"format": folder.FORMAT, **state.to_document(state.State(parameters))}
    yield hand_eye.FILE, {"format": hand_eye.FORMAT, **rig.HAND_EYE}
    source = rig.HARDWARE.source
    lens = replace(source.calibration.left, distortion=(-0.1, 0.01, 0.001, 0.001))
    manual = adjustments.Adjustments(replace(source.calibration, left=lens, right=lens), error_px=0.1)
    name = adjustments.file_name(rig.HARDWARE.model.name, source, is_rectified=True)
    yield name, {"format": adjustments.FORMAT, **adjustments.to_document(manual)}


_FILES = list(_valid_files())


def seeds() -> Iterator[bytes]:
    return (bytes([index]) + seed for index, (_, valid) in enumerate(_FILES) for seed in documents.seeds_of(valid))


def run(data: bytes) -> None:
    name, valid = _FILES[int.from_bytes(data[:1]) % len(_FILES)]
    text = documents.text_of(data[1:], valid)
    try:
        with rig.booted({name: text}) as system:
            rig.check_usable(system)
            system.sensor.camera.rectification.prepare()
            kept = {path.name: path.read_bytes() for path in system.folder.path.glob("*.json")}
            assert name in kept or text in kept.values()
    except UserError as error:
        assert "from a later release" in str(error)
