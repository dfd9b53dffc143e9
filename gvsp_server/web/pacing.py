"""Long work in a request, which shares the interpreter with the stream."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

_Item = TypeVar("_Item")

SLICE_S = 0.001
REST_S = 0.004


def paced(
    items: Iterable[_Item],
    is_streaming: Callable[[], bool],
    cpu_s: Callable[[], float] = time.thread_time,
    sleep: Callable[[float], None] = time.sleep,
) -> Iterator[_Item]:
    """Beside a stream, it rests after each slice of CPU time that the caller has spent on the items."""
    rested_s = cpu_s()
    for item in items:
        if cpu_s() - rested_s >= SLICE_S:
            if is_streaming():
                sleep(REST_S)
            rested_s = cpu_s()
        yield item
