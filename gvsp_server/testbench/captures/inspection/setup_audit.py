"""Notices a client that changes a stream's setup while the stream runs."""

from collections.abc import Mapping

from gvsp_server.protocol.bootstrap import LOW_16_BITS, VENDOR_SPACE, Bootstrap, stream_register
from gvsp_server.protocol.status import Status, status_name
from gvsp_server.testbench.captures.block import Block
from gvsp_server.testbench.captures.inspection.findings import Findings, Kind
from gvsp_server.testbench.captures.inspection.naming import Dictionary
from gvsp_server.testbench.captures.messages import Access, Exchange

_RUNNING_S = 2.0
"""A stream runs if its last block is no older."""
_BLOCKS_AS_PROOF = 2
"""One block may still have been on its way when acquisition stopped."""
SETUP_REGISTERS = (Bootstrap.STREAM_PORT, Bootstrap.STREAM_PACKET_SIZE, Bootstrap.STREAM_DESTINATION)
_LOCKED_FEATURES = {"Width", "Height", "PixelFormat"}


class SetupAudit:
    """The proof is that the device answers BUSY, or that blocks go on though nothing has started them again."""

    def __init__(self, device: str, registers: Mapping[int, int], findings: Findings, dictionary: Dictionary) -> None:
        self._device, self._registers, self._findings, self._dictionary = device, registers, findings, dictionary
        self.last_block_s: float | None = None
        self._channel: int | None = None
        self._suspect: tuple[Exchange, str] | None = None
        self._blocks_since = 0

    def check(self, exchange: Exchange, accesses: list[Access]) -> bool:
        """Returns whether a fault explains that the command was refused."""
        is_running = self.last_block_s is not None and abs(exchange.time_s - self.last_block_s) < _RUNNING_S
        for access in (each for each in accesses if each.is_write):
            features = self._dictionary.features_at(self._device, access.address)
            # Some devices take another format while they stream, so only a refusal counts there.
            is_locked = exchange.is_refused and not _LOCKED_FEATURES.isdisjoint(features)
            if is_running and (is_locked or self._changes_setup(access)):
                answer = f", and got {status_name(exchange.acks[0].status)}" if exchange.is_refused else ""
                name = self._dictionary.name_at(self._device, access.address)
                self._suspect, self._blocks_since = (exchange, f"wrote {name}{answer}"), 0
                if exchange.ack and exchange.ack.status == Status.BUSY:
                    self._report()
                    return True
            elif access.address >= VENDOR_SPACE and (not features or any(map(_may_start, features))):
                self._suspect = None
        return False

    def note_block(self, block: Block) -> None:
        self.last_block_s, self._channel = block.time_s, block.flow.channel
        self._blocks_since += 1
        if self._blocks_since >= _BLOCKS_AS_PROOF:
            self._report()

    def _changes_setup(self, access: Access) -> bool:
        channel, register = stream_register(access.address) or (0, None)
        mask = 0xFFFF_FFFF if register == Bootstrap.STREAM_DESTINATION else LOW_16_BITS
        value, before = int.from_bytes(access.data[:4]) & mask, self._registers.get(access.address, 0) & mask
        return register in SETUP_REGISTERS and channel == (self._channel or 0) and value not in (0, before)

    def _report(self) -> None:
        if self._suspect:
            (exchange, detail), self._suspect = self._suspect, None
            self._findings.add(Kind.RECONFIGURED_WHILE_STREAMING, exchange, self._device, detail, exchange.client)


def _may_start(feature: str) -> bool:
    return "Start" in feature or feature.startswith("Acquisition")
