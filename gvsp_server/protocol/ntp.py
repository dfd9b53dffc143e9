"""The Simple Network Time Protocol, RFC 4330: a client's request and a server's reply, which have one layout."""

from dataclasses import dataclass

from construct import ExprAdapter, Int8ub, Int32ub, Int64ub, Padding, Struct

from gvsp_server.protocol.layout import Packed

PORT = 123
_VERSION, _CLIENT, _SERVER = 4, 3, 4
_UNSYNCHRONISED, _LAST_STRATUM = 3, 15
_SECOND_NS = 10**9
_1970_S = 2_208_988_800

_SPAN_NS = ExprAdapter(Int32ub, lambda span, _: span * _SECOND_NS >> 16, lambda ns, _: (ns << 16) // _SECOND_NS)


@dataclass(frozen=True)
class Message(Packed):
    """Timestamps are seconds since 1900, with 32 bits on each side of the point."""

    flags: int = _VERSION << 3 | _CLIENT
    """The leap indicator in two bits, then version and mode in three each."""
    stratum: int = 0
    root_delay_ns: int = 0
    root_dispersion_ns: int = 0
    origin: int = 0
    """The request's `transmit`, sent back."""
    receive: int = 0
    transmit: int = 0

    LAYOUT = Struct(
        "flags" / Int8ub,
        "stratum" / Int8ub,
        Padding(2),  # poll and precision
        "root_delay_ns" / _SPAN_NS,
        "root_dispersion_ns" / _SPAN_NS,
        Padding(12),  # what last set the server's clock, and when
        "origin" / Int64ub,
        "receive" / Int64ub,
        "transmit" / Int64ub,
    )

    def answers(self, request: "Message") -> bool:
        return self.flags & 7 == _SERVER and self.origin == request.transmit

    @property
    def has_time(self) -> bool:
        is_synchronised = self.flags >> 6 != _UNSYNCHRONISED and 1 <= self.stratum <= _LAST_STRATUM
        return is_synchronised and 0 not in (self.receive, self.transmit)


def since_1970_ns(timestamp: int) -> int:
    """The seconds wrap in 2036, so a time before 1970 is taken for one after that. This holds until 2106."""
    return (timestamp - (_1970_S << 32)) % (1 << 64) * _SECOND_NS >> 32
