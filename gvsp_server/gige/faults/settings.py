"""Every fault, declared once. The flag, the REST schema and the table in the docs derive from this."""

import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any, Self

from gvsp_server.errors import UserError

MAX_LIST_LENGTH = 256
MAX_TRAILING_NULS = 65_536
_SHARE = (0, 1)
_BLOCKS = (0, 10**9)
_TRUTHS = {"true": True, "1": True, "on": True, "false": False, "0": False, "off": False}


@dataclass(frozen=True)
class Declaration:
    name: str
    default: bool | int | float | tuple[int, ...]
    limits: tuple[float, float]
    """Of a list, those of each of its numbers."""
    doc: str

    def checked(self, value: object) -> object:
        """A whole number will do for a float, and one number for a list."""
        if isinstance(self.default, bool):
            if not isinstance(value, bool):
                raise self._refusal(value)
            return value
        if not isinstance(self.default, tuple):
            return self._number(value, type(self.default))
        numbers = value if isinstance(value, list | tuple | range) else [value]
        if len(numbers) > MAX_LIST_LENGTH:
            raise UserError(f"the fault {self.name} takes at most {MAX_LIST_LENGTH} numbers, not {len(numbers)}")
        return tuple(self._number(number, int) for number in numbers)

    def read(self, text: str) -> object:
        """As a person types it: a share may be a percentage, and may have a decimal comma."""
        try:
            if isinstance(self.default, bool):
                return _TRUTHS[text.lower()]
            if isinstance(self.default, tuple):
                return [int(word) for word in text.replace(",", " ").split()]
            if isinstance(self.default, int):
                return int(text)
            if self.limits == _SHARE and text.endswith("%"):
                return float(text[:-1].replace(",", ".")) / 100
            return float(text.replace(",", "."))
        except (KeyError, ValueError):
            raise self._refusal(text) from None

    @property
    def takes(self) -> str:
        if isinstance(self.default, bool):
            return "true or false"
        kind = {tuple: "whole numbers", int: "a whole number", float: "a number"}[type(self.default)]
        return f"{kind} from {self.limits[0]} to {self.limits[1]}"

    def _number(self, value: Any, kind: type) -> object:
        is_number = isinstance(value, Integral if kind is int else Real) and not isinstance(value, bool)
        if not (is_number and self.limits[0] <= value <= self.limits[1]):
            raise self._refusal(value)
        return kind(value)

    def _refusal(self, value: object) -> UserError:
        return UserError(f"the fault {self.name} takes {self.takes}, not {reprlib.repr(value)}")


def _fault(default: Any, doc: str, limits: tuple[float, float] = _SHARE) -> Any:
    return field(default=default, metadata={"limits": limits, "doc": doc})


@dataclass(frozen=True, kw_only=True)
class Faults:
    """By default there is none."""

    seed: int = _fault(0, "Decides which packets and commands are hit.", (0, 2**32 - 1))

    loss: float = _fault(0.0, "The share of stream packets that are lost, resent ones too.")
    bursts: float = _fault(0.0, "The share of stream packets at which a burst of losses begins.")
    burst_length: int = _fault(16, "The packets in a burst. It ends with its block at the latest.", (1, 100_000))
    lose_packets: tuple[int, ...] = _fault(
        (), "Packet ids that are lost until resent. 0 is the leader; -1 is the trailer.", (-(2**24), 2**24)
    )
    lose_leaders: float = _fault(0.0, "The share of blocks whose leader is lost until resent.")
    lose_trailers: float = _fault(0.0, "The share of blocks whose trailer is lost until resent.")
    reorder: float = _fault(0.0, "The share of stream packets that are overtaken by later ones of their block.")
    reorder_distance: int = _fault(3, "By how many they are overtaken.", (1, 100_000))
    duplicates: float = _fault(0.0, "The share of stream packets that come twice.")
    short_frames: float = _fault(0.0, "The share of blocks that end after half their data. The trailer says so.")
    only_blocks: tuple[int, ...] = _fault((), "Confines the faults above to these block ids.", (1, 2**63 - 1))

    delay_ms: float = _fault(0.0, "Every stream packet arrives this much later.", (0, 5000))
    mtu: int = _fault(0, "Larger stream and test packets vanish without a word; 0 for no limit.", (0, 65_535))
    refuse_resends: float = _fault(0.0, "The share of resend requests that get PACKET_UNAVAILABLE.")
    ignore_resends: float = _fault(0.0, "The share of resend requests that get nothing.")
    blocks_before_wrap: int = _fault(0, "Streams start so many blocks before their ids wrap to 1.", (0, 65_535))

    lose_acks: float = _fault(0.0, "The share of reads and writes that are carried out, but not acknowledged.")
    late_acks: float = _fault(0.0, "The share of reads and writes that are acknowledged late.")
    ack_delay_ms: float = _fault(300.0, "How late.", (0, 60_000))
    busy_acks: float = _fault(0.0, "The share of reads and writes that get BUSY, and are not carried out.")

    unplugged: bool = _fault(False, "The cable is pulled: nothing gets in or out.")
    unplug_after: int = _fault(0, "The cable is pulled once, after so many more blocks.", _BLOCKS)
    unplug_s: float = _fault(5.0, "For how long.", (0, 3600))
    lose_control_after: int = _fault(0, "The client loses control once, after so many more blocks.", _BLOCKS)
    reboot_after: int = _fault(0, "The device reboots once, after so many more blocks.", _BLOCKS)
    clock_jump_after: int = _fault(0, "The clock jumps once, after so many more blocks.", _BLOCKS)
    clock_jump_s: float = _fault(-10.0, "By how much.", (-(10**9), 10**9))

    url_lower_case: bool = _fault(False, "The XML's URL is all lower case, as in `local:camera.zip;a000;1f3c`.")
    url_schema_version: bool = _fault(False, "The URL ends in `?SchemaVersion=1.1.0`.")
    xml_trailing_nuls: int = _fault(0, "The XML is not zipped, and ends in so many NULs.", (0, MAX_TRAILING_NULS))

    def __post_init__(self) -> None:
        for name, declaration in DECLARATIONS.items():
            object.__setattr__(self, name, declaration.checked(getattr(self, name)))

    def changed(self, changes: Mapping[str, Any]) -> Self:
        return replace(self, **{_declaration(name).name: value for name, value in changes.items()})

    @property
    def in_force(self) -> dict[str, Any]:
        """The settings that differ from their defaults."""
        return {name: value for name, value in vars(self).items() if value != DECLARATIONS[name].default}

    def __str__(self) -> str:
        return ", ".join(f"{name}={value}" for name, value in self.in_force.items()) or "none"


DECLARATIONS = {
    each.name: Declaration(each.name, each.default, **each.metadata)  # type: ignore[arg-type]
    for each in fields(Faults)
}


def read_faults(texts: Iterable[str]) -> Faults:
    """Each is NAME=VALUE. A name alone means true, or all."""
    changes = {}
    for text in texts:
        name, has_value, value = map(str.strip, text.partition("="))
        declaration = _declaration(name)
        if not has_value and declaration.limits != _SHARE:
            raise UserError(f"the fault {name} needs a value, as in {name}=N; it takes {declaration.takes}")
        changes[declaration.name] = declaration.read(value if has_value else "1")
    return Faults().changed(changes)


def _declaration(name: str) -> Declaration:
    if declaration := DECLARATIONS.get(name.replace("-", "_")):
        return declaration
    close = get_close_matches(name[:64].lower(), DECLARATIONS, 1)
    hint = f"did you mean {close[0]}?" if close else f"there are {', '.join(DECLARATIONS)}"
    raise UserError(f"there is no fault {reprlib.repr(name)}; {hint}")
