"""Action commands. They go to the device by unicast, with a group key of our own on its first signal."""

import time
from dataclasses import replace

from gvsp_server.protocol.bootstrap import Bootstrap, GvcpCapability, GvcpConfiguration
from gvsp_server.protocol.gvcp import Action, Code, Flag, ScheduledAction
from gvsp_server.protocol.gvsp import PacketFormat
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.conformance.application import Application, Reply
from gvsp_server.testbench.conformance.checks.clock import read_clock
from gvsp_server.testbench.conformance.declaration import TIMESTAMPS, Group, capable
from gvsp_server.testbench.conformance.findings import InconclusiveError
from gvsp_server.testbench.conformance.packets import format_of
from gvsp_server.testbench.conformance.session import Session
from gvsp_server.testbench.conformance.settings import switch_triggers_off
from gvsp_server.testbench.conformance.stream import Stream

check = Group("actions", capable(GvcpCapability.ACTION))

_CONFIGURATION, _UNCONDITIONAL = Bootstrap.GVCP_CONFIGURATION, GvcpConfiguration.UNCONDITIONAL_ACTION
_GROUP_KEY, _GROUP_MASK = 0x6776_7370, 0x0000_0110
_AHEAD_S, _EARLY_S, _LATE_S = 0.6, 0.02, 1.0


@check(97, "A matching ACTION is acknowledged; a wrong key or a disjoint mask gets silence")
def matching(device: Session) -> None:
    action, sender = _armed(device), device.secondary()
    device.expect_ack("a matching action", sender.ask(Code.ACTION, action.build()), Status.SUCCESS, 0)
    for subject, other in {
        "another device key": replace(action, device_key=action.device_key ^ 1),
        "another group key": replace(action, group_key=_GROUP_KEY ^ 1),
        "a disjoint mask": replace(action, group_mask=_GROUP_MASK << 1),
    }.items():
        device.expect_none(f"replies to {subject}", sender.replies_to(sender.build(Code.ACTION, other.build())))


@check(98, "Without a primary, ACTION works only in unconditional mode", capable(GvcpCapability.UNCONDITIONAL_ACTION))
def unconditional(device: Session) -> None:
    action, sender = _armed(device), device.secondary()
    device.switch(_CONFIGURATION, _UNCONDITIONAL, on=False)
    device.release_control()
    device.expect_none("replies with the mode off", sender.replies_to(sender.build(Code.ACTION, action.build())))
    device.switch(_CONFIGURATION, _UNCONDITIONAL, on=True)
    device.release_control()
    device.expect_ack("an action with the mode on", sender.ask(Code.ACTION, action.build()), Status.SUCCESS, 0)


@check(
    99,
    "A scheduled ACTION is acknowledged at once; one whose time has passed gets ACTION_LATE",
    capable(GvcpCapability.SCHEDULED_ACTION),
    TIMESTAMPS,
    is_timed=True,
)
def scheduled(device: Session) -> None:
    action, sender = _armed(device), device.secondary()
    reply, due_s = _schedule(device, sender, action, _AHEAD_S)
    device.expect_ack("an action in the future", reply, Status.SUCCESS, 0)
    ahead_ms = (due_s - reply.arrival_s) * 1000
    device.expect_that("its acknowledge", f"{ahead_ms:.0f} ms before its time", "at once", ahead_ms > _AHEAD_S * 500)
    device.watch.sleep(ahead_ms / 1000)
    device.expect_ack("an action in the past", _schedule(device, sender, action, -_AHEAD_S)[0], Status.ACTION_LATE, 0)


@check(
    99,
    "A scheduled ACTION runs at its time, or at once if that has passed",
    capable(GvcpCapability.SCHEDULED_ACTION),
    TIMESTAMPS,
    is_timed=True,
)
def scheduled_trigger(device: Session) -> None:
    action, sender, stream = _armed(device), device.secondary(), _triggered_stream(device)
    for subject, ahead_s in (("a future action", _AHEAD_S), ("a past action", -_AHEAD_S)):
        stream.last_before_silence()
        due_s = max(_schedule(device, sender, action, ahead_s)[1], time.monotonic())
        due_ns, wait_s = time.time_ns() + (due_s - time.monotonic()) * 1e9, _AHEAD_S + device.options.frame_timeout_s
        leader = next((one for one in stream.inbox.listen(wait_s) if format_of(one) == PacketFormat.LEADER), None)
        if leader is None:
            device.fail(f"the frame that {subject} triggers", "none", "a frame")
        late_s = (leader.time_ns - due_ns) / 1e9
        is_met = (ahead_s < 0 or late_s >= -_EARLY_S) and late_s <= _LATE_S + _exposure_s(device)
        device.expect_that(f"the frame of {subject}", f"{late_s * 1000:+.0f} ms", "just after its time", is_met)


def _armed(device: Session) -> Action:
    """An action that matches. The device key cannot be read, so it is replaced only if it is not the default, zero."""
    device.write(Bootstrap.ACTION_GROUP_KEY, _GROUP_KEY)
    device.write(Bootstrap.ACTION_GROUP_MASK, _GROUP_MASK)
    action, sender = Action(0, _GROUP_KEY, _GROUP_MASK & -_GROUP_MASK), device.secondary()
    if not sender.exchange(sender.build(Code.ACTION, action.build()), transmissions=3):
        if not device.options.is_disruptive:
            device.skip("the device key is not zero and cannot be read, so replacing it needs --disruptive")
        device.journal.give_up("the action device key", "it could not be read, and is now zero")
        device.primary.write_register(Bootstrap.ACTION_DEVICE_KEY, 0)
    return action


def _schedule(device: Session, sender: Application, action: Action, ahead_s: float) -> tuple[Reply, float]:
    """Also returns the earliest moment of the host's monotonic clock at which it may be due."""
    if device.profile.capabilities & GvcpCapability.EXTENDED_STATUS_2_0:
        device.switch(_CONFIGURATION, GvcpConfiguration.EXTENDED_STATUS_2_0, on=True)
    now = read_clock(device)
    action_time = max(now.ticks + round(ahead_s * device.profile.ticks_per_s), 1)
    command = ScheduledAction(**vars(action), action_time=action_time)
    reply = sender.ask(Code.ACTION, command.build(), Flag.ACK_WANTED | Flag.SCHEDULED)
    if reply.header.status == Status.NO_REF_TIME:
        device.skip("the device schedules actions only while its clock follows a PTP master")
    if ahead_s > 0 and reply.header.status == Status.ACTION_LATE and reply.arrival_s > now.earliest_s + ahead_s:
        raise InconclusiveError("this host is too busy to keep time")
    return reply, now.earliest_s + ahead_s


def _triggered_stream(device: Session) -> Stream:
    """Devices call their first signal Action0 or Action1."""
    features = device.features
    switch_triggers_off(device)
    device.set("TriggerSelector", "FrameStart")
    sources = sorted(name for name in features.choices("TriggerSource") if name.startswith("Action"))
    if not (device.profile.is_transmitter and sources and device.set("TriggerSource", sources[0])):
        device.skip("nothing shows when an action runs, as none is a TriggerSource")
    device.set("TriggerMode", "On")
    device.set("TriggerDelay", 0.0)
    return Stream(device).start(is_triggered=True)


def _exposure_s(device: Session) -> float:
    return float(device.features.get("ExposureTime") or device.features.get("ExposureTimeAbs") or 0) / 1e6
