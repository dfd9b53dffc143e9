"""A clone's memory: what the capture showed, under what has been written since."""

import logging
from collections.abc import Callable, Collection

from gvsp_server.gige.registers import WORD_BYTES, RefusedError
from gvsp_server.printable import printable
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.captures.choice import words_of
from gvsp_server.testbench.captures.memory import Memory

log = logging.getLogger(__name__)

ALL_BITS = 0xFFFF_FFFF
MAX_WRITTEN_WORDS = 1 << 18
MAX_LOGGED_WORDS = 4096


class CloneMemory:
    def __init__(self, recorded: Memory, absent: Collection[int] = ()) -> None:
        """`absent` are the addresses at which the camera said that it has nothing."""
        self._recorded = recorded
        self._absent = absent
        self._written: dict[int, int] = {}
        self._logged: set[int] = set()
        self.name_at: Callable[[int], str | None] = lambda _: None
        """For the log."""

    def is_recorded(self, address: int) -> bool:
        return self._recorded.word(address) is not None

    def is_written(self, address: int) -> bool:
        return address in self._written

    def word(self, address: int) -> int:
        if address in self._written:
            return self._written[address]
        return int.from_bytes(self._recorded.read_known(address, WORD_BYTES).ljust(WORD_BYTES, b"\0"))

    def set_word(self, address: int, value: int) -> None:
        if address not in self._written and len(self._written) >= MAX_WRITTEN_WORDS:
            raise RefusedError(Status.ERROR, f"a clone remembers at most {MAX_WRITTEN_WORDS:,} written registers")
        self._written[address] = value

    def peek(self, address: int, length: int) -> bytes:
        """Any bytes, without a word in the log."""
        offset = address % WORD_BYTES
        words = range(address - offset, address + length, WORD_BYTES)
        return b"".join(self.word(at).to_bytes(WORD_BYTES) for at in words)[offset : offset + length]

    def poke(self, address: int, data: bytes) -> None:
        before, end = address % WORD_BYTES, address + len(data)
        whole = self.peek(address - before, before) + data + self.peek(end, -end % WORD_BYTES)
        self._written.update(words_of(address - before, whole))

    def check_read(self, address: int, count: int) -> None:
        """Refuses what the camera refused, and tells of what is made up."""
        words = range(address, address + count, WORD_BYTES)
        unseen = [at for at in words if at not in self._written and not self.is_recorded(at)]
        if address in unseen and address in self._absent:
            raise RefusedError(Status.INVALID_ADDRESS, f"the recorded camera had no register at 0x{address:04X}")
        news = [at for at in unseen if at not in self._logged]
        if news and len(self._logged) < MAX_LOGGED_WORDS:
            self._logged.update(news)
            what = f"0x{news[0]:08X}" + (f" to 0x{news[-1] + WORD_BYTES - 1:08X}" if len(news) > 1 else "")
            what += f" ({printable(name)})" if (name := self.name_at(news[0])) else ""
            last = "; further ones go unmentioned" if len(self._logged) >= MAX_LOGGED_WORDS else ""
            log.warning("the capture never showed register %s, which reads as zero%s", what, last)
