"""docs/rest-reference.md, from the routes and nodes that the OpenAPI document is made of."""

import inspect
from collections.abc import Callable, Iterator
from typing import Any

from gvsp_server.sensor.node import Node, Parameter
from gvsp_server.sensor.sensor import Sensor
from gvsp_server.sensor.status_values import AFTER_A_FAILURE, STATUS_VALUES
from gvsp_server.sensor.system.boot import NODE_ALIASES
from gvsp_server.web import parameters, services
from gvsp_server.web.app import MOUNTS
from gvsp_server.web.routes import Route
from gvsp_server.web.schemas import record
from tools.derived.markdown import Row, table
from tools.derived.shapes import NOTATION, Shapes

_INTRODUCTION = """\
# REST reference

Generated from the declarations by `python -m tools.regenerate`, for a stereo source of 1280 x 960.
[REST API](rest-api.md) explains versions, locks and errors. A running device has the same at `/api/`, in Swagger UI.
"""
_NODES = """\
## Nodes

A parameter whose numbers have a point is a `float64`, and any other number an `int32`. One with a GenICam entry is
[locked](rest-api.md#parameters) while a client has control; *shared* says that it has no feature of its own. Every node
with parameters has the following services, and any node has the following status values from its first failure on.
"""
_SECTIONS = {
    "nodes": "Node routes",
    "pipelines": "Pipelines",
    "datastreams": "Data streams",
    "system": "System",
    "maintenance": "Maintenance",
    "logs": "Logs",
    "sim": "Simulator and test bench",
    "gui": "Web GUI",
}
"""By the routes' tags."""

_PAGES = {
    "rc_stereocamera": "[The camera](camera.md#exposure)",
    "rc_stereomatching": "[The camera](camera.md#depth) and [Matching](matching.md)",
    "rc_iocontrol": "[The camera](camera.md#lines-and-the-projector)",
    "rc_dynamics": "[Dynamics](dynamics.md#starting-and-stopping)",
    "rc_stereovisodo": "[Odometry](odometry.md)",
    "rc_stereo_ins": "[Odometry](odometry.md)",
    "rc_slam": "[Dynamics](dynamics.md#slam)",
    "rc_hand_eye_calibration": "[Hand-eye calibration](calibration.md#the-routine)",
    "rc_stereocalib": "[Stereo calibration](stereo-calibration.md#manual-calibration)",
}
_SHAPES = {
    "ReturnCode": "value message",
    "Time": "sec nsec",
    "XY": "x y",
    "XYZ": "x y z",
    "Quaternion": "x y z w",
    "Pose": "position orientation",
    "StampedPose": "timestamp pose",
    "Transition": "accepted current_state",
    "Tag": "id pose size",
    "HandEyeResult": "translation_error_meter rotation_error_degree",
    "Lens": "fx fy",
    "StereoCalibration": "right_from_left",
    "GridInImage": "sensitive_areas",
    "Node": "parameters services",
    "Parameter": "min max",
    "Service": "args response",
    "Stream": "protobuf",
    "Firmware": "active_image",
    "Network": "current_method",
    "NetworkSettings": "dhcp_enabled",
    "Dns": "dns_servers",
    "Ntp": "selected_ntp_servers",
    "Backup": "format pipelines",
    "Motion": "reach_m duration_s",
    "Knock": "turn_deg zoom",
    "Robot": "flange follow",
    "Faults": "loss bursts",
    "FaultCounters": "lost_packets",
    "Link": "is_unplugged",
    "Capture": "max_bytes",
}


def rest_reference(sensor: Sensor) -> str:
    shapes = Shapes(_SHAPES)
    nodes = [line for node in sensor.nodes.values() for line in _node(node, shapes)]
    tags = sorted({mount.routes.tag for mount in MOUNTS}, key=list(_SECTIONS).index)
    routes = [line for tag in tags for line in _section(tag, shapes)]
    contents = {"Nodes": list(sensor.nodes), "Routes": list(_SECTIONS.values())}
    return "\n".join(
        [
            _INTRODUCTION,
            *(f"- **{part}:** {', '.join(map(_link, titles))}" for part, titles in contents.items()),
            f"\n{NOTATION}",
            _NODES,
            *_service_table(_common_services(sensor.camera), shapes),
            *_status_table(AFTER_A_FAILURE),
            *nodes,
            "## Routes\n",
            *routes,
            "## Shapes\n",
            *table(("Shape", "Members"), shapes.named),
        ]
    )


def _link(title: str) -> str:
    return f"[{title}](#{title.lower().replace(' ', '-')})"


def _node(node: Node, shapes: Shapes) -> Iterator[str]:
    aliases = "".join(f" It also answers to `{alias}`." for alias, name in NODE_ALIASES.items() if name == node.name)
    yield f"### {node.name}\n\n{_summary(type(node))}{aliases} See {_PAGES[node.name]}.\n"
    rows = (_parameter_row(node, parameter) for parameter in node.parameters.values())
    yield from table(("Parameter", "Values", "Default", "GenICam", "Meaning"), rows)
    yield from _status_table(STATUS_VALUES.get(node.name, {}))
    common = _common_services(node)
    yield from _service_table({name: it for name, it in node.services.items() if name not in common}, shapes)


def _parameter_row(node: Node, parameter: Parameter[Any]) -> Row:
    schema, default = parameters.value_schema(node, parameter.name, 2), parameter.default
    values = ", ".join(schema.get("enum", ())) or {bool: "true, false", str: "Any text"}.get(type(default), "")
    if parameter.range:
        values = "{} to {} {}".format(*map(_value, parameter.range), parameter.unit).strip()
    feature = f"`{parameter.feature.name}`" if parameter.feature else "*shared*" if parameter.is_shared else ""
    return f"`{parameter.name}`", values, _value(default), feature, parameter.doc


def _value(value: object) -> str:
    """A float has its point, so that its type shows."""
    if isinstance(value, float):
        return f"{value:f}".rstrip("0") + "0" * value.is_integer()
    return str(value).lower() if isinstance(value, bool) else str(value)


def _status_table(meanings: dict[str, str]) -> Iterator[str]:
    return table(("Status value", "Meaning"), ((f"`{name}`", meaning) for name, meaning in meanings.items()))


def _common_services(node: Node) -> dict[str, Callable[..., Any]]:
    return {name: method for name, method in node.services.items() if hasattr(Node, name)}


def _service_table(methods: dict[str, Callable[..., Any]], shapes: Shapes) -> Iterator[str]:
    def row(name: str, method: Callable[..., Any]) -> Row:
        schemas = services.body_schema(method)["properties"]["args"], services.response_schema(method)
        return f"`{name}`", _summary(method), *map(shapes.cell, schemas)

    return table(("Service", "Does", "Arguments", "Response"), (row(*entry) for entry in methods.items()))


def _section(tag: str, shapes: Shapes) -> Iterator[str]:
    mounts = [mount for mount in MOUNTS if mount.routes.tag == tag]
    prefixes = sorted({mount.prefix for mount in mounts})
    yield f"### {_SECTIONS[tag]}\n\nBelow {' and '.join(f'`{prefix}`' for prefix in prefixes)}.\n"
    routes = [it for mount in mounts if mount.prefix == prefixes[0] for it in mount.routes if it.is_documented]
    if tag == "gui":
        names = ", ".join(f"`{route.method} {route.path}`" for route in routes)
        yield f"These change with the page, and are no interface for other programs: {names}.\n"
    else:
        yield from table(("Route", "Does", "Takes", "Gives"), (_route_row(route, shapes) for route in routes))


def _route_row(route: Route, shapes: Shapes) -> Row:
    refusals = [f"{status}: {cause}" for status, cause in route.refusals.items()]
    gives = [shapes.cell(route.response), *route.other_types]
    takes = [
        "A form with `file`" if route.is_upload else "",
        shapes.cell(route.body),
        f"Query: {shapes.cell(record(**route.query))}" if route.query else "",
    ]
    does = " ".join([_summary(route.handler), *refusals])
    return (
        f"`{route.method} {route.path or '/'}`",
        does,
        ". ".join(filter(None, takes)),
        " or ".join(filter(None, gives)),
    )


def _summary(documented: object) -> str:
    return " ".join((inspect.getdoc(documented) or "").split("\n\n")[0].split())
