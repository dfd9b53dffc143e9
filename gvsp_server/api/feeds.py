"""Where a camera's next frame comes from: the user's pushes, or the user's callable."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

Frame = TypeVar("Frame")


@dataclass(frozen=True)
class Supply:
    first: Any
    is_drawn: bool
    """Whether a callable gives the frames."""
    is_queued: bool


class Feed(Generic[Frame]):
    """A live feed gives the newest frame whenever it is asked. A queued one gives each, until it has been sent."""

    def __init__(self, supply: Supply, draw: Callable[[], Frame | None]) -> None:
        self._supply, self._draw = supply, draw
        self.newest: Frame = supply.first
        self.queue = deque([self.newest] if supply.is_queued else [])
        self.on_push: Callable[[], None] = lambda: None

    @property
    def may_have_frame(self) -> bool:
        return bool(self.queue) or self._supply.is_drawn or not self._supply.is_queued

    def push(self, frame: Frame) -> None:
        self.newest = frame
        if self._supply.is_queued:
            self.queue.append(frame)
        self.on_push()

    def next_frame(self) -> Frame | None:
        """For the camera's thread. None if the callable has no frame just now."""
        if self._supply.is_drawn and not self.queue:
            if (drawn := self._draw()) is None:
                return None
            self.push(drawn)
        return self.queue[0] if self.queue else self.newest

    def mark_as_sent(self) -> None:
        if self.queue:
            self.queue.popleft()
