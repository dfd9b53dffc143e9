"""The OpenAPI document, derived from the routes and from the nodes' declarations."""

import inspect
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from gvsp_server import __version__
from gvsp_server.protocol.dynamics import STREAMS
from gvsp_server.sensor.node import Node
from gvsp_server.sensor.status_values import AFTER_A_FAILURE, STATUS_VALUES
from gvsp_server.sensor.system.system import System
from gvsp_server.web import nodes, parameters, services
from gvsp_server.web.routes import JSON, Route, Routes
from gvsp_server.web.schemas import ERROR, STRING, Schema, array_of, one_of, record

_FILE = STRING | {"format": "binary"}
_BY_NODE = (nodes.get_status, nodes.list_parameters, nodes.put_parameters, nodes.call_service)
_ANY_REQUEST = {
    400: "The request is faulty; the message says how.",
    403: "The request comes from a foreign page.",
    404: "There is no such resource.",
    413: "The body is too large.",
    429: "Too many requests.",
    503: "The cable is pulled; see /api/sim/faults.",
}


@dataclass(frozen=True)
class Mount:
    prefix: str
    version: int
    routes: Routes


def document(mounts: Sequence[Mount], system: System) -> dict[str, Any]:
    paths: dict[str, dict[str, Any]] = {}
    for mount in mounts:
        group = mount.prefix.split("/")[2]
        for route, summary, arguments in _concrete(mount, system):
            path = mount.prefix + route.path
            operation = _operation(route, arguments) | {
                "summary": summary,
                "tags": [group if group == mount.routes.tag else f"{group} {mount.routes.tag}"],
                "operationId": re.sub(r"\W+", "_", f"{route.method.lower()}{path}").strip("_"),
            }
            paths.setdefault(path, {})[route.method.lower()] = operation
    info = {"title": "gvsp-server", "version": __version__, "description": "The REST API of a software stereo camera."}
    errors = {str(status): _response(text, {JSON: ERROR}) for status, text in _ANY_REQUEST.items()}
    return {"openapi": "3.0.3", "info": info, "paths": paths, "components": {"responses": errors}}


def _concrete(mount: Mount, system: System) -> Iterator[tuple[Route, str, Mapping[str, Sequence[str]]]]:
    """Where the body or the response depends on the node, each node has a path of its own with the exact schemas."""
    named = nodes.nodes_by_name(system.sensor)
    arguments = {
        "node": list(named),
        "param": list(dict.fromkeys(name for node in named.values() for name in node.parameters)),
        "service": list(dict.fromkeys(name for node in named.values() for name in node.services)),
        "stream": list(STREAMS),
        "log": [file.name for file in system.logs.files()],
    }
    for route in (route for route in mount.routes if route.is_documented):
        summary = inspect.getdoc(route.handler) or ""
        if route.handler not in _BY_NODE:
            yield route, summary, arguments
            continue
        for name, node in named.items():
            own = replace(route, path=route.path.replace("{node}", name))
            if route.handler is nodes.call_service:
                yield from ((call, text, {}) for call, text in _service_calls(own, node))
            elif route.handler is nodes.get_status:
                yield _with_status_values(own, node), summary, {}
            elif node.parameters:
                yield _with_parameters(own, node, mount.version), summary, {}


def _with_status_values(route: Route, node: Node) -> Route:
    meanings = STATUS_VALUES.get(node.name, {}) | AFTER_A_FAILURE
    values = {name: STRING | {"description": meaning} for name, meaning in meanings.items()}
    return replace(route, response=nodes.status_schema(record(optional=values)))


def _with_parameters(route: Route, node: Node, version: int) -> Route:
    if route.method == "GET":
        return replace(route, query={"name": array_of(one_of(*node.parameters))})
    values = {name: parameters.value_schema(node, name, version) for name in node.parameters}
    entries = [record(name=one_of(name), value=schema) | {"title": name} for name, schema in values.items()]
    return replace(route, body=array_of({"oneOf": entries}), query=values)


def _service_calls(route: Route, node: Node) -> Iterator[tuple[Route, str]]:
    for name, method in node.services.items():
        path, text = route.path.replace("{service}", name), inspect.getdoc(method) or ""
        body, response = services.body_schema(method), record(name=STRING, response=services.response_schema(method))
        yield replace(route, path=path, body=body, is_body_optional="required" not in body, response=response), text
        yield Route("GET", path, nodes.get_service, response=services.SERVICE), f"Describes {name}."


def _operation(route: Route, arguments: Mapping[str, Sequence[str]]) -> dict[str, Any]:
    in_path = [
        {
            "name": name,
            "in": "path",
            "required": True,
            "schema": one_of(*arguments[name]) if name in arguments else STRING,
        }
        for name in re.findall(r"{(\w+)}", route.path)
    ]
    in_query = [{"name": name, "in": "query", "schema": schema} for name, schema in route.query.items()]
    content = ({JSON: route.response} if route.response else {}) | dict.fromkeys(route.other_types, _FILE)
    responses = {"200": _response("Success.", content)}
    responses |= {str(status): {"$ref": f"#/components/responses/{status}"} for status in _ANY_REQUEST}
    responses |= {str(status): _response(text, {JSON: ERROR}) for status, text in route.refusals.items()}
    operation: dict[str, Any] = {"parameters": in_path + in_query, "responses": responses}
    if route.is_upload:
        operation["requestBody"] = {"required": True, "content": _content({"multipart/form-data": record(file=_FILE)})}
    elif route.body:
        operation["requestBody"] = {"required": not route.is_body_optional, "content": _content({JSON: route.body})}
    return operation


def _response(description: str, schemas: Mapping[str, Schema]) -> dict[str, Any]:
    return {"description": description, "content": _content(schemas)}


def _content(schemas: Mapping[str, Schema]) -> dict[str, Any]:
    return {media_type: {"schema": schema} for media_type, schema in schemas.items()}
