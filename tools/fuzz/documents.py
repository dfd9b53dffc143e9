"""JSON inputs. Changed bytes seldom leave JSON intact, so an input may also be a list of edits to a valid document."""

import json
from collections.abc import Iterator
from typing import Any

from tools.fuzz.script import Script

EDITS = b"\x01"
"""What such an input begins with."""
_MAX_EDITS = 8
_ODD_VALUES = (
    *("null", "true", "false", "[]", "{}", "[[]]", "[null]", "[0, 1]", '{"": {}}', "[" * 40 + "]" * 40),
    *("0", "1", "-1", "2", "0.5", "-0.0", "1e-320", "1e-9", "1e9", "1e39", "1e308", "-1e308", "4294967296"),
    *("9" * 400, "NaN", "Infinity", "-Infinity", '""', '"1"', '"nan"', '"\\u0000"', '"\\ud800"', '"\\n<&"'),
    *(f'"{"é" * 300}"', '"fisheye"', '"Full"', '"255.255.255.255"', '"10.77.0.9"', '"255.255.255.0"'),
)


def seeds_of(document: Any) -> list[bytes]:
    return [json.dumps(document).encode(), EDITS + bytes([3, 0, 11]), EDITS + bytes([7, 2, 33] * 3)]


def text_of(data: bytes, valid: Any) -> bytes:
    if not data.startswith(EDITS):
        return data
    script, root = Script(data[len(EDITS) :]), [json.loads(json.dumps(valid))]
    for _ in range(_MAX_EDITS):
        if script and root:
            _edit(*script.choose(list(_places(root))), script)
    return json.dumps(root[0]).encode() if root else b""


def _edit(holder: Any, key: Any, script: Script) -> None:
    match script.choose(("replace", "replace", "scale", "rename", "remove")), holder[key]:
        case "scale", float() as number:
            holder[key] = number * (script.number() - 32) / 32
        case "rename", _ if isinstance(holder, dict):
            holder[str(json.loads(script.choose(_ODD_VALUES)))] = holder.pop(key)
        case "remove", _:
            del holder[key]
        case _:
            holder[key] = json.loads(script.choose(_ODD_VALUES))


def _places(holder: Any) -> Iterator[tuple[Any, Any]]:
    for key in holder if isinstance(holder, dict) else range(len(holder)) if isinstance(holder, list) else ():
        yield holder, key
        yield from _places(holder[key])
