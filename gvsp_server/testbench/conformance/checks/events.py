"""The message channel. Events come from TestEventGenerate or, where there is none, from a short acquisition."""

from collections.abc import Callable
from contextlib import closing, suppress
from itertools import pairwise

from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap, GvcpCapability
from gvsp_server.protocol.gvcp import Code, CommandHeader, Flag
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.testbench.conformance.declaration import Group, capable
from gvsp_server.testbench.conformance.findings import hexadecimal
from gvsp_server.testbench.conformance.inbox import Inbox
from gvsp_server.testbench.conformance.profile import optional_register
from gvsp_server.testbench.conformance.session import Session
from gvsp_server.testbench.conformance.stream import Stream

check = Group("events", capable(GvcpCapability.EVENT))

_GENERATE = "TestEventGenerate"
_OF_AN_ACQUISITION = ("AcquisitionStart", "ExposureEnd", "FrameStart", "FrameEnd", "ExposureStart", "AcquisitionEnd")
_TIMEOUT_MS, _RETRIES = 100, 2
_WAIT_S, _SILENCE_S = 1.5, 0.25


class _Messages:
    def __init__(self, device: Session, timeout_ms: int = 0) -> None:
        self._device, self._provoke = device, _provocation(device)
        self.inbox = device.resources.enter_context(closing(Inbox(str(device.host), device.watch)))
        device.write(Bootstrap.MESSAGE_DESTINATION, int(device.host))
        device.write(Bootstrap.MESSAGE_TIMEOUT, timeout_ms)
        device.write(Bootstrap.MESSAGE_RETRIES, _RETRIES)
        device.write(Bootstrap.MESSAGE_PORT, self.inbox.port)
        if port := optional_register(device.primary, Bootstrap.MESSAGE_SOURCE_PORT) & LOW_16_BITS:
            self.inbox.socket.sendto(bytes(4), (device.address.host, port))  # opens a stateful firewall

    def provoked(self, wait_s: float = _WAIT_S, linger_s: float = 0.05) -> list[CommandHeader]:
        """What comes until a while after the first. Nothing is acknowledged."""
        self._provoke()
        first, headers = next(self.inbox.listen(wait_s), None), []
        for arrival in [first, *self.inbox.gather(linger_s)] if first else []:
            with suppress(MalformedPacketError):
                headers.append(CommandHeader.parse(arrival.data))
        return headers

    def expected(self, linger_s: float = 0.05) -> list[CommandHeader]:
        headers = self.provoked(linger_s=linger_s)
        self._device.expect_that("events on the open channel", len(headers), "at least 1", headers)
        return headers


@check(95, "Events are sent only while the channel is open, with ids that rise by 1", is_timed=True)
def channel(device: Session) -> None:
    messages = _Messages(device)
    headers = [header for _ in range(3) for header in messages.expected()]
    others = [hexadecimal(header.code) for header in headers if header.code not in (Code.EVENT, Code.EVENTDATA)]
    device.expect_none("commands other than EVENT and EVENTDATA", others)
    ids = [header.request_id for header in headers]
    is_met = all(later == gvcp.next_request_id(earlier) for earlier, later in pairwise(ids))
    device.expect_that("the events' ids", ids, "rising by 1", is_met)
    device.write(Bootstrap.MESSAGE_PORT, 0)
    messages.inbox.gather(0.05)
    device.expect("events once the port is 0", len(messages.provoked(_SILENCE_S)), 0)


@check(96, "Without a timeout events ask for no acknowledge; with one they are repeated as often as set", is_timed=True)
def retries(device: Session) -> None:
    first = _Messages(device).expected()[0]
    device.expect("the acknowledge flag without a timeout", first.flags & Flag.ACK_WANTED, 0)
    device.restore()
    headers = _Messages(device, _TIMEOUT_MS).expected(linger_s=(_RETRIES + 3) * _TIMEOUT_MS / 1000)
    device.expect("the acknowledge flag with a timeout", headers[0].flags & Flag.ACK_WANTED, 1)
    copies = sum(header.request_id == headers[0].request_id for header in headers)
    device.expect(f"transmissions of an unacknowledged event, with {_RETRIES} retries", copies, 1 + _RETRIES)


def _provocation(device: Session) -> Callable[[], None]:
    features = device.features
    device.control()
    if features.accepts(_GENERATE, 1):
        _notify(device, "Test")
        return lambda: features.execute(_GENERATE)
    if not (device.profile.is_transmitter and any(_notify(device, name) for name in _OF_AN_ACQUISITION)):
        device.skip(f"no event can be provoked: the device has neither {_GENERATE} nor events of an acquisition")
    stream = Stream(device)

    def acquire() -> None:
        stream.start().receive(1)
        stream.stop()
        stream.last_before_silence()

    return acquire


def _notify(device: Session, event: str) -> bool:
    if event not in device.features.choices("EventSelector") or not device.set("EventSelector", event):
        return False
    return any(device.set("EventNotification", entry) for entry in ("On", "GigEVisionEvent", "GenICamEvent"))
