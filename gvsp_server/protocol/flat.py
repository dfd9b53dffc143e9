"""A shortcut for layouts of plain numbers: `struct` packs them ten times as fast as construct, which declares them."""

import struct
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from construct import BytesInteger, Const, ExprAdapter, FormatField, Padded, Pass, Renamed, Struct

Convert = Callable[[Any], Any]


@dataclass(frozen=True)
class _Field:
    name: str
    code: str
    """As `struct` writes it."""
    decode: Convert | None = None
    encode: Convert | None = None


class FlatLayout:
    """Big-endian numbers and padding, after a constant or none. It raises `struct.error` for what does not fit."""

    def __init__(self, prefix: bytes, parts: list[_Field]) -> None:
        self._prefix = prefix
        self._struct = struct.Struct(">" + "".join(part.code for part in parts))
        self._names = [part.name for part in parts if part.name]
        self._decoders = [(part.name, part.decode) for part in parts if part.decode]
        self._encoders = [(part.name, part.encode) for part in parts if part.encode]

    def parse(self, data: bytes | memoryview) -> dict[str, Any]:
        if data[: len(self._prefix)] != self._prefix:
            raise struct.error("another constant")
        values = dict(zip(self._names, self._struct.unpack_from(data, len(self._prefix)), strict=True))
        for name, decode in self._decoders:
            values[name] = decode(values[name])
        return values

    def build(self, values: Mapping[str, Any]) -> bytes:
        encoded = {**values, **{name: encode(values[name]) for name, encode in self._encoders}}
        return self._prefix + self._struct.pack(*map(encoded.__getitem__, self._names))


def flatten(layout: Any) -> FlatLayout | None:
    """None if the layout has anything else in it."""
    if not isinstance(layout, Struct):
        return None
    first, *rest = layout.subcons
    prefix, declared = (first.value, rest) if isinstance(first, Const) else (b"", [first, *rest])
    parts = [part for part in map(_part, declared) if part]
    return FlatLayout(prefix, parts) if len(parts) == len(declared) and isinstance(prefix, bytes) else None


def _part(declared: Any) -> _Field | None:
    if isinstance(declared, Padded) and declared.subcon is Pass and isinstance(declared.length, int):
        return _Field("", f"{declared.length}x")
    return _number(str(declared.name), declared.subcon) if isinstance(declared, Renamed) else None


def _number(name: str, kind: Any) -> _Field | None:
    if isinstance(kind, FormatField) and kind.fmtstr.startswith(">"):
        return _Field(name, kind.fmtstr[1:])
    if isinstance(kind, BytesInteger) and isinstance(kind.length, int) and not (kind.signed or kind.swapped):
        return _Field(name, f"{kind.length}s", int.from_bytes, partial(_to_bytes, size=kind.length))
    if isinstance(kind, ExprAdapter) and (inner := _number(name, kind.subcon)) and not inner.decode:
        adapter: Any = kind
        return _Field(name, inner.code, lambda v: adapter._decode(v, {}, ""), lambda v: adapter._encode(v, {}, ""))
    return None


def _to_bytes(number: int, size: int) -> bytes:
    if not (isinstance(number, int) and 0 <= number < 1 << 8 * size):
        raise struct.error(f"{number} does not fit {size} bytes")
    return number.to_bytes(size)
