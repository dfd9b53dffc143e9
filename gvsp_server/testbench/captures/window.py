"""A view that slides along a file. Its memory is used again and again, as fresh memory costs more than the reading."""

from collections.abc import Callable

WINDOW_BYTES = 2 << 20


class Window:
    def __init__(self, read_into: Callable[[memoryview], int]) -> None:
        """The function fills the view, unless the file ends first."""
        self._read_into = read_into
        self._memory = memoryview(bytearray(WINDOW_BYTES))
        self.data = self._memory[: read_into(self._memory)]
        """Valid until the next slide."""
        self.position = 0
        """Of the data, in the file."""

    def slide(self, count: int) -> bool:
        """Drops so many bytes and reads on. False at the end of the file."""
        kept = self.data[count:].tobytes()
        if 2 * len(kept) > len(self._memory):
            self._memory = memoryview(bytearray(2 * len(self._memory)))
        self._memory[: len(kept)] = kept
        added = self._read_into(self._memory[len(kept) :])
        self.data, self.position = self._memory[: len(kept) + added], self.position + count
        return added > 0
