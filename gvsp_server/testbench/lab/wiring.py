"""The lab's switch and cables."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from ipaddress import IPv4Address, IPv4Interface
from pathlib import Path

from pyroute2 import IPRoute, NetlinkError

from gvsp_server.errors import UserError
from gvsp_server.testbench.lab.namespaces import Namespace, PrivateNetwork

HOST = IPv4Interface("10.77.0.1/24")
HOST_INTERFACE = "lab0"
CAMERA_INTERFACE = "eth0"
MTU = 9000
_LINK_TIMEOUT_S = 60.0
_HOST_MAC = "02:00:0a:4d:00:01"
"""Without one of its own, a bridge takes the address of whichever port has the lowest."""


class Switch:
    """A bridge, which is also the interface of the private network itself."""

    def __init__(self, network: PrivateNetwork) -> None:
        self._network = network
        with _explained(), ExitStack() as stack:
            self._routes = stack.enter_context(IPRoute())
            self._routes.link("add", ifname=HOST_INTERFACE, kind="bridge", address=_HOST_MAC, br_mcast_snooping=0)
            self._bridge = _index(self._routes, HOST_INTERFACE)
            stack.callback(self._routes.link, "del", index=self._bridge)
            _configure(self._routes, self._bridge, HOST.ip)
            with suppress(OSError):  # with br_netfilter loaded, each packet would take a detour through the firewall
                Path("/proc/sys/net/bridge/bridge-nf-call-iptables").write_text("0")
            self._resources = stack.pop_all()

    def plug_in(self, address: IPv4Address, mac: str) -> Namespace:
        """Makes a host behind a cable of its own."""
        host = self._resources.enter_context(closing(self._network.new_host()))
        port = f"cable{address.packed[-1]}"
        # With one segment at a time, the kernel splits the camera's batches before they enter the cable.
        far_end = {
            "ifname": CAMERA_INTERFACE,
            "net_ns_fd": host.descriptor,
            "address": mac,
            "mtu": MTU,
            "gso_max_segs": 1,
        }
        with _explained():
            self._routes.link("add", ifname=port, kind="veth", mtu=MTU, peer=far_end)
            index = _index(self._routes, port)
            self._resources.callback(self._routes.link, "del", index=index)
            self._routes.link("set", index=index, master=self._bridge, state="up")
            with host.entered(), IPRoute() as routes:
                _configure(routes, _index(routes, CAMERA_INTERFACE), address)
        return host

    def wait_until_forwarding(self) -> None:
        """The kernel takes up to a second to notice that a new link has a carrier."""
        deadline_s = time.monotonic() + _LINK_TIMEOUT_S
        while not self.is_forwarding():
            if time.monotonic() > deadline_s:
                raise UserError("the lab's links did not come up; see `dmesg`")
            time.sleep(0.02)

    def is_forwarding(self) -> bool:
        links = [link for link in self._routes.get_links() if self._bridge in (link["index"], link.get("master"))]
        return all(link.get("operstate") == "UP" for link in links)

    def close(self) -> None:
        self._resources.close()


def _index(routes: IPRoute, name: str) -> int:
    return int(routes.link_lookup(ifname=name)[0])


def _configure(routes: IPRoute, index: int, address: IPv4Address) -> None:
    network = HOST.network
    routes.link("set", index=index, mtu=MTU, state="up")
    routes.addr("add", index=index, address=str(address), prefixlen=network.prefixlen, broadcast=str(network[-1]))
    routes.route("add", dst="0.0.0.0/0", oif=index, scope="link")  # without one, unbound sockets cannot broadcast


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except NetlinkError as error:
        raise UserError(
            f"cannot wire the lab: {error.args[-1]}; it needs the kernel modules bridge and veth"
        ) from error
