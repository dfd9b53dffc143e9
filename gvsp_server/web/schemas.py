"""JSON schemas, in few words."""

from typing import Any

Schema = dict[str, Any]

ANYTHING: Schema = {}
BOOLEAN: Schema = {"type": "boolean"}
INTEGER: Schema = {"type": "integer"}
NUMBER: Schema = {"type": "number"}
STRING: Schema = {"type": "string"}
OBJECT: Schema = {"type": "object"}


def record(*, optional: dict[str, Schema] | None = None, **required: Schema) -> Schema:
    schema = {"type": "object", "properties": required | (optional or {})}
    return schema | ({"required": list(required)} if required else {})


def closed_record(*, optional: dict[str, Schema] | None = None, **required: Schema) -> Schema:
    return record(optional=optional, **required) | {"additionalProperties": False}


def array_of(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def map_of(values: Schema) -> Schema:
    return {"type": "object", "additionalProperties": values}


def one_of(*names: str) -> Schema:
    return {"type": "string", "enum": list(names)}


RETURN_CODE = record(value=INTEGER, message=STRING)
ERROR = record(message=STRING, return_code=RETURN_CODE)
