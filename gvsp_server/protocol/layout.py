"""Joins a construct declaration to the frozen dataclass that holds its values."""

import struct
from dataclasses import fields
from functools import cache
from ipaddress import IPv4Address
from typing import Any, ClassVar, Self

from construct import Bytes, ConstructError, ExprAdapter, Int32ub

from gvsp_server.protocol.flat import flatten


class MalformedPacketError(ValueError):
    """The bytes are not what the layout describes."""


class Packed:
    """Base of dataclasses whose fields are named as in their `LAYOUT`."""

    LAYOUT: ClassVar[Any]
    __dataclass_fields__: ClassVar[dict[str, Any]]

    @classmethod
    def parse(cls, data: bytes | memoryview) -> Self:
        """Ignores bytes beyond the layout's end, as later versions of the standard append fields."""
        try:
            values = _quickest(cls.LAYOUT).parse(data)
        except (ConstructError, struct.error) as error:
            raise MalformedPacketError(f"{len(data)} bytes are no valid {cls.__name__}") from error
        return cls(**{field.name: values[field.name] for field in fields(cls)})

    def build(self) -> bytes:
        return bytes(_quickest(self.LAYOUT).build(vars(self)))


@cache
def _quickest(layout: Any) -> Any:
    return flatten(layout) or layout


def encode_text(text: str, size: int) -> bytes:
    """UTF-8, padded with NULs. A text that fills its field has no NUL."""
    data = text.encode()
    if len(data) > size:
        raise ValueError(f"{text!r} takes {len(data)} bytes, but its field holds {size}")
    return data.ljust(size, b"\0")


def decode_text(data: bytes) -> str:
    """Devices leave rubbish behind the NUL, and not all of them keep to UTF-8."""
    return data.partition(b"\0")[0].decode(errors="replace")


def text_field(size: int) -> Any:
    return ExprAdapter(Bytes(size), lambda data, _: decode_text(data), lambda text, _: encode_text(text, size))


def sequence_of(items: Any) -> Any:
    """Makes a repeated construct parse into a tuple."""
    return ExprAdapter(items, lambda values, _: tuple(values), lambda values, _: list(values))


IP_ADDRESS = ExprAdapter(Int32ub, lambda number, _: IPv4Address(number), lambda address, _: int(address))
MAC_ADDRESS = ExprAdapter(Bytes(6), lambda data, _: data.hex(":"), lambda mac, _: bytes.fromhex(mac.replace(":", "")))
