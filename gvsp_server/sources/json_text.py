"""JSON that a person may have edited and saved."""

import json
from typing import Any

from gvsp_server.sources.text import decode, slip_in


def parse_json(data: bytes, **hooks: Any) -> Any:
    """Raises `ValueError` with the line and the cause, or `RecursionError`. `hooks` are those of `json.loads`."""
    text = decode(data)
    try:
        return json.loads(text, **hooks)
    except json.JSONDecodeError as error:
        line = text.split("\n")[error.lineno - 1]
        around = line[max(error.colno - 40, 0) : error.colno + 40]
        remedy = slip_in(around, is_first=not text[: error.pos - error.colno + 1].strip() and around == line)
        cause = f"{error.msg.removesuffix(' at')} in line {error.lineno}, column {error.colno}"
        raise ValueError(f"{cause}; {remedy}" if remedy else cause) from None
