"""The blocks that can still be resent, and what requests for them say about the path."""

from gvsp_server.gige.blocks import Block

MAX_BLOCKS = 128
MAX_BYTES = 48 * 2**20
_LOSSY_BLOCKS = 3
"""A path is taken for lossy while this many of the blocks in the history have been asked for again."""


class History:
    def __init__(self) -> None:
        self._blocks: dict[int, Block] = {}
        self._asked_for: set[int] = set()

    @property
    def is_path_lossy(self) -> bool:
        return len(self._asked_for) >= _LOSSY_BLOCKS

    def add(self, block: Block) -> None:
        """The newest block is kept whatever its size."""
        self._forget(block.id)
        size = block.size + sum(old.size for old in self._blocks.values())
        while self._blocks and (len(self._blocks) >= MAX_BLOCKS or size > MAX_BYTES):
            oldest = next(iter(self._blocks.values()))
            size -= oldest.size
            self._forget(oldest.id)
        self._blocks[block.id] = block

    def packet_count(self, block_id: int) -> int:
        return self._blocks[block_id].packet_count if block_id in self._blocks else 0

    def ask_for(self, block_id: int) -> Block | None:
        if block_id in self._blocks:
            self._asked_for.add(block_id)
        return self._blocks.get(block_id)

    def _forget(self, block_id: int) -> None:
        self._blocks.pop(block_id, None)
        self._asked_for.discard(block_id)
