"""Checks values against the very schemas that the OpenAPI document shows, so that the two cannot disagree."""

import reprlib
from collections.abc import Mapping
from typing import Any

from flask import request
from werkzeug.exceptions import BadRequest

from gvsp_server.web.bodies import from_text
from gvsp_server.web.schemas import Schema, closed_record

_TYPES: dict[str, tuple[str, tuple[type, ...]]] = {
    "object": ("an object", (dict,)),
    "array": ("a list", (list,)),
    "boolean": ("true or false", (bool,)),
    "string": ("a string", (str,)),
    "integer": ("a whole number", (int,)),
    "number": ("a number", (float, int)),
}


def within(limits: tuple[float, float], schema: Schema) -> Schema:
    return schema | {"minimum": limits[0], "maximum": limits[1]}


def validated(value: Any, schema: Schema, name: str) -> Any:
    """The value with its defaults filled in and its numbers as floats. Records are closed, and numbers have limits."""
    wanted, types = _TYPES[schema["type"]]
    if type(value) not in types:
        raise BadRequest(f"{name} must be {wanted}, not {reprlib.repr(value)}")
    if "enum" in schema and value not in schema["enum"]:
        raise BadRequest(f"{name} must be one of {', '.join(schema['enum'])}, not {reprlib.repr(value)}")
    if "minimum" in schema and not schema["minimum"] <= value <= schema["maximum"]:
        limits = f"{schema['minimum']} to {schema['maximum']}"
        raise BadRequest(f"{name} = {reprlib.repr(value)} is out of range; it goes from {limits}")
    if isinstance(value, list):
        if len(value) > schema["maxItems"]:
            raise BadRequest(f"{name} has {len(value)} entries; it takes up to {schema['maxItems']}")
        return [validated(item, schema["items"], f"{name}[{index}]") for index, item in enumerate(value)]
    return _fields(value, schema, name) if isinstance(value, dict) else types[0](value)


def validated_query(schemas: Mapping[str, Schema]) -> Any:
    given = {
        name: from_text(name, text, _TYPES[schemas[name]["type"]][1][0]) if name in schemas else text
        for name, text in request.args.items()
    }
    return validated(given, closed_record(optional=dict(schemas)), "query")


def _fields(given: dict[str, Any], schema: Schema, name: str) -> dict[str, Any]:
    fields: dict[str, Schema] = schema["properties"]
    for field in given:
        if field not in fields:
            raise BadRequest(f"{name} has no field {reprlib.repr(field)}; it has {', '.join(fields)}")
    for field in schema.get("required", ()):
        if field not in given:
            raise BadRequest(f"{name}.{field} is missing")
    defaults = {field: own["default"] for field, own in fields.items() if "default" in own}
    return defaults | {field: validated(value, fields[field], f"{name}.{field}") for field, value in given.items()}
