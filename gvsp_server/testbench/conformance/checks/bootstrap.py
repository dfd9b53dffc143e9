"""The registers that the standard places."""

from typing import NamedTuple

from gvsp_server.gige.identity import TEXT_FIELDS, USER_NAME_BYTES
from gvsp_server.protocol.bootstrap import STREAM_CHANNEL_BYTES, URL_BYTES, Bootstrap, GvcpCapability
from gvsp_server.protocol.layout import encode_text
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.conformance.application import Application
from gvsp_server.testbench.conformance.checks import discovery
from gvsp_server.testbench.conformance.checks.access import MAX_STREAM_CHANNELS
from gvsp_server.testbench.conformance.declaration import Group, capable
from gvsp_server.testbench.conformance.findings import hexadecimal
from gvsp_server.testbench.conformance.session import Session, register_name

check = Group("bootstrap")

_ANY = 0xFFFF_FFFF


class _Mandatory(NamedTuple):
    address: Bootstrap
    defined_bits: int = _ANY
    since: tuple[int, int] = (0, 0)
    is_extended_later: bool = False
    """Whether versions after 2.0 give more bits a meaning."""


_MANDATORY = (
    _Mandatory(Bootstrap.VERSION),
    _Mandatory(Bootstrap.DEVICE_MODE, 0xF300_00FF),
    _Mandatory(Bootstrap.MAC_HIGH, 0xFFFF),
    _Mandatory(Bootstrap.MAC_LOW),
    _Mandatory(Bootstrap.IP_CAPABILITY, 0xC000_0007),
    _Mandatory(Bootstrap.IP_CONFIGURATION, 0xC000_0007),
    _Mandatory(Bootstrap.CURRENT_IP),
    _Mandatory(Bootstrap.CURRENT_NETMASK),
    _Mandatory(Bootstrap.CURRENT_GATEWAY),
    _Mandatory(Bootstrap.INTERFACE_COUNT, 0x7),
    _Mandatory(Bootstrap.MESSAGE_CHANNEL_COUNT, 0x1),
    _Mandatory(Bootstrap.STREAM_CHANNEL_COUNT, 0x3FF),
    _Mandatory(Bootstrap.ACTIVE_LINKS, 0xF, (2, 0)),
    _Mandatory(Bootstrap.GVSP_CAPABILITY, 0xC000_0000, (2, 0), is_extended_later=True),
    _Mandatory(Bootstrap.MESSAGE_CAPABILITY, 0x8000_0000, (2, 0), is_extended_later=True),
    _Mandatory(Bootstrap.GVCP_CAPABILITY, sum(GvcpCapability), is_extended_later=True),
    _Mandatory(Bootstrap.HEARTBEAT_TIMEOUT),
    _Mandatory(Bootstrap.PENDING_TIMEOUT, since=(2, 0)),
    _Mandatory(Bootstrap.LINK_CAPABILITY, 0xF, (2, 0)),
    _Mandatory(Bootstrap.LINK_CONFIGURATION, 0x3, (2, 0)),
    _Mandatory(Bootstrap.PRIVILEGE, 0xFFFF_0007),
)
_MANDATORY_FOR_A_STREAM = (
    _Mandatory(Bootstrap.STREAM_PORT, 0x800F_FFFF),
    _Mandatory(Bootstrap.STREAM_PACKET_SIZE, 0xE000_FFFF),
    _Mandatory(Bootstrap.STREAM_PACKET_DELAY),
    _Mandatory(Bootstrap.STREAM_DESTINATION),
)
_OPTIONAL_TEXTS = {Bootstrap.SERIAL: TEXT_FIELDS["serial"][1], Bootstrap.USER_NAME: USER_NAME_BYTES}
_TEXTS = (
    dict(TEXT_FIELDS.values()) | _OPTIONAL_TEXTS | {Bootstrap.FIRST_URL: URL_BYTES, Bootstrap.SECOND_URL: URL_BYTES}
)
_FURTHER_INTERFACES = (0x0680, 0x0700, 0x0780)
_BIG_ENDIAN, _UTF_8, _ASCII = 0x8000_0000, 1, 2


@check(34, "Every mandatory register can be read, and its reserved bits are zero")
def mandatory(device: Session) -> None:
    version, faults = device.profile.version, []
    for register in _MANDATORY + _MANDATORY_FOR_A_STREAM * bool(device.profile.stream_channel_count):
        if version >= register.since:
            reply = device.primary.readreg(register.address)
            defined = _ANY if register.is_extended_later and version > (2, 0) else register.defined_bits
            if not reply.is_success:
                faults.append(f"{register_name(register.address)} gets {reply}")
            elif reserved := int.from_bytes(reply.payload[:4]) & ~defined:
                faults.append(f"{register_name(register.address)} has {hexadecimal(reserved)}")
    for address in (address for address in _TEXTS if address not in _OPTIONAL_TEXTS):
        if not (reply := device.primary.readmem(address, _TEXTS[address])).is_success:
            faults.append(f"{register_name(address)} gets {reply}")
    device.expect_none("registers that are refused, or have reserved bits set", faults)


@check(35, "The version is 2.x, and the device mode says big-endian and UTF-8 or ASCII")
def version(device: Session) -> None:
    (major, minor), mode = device.profile.version, device.read(Bootstrap.DEVICE_MODE)
    device.expect_that("the version", f"{major}.{minor}", "2.x", major in (1, 2, 3))
    if major >= 2:
        device.expect_that("the device mode", hexadecimal(mode), "0x80000000 set", mode & _BIG_ENDIAN)
        device.expect_that("the character set", mode & 0xFF, "1 or 2", mode & 0xFF in (_UTF_8, _ASCII))
    device.advise("the version, to which the other checks adapt", f"{major}.{minor}", "2.x", major == 2)


@check(36, "The registers of absent stream channels and interfaces get INVALID_ADDRESS")
def absent_registers(device: Session) -> None:
    channels, interfaces = device.profile.stream_channel_count, max(device.read(Bootstrap.INTERFACE_COUNT), 1)
    absent = {f"interface {n}": at for n, at in enumerate(_FURTHER_INTERFACES, 1) if n >= interfaces}
    if channels < MAX_STREAM_CHANNELS:
        absent[f"stream channel {channels}"] = Bootstrap.STREAM_PORT + channels * STREAM_CHANNEL_BYTES
    for name, address in absent.items():
        reply = device.primary.readreg(address)
        device.expect_ack(f"READREG at {hexadecimal(address)}, of {name}", reply, Status.INVALID_ADDRESS)


@check(37, "Strings end in NUL, or their text fills the field")
def strings(device: Session) -> None:
    encoding = "ascii" if device.read(Bootstrap.DEVICE_MODE) & 0xFF == _ASCII else "utf-8"
    for address, size in _TEXTS.items():
        if (reply := device.primary.readmem(address, size)).is_success:
            data = reply.payload[4:].partition(b"\0")[0]
            text = data.decode(encoding, errors="surrogateescape")
            expected = f"printable {encoding.upper()} up to a NUL or the field's end"
            device.expect_that(register_name(address), repr(data), expected, "".join(text.split()).isprintable())


@check(38, "A user-defined name reads back, and shows in discovery", capable(GvcpCapability.USER_NAME))
def user_name(device: Session) -> None:
    primary, address, name = device.control(), Bootstrap.USER_NAME, encode_text("being checked", USER_NAME_BYTES)
    device.journal.keep(
        register_name(address),
        lambda: primary.read_memory(address, USER_NAME_BYTES).partition(b"\0")[0],
        lambda before: _write_name(device, primary, before.ljust(USER_NAME_BYTES, b"\0")),
    )
    _write_name(device, primary, name)
    device.expect("the name read back", repr(primary.read_memory(address, USER_NAME_BYTES)), repr(name))
    device.expect("the name in the discovery acknowledge", repr(discovery.answer(device)[address:]), repr(name))


def _write_name(device: Session, primary: Application, name: bytes) -> None:
    if device.profile.capabilities & GvcpCapability.WRITEMEM:
        primary.write_memory(Bootstrap.USER_NAME, name)
        return
    for offset in range(0, len(name), 4):
        primary.write_register(Bootstrap.USER_NAME + offset, int.from_bytes(name[offset : offset + 4]))
