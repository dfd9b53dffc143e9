"""How closely cameras in the lab follow ptp4l, and how closely together they act on a scheduled action.

The master serves the host's time, so that is the truth. It is compared with the device's clock, not with what
the slave believes.
"""

import argparse
import socket
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from statistics import median_low, quantiles

from gvsp_server.gige.clock import Clock
from gvsp_server.gige.interface import find_interface
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import Bootstrap, TimestampControl
from gvsp_server.protocol.status import Status, status_name
from gvsp_server.testbench.lab.namespaces import PrivateNetwork
from gvsp_server.testbench.lab.wiring import CAMERA_INTERFACE, HOST, Switch
from tools.aravis import AravisCamera
from tools.ptp_master import FAST, compare_with_host, lab_master, write_register

_OFFSET_TARGET_US, _ACTION_TARGET_US = 100, 1000
_START_OFFSET_S = 5
_LATCHES = 50
_PAUSE_S = 0.25
_TIMEOUT_S = 60
_KEYS = {"ActionDeviceKey": 0x1588, "ActionGroupKey": 1, "ActionGroupMask": 1}
_NOTICE_NS = 200_000_000


def report(what: str, values_ns: Sequence[int], target_us: int | None = None) -> None:
    values_us = [abs(value_ns) / 1000 for value_ns in values_ns]
    cuts = quantiles(values_us, n=20, method="inclusive")
    verdict = f"{'under' if cuts[18] < target_us else 'MISSES'} {target_us}" if target_us else ""
    print(f"{what:50} {len(values_us):7} {cuts[9]:7.1f} {cuts[18]:7.1f} {max(values_us):7.1f}  {verdict}")


def synchronise(cameras: Sequence[AravisCamera]) -> None:
    started_s = time.monotonic()
    for camera in cameras:
        camera.set("PtpEnable", True)
    while any(camera.get("PtpStatus") != "Slave" for camera in cameras):
        if time.monotonic() - started_s > _TIMEOUT_S:
            raise SystemExit(f"a camera is not yet a slave after {_TIMEOUT_S} s; see what ptp4l printed above")
        time.sleep(0.1)
    print(f"Slave {time.monotonic() - started_s:.1f} s after ptp4l's start.")


@contextmanager
def camera_in_this_process(network: PrivateNetwork, source: str) -> Iterator[tuple[str, Clock]]:
    """From outside, a clock can be read no more exactly than a command's round trip, which exceeds the target."""
    import cv2

    from gvsp_server.sensor.models import MODELS
    from gvsp_server.sensor.sensor import Hardware, Sensor, head_of, identity_of
    from gvsp_server.sources.spec import open_source

    cv2.setNumThreads(1)  # both as in `serve`
    sys.setswitchinterval(0.0005)
    model, address = MODELS["160m"], HOST.ip + 1
    identity = identity_of(model)
    with ExitStack() as stack:
        switch = stack.enter_context(closing(Switch(network)))
        images = stack.enter_context(closing(open_source(source, head_of(model))))
        with switch.plug_in(address, identity.mac).entered():
            sensor = Sensor(
                Hardware(model, images, identity, find_interface(CAMERA_INTERFACE), clock_offset_s=_START_OFFSET_S)
            )
            stack.enter_context(sensor)
        sensor.wait_until_ready()
        while not switch.is_forwarding():
            time.sleep(0.02)
        yield str(address), sensor.device.clock


def true_offset_ns(clock: Clock) -> int:
    """The median sheds the readings that were interrupted."""
    readings = [(time.monotonic_ns(), time.time_ns()) for _ in range(9)]
    return median_low(clock.at(monotonic_ns) - host_ns for monotonic_ns, host_ns in readings)


def sample_offsets(camera: AravisCamera, clock: Clock, seconds: float, *, is_streaming: bool) -> None:
    true_ns, comparisons, own_ns, images = [], [], [], 0
    end_s = time.monotonic() + seconds
    while time.monotonic() < end_s:
        true_ns.append(true_offset_ns(clock))
        comparisons.append(compare_with_host(camera, _LATCHES))
        own_ns.append(int(camera.get("PtpOffsetFromMaster")))
        resume_s = time.monotonic() + _PAUSE_S
        while is_streaming and time.monotonic() < resume_s:
            images += camera.receive(with_data=False) is not None
        time.sleep(max(resume_s - time.monotonic(), 0))
    load = f"{images / seconds:.0f} images/s"
    report(f"{load}: true offset", true_ns, _OFFSET_TARGET_US)
    report(f"{load}: by TimestampLatch", [each.offset_ns for each in comparisons])
    report(f"{load}: uncertainty of that", [each.most_ns - each.offset_ns for each in comparisons])
    report(f"{load}: by PtpOffsetFromMaster", own_ns)


def measure_offsets(network: PrivateNetwork, master: Mapping[str, object], source: str, seconds: float) -> None:
    with (
        camera_in_this_process(network, source) as (address, clock),
        AravisCamera(address) as camera,
        lab_master(network, master),
    ):
        synchronise([camera])
        sample_offsets(camera, clock, seconds, is_streaming=False)
        camera.set("ComponentSelector", "Disparity")
        camera.set("ComponentEnable", True)
        camera.start()
        sample_offsets(camera, clock, seconds, is_streaming=True)


def schedule_action(request_id: int, due_ns: int, camera_count: int) -> None:
    action = gvcp.ScheduledAction(_KEYS["ActionDeviceKey"], _KEYS["ActionGroupKey"], _KEYS["ActionGroupMask"], due_ns)
    command = gvcp.build_command(
        gvcp.Code.ACTION, request_id, action.build(), gvcp.Flag.SCHEDULED | gvcp.Flag.ACK_WANTED
    )
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        sender.settimeout(_TIMEOUT_S)
        sender.sendto(command, (str(HOST.network.broadcast_address), gvcp.PORT))
        for _ in range(camera_count):
            if (status := gvcp.AckHeader.parse(sender.recv(64)).status) != Status.SUCCESS:
                raise SystemExit(f"a camera answered action {request_id} with {status_name(status)}")


def measure_actions(network: PrivateNetwork, master: Mapping[str, object], source: str, count: int) -> None:
    """One camera starts some seconds ahead, and the other in 1970."""
    from gvsp_server.testbench.lab.cameras import open_lab

    with ExitStack() as stack:
        lab = stack.enter_context(open_lab(network, [f"--clock-offset={_START_OFFSET_S}", "--source", source], count=2))
        cameras = [stack.enter_context(AravisCamera(camera.address)) for camera in lab.cameras]
        write_register(cameras[1], Bootstrap.TIMESTAMP_CONTROL, TimestampControl.RESET)
        for camera in cameras:
            for name, value in {**_KEYS, "TriggerSource": "Action0", "TriggerMode": "On"}.items():
                camera.set(name, value)
            camera.start()
        # Only now: while Aravis opens its packet socket, it can take a PTP message for the start of the stream.
        stack.enter_context(lab_master(network, master))
        synchronise(cameras)
        apart_ns, late_ns = [], []
        for request_id in range(1, count + 1):
            due_ns = time.time_ns() + _NOTICE_NS
            schedule_action(request_id, due_ns, len(cameras))
            first, second = (camera.receive(with_data=False) for camera in cameras)
            if first and second:
                apart_ns.append(first.timestamp_ns - second.timestamp_ns)
                late_ns.append(time.time_ns() - due_ns)  # seconds, if a camera had not followed the master
    report("action: between the two cameras' stamps", apart_ns, _ACTION_TARGET_US)
    report("action: from the scheduled time to both images", late_ns)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="idle, and again while streaming; 0 skips both")
    parser.add_argument("--actions", type=int, default=200, help="0 skips them")
    parser.add_argument("--source", default="room", help="as for `serve`")
    parser.add_argument("--fast", action="store_true", help="16 Syncs a second instead of the default profile's one")
    arguments = parser.parse_args()
    network, master = PrivateNetwork(), FAST if arguments.fast else {}
    print(f"{'microseconds':50} samples  median    95 %     max")
    if arguments.seconds:
        measure_offsets(network, master, arguments.source, arguments.seconds)
    if arguments.actions:
        measure_actions(network, master, arguments.source, arguments.actions)


if __name__ == "__main__":
    main()
