"""GVCP's layouts: each refuses the bytes, or gives values that survive being built and parsed again."""

from collections.abc import Iterator
from contextlib import suppress

from gvsp_server.protocol import gvcp
from gvsp_server.protocol.layout import MalformedPacketError, Packed

COVERS = ("gvsp_server.protocol.layout", "gvsp_server.protocol.gvcp:_items", "gvsp_server.protocol.flat:FlatLayout")
_KINDS = [kind for kind in vars(gvcp).values() if isinstance(kind, type) and hasattr(kind, "LAYOUT")]


def seeds() -> Iterator[bytes]:
    yield gvcp.build_command(gvcp.Code.READREG, 1, bytes(4))
    yield bytes(range(1, 125)) * 2


def run(data: bytes) -> None:
    for kind in _KINDS:
        assert issubclass(kind, Packed)
        with suppress(MalformedPacketError):
            packet = kind.parse(data)
            if "\N{REPLACEMENT CHARACTER}" not in repr(packet):  # which is longer than the byte that it stands for
                assert _again(packet) == packet


def _again(packet: Packed) -> Packed | None:
    with suppress(MalformedPacketError):
        return packet.parse(packet.build())
    return None
