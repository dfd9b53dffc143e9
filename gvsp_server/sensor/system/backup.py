"""The parameters of all nodes and the hand-eye calibration as one document, for this device or another."""

from contextlib import ExitStack
from typing import Any

from gvsp_server.sensor.hand_eye.document import from_document, to_document
from gvsp_server.sensor.hand_eye.messages import CalibrationReply
from gvsp_server.sensor.node import Node, Values
from gvsp_server.sensor.system.boot import NODE_ALIASES
from gvsp_server.sensor.system.state import State
from gvsp_server.sensor.system.system import System

FORMAT, FORMAT_WITH_HAND_EYE = FORMATS = 1, 2
"""A backup has the lowest format that holds it, so that an earlier release takes all of it or nothing."""


def make_backup(system: System, *, with_pipelines: bool = True) -> dict[str, Any]:
    identity = system.sensor.device.identity
    nodes = {name: dict(node.to_save(node.values, {})) for name, node in system.sensor.nodes.items()}
    pipelines: dict[str, Any] = {"0": {"nodes": nodes}} if with_pipelines else {}
    version = FORMAT
    if pipelines and (calibration := system.sensor.hand_eye.saved):
        version, pipelines["0"]["hand_eye_calibration"] = FORMAT_WITH_HAND_EYE, to_document(calibration)
    return {"format": version, "serial": identity.serial, "model": identity.model, "pipelines": pipelines}


def restore_backup(system: System, backup: Any) -> list[str]:
    """Applies and saves it, and says what it left out. Or raises `ValueError` or `OSError`, and changes nothing."""
    sensor, warnings = system.sensor, []
    restored: dict[Node, Values] = {}
    for name, values in _nodes_in(backup).items():
        node = sensor.nodes.get(NODE_ALIASES.get(name, name))
        if node is None or not sensor.is_licensed(node):
            warnings.append(f"{name} is left out: this device has no such node, or no licence for it")
            continue
        left_out = [
            key for key, value in values.items() if key not in node.parameters or node.lacks_licence_for(key, value)
        ]
        warnings += [f"{name}.{key} is left out: there is no such parameter, or no licence for it" for key in left_out]
        restored[node] = node.with_values({key: value for key, value in values.items() if key not in left_out})

    def with_restored(state: State) -> State:
        for node, whole in restored.items():
            state = state.with_parameters(node, whole)
        return state

    calibration = _calibration_in(backup)
    if calibration and not sensor.is_licensed(sensor.hand_eye):
        warnings.append("the hand-eye calibration is left out: there is no licence for it")
        calibration = None
    with ExitStack() as on_failure:
        if calibration:
            before = sensor.hand_eye.saved
            sensor.hand_eye.keep(calibration)
            on_failure.callback(sensor.hand_eye.keep, before)
        system.folder.update(with_restored)
        on_failure.pop_all()
    for node, whole in restored.items():
        node.set(**whole)
    return warnings


def _calibration_in(backup: Any) -> CalibrationReply | None:
    given = backup.get("pipelines", {}).get("0", {}).get("hand_eye_calibration")
    try:
        return None if given is None else from_document(given)
    except ValueError as error:
        raise ValueError(f"the hand-eye calibration in the backup is damaged: {error}") from error


def _nodes_in(backup: Any) -> dict[str, dict[str, Any]]:
    version = backup.get("format") if isinstance(backup, dict) else None
    if type(version) is not int or version not in FORMATS:
        raise ValueError(
            f"this is no backup of format {FORMAT} or {FORMAT_WITH_HAND_EYE}; GET /system/backup gives one"
        )
    nodes = backup
    for key in ("pipelines", "0", "nodes"):
        nodes = nodes.get(key, {})
        if not isinstance(nodes, dict):
            raise ValueError(f"{key!r} in the backup must be an object")
    if not all(isinstance(values, dict) for values in nodes.values()):
        raise ValueError("each node in the backup must be an object of parameter names and values")
    return dict(nodes)
