"""The features that are views of bootstrap registers, and so the same for every device."""

from typing import Any

from genicam_xml.categories import Category
from genicam_xml.features import (
    Access,
    Boolean,
    Command,
    Entry,
    Enumeration,
    Feature,
    Integer,
    Location,
    Node,
    Representation,
    String,
    Visibility,
    numbered,
)
from gvsp_server.gige.identity import TEXT_FIELDS, USER_NAME_BYTES
from gvsp_server.gige.privilege import MIN_HEARTBEAT_MS
from gvsp_server.gige.stream_settings import MAX_PACKET_DELAY_NS, MAX_PACKET_SIZE, MIN_PACKET_SIZE, PACKET_SIZE_STEP
from gvsp_server.protocol.bootstrap import (
    LOW_16_BITS,
    URL_BYTES,
    GvcpConfiguration,
    GvspConfiguration,
    IpConfiguration,
    PacketSizeFlag,
    Privilege,
    TimestampControl,
)
from gvsp_server.protocol.bootstrap import Bootstrap as At

RO, RW, WO = Access.READ, Access.READ_WRITE, Access.WRITE
_HIGH_16_BITS = 0xFFFF_0000
_IPV4 = Representation.IPV4


def _device(kind: type[Feature], name: str, doc: str, location: Location, **details: Any) -> Feature:
    return kind(name=name, doc=doc, category=Category.DEVICE, location=location, is_setting=False, **details)


def _text(name: str, doc: str, field: str) -> Feature:
    address, size = TEXT_FIELDS[field]
    return _device(String, name, doc, Location(address, RO), size=size)


def _transport(kind: type[Feature], name: str, doc: str, location: Location, **details: Any) -> Feature:
    details.setdefault("visibility", Visibility.EXPERT)
    details.setdefault("is_setting", False)
    return kind(name=name, doc=doc, category=Category.TRANSPORT_LAYER, location=location, **details)


# fmt: off
_DEVICE = (
    _text("DeviceVendorName", "Who made the device.", "vendor"),
    _text("DeviceModelName", "The model of the device.", "model"),
    _text("DeviceVersion", "The version of the device.", "version"),
    _text("DeviceFirmwareVersion", "The version of the firmware.", "version"),
    _text("DeviceManufacturerInfo", "More about the device, from its maker.", "vendor_info"),
    _text("DeviceSerialNumber", "The serial number.", "serial"),
    _text("DeviceID", "The serial number, under its older name.", "serial"),
    _device(String, "DeviceUserID", "A name of your choice, which discovery shows.",
            Location(At.USER_NAME, RW), size=USER_NAME_BYTES),
    _device(Integer, "DeviceStreamChannelCount", "How many stream channels there are.",
            Location(At.STREAM_CHANNEL_COUNT, RO), visibility=Visibility.EXPERT),
    _device(Command, "TimestampLatch", "Copies the clock into TimestampLatchValue.",
            Location(At.TIMESTAMP_CONTROL, WO), value=TimestampControl.LATCH.value),
    _device(Command, "TimestampReset", "Sets the clock to zero.",
            Location(At.TIMESTAMP_CONTROL, WO), value=TimestampControl.RESET.value),
    _device(Integer, "TimestampLatchValue", "The clock at the last TimestampLatch.",
            Location(At.TIMESTAMP_HIGH, RO), size=8, unit="ns", changes_with=("TimestampLatch",)),
)

_NETWORK = (
    _transport(Integer, "GevVersionMajor", "The major version of GigE Vision.",
               Location(At.VERSION, RO, _HIGH_16_BITS)),
    _transport(Integer, "GevVersionMinor", "The minor version of GigE Vision.", Location(At.VERSION, RO, LOW_16_BITS)),
    _transport(Integer, "GevNumberOfInterfaces", "How many network interfaces there are.",
               Location(At.INTERFACE_COUNT, RO)),
    _transport(Integer, "GevMACAddress", "The MAC address.",
               Location(At.MAC_HIGH, RO), size=8, representation=Representation.MAC),
    _transport(Integer, "GevCurrentIPAddress", "The IP address.", Location(At.CURRENT_IP, RO), representation=_IPV4),
    _transport(Integer, "GevCurrentSubnetMask", "The subnet mask.",
               Location(At.CURRENT_NETMASK, RO), representation=_IPV4),
    _transport(Integer, "GevCurrentDefaultGateway", "The default gateway.",
               Location(At.CURRENT_GATEWAY, RO), representation=_IPV4),
    _transport(Boolean, "GevCurrentIPConfigurationLLA", "Whether a link-local address may be used.",
               Location(At.IP_CONFIGURATION, RO, IpConfiguration.LINK_LOCAL.value)),
    _transport(Boolean, "GevCurrentIPConfigurationDHCP", "Whether an address from DHCP may be used.",
               Location(At.IP_CONFIGURATION, RO, IpConfiguration.DHCP.value)),
    _transport(Integer, "GevLinkSpeed", "The speed to which the stream is paced; 0 if it is not.",
               Location(At.LINK_SPEED, RO), unit="Mbps"),
    _transport(String, "GevFirstURL", "Where this description is.",
               Location(At.FIRST_URL, RO), size=URL_BYTES, visibility=Visibility.GURU),
    _transport(String, "GevSecondURL", "Where else this description is.",
               Location(At.SECOND_URL, RO), size=URL_BYTES, visibility=Visibility.GURU),
)

_CONTROL_CHANNEL = (
    _transport(Enumeration, "GevCCP", "The privilege of the client in control.",
               Location(At.PRIVILEGE, RO, LOW_16_BITS), visibility=Visibility.GURU,
               entries=(Entry("OpenAccess", 0), Entry("ExclusiveAccess", Privilege.EXCLUSIVE.value),
                        Entry("ControlAccess", Privilege.CONTROL.value))),
    _transport(Integer, "GevPrimaryApplicationIPAddress", "The address of the client in control.",
               Location(At.PRIMARY_IP, RO), representation=_IPV4),
    _transport(Integer, "GevPrimaryApplicationSocket", "The UDP port of the client in control.",
               Location(At.PRIMARY_PORT, RO)),
    _transport(Integer, "GevHeartbeatTimeout", "How long the client in control may stay silent.",
               Location(At.HEARTBEAT_TIMEOUT, RW), range=(MIN_HEARTBEAT_MS, 0xFFFF_FFFF), unit="ms"),
    _transport(Boolean, "GevGVCPHeartbeatDisable", "Lets a silent client keep control, as one in a debugger needs.",
               Location(At.GVCP_CONFIGURATION, RW, GvcpConfiguration.HEARTBEAT_DISABLE.value)),
    _transport(Boolean, "GevGVCPExtendedStatusCodes", "Marks resent packets, and says why a resend is refused.",
               Location(At.GVCP_CONFIGURATION, RW, GvcpConfiguration.EXTENDED_STATUS_1_1.value)),
    _transport(Integer, "GevGVCPPendingTimeout", "The longest time that the device takes to answer a command.",
               Location(At.PENDING_TIMEOUT, RO), unit="ms"),
    _transport(Integer, "GevTimestampTickFrequency", "The rate of the clock that stamps images.",
               Location(At.TICK_FREQUENCY_HIGH, RO), size=8, unit="Hz"),
    _transport(Command, "GevTimestampControlLatch", "TimestampLatch, under its older name.",
               Location(At.TIMESTAMP_CONTROL, WO), value=TimestampControl.LATCH.value),
    _transport(Command, "GevTimestampControlReset", "TimestampReset, under its older name.",
               Location(At.TIMESTAMP_CONTROL, WO), value=TimestampControl.RESET.value),
    _transport(Integer, "GevTimestampValue", "TimestampLatchValue, under its older name.",
               Location(At.TIMESTAMP_HIGH, RO), size=8, unit="ns", changes_with=("GevTimestampControlLatch",)),
    _transport(Integer, "GevMessageChannelCount", "How many message channels there are.",
               Location(At.MESSAGE_CHANNEL_COUNT, RO)),
)

_STREAM_CHANNEL = (
    _transport(Integer, "GevStreamChannelCount", "DeviceStreamChannelCount, under its older name.",
               Location(At.STREAM_CHANNEL_COUNT, RO)),
    _transport(Enumeration, "GevGVSPExtendedIDMode", "Whether blocks have 64-bit ids rather than 16-bit ones.",
               Location(At.GVSP_CONFIGURATION, RW, GvspConfiguration.EXTENDED_IDS.value),
               entries=numbered("Off", "On"), is_locked_while_streaming=True),
    _transport(Integer, "GevSCDA", "The address to which the stream goes.",
               Location(At.STREAM_DESTINATION, RW), range=(0, 0xFFFF_FFFF), representation=_IPV4),
    _transport(Integer, "GevSCPHostPort", "The UDP port to which the stream goes; 0 closes the channel.",
               Location(At.STREAM_PORT, RW, LOW_16_BITS), range=(0, 0xFFFF)),
    _transport(Integer, "GevSCSP", "The UDP port from which the stream comes.", Location(At.STREAM_SOURCE_PORT, RO)),
    _transport(Integer, "GevSCPSPacketSize", "The size of stream packets, with their IP and UDP headers.",
               Location(At.STREAM_PACKET_SIZE, RW, LOW_16_BITS), range=(MIN_PACKET_SIZE, MAX_PACKET_SIZE),
               increment=PACKET_SIZE_STEP, unit="B", is_setting=True, is_locked_while_streaming=True,
               visibility=Visibility.BEGINNER),
    _transport(Boolean, "GevSCPSDoNotFragment", "Forbids splitting stream packets on their way.",
               Location(At.STREAM_PACKET_SIZE, RW, PacketSizeFlag.DO_NOT_FRAGMENT.value),
               is_locked_while_streaming=True),
    _transport(Boolean, "GevSCPSFireTestPacket", "Sends one packet of the set size, and clears itself.",
               Location(At.STREAM_PACKET_SIZE, RW, PacketSizeFlag.FIRE_TEST_PACKET.value),
               visibility=Visibility.GURU, is_locked_while_streaming=True),
    _transport(Integer, "GevSCPD", "The shortest gap between stream packets.",
               Location(At.STREAM_PACKET_DELAY, RW), range=(0, MAX_PACKET_DELAY_NS), unit="ns", is_setting=True),
)
# fmt: on

STANDARD_FEATURES: tuple[Node, ...] = (*_DEVICE, *_NETWORK, *_CONTROL_CHANNEL, *_STREAM_CHANNEL)
