"""The reset packet of Roboception's discovery tool: Wake-on-LAN, with the function in place of a password."""

from dataclasses import dataclass
from enum import IntEnum

from construct import Check, Const, Int8ub, Mapping, Rebuild, Struct

from gvsp_server.protocol.layout import MAC_ADDRESS, Packed

PORT = 9
_REPEATS = 15


class ResetFunction(IntEnum):
    PARAMETERS = 0xAA
    NETWORK = 0xBB
    """With the user's name for the device."""
    ALL = 0xFF
    SWITCH_PARTITION = 0xCC


@dataclass(frozen=True)
class ResetRequest(Packed):
    """It gets no answer."""

    mac: str
    function: ResetFunction

    LAYOUT = Struct(
        Const(b"\xff" * 6),
        "mac" / MAC_ADDRESS,
        "repeats" / Rebuild(MAC_ADDRESS[_REPEATS], lambda packet: [packet.mac] * _REPEATS),
        Check(lambda packet: set(packet.repeats) == {packet.mac}),
        Const(b"\xee" * 3),
        "function" / Mapping(Int8ub, {function: function.value for function in ResetFunction}),
    )
