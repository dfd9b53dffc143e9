"""Services as the REST API describes them, from the types of their methods."""

import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any, get_args, get_type_hints

from gvsp_server.web.schemas import BOOLEAN, INTEGER, NUMBER, OBJECT, STRING, Schema, record

SERVICE = record(name=STRING, description=STRING, args=OBJECT, response=OBJECT)
_PLAIN: dict[type, tuple[str, Schema]] = {bool: ("bool", BOOLEAN), float: ("float64", NUMBER), str: ("string", STRING)}


def describe(name: str, method: Callable[[], Any]) -> dict[str, Any]:
    return {"name": name, "description": inspect.getdoc(method), "args": {}, "response": _shape(_response(method))}


def response_schema(method: Callable[[], Any]) -> Schema:
    return _schema(_response(method))


def _response(method: Callable[[], Any]) -> Any:
    return get_type_hints(method)["return"]


def _members(kind: Any) -> dict[str, Any]:
    return get_type_hints(kind, include_extras=True)


def _shape(kind: Any) -> Any:
    if is_dataclass(kind):
        return {name: _shape(member) for name, member in _members(kind).items()}
    return _PLAIN[kind][0] if kind in _PLAIN else get_args(kind)[1]  # integers are annotated with their width


def _schema(kind: Any) -> Schema:
    if is_dataclass(kind):
        members: dict[str, Any] = {name: _schema(member) for name, member in _members(kind).items()}
        return record(**members)
    return _PLAIN[kind][1] if kind in _PLAIN else INTEGER
