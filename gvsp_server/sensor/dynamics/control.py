"""The one place where the states change."""

import logging
import threading
from collections.abc import Callable

from gvsp_server.sensor.dynamics.states import Event, Path, States

log = logging.getLogger(__name__)


class Control:
    """No change waits for a thread: a run that has ended is let go of, and what its thread then says is ignored."""

    def __init__(self) -> None:
        self.states = States()
        self.lock = threading.RLock()
        """To be held for a moment only, since the services answer within 0.1 s."""
        self.on_change: list[Callable[[Path], None]] = []
        """Called with the lock held."""

    def tell(self, event: Event) -> Path | None:
        """None if the event is refused."""
        with self.lock:
            path = self.states.path(event)
            if path and (path.dynamics or path.slam):
                self.states = path.end
                for part, states in (("dynamics", path.dynamics), ("SLAM", path.slam)):
                    if states:
                        log.info("%s is %s", part, ", then ".join(states))
                for listener in self.on_change:
                    listener(path)
            return path
