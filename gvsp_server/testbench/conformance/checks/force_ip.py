"""Changing the address. FORCEIP goes to the device by unicast, so no other can obey it, even with the same MAC."""

from contextlib import closing, suppress
from dataclasses import replace
from ipaddress import IPv4Address, IPv4Network

from gvsp_server.errors import UserError
from gvsp_server.gige.endpoint import ANY_HOST, Endpoint
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import Bootstrap
from gvsp_server.protocol.gvcp import Code, ForceIp
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.client.errors import ConnectionLostError
from gvsp_server.testbench.conformance.application import Application, Reply
from gvsp_server.testbench.conformance.declaration import Group
from gvsp_server.testbench.conformance.session import Session

check = Group("force-ip")

_SENDS = "sends FORCEIP"
_NO_ADDRESS = IPv4Address(ANY_HOST)
_SILENCE_S = 0.5
_MOVE_S, _RESTART_S = 10.0, 45.0


@check(6, "FORCEIP for another MAC address changes nothing and gets no acknowledge", disruption=_SENDS)
def other_mac(device: Session) -> None:
    home = _kept_address(device)
    other = f"{int(home.mac[:2], 16) ^ 0x2:02x}{home.mac[2:]}"
    _expect_ignored(device, replace(_with_other_gateway(device, home), mac=other), home)


@check(7, "FORCEIP is ignored while an application has control", disruption=_SENDS)
def under_control(device: Session) -> None:
    home = _kept_address(device)
    device.take_control()
    _expect_ignored(device, _with_other_gateway(device, home), home)


@check(8, "FORCEIP sets address, netmask and gateway, and is acknowledged from there", disruption="moves the device")
def move(device: Session) -> None:
    if (spare := device.options.spare_address) is None:
        device.skip("it needs a free address in the device's subnet as --spare-address")
    there, present = Endpoint(str(spare), device.address.port), _configuration(device, device.address)
    network = IPv4Network((present.address, int(present.netmask).bit_count()), strict=False)
    if spare not in network or spare in (device.host, present.address, present.gateway, network[0], network[-1]):
        device.skip(f"--spare-address {spare} is no free address in {network}")
    if _answers(device, there):
        device.skip(f"a device answers at --spare-address {spare}")
    netmask = network.supernet().netmask if network.prefixlen > 8 else network.netmask
    wanted = replace(_with_other_gateway(device, _kept_address(device, there)), address=spare, netmask=netmask)
    reply = _force(device, device.address, wanted, _MOVE_S)
    device.expect_ack("FORCEIP", reply, Status.SUCCESS, 0)
    device.expect("the acknowledge's sender", reply.source and reply.source.host, there.host)
    device.expect("address, netmask and gateway", _shown(_configuration(device, there)), _shown(wanted))


@check(9, "FORCEIP with 0.0.0.0 gets no acknowledge", disruption="restarts the device's IP configuration")
def restart(device: Session) -> None:
    home = _kept_address(device)
    reply = _force(device, device.address, ForceIp(home.mac, _NO_ADDRESS, _NO_ADDRESS, _NO_ADDRESS), 2 * _SILENCE_S)
    device.watch.wait_until(lambda: _answers(device, device.address), _RESTART_S)
    device.expect_none("acknowledges", [reply] if reply else [])


def _expect_ignored(device: Session, command: ForceIp, home: ForceIp) -> None:
    reply = _force(device, device.address, command, _SILENCE_S)
    device.expect_none("acknowledges", [reply] if reply else [])
    device.expect("address, netmask and gateway", _shown(_configuration(device, device.address)), _shown(home))


def _with_other_gateway(device: Session, home: ForceIp) -> ForceIp:
    """A change that shows, but leaves the device within reach."""
    if int(device.host) & int(home.netmask) != int(home.address) & int(home.netmask):
        device.skip("the device is behind a router, and another gateway would cut it off")
    return replace(home, gateway=_NO_ADDRESS if home.gateway == device.host else device.host)


def _kept_address(device: Session, elsewhere: Endpoint | None = None) -> ForceIp:
    home = _configuration(device, device.address)

    def bring_back() -> None:
        device.is_in_control = False
        place = elsewhere if elsewhere and _answers(device, elsewhere) else device.address
        if (present := _configuration(device, place)) != home and present.mac == home.mac:
            if place == device.address:
                device.primary.resign()
            _force(device, place, home, _MOVE_S)
            if (present := _configuration(device, device.address)) != home:
                raise UserError(f"they were {_shown(home)}, and are {_shown(present)}")

    device.address_journal.add("address, netmask and gateway", bring_back)
    return home


def _force(device: Session, place: Endpoint, command: ForceIp, wait_s: float) -> Reply:
    with closing(Application(place, device.watch, ANY_HOST)) as application:
        application.send(application.build(Code.FORCEIP, command.build()))
        return next(application.listen(wait_s), Reply())


def _answers(device: Session, place: Endpoint) -> bool:
    with suppress(OSError), closing(Application(place, device.watch)) as application:
        read = application.build(Code.READREG, gvcp.Words((Bootstrap.VERSION,)).build())
        return bool(application.exchange(read, transmissions=2))
    return False


def _configuration(device: Session, place: Endpoint) -> ForceIp:
    with closing(Application(place, device.watch)) as application:
        if not (reply := application.ask(Code.DISCOVERY)):
            raise ConnectionLostError(f"no answer from {place}")
    ack = gvcp.DiscoveryAck.parse(reply.payload)
    return ForceIp(ack.mac, ack.address, ack.netmask, ack.gateway)


def _shown(configuration: ForceIp) -> str:
    return f"{configuration.address}, {configuration.netmask}, {configuration.gateway}"
