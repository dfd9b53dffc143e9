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
    Selector,
    String,
    Visibility,
    numbered,
)
from gvsp_server.gige.actions import GROUP_STRIDE, SIGNAL_NAMES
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
    StreamOption,
    TimestampControl,
)
from gvsp_server.protocol.bootstrap import Bootstrap as At

RO, RW, WO = Access.READ, Access.READ_WRITE, Access.WRITE
_HIGH_16_BITS = 0xFFFF_0000
_WORD = (0, 0xFFFF_FFFF)
_IPV4, _HEX = Representation.IPV4, Representation.HEX


def _device(kind: type[Feature], name: str, doc: str, location: Location, **details: Any) -> Feature:
    return kind(name=name, doc=doc, category=Category.DEVICE, location=location, is_setting=False, **details)


def _text(name: str, doc: str, field: str) -> Feature:
    address, size = TEXT_FIELDS[field]
    return _device(String, name, doc, Location(address, RO), size=size)


def _transport(kind: type[Feature], name: str, doc: str, location: Location, **details: Any) -> Feature:
    details.setdefault("visibility", Visibility.EXPERT)
    details.setdefault("is_setting", False)
    details.setdefault("category", Category.TRANSPORT_LAYER)
    return kind(name=name, doc=doc, location=location, **details)


def _address(name: str, doc: str, address: int) -> Feature:
    return _transport(Integer, name, doc, Location(address, RW), range=_WORD, representation=_IPV4)


def _option(name: str, doc: str, bit: GvcpConfiguration, **details: Any) -> Feature:
    return _transport(Boolean, name, doc, Location(At.GVCP_CONFIGURATION, RW, bit.value), **details)


def _only(name: str, doc: str) -> Selector:
    """Clients set these before they read the features that a device with more interfaces or channels would select."""
    return Selector(name=name, doc=doc, category=Category.TRANSPORT_LAYER, visibility=Visibility.EXPERT, entries=("0",))


_ACTION_SELECTOR = Selector(
    name="ActionSelector",
    doc="The action signal that the group key and mask refer to.",
    category=Category.ACTION,
    entries=tuple(map(str, range(len(SIGNAL_NAMES)))),
)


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
    _only("GevInterfaceSelector", "The network interface that other features refer to."),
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
               Location(At.IP_CONFIGURATION, RW, IpConfiguration.DHCP.value)),
    _transport(Boolean, "GevCurrentIPConfigurationPersistentIP", "Whether the persistent address is tried first.",
               Location(At.IP_CONFIGURATION, RW, IpConfiguration.PERSISTENT.value)),
    _address("GevPersistentIPAddress", "The address to take when IP configuration restarts.", At.PERSISTENT_IP),
    _address("GevPersistentSubnetMask", "The subnet mask of the persistent address.", At.PERSISTENT_NETMASK),
    _address("GevPersistentDefaultGateway", "The gateway of the persistent address.", At.PERSISTENT_GATEWAY),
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
                        Entry("ControlAccess", Privilege.CONTROL.value),
                        Entry("ControlAccessSwitchoverActive", (Privilege.CONTROL | Privilege.SWITCHOVER).value))),
    _transport(Integer, "GevPrimaryApplicationSwitchoverKey", "The key with which another client can take over.",
               Location(At.SWITCHOVER_KEY, WO), range=(0, 0xFFFF), visibility=Visibility.GURU),
    _transport(Integer, "GevPrimaryApplicationIPAddress", "The address of the client in control.",
               Location(At.PRIMARY_IP, RO), representation=_IPV4),
    _transport(Integer, "GevPrimaryApplicationSocket", "The UDP port of the client in control.",
               Location(At.PRIMARY_PORT, RO)),
    _transport(Integer, "GevHeartbeatTimeout", "How long the client in control may stay silent.",
               Location(At.HEARTBEAT_TIMEOUT, RW), range=(MIN_HEARTBEAT_MS, 0xFFFF_FFFF), unit="ms"),
    _option("GevGVCPHeartbeatDisable", "Lets a silent client keep control, as one in a debugger needs.",
            GvcpConfiguration.HEARTBEAT_DISABLE),
    _option("GevGVCPExtendedStatusCodes", "Marks resent packets, and says why a resend is refused.",
            GvcpConfiguration.EXTENDED_STATUS_1_1),
    _option("GevGVCPPendingAck", "Lets the device ask for more time for a command.", GvcpConfiguration.PENDING_ACK),
    _option("PtpEnable", "Whether the clock follows a PTP master.", GvcpConfiguration.PTP,
            category=Category.PTP, visibility=Visibility.BEGINNER, is_setting=True),
    _option("GevIEEE1588", "PtpEnable, under its older name.", GvcpConfiguration.PTP),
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
)

_MESSAGE_CHANNEL = (
    _transport(Integer, "GevMessageChannelCount", "How many message channels there are.",
               Location(At.MESSAGE_CHANNEL_COUNT, RO)),
    _address("GevMCDA", "The address to which events go.", At.MESSAGE_DESTINATION),
    _transport(Integer, "GevMCPHostPort", "The UDP port to which events go; 0 closes the channel.",
               Location(At.MESSAGE_PORT, RW, LOW_16_BITS), range=(0, 0xFFFF)),
    _transport(Integer, "GevMCTT", "How long the device waits for an event's acknowledge; 0 asks for none.",
               Location(At.MESSAGE_TIMEOUT, RW), range=_WORD, unit="ms"),
    _transport(Integer, "GevMCRC", "How often an unacknowledged event is repeated.",
               Location(At.MESSAGE_RETRIES, RW), range=_WORD),
    _transport(Integer, "GevMCSP", "The UDP port from which events come.", Location(At.MESSAGE_SOURCE_PORT, RO)),
)

_ACTIONS = (
    _transport(Enumeration, "ActionUnconditionalMode", "Whether actions are obeyed while no client has control.",
               Location(At.GVCP_CONFIGURATION, RW, GvcpConfiguration.UNCONDITIONAL_ACTION.value),
               category=Category.ACTION, entries=numbered("Off", "On")),
    _transport(Integer, "ActionDeviceKey", "The key that an action must carry.",
               Location(At.ACTION_DEVICE_KEY, WO), category=Category.ACTION, range=_WORD, representation=_HEX),
    _transport(Integer, "ActionQueueSize", "How many scheduled actions can wait.",
               Location(At.ACTION_QUEUE_SIZE, RO), category=Category.ACTION),
    _ACTION_SELECTOR,
    _transport(Integer, "ActionGroupKey", "The group key that raises the signal.",
               Location(At.ACTION_GROUP_KEY, RW, stride=GROUP_STRIDE), category=Category.ACTION,
               selector=_ACTION_SELECTOR, range=_WORD, representation=_HEX, is_setting=True),
    _transport(Integer, "ActionGroupMask", "An action's mask must share a bit with this to raise the signal.",
               Location(At.ACTION_GROUP_MASK, RW, stride=GROUP_STRIDE), category=Category.ACTION,
               selector=_ACTION_SELECTOR, range=_WORD, representation=_HEX, is_setting=True),
)

_STREAM_CHANNEL = (
    _transport(Integer, "GevStreamChannelCount", "DeviceStreamChannelCount, under its older name.",
               Location(At.STREAM_CHANNEL_COUNT, RO)),
    _only("GevStreamChannelSelector", "The stream channel that other features refer to."),
    _transport(Enumeration, "GevGVSPExtendedIDMode", "Whether blocks have 64-bit ids rather than 16-bit ones.",
               Location(At.GVSP_CONFIGURATION, RW, GvspConfiguration.EXTENDED_IDS.value),
               entries=numbered("Off", "On"), is_locked_while_streaming=True),
    _transport(Boolean, "GevSCCFGMultiPart", "Whether blocks are multi-part, which implies 64-bit ids.",
               Location(At.STREAM_CONFIGURATION, RW, StreamOption.MULTI_PART.value),
               is_standard=False, is_locked_while_streaming=True),
    _transport(Boolean, "GevSCCFGUnconditionalStreaming", "Whether the stream goes on when its client loses control.",
               Location(At.STREAM_CONFIGURATION, RW, StreamOption.UNCONDITIONAL.value)),
    _address("GevSCDA", "The address to which the stream goes, unicast or multicast.", At.STREAM_DESTINATION),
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

STANDARD_FEATURES: tuple[Node, ...] = (
    *_DEVICE,
    *_NETWORK,
    *_CONTROL_CHANNEL,
    *_STREAM_CHANNEL,
    *_MESSAGE_CHANNEL,
    *_ACTIONS,
)
