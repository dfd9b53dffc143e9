"""Looks for the grid: images together with what was detected in them, shared among all who watch."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

from gvsp_server.sensor.node import Node
from gvsp_server.sensor.sensor import Sensor
from gvsp_server.vision.images import Image8, Size
from gvsp_server.web.bodies import query_value
from gvsp_server.web.gui_api.pictures import jpeg_url
from gvsp_server.web.parameters import require_licence
from gvsp_server.web.schemas import INTEGER, OBJECT, STRING, array_of, record

Look = dict[str, Any]

QUERY = {"after": INTEGER | {"description": "The number of the look that the caller has, which is not sent again."}}
PICTURE = record(url=STRING, width=INTEGER, height=INTEGER, overlay=OBJECT)
LOOK = record(optional={"number": INTEGER, "problem": STRING, "pictures": array_of(PICTURE), "progress": OBJECT})

LEAST_REST_S, LEAST_REST_WHILE_STREAMING_S = 0.1, 0.5
FRESH_S = 2.0


class Lookout:
    """One caller at a time takes a look, and nobody waits for another's.

    After a look it rests for as long as that took, up to `FRESH_S`. So all tabs together hold one worker at most,
    and as a rule for no more than half of the time.
    """

    def __init__(self, now_s: Callable[[], float] = time.monotonic) -> None:
        self._now_s = now_s
        self._looking = threading.Lock()
        self._latest: Look = {"number": 0}
        self._taken_s = self._rested_s = -math.inf

    def newest(self, take: Callable[[], Look], after: int | None, least_rest_s: float = LEAST_REST_S) -> Look:
        """Empty if there is nothing new."""
        if self._looking.acquire(blocking=False):
            try:
                self._renew(take, least_rest_s)
            finally:
                self._looking.release()
        is_fresh, latest = self._now_s() - self._taken_s < FRESH_S, self._latest
        return latest if is_fresh and latest["number"] != after else {}

    def _renew(self, take: Callable[[], Look], least_rest_s: float) -> None:
        if (started_s := self._now_s()) >= self._rested_s:
            self._latest = take() | {"number": self._latest["number"] + 1}
            self._taken_s = self._now_s()
            self._rested_s = self._taken_s + min(max(self._taken_s - started_s, least_rest_s), FRESH_S)


_LOOKOUTS: WeakKeyDictionary[Node, Lookout] = WeakKeyDictionary()


def newest_look(sensor: Sensor, node: Node, take: Callable[[], Look]) -> Look:
    require_licence(sensor, node)
    least_rest_s = LEAST_REST_WHILE_STREAMING_S if sensor.device.stream.is_streaming else LEAST_REST_S
    return _LOOKOUTS.setdefault(node, Lookout()).newest(take, query_value("after", int), least_rest_s)


def picture(image: Image8, overlay: dict[str, Any]) -> dict[str, Any]:
    """Width and height are those in which the overlay is given. The JPEG may be smaller."""
    return {"url": jpeg_url(image), **Size.of(image)._asdict(), "overlay": overlay}
