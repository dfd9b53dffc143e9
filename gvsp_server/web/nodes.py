"""/nodes: status, parameters and services (manual, section 7.2.2)."""

import logging
from collections.abc import Iterable
from typing import Any

from flask import Response, request
from werkzeug.exceptions import BadRequest

from gvsp_server.sensor.node import Node
from gvsp_server.sensor.sensor import Sensor
from gvsp_server.sensor.system.boot import NODE_ALIASES
from gvsp_server.web import parameters, services
from gvsp_server.web.bodies import from_text, json_body
from gvsp_server.web.parameters import PARAMETER
from gvsp_server.web.routes import JSON, Call, Routes, find
from gvsp_server.web.schemas import ANYTHING, NUMBER, OBJECT, STRING, Schema, array_of, map_of, one_of, record

log = logging.getLogger(__name__)

ROUTES = Routes("nodes")
_STATE = one_of("down", "stale", "idle", "running")
_NODE = record(name=STRING, status=_STATE, parameters=array_of(STRING), services=array_of(STRING))
_FORBIDDEN = {403: "A GigE Vision client has locked the parameters, or there is no licence."}


def nodes_by_name(sensor: Sensor) -> dict[str, Node]:
    return {alias: sensor.nodes[name] for alias, name in NODE_ALIASES.items()} | sensor.nodes


def _node(sensor: Sensor, name: str) -> Node:
    return find("node", name, nodes_by_name(sensor))


def _is_on(sensor: Sensor, node: Node) -> bool:
    return sensor.is_up(node) and sensor.is_licensed(node)


def _state(call: Call, node: Node) -> str:
    if node.is_failing or not _is_on(call.system.sensor, node):
        return "down"
    return "running" if node.is_running else "stale" if call.version == 1 else "idle"


def _info(call: Call, name: str, node: Node) -> dict[str, Any]:
    lists = {"parameters": list(node.parameters), "services": list(node.services)}
    return {"name": name, "status": _state(call, node), **lists}


def _described(call: Call, node: Node, names: Iterable[str]) -> list[dict[str, Any]]:
    return [parameters.describe(node, name, call.version) for name in names]


def _as_text(value: object) -> str:
    return f"{value:g}" if isinstance(value, float | bool) else str(value)


@ROUTES.add("GET", "/nodes", response=array_of(_NODE))
def list_nodes(call: Call) -> Any:
    """Lists the nodes."""
    return [_info(call, name, node) for name, node in nodes_by_name(call.system.sensor).items()]


@ROUTES.add("GET", "/nodes/{node}", response=_NODE)
def get_node(call: Call, node: str) -> Any:
    """Describes a node."""
    return _info(call, node, _node(call.system.sensor, node))


def status_schema(values: Schema) -> Schema:
    return record(status=_STATE, timestamp=NUMBER, values=values)


@ROUTES.add("GET", "/nodes/{node}/status", response=status_schema(map_of(STRING)))
def get_status(call: Call, node: str) -> Any:
    """Gives a node's state and its status values, of which most exist only while it runs."""
    sensor = call.system.sensor
    found = _node(sensor, node)
    status = (found.status() if found.is_running else found.idle_status()) if _is_on(sensor, found) else {}
    values = {name: _as_text(value) for name, value in {**status, **found.failure_status()}.items()}
    return {"status": _state(call, found), "timestamp": sensor.device.clock.now_ns() / 1e9, "values": values}


@ROUTES.add("GET", "/nodes/{node}/parameters", response=array_of(PARAMETER), query={"name": array_of(STRING)})
def list_parameters(call: Call, node: str) -> Any:
    """Gives a node's parameters, or those that are named."""
    found = _node(call.system.sensor, node)
    names = [find("parameter", name, found.parameters).name for name in request.args.getlist("name")]
    return _described(call, found, names or found.parameters)


# The current manual prints the first two paths, and scripts may have been copied from it.
@ROUTES.add("PUT", "/nodes/{node}/services/parameters", is_documented=False)
@ROUTES.add("PUT", "/nodes/{node}/parameters/parameters", is_documented=False)
@ROUTES.add(
    "PUT",
    "/nodes/{node}/parameters",
    response=array_of(PARAMETER),
    body=array_of(record(name=STRING, value=ANYTHING)),
    is_body_optional=True,
    refusals=_FORBIDDEN,
)
def put_parameters(call: Call, node: str) -> Any:
    """Changes the parameters in the body or the query string: all of them, or none."""
    sensor, body = call.system.sensor, json_body()
    found = _node(sensor, node)
    if body is None and not request.args:
        raise BadRequest('give a JSON list such as [{"name": "fps", "value": 10}], or a query such as ?fps=10')
    entries = [] if body is None else body
    if not (isinstance(entries, list) and all(_is_entry(entry) for entry in entries)):
        raise BadRequest('the body must be a list of objects with a "name" and a "value"')
    kinds = {name: type(parameter.default) for name, parameter in found.parameters.items()}
    given = {name: from_text(name, text, kinds.get(name, str)) for name, text in request.args.items()}
    given |= {entry["name"]: entry["value"] for entry in entries}
    parameters.change(sensor, found, given, call.version)
    return _described(call, found, given)


def _is_entry(entry: object) -> bool:
    return isinstance(entry, dict) and isinstance(entry.get("name"), str) and "value" in entry


@ROUTES.add("GET", "/nodes/{node}/parameters/{param}", response=PARAMETER)
def get_parameter(call: Call, node: str, param: str) -> Any:
    """Gives one parameter."""
    found = _node(call.system.sensor, node)
    return parameters.describe(found, find("parameter", param, found.parameters).name, call.version)


@ROUTES.add(
    "PUT",
    "/nodes/{node}/parameters/{param}",
    response=PARAMETER,
    body=record(value=ANYTHING, optional={"name": STRING}),
    refusals=_FORBIDDEN,
)
def put_parameter(call: Call, node: str, param: str) -> Any:
    """Changes one parameter."""
    sensor = call.system.sensor
    found = _node(sensor, node)
    find("parameter", param, found.parameters)
    body = json_body()
    if not (isinstance(body, dict) and "value" in body):
        raise BadRequest('the body must be an object with a "value"')
    if body.get("name", param) != param:
        raise BadRequest(f"the body names {body['name']!r}, but the path {param!r}")
    parameters.change(sensor, found, {param: body["value"]}, call.version)
    return parameters.describe(found, param, call.version)


@ROUTES.add("GET", "/nodes/{node}/services", response=array_of(services.SERVICE))
def list_services(call: Call, node: str) -> Any:
    """Describes a node's services."""
    return [services.describe(name, method) for name, method in _node(call.system.sensor, node).services.items()]


@ROUTES.add("GET", "/nodes/{node}/services/{service}", response=services.SERVICE)
def get_service(call: Call, node: str, service: str) -> Any:
    """Describes one service."""
    return services.describe(service, find("service", service, _node(call.system.sensor, node).services))


@ROUTES.add(
    "PUT",
    "/nodes/{node}/services/{service}",
    response=record(name=STRING, response=OBJECT),
    body=record(optional={"args": OBJECT}),
    is_body_optional=True,
    refusals=_FORBIDDEN,
)
def call_service(call: Call, node: str, service: str) -> Any:
    """Calls a service. If that fails, the response's return_code is negative."""
    sensor = call.system.sensor
    found = _node(sensor, node)
    method = find("service", service, found.services)
    body = json_body()
    if not isinstance(body, dict | None):
        raise BadRequest('the body must be an object such as {"args": {}}')
    arguments = services.read_arguments(service, method, (body or {}).get("args"))
    parameters.require_licence(sensor, found)
    if method == found.reset_defaults:
        parameters.require_unshared_or_unlocked(sensor, found, found.parameters)
    log.info("%s calls %s of %s", request.remote_addr, service, node)
    return Response(f'{{"name":"{service}","response":{services.as_json(method(*arguments))}}}\n', mimetype=JSON)


PIPELINE_ROUTES = Routes("pipelines")
_PIPELINE = record(type=STRING, status=_STATE)


@PIPELINE_ROUTES.add("GET", "/pipelines", response=map_of(_PIPELINE))
def list_pipelines(call: Call) -> Any:
    """Lists the pipelines by their numbers. There is one."""
    return {"0": get_pipeline(call)}


@PIPELINE_ROUTES.add("GET", "/pipelines/0", response=_PIPELINE)
def get_pipeline(call: Call) -> Any:
    """Gives the pipeline's type and state."""
    return {"type": "rc_visard", "status": "running" if call.system.sensor.is_ready else "down"}


@PIPELINE_ROUTES.add("GET", "/nodes", response=array_of(_NODE))
def list_global_nodes(_: Call) -> Any:
    """Lists the nodes outside any pipeline. There are none."""
    return []
