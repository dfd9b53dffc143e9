"""Single pairs for calibration, taken after they are asked for, whatever the frame rate and the triggers."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass

from gvsp_server.errors import UserError
from gvsp_server.sensor.stage import Stage
from gvsp_server.sources.source import RawPair
from gvsp_server.vision.images import Image8

MOST_EXPOSURES = 8
"""Automatic exposure gets so many to settle."""

PATIENCE_S = 20.0


@dataclass(frozen=True)
class Snapshot:
    """Without gamma, and without the projector unless that is on all the time."""

    raw: RawPair
    left: Image8
    right: Image8 | None

    is_adapting: bool
    """Whether the next would be exposed differently."""


class Snapshots:
    def __init__(self) -> None:
        self._orders: deque[tuple[bool, int, Future[Snapshot]]] = deque()
        self._closed: Future[Snapshot] = Future()

    def close(self) -> None:
        """The camera has stopped, so nobody should wait for it."""
        self._closed.set_exception(UserError("the camera has stopped"))

    @property
    def is_wanted(self) -> bool:
        return bool(self._orders)

    def take(self, camera: Stage, *, with_right: bool, most_exposures: int = MOST_EXPOSURES) -> Snapshot:
        """For any thread but the camera's. Raises `UserError` with the reason why there is no image."""
        if not camera.is_prepared:
            raise UserError("the camera is not ready")
        answer: Future[Snapshot] = Future()
        self._orders.append((with_right, most_exposures, answer))
        camera.wake()
        if not wait((answer, self._closed), PATIENCE_S, FIRST_COMPLETED).done:
            answer.cancel()
            raise UserError(f"the camera has given no image for {PATIENCE_S:g} s")
        return (answer if answer.done() else self._closed).result()

    def fill(self, expose: Callable[[bool], Snapshot]) -> None:
        """Answers the oldest order, on the camera's thread. `expose` is told whether the right image is wanted."""
        with_right, most_exposures, answer = self._orders.popleft()
        if not answer.set_running_or_notify_cancel():
            return
        try:
            for _ in range(most_exposures):
                if not (snapshot := expose(with_right)).is_adapting:
                    break
        except Exception as error:
            answer.set_exception(UserError(str(error)))
            raise
        answer.set_result(snapshot)
