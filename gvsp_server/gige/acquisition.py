"""When frames are taken: start and stop, how many, and on which trigger."""

import logging
import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

from genicam_xml.categories import Category
from genicam_xml.features import Boolean, Command, Enumeration, Float, Integer, Node, Selector, numbered
from gvsp_server.gige.actions import SIGNAL_NAMES
from gvsp_server.gige.bindings import Binding, attribute
from gvsp_server.gige.stream import StreamChannel
from gvsp_server.gige.throttled_log import ThrottledLog

log = logging.getLogger(__name__)

MAX_WAITING_TRIGGERS = 16
_SOFTWARE = "Software"
TRIGGER_SOURCES = (_SOFTWARE, *SIGNAL_NAMES)


class Acquisition:
    def __init__(self, stream: StreamChannel) -> None:
        self._stream = stream
        self._log = ThrottledLog(log)
        self.mode = "Continuous"
        self.frame_count = 2
        self.is_counted = False
        """Whether this acquisition ends by itself."""
        self.started_ns = 0
        """On the host's monotonic clock, like the triggers."""
        self.is_triggered = False
        self.trigger_source = _SOFTWARE
        self.trigger_delay_us = 0.0
        self.triggers_ns: deque[int] = deque()
        """When each frame that has been asked for is due."""
        self.wants_frames: Callable[[], bool] = lambda: True
        """Set by the camera: whether a trigger would be served."""
        self.content: Callable[[], str] = lambda: "images"
        """Set by a camera with components: what it would send, in words."""
        self.on_change: list[Callable[[], None]] = []
        stream.on_last_frame.append(self._changed)

    @property
    def is_running(self) -> bool:
        return self._stream.is_acquiring

    def start(self) -> None:
        if self.is_running:
            return
        count = {"Continuous": None, "SingleFrame": 1, "MultiFrame": self.frame_count}[self.mode]
        self.triggers_ns.clear()
        self.is_counted, self.started_ns = count is not None, time.monotonic_ns()
        self._stream.start(count)
        log.info("acquisition started: %s", self._plan(count))
        self._changed()

    def _plan(self, count: int | None) -> str:
        """With every setting that could keep a client waiting."""
        settings = self._stream.settings
        destination = settings.destination or "nobody, as the stream channel is closed"
        waiting = f", on each {self.trigger_source} trigger" if self.is_triggered else ""
        ending = f"; AcquisitionMode {self.mode} ends it after {count}" if count else ""
        return f"{self.content()} in packets of {settings.packet_size} bytes to {destination}{waiting}{ending}"

    def stop(self) -> None:
        if self.is_running:
            counters = self._stream.counters
            log.info(
                "acquisition stopped; so far %d blocks sent, %d dropped for lack of bandwidth, %d packets resent",
                *(counters.blocks, counters.dropped_blocks, counters.resent_packets),
            )
            self._stream.stop()
            self._changed()

    def trigger(self, source: str, monotonic_ns: int) -> None:
        if not (self.is_running and self.is_triggered and source == self.trigger_source):
            self._log.info("ignored a %s trigger: it needs acquisition, TriggerMode On and that TriggerSource", source)
        elif not self.wants_frames():
            self._log.info("ignored a %s trigger: no component is enabled that it would serve", source)
        elif len(self.triggers_ns) >= MAX_WAITING_TRIGGERS:
            self._log.warning("ignored a %s trigger: %d are waiting for their frames", source, MAX_WAITING_TRIGGERS)
        else:
            self.triggers_ns.append(monotonic_ns + round(self.trigger_delay_us * 1000))
            self._changed()

    def take_trigger(self) -> bool:
        """Returns False if the triggers have been cancelled meanwhile."""
        try:
            self.triggers_ns.popleft()
        except IndexError:
            return False
        return True

    def features(self) -> Iterator[Node | Binding]:
        def about(name: str, doc: str) -> dict[str, Any]:
            return {"name": name, "doc": doc, "category": Category.ACQUISITION}

        modes = numbered("Continuous", "SingleFrame", "MultiFrame")
        mode = Enumeration(**about("AcquisitionMode", "How many frames the next start acquires."), entries=modes)
        count = Integer(**about("AcquisitionFrameCount", "The frames of a MultiFrame acquisition."), range=(1, 65535))
        status = Boolean(
            **about("AcquisitionStatus", "Whether acquisition is running, or its last frame is on its way.")
        )
        yield attribute(mode, self, "mode")
        yield Binding(Command(**about("AcquisitionStart", "Starts to send the enabled images.")), None, self.start)
        yield Binding(Command(**about("AcquisitionStop", "Stops after the block that is being sent.")), None, self.stop)
        yield attribute(count, self, "frame_count")
        yield Binding(status, lambda: self._stream.is_sending)

        selector = Selector(**about("TriggerSelector", "What a trigger starts."), entries=("FrameStart",))
        doc = "Whether frames are taken on triggers rather than at the frame rate."
        yield selector
        yield Binding(
            Enumeration(**about("TriggerMode", doc), entries=numbered("Off", "On"), selector=selector),
            lambda _: "On" if self.is_triggered else "Off",
            lambda _, entry: self._set_triggered(entry == "On"),
        )
        sources = numbered(*TRIGGER_SOURCES)
        source = Enumeration(**about("TriggerSource", "Where triggers come from."), entries=sources)
        delay = Float(**about("TriggerDelay", "The time from a trigger to its frame."), range=(0.0, 1e6), unit="us")
        yield attribute(source, self, "trigger_source")
        yield attribute(delay, self, "trigger_delay_us")
        software = Command(**about("TriggerSoftware", "Triggers one frame."))
        yield Binding(software, None, lambda: self.trigger(_SOFTWARE, time.monotonic_ns()))

    def _set_triggered(self, is_triggered: bool) -> None:
        if is_triggered != self.is_triggered:
            self.triggers_ns.clear()
            self.is_triggered = is_triggered
            self._changed()

    def _changed(self) -> None:
        for listener in self.on_change:
            listener()
