"""The parameters of all nodes as one document, to be restored on this device or another."""

from typing import Any

from gvsp_server.sensor.node import Node, Values
from gvsp_server.sensor.system.boot import NODE_ALIASES
from gvsp_server.sensor.system.state import State
from gvsp_server.sensor.system.system import System

FORMAT = 1


def make_backup(system: System, *, with_pipelines: bool = True) -> dict[str, Any]:
    identity = system.sensor.device.identity
    nodes = {name: dict(node.to_save(node.values, {})) for name, node in system.sensor.nodes.items()}
    pipelines = {"0": {"nodes": nodes}} if with_pipelines else {}
    return {"format": FORMAT, "serial": identity.serial, "model": identity.model, "pipelines": pipelines}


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

    system.folder.update(with_restored)
    for node, whole in restored.items():
        node.set(**whole)
    return warnings


def _nodes_in(backup: Any) -> dict[str, dict[str, Any]]:
    version = backup.get("format") if isinstance(backup, dict) else None
    if type(version) is not int or version != FORMAT:
        raise ValueError(f"this is no backup of format {FORMAT}; GET /system/backup gives one")
    nodes = backup
    for key in ("pipelines", "0", "nodes"):
        nodes = nodes.get(key, {})
        if not isinstance(nodes, dict):
            raise ValueError(f"{key!r} in the backup must be an object")
    if not all(isinstance(values, dict) for values in nodes.values()):
        raise ValueError("each node in the backup must be an object of parameter names and values")
    return dict(nodes)
