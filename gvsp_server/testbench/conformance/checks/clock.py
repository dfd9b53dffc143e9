"""The counter that stamps images and events."""

import time
from typing import NamedTuple

from gvsp_server.protocol.bootstrap import Bootstrap, GvcpCapability, GvcpConfiguration, TimestampControl
from gvsp_server.protocol.ptp import SECOND_NS, PortState
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.conformance.application import Application
from gvsp_server.testbench.conformance.declaration import TIMESTAMPS, Group, capable
from gvsp_server.testbench.conformance.profile import optional_register
from gvsp_server.testbench.conformance.session import Session

check = Group("clock", TIMESTAMPS)

LATCH = Bootstrap.TIMESTAMP_CONTROL, TimestampControl.LATCH
_RESET = Bootstrap.TIMESTAMP_CONTROL, TimestampControl.RESET
_PTP = capable(GvcpCapability.PTP)
_INTERVAL_S, _TOLERANCE = 0.4, 0.02


class Reading(NamedTuple):
    """The device's clock, at some moment between two of the host's monotonic clock."""

    ticks: int
    earliest_s: float
    latest_s: float


def latched(application: Application) -> int:
    return application.read_register(Bootstrap.TIMESTAMP_HIGH) << 32 | application.read_register(
        Bootstrap.TIMESTAMP_LOW
    )


def read_clock(device: Session) -> Reading:
    primary, earliest_s = device.control(), time.monotonic()
    primary.write_register(*LATCH)
    latest_s = time.monotonic()
    return Reading(latched(primary), earliest_s, latest_s)


@check(92, "The latched value holds until the next latch, and advances at the stated frequency", is_timed=True)
def latch(device: Session) -> None:
    first = read_clock(device)
    device.watch.sleep(_INTERVAL_S)
    device.expect("the latched value a moment later", latched(device.primary), first.ticks)
    second, stated_hz = read_clock(device), device.profile.ticks_per_s
    ticks = second.ticks - first.ticks
    lowest_hz = (ticks - 1) / (second.latest_s - first.earliest_s) * (1 - _TOLERANCE)
    highest_hz = (ticks + 1) / (second.earliest_s - first.latest_s) * (1 + _TOLERANCE)
    observed = f"{ticks / (second.latest_s - first.latest_s):.4g} Hz"
    device.expect_that("the frequency", observed, f"{stated_hz:.4g} Hz", lowest_hz <= stated_hz <= highest_hz)


@check(93, "A reset restarts the counter from 0", disruption="resets the device's clock")
def reset(device: Session) -> None:
    if _is_disciplined(device):
        device.skip("the clock follows a PTP master")
    frequency_hz = device.profile.ticks_per_s
    device.watch.sleep(max(0.5 - read_clock(device).ticks / frequency_hz, 0))  # so that there is something to reset
    began_s = time.monotonic()
    device.primary.write_register(*_RESET)
    reading = read_clock(device)
    after_s, limit_s = reading.ticks / frequency_hz, (reading.latest_s - began_s) * (1 + _TOLERANCE) + 0.01
    device.expect_that("the counter after a reset", f"{after_s:.3f} s", f"at most {limit_s:.3f} s", after_s <= limit_s)


@check(94, "With IEEE 1588 the tick frequency is 1 GHz", _PTP)
def ptp_frequency(device: Session) -> None:
    if device.profile.ticks_per_s != SECOND_NS:  # some devices change it only when PTP is on
        if not (device.options.is_disruptive or device.read(Bootstrap.GVCP_CONFIGURATION) & GvcpConfiguration.PTP):
            device.skip("it must switch PTP on, which may set the clock, so it needs --disruptive")
        device.switch(Bootstrap.GVCP_CONFIGURATION, GvcpConfiguration.PTP, on=True)
    frequency_hz = device.read(Bootstrap.TICK_FREQUENCY_HIGH) << 32 | device.read(Bootstrap.TICK_FREQUENCY_LOW)
    device.expect("the tick frequency", frequency_hz, SECOND_NS)


@check(94, "A clock that follows a PTP master refuses a reset", _PTP, disruption="tries to reset the device's clock")
def disciplined_reset(device: Session) -> None:
    if not _is_disciplined(device):
        device.skip("the clock follows no PTP master; enable PTP beside one")
    device.expect_ack("a reset", device.control().writereg(_RESET), Status.WRITE_PROTECT)


def _is_disciplined(device: Session) -> bool:
    """Devices number the states in the register differently, so their features count too."""
    states = [device.features.get(name) for name in ("PtpStatus", "GevIEEE1588Status") if device.xml.description]
    return "Slave" in states or optional_register(device.primary, Bootstrap.PTP_STATUS) == PortState.SLAVE
