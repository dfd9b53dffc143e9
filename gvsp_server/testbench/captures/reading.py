"""What all stages of reading a capture share."""

from dataclasses import dataclass, field

Frame = tuple[float | None, int, int | None, bytes]
"""The time if it has one, the link type, the interface if the file has several, and the bytes."""


class DamageError(Exception):
    """Nothing can be read beyond this point. The message continues "the file ..."."""


@dataclass
class Reading:
    """What has been learnt about the file so far."""

    format: str = ""
    packets: int = 0
    first_time_s: float = 0.0
    last_time_s: float = 0.0
    not_udp: int = 0
    """Packets that are not UDP over IPv4."""
    copies: int = 0
    """Packets that were captured again on another interface."""
    truncated: int = 0
    """Datagrams whose end fell to the snap length."""
    lost_fragments: int = 0
    """Datagrams of which only some IP fragments are there."""
    unknown_link_types: set[int] = field(default_factory=set)
    damage: str | None = None
    """Why reading ended before the end of the file."""
