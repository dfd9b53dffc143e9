"""Where a camera's next frame comes from: the user's pushes, or the user's callable."""

import logging
import threading
from collections import deque
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from gvsp_server.api.callbacks import UserCode
from gvsp_server.errors import UserError

log = logging.getLogger(__name__)

Frame = TypeVar("Frame")

MAX_QUEUED_FRAMES = 64


def first_of(frames: object) -> Any:
    """The frame that fixes a camera's size and format. If the callable raises here, that is the caller's to see."""
    first = frames() if callable(frames) else frames
    if first is None:
        raise UserError("the first frame is None; a camera needs one to learn its size and format")
    return first


class Feed(Generic[Frame]):
    """A live feed gives the newest frame whenever it is asked. A queued one gives each, until it has been sent."""

    def __init__(
        self, frames: object, first: object, copy_of: Callable[[Any], Frame], user_code: UserCode, *, is_queued: bool
    ) -> None:
        """`copy_of` raises `UserError` for a frame that does not fit."""
        self._draw = frames if callable(frames) else None
        self._copy_of, self._user_code, self._is_queued = copy_of, user_code, is_queued
        self.newest = copy_of(first)
        self.on_push: Callable[[], None] = lambda: None
        self._queue = deque([self.newest] if is_queued else [])
        self._changed = threading.Condition()
        self._is_closed = False

    @property
    def may_have_frame(self) -> bool:
        return bool(self._queue or self._draw or not self._is_queued)

    def push(self, frame: object, timeout_s: float | None) -> None:
        if self._draw:
            raise UserError("this camera gets its frames from a callable; to push them, make it with the first frame")
        copy = self._copy_of(frame)
        with self._changed:
            self._wait_for_queue(MAX_QUEUED_FRAMES - 1, timeout_s)
            self._add(copy)
        self.on_push()

    def drain(self, timeout_s: float | None) -> None:
        with self._changed:
            self._wait_for_queue(0, timeout_s)

    def next_frame(self) -> Frame | None:
        """For the camera's thread. None if the callable has no frame just now."""
        if self._draw and not self._queue:
            try:
                if (drawn := self._user_code.run(self._draw)) is None:
                    return None
                self._add(self._copy_of(drawn))
            except BaseException as error:  # such as pytest.fail's
                self._user_code.report("the callable that gives the frames", error)
                return None
        return self._queue[0] if self._is_queued else self.newest

    def mark_as_sent(self) -> None:
        with self._changed:
            if self._queue:
                self._queue.popleft()
            self._changed.notify_all()

    def close(self) -> None:
        if self._queue and not self._draw:
            log.warning("closed with queued frames that no client has taken: %d; drain() waits", len(self._queue))
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()

    def _add(self, frame: Frame) -> None:
        self.newest = frame
        if self._is_queued:
            self._queue.append(frame)

    def _wait_for_queue(self, length: int, timeout_s: float | None) -> None:
        """The timeout is for each frame."""
        while not self._is_closed and len(self._queue) > length:
            if not self._changed.wait(timeout_s):
                raise TimeoutError(f"no client has taken a frame for {timeout_s:g} s; {len(self._queue)} are queued")
        if self._is_closed:
            raise UserError("the camera is closed; make a new one")
