"""What can go wrong in a session, whose doing it is, and how often it did."""

from dataclasses import dataclass, field
from enum import Enum, StrEnum
from typing import NamedTuple

from gvsp_server.testbench.captures.session import Record

MAX_EXAMPLES = 3
MAX_FINDINGS = 4096


class Side(StrEnum):
    CLIENT = "client"
    DEVICE = "device"
    PATH = "path"
    """The network, or a side that a capture from one place cannot tell from it."""


class Kind(Enum):
    """A note is worth knowing, but happens in healthy sessions too."""

    MISSED_HEARTBEAT = Side.CLIENT, "missed the heartbeat"
    CONTROL_NOT_RELEASED = Side.CLIENT, "never released control, and let the heartbeat run out"
    WRITE_WITHOUT_CONTROL = Side.CLIENT, "wrote without control"
    RECONFIGURED_WHILE_STREAMING = Side.CLIENT, "reconfigured the stream while it ran"
    REQUEST_ID_ZERO = Side.CLIENT, "used request id 0"
    REQUEST_ID_REUSED = Side.CLIENT, "gave two commands in a row one request id"
    MALFORMED_COMMAND = Side.CLIENT, "sent a malformed command"
    UNANSWERED_EVENT = Side.CLIENT, "did not acknowledge an event"

    UNANSWERED_COMMAND = Side.DEVICE, "did not answer a command"
    WRONG_ACK_ID = Side.DEVICE, "answered with a wrong id"
    MALFORMED_ACK = Side.DEVICE, "sent a malformed acknowledge"
    MALFORMED_EVENT = Side.DEVICE, "sent a malformed event"
    CONTROL_LOST = Side.DEVICE, "ended control before the heartbeat timeout"
    CONTROL_NOT_ENFORCED = Side.DEVICE, "obeyed a client that had no control"
    BLOCK_ID_GAP = Side.DEVICE, "skipped block ids, or the path lost whole blocks"
    SHORT_BLOCK = Side.DEVICE, "sent less data than the leader announced"
    BLOCK_ERROR = Side.DEVICE, "marked a block as faulty"
    OVERSIZED_PACKETS = Side.DEVICE, "sent packets beyond the packet size"
    RESEND_UNANSWERED = Side.DEVICE, "did not answer a resend request"
    RESEND_REFUSED = Side.DEVICE, "refused a resend"

    PACKET_SIZE_NOT_CARRIED = Side.PATH, "did not carry the packet size"
    INCOMPLETE_BLOCK = Side.PATH, "lost packets, which left a block incomplete"
    RETRANSMITTED_COMMAND = Side.PATH, "lost or delayed a command or its answer, so it was sent again"

    REFUSED_COMMAND = Side.DEVICE, "refused a command", False
    DUPLICATE_ACK = Side.PATH, "brought an acknowledge twice", False
    FRAGMENTED_STREAM = Side.PATH, "carried the packet size only in IP fragments", False
    SHORT_IMAGE = Side.DEVICE, "ended an image early, and said so in the trailer", False
    BLOCK_ID_RESTART = Side.DEVICE, "started its block ids again on an open channel", False
    CONTROL_HELD_AT_END = Side.CLIENT, "had not released control when the capture ended", False

    def __init__(self, side: Side, title: str, is_fault: bool = True) -> None:
        self.side, self.title, self.is_fault = side, title, is_fault

    @property
    def id(self) -> str:
        return self.name.lower().replace("_", "-")


class Example(NamedTuple):
    number: int
    time_s: float
    detail: str


@dataclass
class Finding:
    kind: Kind
    device: str
    client: str | None
    """Named only if it is the client's doing."""
    count: int = 0
    examples: list[Example] = field(default_factory=list)


class Findings:
    def __init__(self) -> None:
        self._found: dict[tuple[Kind, str, str | None], Finding] = {}

    def add(self, kind: Kind, at: Record | Example, device: str, detail: str, client: object = None) -> None:
        key = (kind, device, str(client) if kind.side is Side.CLIENT else None)
        if key not in self._found and len(self._found) >= MAX_FINDINGS:
            key = (kind, "others", "others" if kind.side is Side.CLIENT else None)
        finding = self._found.get(key) or self._found.setdefault(key, Finding(*key))
        finding.count += 1
        if len(finding.examples) < MAX_EXAMPLES:
            finding.examples.append(Example(at.number, at.time_s, detail))

    def sorted(self) -> list[Finding]:
        """Faults first, and each group in the order of appearance."""
        return sorted(self._found.values(), key=lambda finding: (not finding.kind.is_fault, finding.examples[0]))
