"""As much of a device's memory as a capture shows."""

from collections.abc import Iterator

PAGE_BYTES = 512


class Memory:
    def __init__(self) -> None:
        self._pages: dict[int, bytearray] = {}
        self._known: dict[int, int] = {}
        """By page: a bit for each byte that was seen."""

    @property
    def held_bytes(self) -> int:
        return len(self._pages) * PAGE_BYTES

    def write(self, address: int, data: bytes) -> None:
        for page, start, count in _spans(address, len(data)):
            if page not in self._pages:
                self._pages[page], self._known[page] = bytearray(PAGE_BYTES), 0
            done = page * PAGE_BYTES + start - address
            self._pages[page][start : start + count] = data[done : done + count]
            self._known[page] |= (1 << count) - 1 << start

    def read(self, address: int, size: int) -> bytes | None:
        """None unless every byte was seen."""
        data = self.read_known(address, size)
        return data if len(data) == size else None

    def read_known(self, address: int, size: int) -> bytes:
        """Up to the first byte that was not seen."""
        pieces = []
        for page, start, count in _spans(address, size):
            known = self._known.get(page, 0) >> start
            seen = min((~known & known + 1).bit_length() - 1, count)
            pieces.append(self._pages[page][start : start + seen] if seen else bytearray())
            if seen < count:
                break
        return b"".join(pieces)

    def word(self, address: int) -> int | None:
        data = self.read(address, 4)
        return None if data is None else int.from_bytes(data)

    def runs(self) -> Iterator[tuple[int, bytes]]:
        """Each unbroken stretch that was seen, with its address, in ascending order."""
        for page in sorted(self._known):
            known = self._known[page]
            starts = known & ~(known << 1 | self._known.get(page - 1, 0) >> PAGE_BYTES - 1)
            while starts:
                address = page * PAGE_BYTES + (starts & -starts).bit_length() - 1
                yield address, self.read_known(address, self.held_bytes)
                starts &= starts - 1


def _spans(address: int, size: int) -> Iterator[tuple[int, int, int]]:
    """The page, the offset in it, and the number of bytes."""
    while size > 0:
        page, start = divmod(address, PAGE_BYTES)
        count = min(size, PAGE_BYTES - start)
        yield page, start, count
        address, size = address + count, size - count
