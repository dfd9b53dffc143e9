"""Finding a device. A broadcast leaves on the device's interface alone, and other devices' answers are ignored."""

from ipaddress import IPv4Address

from gvsp_server.gige.endpoint import ANY_HOST
from gvsp_server.gige.identity import TEXT_FIELDS, USER_NAME_BYTES
from gvsp_server.gige.interface import Interface, host_interfaces
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import Bootstrap, Privilege
from gvsp_server.protocol.gvcp import Code, Flag
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.conformance.application import Application, Reply
from gvsp_server.testbench.conformance.declaration import Group
from gvsp_server.testbench.conformance.findings import hexadecimal
from gvsp_server.testbench.conformance.session import Session, register_name

check = Group("discovery")

ACK_BYTES = gvcp.DiscoveryAck.LAYOUT.sizeof()
_WORDS = [address for address in Bootstrap if address < Bootstrap.VENDOR]
_TEXTS = dict([*TEXT_FIELDS.values(), (Bootstrap.USER_NAME, USER_NAME_BYTES)])
_ROUNDS, _ROUND_S = 3, 0.6


@check(1, "A broadcast DISCOVERY is acknowledged with 248 bytes")
def broadcast(device: Session) -> None:
    reply = _broadcast(device, device.secondary(ANY_HOST), Flag.MAY_BROADCAST)
    device.expect_ack("the broadcast", reply, Status.SUCCESS, ACK_BYTES)
    device.expect("the acknowledge's code", hexadecimal(reply.header.code), hexadecimal(Code.DISCOVERY + 1))


@check(2, "A unicast DISCOVERY gets a unicast acknowledge")
def unicast(device: Session) -> None:
    reply = device.primary.ask(Code.DISCOVERY)  # its socket is bound to one address, and so hears no broadcast
    device.expect_ack("DISCOVERY, heard at this host's own address", reply, Status.SUCCESS, ACK_BYTES)


@check(3, "The acknowledge to a host in the device's subnet is not broadcast")
def no_needless_broadcast(device: Session) -> None:
    if not _broadcast(device, device.secondary(ANY_HOST), Flag.MAY_BROADCAST):
        device.skip("the device answers no broadcast; see discovery.broadcast")
    for flag, subject in ((0, "without flag 0x10"), (Flag.MAY_BROADCAST, "with flag 0x10")):
        reply = _broadcast(device, device.secondary(), flag)
        device.expect_ack(f"a broadcast {subject}, heard at this host's own address", reply, Status.SUCCESS)


@check(4, "The acknowledge is a copy of the bootstrap registers, with zeros in the gaps")
def fields(device: Session) -> None:
    ack = answer(device)
    gaps = bytearray(ack)
    for address in _WORDS:
        device.expect_register("against the acknowledge", address, int.from_bytes(ack[address : address + 4]))
        gaps[address : address + 4] = bytes(4)
    for address, size in _TEXTS.items():
        reply = device.primary.readmem(address, size)
        text = reply.payload[4:] if reply.is_success else b""  # an optional text that is absent
        field = ack[address : address + size]
        device.expect(register_name(address), repr(field.partition(b"\0")[0]), repr(text.partition(b"\0")[0]))
        gaps[address : address + size] = bytes(size)
    device.expect_none("bytes in the gaps that are not zero", [hexadecimal(at) for at, byte in enumerate(gaps) if byte])


@check(5, "DISCOVERY is answered under another application's exclusive access")
def under_exclusive_access(device: Session) -> None:
    device.take_control(Privilege.EXCLUSIVE)
    device.expect_ack("a secondary's DISCOVERY", device.secondary().ask(Code.DISCOVERY), Status.SUCCESS, ACK_BYTES)


def answer(device: Session) -> bytes:
    """The acknowledge's payload."""
    reply = device.primary.ask(Code.DISCOVERY)
    if not reply.is_success or len(reply.payload) < ACK_BYTES:
        device.skip("the device gives no whole answer to DISCOVERY; see discovery.unicast")
    return reply.payload[:ACK_BYTES]


def _broadcast(device: Session, application: Application, flag: int) -> Reply:
    interface = _shared_interface(device)
    for _ in range(_ROUNDS):
        application.broadcast(interface, application.build(Code.DISCOVERY, flags=Flag.ACK_WANTED | flag))
        for reply in application.listen(_ROUND_S):
            if reply.source and reply.source.host == device.address.host:
                return reply
    return Reply()


def _shared_interface(device: Session) -> Interface:
    if device.address.port != gvcp.PORT:
        device.skip(f"broadcasts go to port {gvcp.PORT}, and the device is at another")
    ours = [interface for interface in host_interfaces() if interface.address.ip == device.host]
    if not ours or IPv4Address(device.address.host) not in ours[0].address.network:
        device.skip("the device is behind a router, where no broadcast reaches it")
    return ours[0]
