"""Services as the REST API describes, calls and answers them, from the types of their methods."""

import inspect
import json
from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from werkzeug.exceptions import BadRequest

from gvsp_server.sensor.services import INTEGER_RANGES
from gvsp_server.web.schemas import BOOLEAN, INTEGER, NUMBER, OBJECT, STRING, Schema, array_of, closed_record, record

SERVICE = record(name=STRING, description=STRING, args=OBJECT, response=OBJECT)
_PLAIN: dict[type, tuple[str, Schema]] = {bool: ("bool", BOOLEAN), float: ("float64", NUMBER), str: ("string", STRING)}
_NO_ARGUMENTS: tuple[Any, ...] = (None, {}, [])
"""As various clients write it."""

Service = Callable[..., Any]


def describe(name: str, method: Service) -> dict[str, Any]:
    arguments = _arguments(method)
    shapes = {"args": _shape(arguments) if arguments else {}, "response": _shape(_response(method))}
    return {"name": name, "description": inspect.getdoc(method), **shapes}


def body_schema(method: Service) -> Schema:
    arguments = _arguments(method)
    schema = _schema(arguments, is_request=True) if arguments else OBJECT
    return record(args=schema) if "required" in schema else record(optional={"args": schema})


def response_schema(method: Service) -> Schema:
    return _schema(_response(method), is_request=False)


def read_arguments(name: str, method: Service, given: Any) -> tuple[Any, ...]:
    """What to call the method with, from the request's `args`."""
    if arguments := _arguments(method):
        return (_read(arguments, {} if given in _NO_ARGUMENTS else given, "args"),)
    if given not in _NO_ARGUMENTS:
        raise BadRequest(f"{name} takes no arguments")
    return ()


def as_json(value: Any) -> str:
    """In small pieces: one call for a long trajectory would keep the GIL, and so stall the streams, for 0.1 s."""
    if isinstance(value, tuple):
        return "[" + ",".join(json.dumps(item, default=_present) for item in value) + "]"
    if is_dataclass(value):
        return "{" + ",".join(f'"{name}":{as_json(member)}' for name, member in _present(value).items()) + "}"
    return json.dumps(value)


def _present(response: Any) -> dict[str, Any]:
    return {name: member for name, member in vars(response).items() if member is not None}


def _arguments(method: Service) -> Any:
    return next((kind for name, kind in get_type_hints(method).items() if name != "return"), None)


def _response(method: Service) -> Any:
    return get_type_hints(method)["return"]


def _members(kind: Any) -> dict[str, Any]:
    """Their types, without the None that makes one optional."""
    hints = get_type_hints(kind, include_extras=True)
    return {name: get_args(hint)[0] if _is_optional(hint) else hint for name, hint in hints.items()}


def _is_optional(kind: Any) -> bool:
    return get_origin(kind) in (Union, UnionType) and NoneType in get_args(kind)


def _required(kind: Any, *, is_request: bool) -> list[str]:
    if is_request:
        return [field.name for field in fields(kind) if field.default is field.default_factory is MISSING]
    return [name for name, hint in get_type_hints(kind).items() if not _is_optional(hint)]


def _shape(kind: Any) -> Any:
    if is_dataclass(kind):
        return {name: _shape(member) for name, member in _members(kind).items()}
    if get_origin(kind) is tuple:
        return [_shape(get_args(kind)[0])]
    return _PLAIN[kind][0] if kind in _PLAIN else get_args(kind)[1]  # integers are annotated with their width


def _schema(kind: Any, *, is_request: bool) -> Schema:
    if is_dataclass(kind):
        members: dict[str, Any] = {key: _schema(hint, is_request=is_request) for key, hint in _members(kind).items()}
        required = {name: members.pop(name) for name in _required(kind, is_request=is_request)}
        return (closed_record if is_request else record)(optional=members, **required)
    if get_origin(kind) is tuple:
        return array_of(_schema(get_args(kind)[0], is_request=is_request))
    if kind in _PLAIN:
        return _PLAIN[kind][1]
    low, high = INTEGER_RANGES[_shape(kind)]
    return INTEGER | ({"minimum": low, "maximum": high} if is_request else {})


def _read(kind: Any, given: Any, where: str) -> Any:
    if is_dataclass(kind):
        return _read_record(kind, given, where)
    if get_origin(kind) is tuple:
        if not isinstance(given, list):
            raise BadRequest(f"{where} must be a list")
        return tuple(_read(get_args(kind)[0], item, f"{where}[{index}]") for index, item in enumerate(given))
    if not _fits(kind, given):
        raise BadRequest(f"{where} must be of type {_shape(kind)}, not {given!r:.80}")
    return (kind if kind in _PLAIN else int)(given)


def _read_record(kind: Any, given: Any, where: str) -> Any:
    if not isinstance(given, dict):
        raise BadRequest(f"{where} must be an object")
    members, given = _members(kind), {name: value for name, value in given.items() if value is not None}
    for name in given.keys() - members.keys():
        raise BadRequest(f"{where} has no member {name!r:.80}; it has {', '.join(members)}")
    if missing := [name for name in _required(kind, is_request=True) if name not in given]:
        raise BadRequest(f"{where} lacks {', '.join(missing)}")
    return kind(**{name: _read(members[name], value, f"{where}.{name}") for name, value in given.items()})


def _fits(kind: Any, given: Any) -> bool:
    """As for parameters, a switch also takes 0 and 1, and an integer 3.0."""
    if kind is bool:
        return type(given) in (bool, int) and given in (0, 1)
    if kind is str or type(given) not in (int, float):
        return type(given) is kind
    if kind is float:
        return bool(abs(given) < 1e308)  # JSON's integers have no limit
    low, high = INTEGER_RANGES[_shape(kind)]
    return bool(low <= given <= high and given == int(given))
