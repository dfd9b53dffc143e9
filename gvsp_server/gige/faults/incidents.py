"""What the faults that happen once do to a device."""

from gvsp_server.gige.clock import LATEST_START_NS, TICKS_PER_SECOND
from gvsp_server.gige.device import Device
from gvsp_server.gige.faults.injector import Incident, Injector
from gvsp_server.gige.stream_settings import StreamSettings

REBOOT_S = 2.0
"""Long enough for a client that polls to see the device gone."""


def perform(device: Device, injector: Injector, incident: Incident, seconds: float) -> None:
    match incident:
        case Incident.LOSE_CONTROL:
            injector.count(control_losses=device.control.revoke())
        case Incident.UNPLUG:
            injector.count(unplugs=1)
            injector.unplug(seconds)
        case Incident.CLOCK_JUMP:
            injector.count(clock_jumps=1)
            device.clock.set(min(max(device.clock.now_ns() + round(seconds * TICKS_PER_SECOND), 0), LATEST_START_NS))
        case Incident.REBOOT if injector.reboot:
            injector.reboot()
            injector.count(reboots=1)
        case Incident.REBOOT:
            injector.count(reboots=1)
            injector.unplug(REBOOT_S)
            device.control.revoke()
            device.acquisition.stop()  # an unconditional stream too
            device.stream.configure(StreamSettings())
