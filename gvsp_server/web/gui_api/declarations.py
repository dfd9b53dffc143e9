"""The parameters' declarations, from which the GUI makes its controls."""

from dataclasses import asdict
from typing import Any

from gvsp_server.sensor.node import Node
from gvsp_server.web import parameters
from gvsp_server.web.gui_api.layout import places
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import OBJECT, array_of, map_of

ROUTES = Routes("gui")


@ROUTES.add("GET", "/parameters", response=map_of(array_of(OBJECT)))
def list_declarations(call: Call) -> Any:
    """Gives each node's parameters as the Web GUI shows them. They hold until the next reboot."""
    sensor = call.system.sensor
    return {
        node.name: [
            _declaration(node, name, call.version) | asdict(place)
            for name, place in places(node.name, list(node.parameters)).items()
            if sensor.hardware.model.colour or not node.parameters[name].needs_colour
        ]
        for node in sensor.nodes.values()
    }


def _declaration(node: Node, name: str, version: int) -> dict[str, Any]:
    parameter = node.parameters[name]
    return parameters.value_schema(node, name, version) | {
        "name": name,
        "default": parameter.default,
        "unit": parameter.unit,
        "feature": parameter.feature and parameter.feature.name,
        "is_shared": bool(parameter.feature or parameter.is_shared),
        "is_licensed": not node.lacks_licence_for(name, True),
    }
