"""JSON that a person may have edited and saved."""

import json
from typing import Any

from gvsp_server.sources.text import decode, slip_in


def parse_json(data: bytes, **hooks: Any) -> Any:
    """Raises `ValueError` with the line and the cause, or `RecursionError`. `hooks` are those of `json.loads`."""
    if not (text := decode(data)).strip():
        raise ValueError("it is empty")
    try:
        return json.loads(text, **hooks)
    except json.JSONDecodeError as error:
        before = text[: error.pos - error.colno + 1]
        remedy = slip_in(text[len(before) :].partition("\n")[0], is_first=not before.strip())
        if text[: error.pos].rstrip().endswith(",") and text.startswith(("}", "]"), error.pos):
            remedy = "remove the comma before it"
        cause = f"{error.msg.removesuffix(' at')} in line {error.lineno}, column {error.colno}"
        raise ValueError(f"{cause}; {remedy}" if remedy else cause) from None
