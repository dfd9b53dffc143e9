"""Sends a feed's frames, at the frame rate or on triggers, and no faster than the link takes them."""

import math
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import Generic, Protocol, Self, TypeVar

from genicam_xml.categories import Category
from genicam_xml.features import Float, Integer, Node
from gvsp_server.api.feeds import Feed, Frame
from gvsp_server.gige.bindings import Binding
from gvsp_server.gige.device import Device
from gvsp_server.gige.events import EventKind
from gvsp_server.gige.payloads import Image, Payload
from gvsp_server.sensor.stage import Stage
from gvsp_server.sensor.timing import Timing

Taken = TypeVar("Taken", contravariant=True)

LOWEST_FPS, HIGHEST_FPS = 0.1, 100_000.0
_USUAL_MAX_FPS = 1000.0
_SHORTEST_LOOK_S, _LONGEST_LOOK_S = 0.0001, 0.002


class Layout(Protocol[Taken]):
    """How clients see a frame, and what they can choose about that."""

    def features(self) -> Iterable[Node | Binding]: ...

    def images(self, frame: Taken) -> Sequence[Image]: ...

    @property
    def payload_size(self) -> int: ...


class Shutter(Generic[Frame]):
    """Runs inside a `with` block."""

    def __init__(self, device: Device, feed: Feed[Frame], layout: Layout[Frame], fps: float) -> None:
        self._device, self._feed, self._layout = device, feed, layout
        self._fps, self._max_fps = fps, max(fps, _USUAL_MAX_FPS)
        self._timing = Timing(self._max_fps)
        self._is_stopping = False
        self._stage = Stage("frames", prepare=lambda: None, has_work=self._has_work, step=self._step, niceness=0)
        device.acquisition.on_change.append(self._stage.wake)

    def __enter__(self) -> Self:
        self._feed.on_push = self._stage.wake
        self._stage.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_stopping = True
        self._stage.stop()

    def features(self) -> Iterator[Node | Binding]:
        yield from self._layout.features()
        rate = Float(
            name="AcquisitionFrameRate",
            doc="The frame rate, unless frames come or leave more slowly.",
            category=Category.ACQUISITION,
            range=(LOWEST_FPS, self._max_fps),
            unit="Hz",
        )
        yield Binding(rate, lambda: self._fps, self._set_fps)
        size = Integer(name="PayloadSize", doc="The size of a buffer.", category=Category.TRANSPORT_LAYER, unit="B")
        yield Binding(size, lambda: self._layout.payload_size)

    def _set_fps(self, fps: float) -> None:
        self._fps = fps
        self._stage.wake()

    def _has_work(self) -> bool:
        return self._device.acquisition.is_running and self._feed.may_have_frame

    def _due_ns(self) -> float:
        acquisition = self._device.acquisition
        trigger_ns = next(iter(acquisition.triggers_ns.copy()), math.inf) if acquisition.is_triggered else None
        return max(self._timing.due_ns(self._fps, trigger_ns, alternate=False), self._stage.resumed_ns)

    def _step(self) -> None:
        device, acquisition = self._device, self._device.acquisition
        due_ns = self._stage.sleep_until(self._due_ns)
        if due_ns is None or (acquisition.is_triggered and not acquisition.take_trigger()):
            return
        taken_ns = self._timing.take(due_ns, time.monotonic_ns(), self._fps, alternate=False)
        started_ns = acquisition.started_ns
        if not device.stream.is_streaming or (frame := self._feed.next_frame()) is None:
            return
        if acquisition.started_ns == started_ns:  # or a slow callable's frame would land in the next acquisition
            timestamp_ns = device.clock.at(taken_ns)
            device.events.tell(EventKind.ExposureEnd, timestamp_ns)
            self._send(timestamp_ns, self._layout.images(frame))

    def _send(self, timestamp_ns: int, images: Sequence[Image]) -> None:
        """A frame that the end of the acquisition overtakes stays in the feed's queue."""
        stream = self._device.stream
        groups = [tuple(images)] if stream.settings.multi_part else [(image,) for image in images]
        blocks_before, look_s = stream.counters.blocks, _SHORTEST_LOOK_S
        stream.offer(Shutter, [Payload(timestamp_ns, group) for group in groups if group])
        while stream.has_backlog and not self._is_stopping:
            time.sleep(look_s)
            look_s = min(2 * look_s, _LONGEST_LOOK_S)
        if images and stream.counters.blocks >= blocks_before + len(groups):
            self._feed.mark_as_sent()
