import socket
import subprocess
from contextlib import closing, suppress

import pytest

from gvsp_server.testbench.client import Camera
from tests.sensor.system.test_mdns import A, ask
from tests.waiting import wait_until

ADDRESS, WATCH = "10.77.0.2", "the network interface"
DISCOVERY = bytes.fromhex("4201 0002 0000 0001")


class Cable:
    """A veth pair between the test's network and the device's host."""

    def __init__(self, host):
        self.host = host

    def there(self, command):
        with self.host.entered():
            here(command)

    def lay(self):
        here(
            f"link add cable type veth peer name eth0 netns /proc/self/fd/{self.host.descriptor}", self.host.descriptor
        )
        here("address add 10.77.0.1/24 dev cable")
        self.switch_on_this_end()
        self.there(f"address add {ADDRESS}/24 dev eth0")
        self.there("link set eth0 up")

    def switch_on_this_end(self):
        here("link set cable up")
        here("route add default dev cable")


def here(command, *descriptors):
    subprocess.run(["ip", *command.split()], check=True, pass_fds=descriptors)


@pytest.fixture
def cable(private_network, tool):
    tool("ip")
    with closing(private_network.new_host()) as host:
        (cable := Cable(host)).lay()
        with host.entered():
            wait_until(lambda: b"state UP" in subprocess.check_output(["ip", "link", "show", "eth0"]))
        yield cable
        here("link delete cable")


def is_discovered():
    with socket.socket(type=socket.SOCK_DGRAM) as udp, suppress(OSError):
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        udp.settimeout(0.1)
        udp.sendto(DISCOVERY, ("10.77.0.255", 3956))
        return udp.recvfrom(1000)[1][0] == ADDRESS


def gives_images():
    with Camera.open(ADDRESS) as camera, camera.stream(packet_size=1500) as stream:
        return next(iter(stream)).width == 160


def test_each_loss_of_the_interface_is_one_line_and_the_device_comes_back(cable, switch_on, caplog):
    with cable.host.entered():
        device = switch_on(address=ADDRESS)
    health = device.system.sensor.device.interface_health
    address = f"{ADDRESS}/24 dev eth0"
    mishaps = {
        "has lost its link": (lambda: here("link set cable down"), cable.switch_on_this_end),
        "is down": (lambda: cable.there("link set eth0 down"), lambda: cable.there("link set eth0 up")),
        f"has lost the address {ADDRESS}": (
            lambda: cable.there(f"address delete {address}"),
            lambda: cable.there(f"address add {address}"),
        ),
        "is gone": (lambda: cable.there("link delete eth0"), cable.lay),
    }
    for cause, (happen, mend) in mishaps.items():
        happen()
        wait_until(lambda cause=cause: f"eth0 {cause};" in health.last_error)
        mend()
        wait_until(lambda: not health.is_failing)
        wait_until(is_discovered)
        assert gives_images()
        assert caplog.messages.count(f"the interface eth0 {cause}; the camera answers again when it is back") == 1
    assert ("rc-visard-02900001.local.", ADDRESS) in ask("rc-visard-02900001.local", A)
    assert not device.part(WATCH)["is_failing"]
    assert not any(record.exc_info for record in caplog.records if record.name.startswith("gvsp_server"))


def test_a_reboot_without_the_interface_waits_for_it_and_keeps_what_is_saved(cable, switch_on, caplog):
    with cable.host.entered():
        device = switch_on(address=ADDRESS)
    device.put("/v1/nodes/rc_camera/parameters?fps=7")
    device.call("rc_camera", "save_parameters")
    cable.there("link delete eth0")
    device.system.reboot()
    wait_until(lambda: "the interface eth0 is gone; the reboot ends when it is back" in caplog.messages)
    cable.lay()
    wait_until(lambda: device.system.sensor.is_ready and is_discovered())
    assert gives_images()
    assert device.system.sensor.camera.fps == 7
