"""The device's address space. A register is a row: where it lies, and what reading and writing it do."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from operator import attrgetter

from gvsp_server.protocol.status import Status

WORD_BYTES = 4
_ADDRESS = attrgetter("address")


class RefusedError(Exception):
    """An access that is answered with an error status."""

    def __init__(self, status: Status, reason: str) -> None:
        super().__init__(reason)
        self.status = status
        self.bytes_written = 0


@dataclass(frozen=True)
class Register:
    address: int
    size: int
    read: Callable[[], bytes] | None
    write: Callable[[bytes], None] | None = None
    """Is given the whole register, also when only a part was written."""
    is_one_number: bool = False
    """Written word by word, a number takes effect with its last word, since half of one may be out of range."""

    @property
    def end(self) -> int:
        return self.address + self.size


def word(address: int, read: int | Callable[[], int] | None, write: Callable[[int], None] | None = None) -> Register:
    """A register of four bytes that holds a number, or a constant."""
    return Register(
        address,
        WORD_BYTES,
        None if read is None else lambda: (read() if callable(read) else read).to_bytes(WORD_BYTES),
        None if write is None else lambda data: write(int.from_bytes(data)),
    )


def constant(address: int, data: bytes) -> Register:
    """Padded to whole words, since clients round their reads up."""
    padded = data + bytes(-len(data) % WORD_BYTES)
    return Register(address, len(padded), lambda: padded)


def _refuse_gap(address: int, _: int) -> Register:
    raise RefusedError(Status.INVALID_ADDRESS, f"there is no register at 0x{address:04X}")


class RegisterMap:
    """READREG and READMEM, WRITEREG and WRITEMEM all end here, so they have the same checks and effects."""

    def __init__(self, registers: Iterable[Register] = ()) -> None:
        self._registers: list[Register] = []
        self._unfinished: dict[int, bytes] = {}
        self.fill_gap: Callable[[int, int], Register] = _refuse_gap
        """Is given the address and size of a range between the registers, and makes one up for it, or refuses."""
        self.add(registers)

    def __iter__(self) -> Iterator[Register]:
        return iter(self._registers)

    def add(self, registers: Iterable[Register]) -> None:
        for new in registers:
            place = self._in_the_way(new)
            if others := self._registers[place]:
                raise ValueError(f"the registers at 0x{new.address:04X} and 0x{others[0].address:04X} overlap")
            self._registers[place] = [new]

    def replace(self, registers: Iterable[Register]) -> None:
        """Like `add`, but what is in the way is removed."""
        for new in registers:
            self._registers[self._in_the_way(new)] = [new]

    def read(self, address: int, count: int) -> bytes:
        """All or nothing."""
        pieces = []
        for register, start, end in self._spans(address, count):
            if register.read is None:
                raise RefusedError(Status.ACCESS_DENIED, f"0x{register.address:04X} can only be written")
            pieces.append(register.read()[start:end])
        return b"".join(pieces)

    def copy(self, count: int) -> bytes:
        """The first `count` bytes, with zeros where nothing is mapped."""
        image = bytearray(count)
        for register in self._registers:
            if register.read and register.end <= count:
                image[register.address : register.end] = register.read()
        return bytes(image)

    def write(self, address: int, data: bytes) -> None:
        """Stops at the first register that refuses; those before it stay written."""
        done = 0
        try:
            for register, start, end in self._spans(address, len(data)):
                self._write_part(register, start, data[done : done + end - start])
                done += end - start
        except RefusedError as refusal:
            refusal.bytes_written = done
            raise

    def forget_unfinished_writes(self) -> None:
        self._unfinished.clear()

    def _in_the_way(self, new: Register) -> slice:
        """The registers that it overlaps; without any, the place where it belongs."""
        first = bisect_right(self._registers, new.address, key=attrgetter("end"))
        return slice(first, bisect_left(self._registers, new.end, first, key=_ADDRESS))

    def _write_part(self, register: Register, start: int, part: bytes) -> None:
        if register.write is None:
            raise RefusedError(Status.WRITE_PROTECT, f"0x{register.address:04X} can only be read")
        end = start + len(part)
        whole = self._unfinished.pop(register.address, None)
        if whole is None:
            whole = register.read() if register.read and len(part) < register.size else bytes(register.size)
        whole = whole[:start] + part + whole[end:]
        if register.is_one_number and end < register.size:
            self._unfinished[register.address] = whole
        else:
            register.write(whole)

    def _spans(self, address: int, count: int) -> Iterator[tuple[Register, int, int]]:
        """The registers that a range runs through, each with the part of it that is touched."""
        if address % WORD_BYTES or count % WORD_BYTES:
            raise RefusedError(Status.BAD_ALIGNMENT, f"{count} bytes at 0x{address:04X} are not whole words")
        stop = address + count
        while address < stop:
            index = bisect_right(self._registers, address, key=_ADDRESS) - 1
            if index >= 0 and address < self._registers[index].end:
                register = self._registers[index]
            else:
                end = min(stop, self._registers[index + 1].address) if index + 1 < len(self._registers) else stop
                register = self.fill_gap(address, end - address)
            yield register, address - register.address, min(stop - register.address, register.size)
            address = register.end
