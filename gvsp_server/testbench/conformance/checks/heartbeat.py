"""Keeping control, and losing it."""

import time
from collections.abc import Callable
from functools import partial

from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap, GvcpCapability, GvcpConfiguration, StreamOption
from gvsp_server.protocol.gvcp import Code
from gvsp_server.testbench.client.control import HELD
from gvsp_server.testbench.conformance.declaration import STREAM, Group, Requirement, capable, stream_option
from gvsp_server.testbench.conformance.findings import InconclusiveError
from gvsp_server.testbench.conformance.session import Session, register_name
from gvsp_server.testbench.conformance.stream import Stream

check = Group("heartbeat")

TIMEOUT = Bootstrap.HEARTBEAT_TIMEOUT
_DEFAULT_MS, _MINIMUM_MS, _SHORT_MS = 3000, 500, 600
_SHORT_S = _SHORT_MS / 1000
_PRECISION_S = 0.1
_EXPIRED_S = _SHORT_S + _PRECISION_S + 0.02
_LONGEST_SETTLING_S = 15.0
_BUSY_HOST = "this host is too busy to keep time"


@check(54, "The heartbeat timeout starts at 3000 ms")
def default(device: Session) -> None:
    value = device.read(TIMEOUT)
    device.advise("the timeout, unless it was set since start-up", value, _DEFAULT_MS, value == _DEFAULT_MS)


@check(55, "A timeout below 500 ms is raised to 500", requirement=Requirement.SHOULD)
def minimum(device: Session) -> None:
    device.keep(TIMEOUT)
    device.control().writereg((TIMEOUT, _MINIMUM_MS - 100))
    device.expect(f"the timeout after writing {_MINIMUM_MS - 100}", device.read(TIMEOUT), _MINIMUM_MS)


@check(56, "A silent primary loses control after the timeout and not before, within 100 ms", is_timed=True)
def expiry(device: Session) -> None:
    _shorten(device)
    early_s, began_s = _SHORT_S - _PRECISION_S - 0.05, time.monotonic()
    device.read(Bootstrap.PRIVILEGE)
    is_held = _is_held_after(device, early_s)
    if not is_held and time.monotonic() - began_s > _SHORT_S - _PRECISION_S:
        raise InconclusiveError(_BUSY_HOST)
    _expect_control(device, f"after {early_s * 1000:.0f} ms of silence", is_held, expected=True)
    device.read(Bootstrap.PRIVILEGE)
    _expect_control(device, f"after {_EXPIRED_S * 1000:.0f} ms", _is_held_after(device, _EXPIRED_S), expected=False)


@check(57, "Any read or write by the primary keeps control alive", is_timed=True)
def any_command(device: Session) -> None:
    _shorten(device)
    primary = device.primary
    commands = {
        "READREG": partial(primary.readreg, Bootstrap.VERSION),
        "READMEM": partial(primary.readmem, Bootstrap.VENDOR, 4),
        "WRITEREG": partial(
            primary.writereg, (Bootstrap.STREAM_PORT, 0) if _can_close(device) else (TIMEOUT, _SHORT_MS)
        ),
    }
    for name, command in commands.items():
        longest_pause_s = _repeat(device, command)
        if not (is_held := _is_held_after(device, 0)) and longest_pause_s > _SHORT_S - 2 * _PRECISION_S:
            raise InconclusiveError(_BUSY_HOST)
        _expect_control(device, f"with nothing but {name}", is_held, expected=True)


@check(58, "Secondaries, DISCOVERY, PACKETRESEND and ACTION do not keep control alive", is_timed=True)
def other_traffic(device: Session) -> None:
    _shorten(device)
    primary, secondary, capabilities = device.primary, device.secondary(), device.profile.capabilities

    def chatter() -> None:
        secondary.readreg(Bootstrap.PRIVILEGE)
        primary.send(primary.build(Code.DISCOVERY))
        if capabilities & GvcpCapability.PACKETRESEND:
            primary.send(primary.build(Code.PACKETRESEND, gvcp.Resend(0, 1, 0, 0).build(), flags=0))
        if capabilities & GvcpCapability.ACTION:  # an empty mask raises no signal
            primary.send(primary.build(Code.ACTION, gvcp.Action(0, 0, 0).build(), flags=0))

    _repeat(device, chatter)
    _expect_control(device, "with nothing but those", _is_held_after(device, 0), expected=False)


@check(59, "Release and expiry stop the stream, and close the stream and message channels", STREAM, is_timed=True)
def clean_up(device: Session) -> None:
    has_messages = device.read(Bootstrap.MESSAGE_CHANNEL_COUNT)
    ports = [Bootstrap.STREAM_PORT, *([Bootstrap.MESSAGE_PORT] if has_messages else [])]
    for occasion, lose_control in (("release", Session.release_control), ("expiry", _lapse)):
        if device.profile.stream_capabilities & StreamOption.UNCONDITIONAL:
            device.switch(Bootstrap.STREAM_CONFIGURATION, StreamOption.UNCONDITIONAL, on=False)
        stream = Stream(device).start()
        stream.receive(2)
        if has_messages:
            device.write(Bootstrap.MESSAGE_DESTINATION, int(device.host))
            device.write(Bootstrap.MESSAGE_PORT, device.secondary().port)
        lose_control(device)
        stream.expect_silence(f"the stream after {occasion}")
        device.expect_register(f"after {occasion}", Bootstrap.PRIVILEGE, 0)
        for port in ports:
            device.expect(f"the port in {register_name(port)} after {occasion}", device.read(port) & LOW_16_BITS, 0)
        device.restore()


@check(60, "With the heartbeat disabled, a silent primary keeps control", capable(GvcpCapability.HEARTBEAT_DISABLE))
def disabled(device: Session) -> None:
    _shorten(device)
    device.switch(Bootstrap.GVCP_CONFIGURATION, GvcpConfiguration.HEARTBEAT_DISABLE, on=True)
    device.is_in_control = False
    _expect_control(device, "after the timeout", _is_held_after(device, _EXPIRED_S + _PRECISION_S), expected=True)


@check(
    61,
    "An unconditional stream outlasts control",
    STREAM,
    stream_option("unconditional streaming", StreamOption.UNCONDITIONAL),
)
def unconditional_stream(device: Session) -> None:
    stream = Stream(device, options=StreamOption.UNCONDITIONAL).start()
    stream.receive(2)
    _lapse(device)
    stream.expect_flow("the stream after expiry")


def _shorten(device: Session) -> None:
    """Takes control with a short timeout, and sends no more heartbeats.

    A device may apply a new timeout only once the old one has run its course. One trial shows whether it does.
    """
    experience, old_s = device.experience, device.read(TIMEOUT) / 1000
    if device.profile.capabilities & GvcpCapability.HEARTBEAT_DISABLE:
        device.switch(Bootstrap.GVCP_CONFIGURATION, GvcpConfiguration.HEARTBEAT_DISABLE, on=False)
    device.write(TIMEOUT, _SHORT_MS)
    if experience.applies_heartbeat_at_once is None:
        device.is_in_control = False
        experience.applies_heartbeat_at_once = not _is_held_after(device, 2 * _SHORT_S)
        device.write(TIMEOUT, _SHORT_MS)
    if not experience.applies_heartbeat_at_once:
        device.watch.sleep(min(old_s, _LONGEST_SETTLING_S))
    device.expect("the timeout, in ms", device.read(TIMEOUT), _SHORT_MS)
    device.is_in_control = False


def _lapse(device: Session) -> None:
    _shorten(device)
    if _is_held_after(device, _EXPIRED_S + _PRECISION_S):
        raise InconclusiveError("control does not lapse; see heartbeat.expiry")


def _can_close(device: Session) -> bool:
    """Writing the timeout itself might restart the timer where no other write does."""
    return device.profile.is_transmitter and not device.read(Bootstrap.STREAM_PORT)


def _repeat(device: Session, action: Callable[[], object]) -> float:
    """For longer than the timeout. Returns the longest time from the start of one to the end of the next."""
    last_s, longest_s = time.monotonic(), 0.0
    end_s = last_s + _EXPIRED_S
    while last_s < end_s:
        device.watch.sleep(_PRECISION_S)
        began_s = time.monotonic()
        action()
        last_s, longest_s = began_s, max(longest_s, time.monotonic() - last_s)
    return longest_s


def _is_held_after(device: Session, silence_s: float) -> bool:
    device.watch.sleep(silence_s)
    return bool(device.secondary().read_register(Bootstrap.PRIVILEGE) & HELD)


def _expect_control(device: Session, occasion: str, is_held: bool, *, expected: bool) -> None:
    words = {True: "kept", False: "lost"}
    device.expect(f"control with a timeout of {_SHORT_MS} ms, {occasion}", words[is_held], words[expected])
