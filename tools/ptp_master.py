"""linuxptp's ptp4l as a master that serves the host's time and cannot change it, for tests and benchmarks."""

import subprocess
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from ctypes import c_uint64
from dataclasses import dataclass
from pathlib import Path
from socket import if_nametoindex
from tempfile import TemporaryDirectory

from pyroute2 import IPRoute

from gvsp_server.protocol.bootstrap import Bootstrap, TimestampControl
from gvsp_server.testbench.lab import processes
from gvsp_server.testbench.lab.namespaces import PrivateNetwork
from gvsp_server.testbench.lab.wiring import HOST, HOST_INTERFACE
from tools.aravis import AravisCamera, checked

FAST = {"logAnnounceInterval": -2, "logSyncInterval": -4, "logMinDelayReqInterval": -4}
_WITHOUT_CAP_SYS_TIME = ("setpriv", "--bounding-set=-sys_time", "--inh-caps=-sys_time")
_HARMLESS = {"free_running": 1, "time_stamping": "software", "masterOnly": 1}


@contextmanager
def ptp4l(interface: str, settings: Mapping[str, object]) -> Iterator["subprocess.Popen[bytes]"]:
    """In the calling thread's network, which must be a private one."""
    with TemporaryDirectory() as folder:
        options = {**settings, **_HARMLESS, "uds_address": Path(folder, "ptp4l")}
        arguments = [f"--{name}={value}" for name, value in options.items()]
        process = processes.start([*_WITHOUT_CAP_SYS_TIME, "ptp4l", "-i", interface, "-q", "-m", "-l", "4", *arguments])
        try:
            yield process
        finally:
            processes.stop([process])


@contextmanager
def lab_master(
    network: PrivateNetwork, settings: Mapping[str, object], number: int = 1
) -> Iterator["subprocess.Popen[bytes]"]:
    """On a host of its own in the open lab, since a bridge cannot stamp what it sends. Its MAC ends in `number`."""
    cable = f"master{number}"
    with ExitStack() as stack:
        host, here = stack.enter_context(closing(network.new_host())), stack.enter_context(IPRoute())
        far_end = {"ifname": "eth0", "address": f"02:00:00:00:00:{number:02x}", "net_ns_fd": host.descriptor}
        here.link("add", ifname=cable, kind="veth", peer=far_end)
        stack.callback(here.link, "del", index=if_nametoindex(cable))
        here.link("set", index=if_nametoindex(cable), master=if_nametoindex(HOST_INTERFACE), state="up")
        with host.entered(), IPRoute() as there:
            index, address = if_nametoindex("eth0"), HOST.network[-1 - number]
            there.addr("add", index=index, address=str(address), prefixlen=HOST.network.prefixlen)
            there.link("set", index=index, state="up")
            process = stack.enter_context(ptp4l("eth0", settings))
        yield process


@dataclass(frozen=True)
class Comparison:
    """The device's clock minus the host's lies between these two, whatever the device believes."""

    least_ns: int
    most_ns: int

    @property
    def offset_ns(self) -> int:
        return (self.least_ns + self.most_ns) // 2

    @property
    def bound_ns(self) -> int:
        return max(-self.least_ns, self.most_ns)


def compare_with_host(camera: AravisCamera, latches: int) -> Comparison:
    """Each latch happens after its command is sent and before it is acknowledged. The tightest limits count."""
    limits = []
    for _ in range(latches):
        before_ns = time.time_ns()
        write_register(camera, Bootstrap.TIMESTAMP_CONTROL, TimestampControl.LATCH)
        after_ns = time.time_ns()
        latched_ns = int(camera.get("TimestampLatchValue"))
        limits.append((latched_ns - after_ns, latched_ns - before_ns))
    return Comparison(max(least for least, _ in limits), min(most for _, most in limits))


def write_register(camera: AravisCamera, address: int, value: int) -> None:
    checked("arv_device_write_register", None, camera.device, c_uint64(address), int(value))
