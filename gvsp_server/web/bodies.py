"""Reads what a request brings. Whatever is wrong with it gets 400 and the cause."""

import math
import re
from typing import IO, Any, NoReturn

from flask import request
from werkzeug.exceptions import BadRequest

from gvsp_server.sources.json_text import parse_json

MAX_BODY_BYTES = 2**20
MAX_UPLOAD_BYTES = 2**30
MAX_NESTING = 32
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def json_body() -> Any:
    """None if there is no body. The content type is not looked at: clients leave it out, and curl -d claims a form."""
    data = request.get_data()
    if not data.strip():
        return None
    try:
        body = parse_json(data, parse_constant=_refuse_number, parse_float=_finite)
    except RecursionError:
        raise BadRequest(f"the body is nested more than {MAX_NESTING} deep") from None
    except ValueError as error:
        raise BadRequest(f"the body is not valid JSON: {error}") from error
    level = [body]
    for _ in range(MAX_NESTING):
        level = [child for item in level if isinstance(item, dict | list) for child in _children(item)]
    if any(isinstance(item, dict | list) for item in level):
        raise BadRequest(f"the body is nested more than {MAX_NESTING} deep")
    return body


def json_object() -> dict[str, Any]:
    body = json_body()
    if not isinstance(body, dict):
        raise BadRequest("the body must be a JSON object")
    return body


def uploaded_file() -> IO[bytes]:
    if "file" not in request.files:
        raise BadRequest("send the file as the form field `file`, as with: curl -F file=@PATH")
    return request.files["file"].stream


def from_text(name: str, text: str, kind: type) -> Any:
    """A value in a query string."""
    if kind is str:
        return text
    if kind is bool and text.lower() in _TRUTHS:
        return _TRUTHS[text.lower()]
    if kind is int and re.fullmatch(r"[-+]?[0-9]{1,30}", text):
        return int(text)
    if kind is float and re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", text):
        return _finite(text)
    wanted = {bool: "true or false", int: "a whole number", float: "a number"}[kind]
    raise BadRequest(f"{name} must be {wanted}, not {text!r}")


def query_value(name: str, kind: type, default: Any = None) -> Any:
    return from_text(name, request.args[name], kind) if name in request.args else default


def _children(item: dict[str, Any] | list[Any]) -> Any:
    return item.values() if isinstance(item, dict) else item


def _finite(text: str) -> float:
    return float(text) if math.isfinite(float(text)) else _refuse_number(text)


def _refuse_number(text: str) -> NoReturn:
    raise BadRequest(f"{text} is not a finite number")
