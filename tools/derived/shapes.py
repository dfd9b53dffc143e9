"""JSON schemas in a notation that fits into a table's cell."""

from collections.abc import Mapping

from gvsp_server.web.schemas import Schema

NOTATION = """\
A member without a type is a number. One with `?` may be left out, and so may most of a query. `[x]` is a list, and
`{*: x}` an object with any names. Capitalised types are under [Shapes](#shapes).
"""
_PLAIN = {"boolean": "bool", "string": "text", "integer": "number", "number": "number", "object": "object"}


class Shapes:
    """Writes schemas, and keeps those that it has written by a name."""

    def __init__(self, names: Mapping[str, str]) -> None:
        """Each name comes with members, spaces between, that tell its shape. The first shape to have them gets it."""
        self._marks = {name: set(members.split()) for name, members in names.items()}
        self._named: dict[str, str] = {}

    @property
    def named(self) -> list[tuple[str, str]]:
        return sorted((name, _cell(text)) for name, text in self._named.items())

    def cell(self, schema: Schema | None) -> str:
        text = self._text(schema) if schema else ""
        return "" if text in ("", "object", "{}") else _cell(text)

    def _text(self, schema: Schema) -> str:
        if "properties" in schema:
            return self._by_name(set(schema["properties"]), self._record(schema))
        if alternatives := schema.get("oneOf"):
            members = {name for one in alternatives for name in one["properties"]}
            return self._by_name(members, " or ".join(map(self._text, alternatives)))
        if "items" in schema:
            return f"[{self._text(schema['items'])}]"
        if isinstance(schema.get("additionalProperties"), dict):
            return f"{{*: {self._text(schema['additionalProperties'])}}}"
        return "/".join(map(str, schema.get("enum", ()))) or _PLAIN.get(schema.get("type", ""), "any")

    def _record(self, schema: Schema) -> str:
        members = [
            f"{name}{'' if name in schema.get('required', ()) else '?'}: {self._text(member)}".removesuffix(": number")
            for name, member in schema["properties"].items()
        ]
        return f"{{{', '.join(members)}}}"

    def _by_name(self, members: set[str], text: str) -> str:
        fitting = [name for name, marks in self._marks.items() if marks <= members]
        if not (name := max(fitting, key=lambda name: len(self._marks[name]), default=None)):
            return text
        known = self._named.setdefault(name, text)
        is_all_optional = text.count("?") == len(members) and text.replace("?", "") == known
        return name if text == known else f"some of {name}" if is_all_optional else text


def _cell(text: str) -> str:
    """A single record needs no braces there."""
    is_record = text.startswith("{") and not text.startswith("{*") and "} or " not in text
    return f"`{text[1:-1] if is_record else text}`"
