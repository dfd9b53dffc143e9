"""The events that a device can tell of, and their description for clients."""

from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import Any

from genicam_xml.categories import Category
from genicam_xml.features import Access, Command, Enumeration, Integer, Location, Node, Port, Selector, numbered
from gvsp_server.gige.bindings import Binding, fixed
from gvsp_server.gige.clock import Clock
from gvsp_server.protocol import gvcp


class EventKind(IntEnum):
    ExposureEnd = 0x9001
    FrameDropped = 0x9002
    Test = 0x9000
    PrimaryApplicationSwitch = 0x0007
    ActionLate = 0x0009


_MEANINGS = {
    EventKind.ExposureEnd: "an exposure ended",
    EventKind.FrameDropped: "a frame was dropped for lack of bandwidth",
    EventKind.Test: "TestEventGenerate was run",
    EventKind.PrimaryApplicationSwitch: "another client took over control",
    EventKind.ActionLate: "a scheduled action came too late",
}
_ON_AT_FIRST = frozenset({EventKind.Test})
_TIMESTAMP_OFFSET = gvcp.Event.LAYOUT.sizeof() - 8
_EXTENDED_SHIFT = gvcp.ExtendedEvent.LAYOUT.sizeof() - gvcp.Event.LAYOUT.sizeof()


class Events:
    def __init__(self, clock: Clock, post: Callable[[gvcp.Event], None], has_extended_ids: Callable[[], bool]) -> None:
        self._clock, self._post, self._has_extended_ids = clock, post, has_extended_ids
        self._enabled = _ON_AT_FIRST

    def is_enabled(self, kind: EventKind) -> bool:
        return kind in self._enabled

    def tell(self, kind: EventKind, timestamp_ns: int | None = None) -> None:
        """From any thread. Without a timestamp, it happened now."""
        if kind in self._enabled:
            layout = gvcp.ExtendedEvent if self._has_extended_ids() else gvcp.Event
            self._post(layout(kind, self._clock.now_ns() if timestamp_ns is None else timestamp_ns))

    def features(self) -> Iterator[Node | Binding]:
        category = Category.EVENT
        names = tuple(kind.name for kind in EventKind)
        doc = "The event that EventNotification refers to."
        yield (selector := Selector(name="EventSelector", doc=doc, category=category, entries=names))
        doc = "Whether the event is sent on the message channel."
        yield Binding(
            Enumeration(
                name="EventNotification", doc=doc, category=category, entries=numbered("Off", "On"), selector=selector
            ),
            lambda name: "On" if EventKind[name] in self._enabled else "Off",
            self._enable,
        )
        for kind, meaning in _MEANINGS.items():
            name, port = f"Event{kind.name}", Port(f"Event{kind.name}Port", event_id=kind)
            common: dict[str, Any] = {"category": category, "is_standard": kind is not EventKind.FrameDropped}
            yield fixed(Integer(name=name, doc=f"The id of the event which says that {meaning}.", **common), kind)
            location = Location(
                _TIMESTAMP_OFFSET, Access.READ, port=port, stride=_EXTENDED_SHIFT, shifted_by="GevGVSPExtendedIDMode"
            )
            yield Integer(
                name=f"{name}Timestamp", doc=f"When {meaning}.", size=8, unit="ns", location=location, **common
            )
        generate = Command(name="TestEventGenerate", doc="Sends the Test event.", category=Category.TEST)
        yield Binding(generate, None, lambda: self.tell(EventKind.Test))

    def _enable(self, name: str, entry: str) -> None:
        self._enabled = self._enabled | {EventKind[name]} if entry == "On" else self._enabled - {EventKind[name]}
