"""The bootstrap registers under the names that SFNC gives them, which need no XML."""

from collections.abc import Callable
from enum import IntFlag
from ipaddress import IPv4Address

from gvsp_server.protocol.bootstrap import (
    LOW_16_BITS,
    MANIFEST_BYTES,
    GvcpConfiguration,
    GvspConfiguration,
    IpConfiguration,
    PacketSizeFlag,
    Privilege,
    StreamOption,
    stream_register,
)
from gvsp_server.protocol.bootstrap import Bootstrap as At
from gvsp_server.protocol.layout import decode_text

_Notation = Callable[[bytes], str]
_SHOWN_BYTES = 16


def hexadecimal(data: bytes) -> str:
    return f"0x{data.hex().upper()}" if len(data) <= _SHOWN_BYTES else f"{len(data)} bytes"


def _number(unit: str = "", mask: int = 0xFFFF_FFFF) -> _Notation:
    return lambda data: f"{int.from_bytes(data) & mask} {unit}".strip()


def _flag_names(flags: type[IntFlag], data: bytes) -> list[str]:
    return [str(flag.name).lower().replace("_", " ") for flag in flags if int.from_bytes(data) & flag]


def _flags(flags: type[IntFlag]) -> _Notation:
    return lambda data: f"0x{int.from_bytes(data):X} ({', '.join(_flag_names(flags, data)) or 'none'})"


def _packet_size(data: bytes) -> str:
    flags = ", ".join(_flag_names(PacketSizeFlag, data))
    return f"{int.from_bytes(data) & LOW_16_BITS}" + (f" ({flags})" if flags else "")


def _address(data: bytes) -> str:
    return str(IPv4Address(data))


def _text(data: bytes) -> str:
    return f'"{decode_text(data)}"'


_COUNT, _MILLISECONDS, _PORT = _number(), _number("ms"), _number(mask=LOW_16_BITS)
_NAMES: dict[int, tuple[str, _Notation]] = {
    At.VERSION: ("GevVersion", lambda data: f"{int.from_bytes(data[:2])}.{int.from_bytes(data[2:])}"),
    At.DEVICE_MODE: ("GevDeviceMode", hexadecimal),
    At.MAC_HIGH: ("GevMACAddressHigh", hexadecimal),
    At.MAC_LOW: ("GevMACAddressLow", hexadecimal),
    At.IP_CAPABILITY: ("GevSupportedIPConfiguration", _flags(IpConfiguration)),
    At.IP_CONFIGURATION: ("GevCurrentIPConfiguration", _flags(IpConfiguration)),
    At.CURRENT_IP: ("GevCurrentIPAddress", _address),
    At.CURRENT_NETMASK: ("GevCurrentSubnetMask", _address),
    At.CURRENT_GATEWAY: ("GevCurrentDefaultGateway", _address),
    At.VENDOR: ("DeviceVendorName", _text),
    At.MODEL: ("DeviceModelName", _text),
    At.DEVICE_VERSION: ("DeviceVersion", _text),
    At.VENDOR_INFO: ("DeviceManufacturerInfo", _text),
    At.SERIAL: ("DeviceSerialNumber", _text),
    At.USER_NAME: ("DeviceUserID", _text),
    At.FIRST_URL: ("GevFirstURL", _text),
    At.SECOND_URL: ("GevSecondURL", _text),
    At.INTERFACE_COUNT: ("GevNumberOfInterfaces", _COUNT),
    At.PERSISTENT_IP: ("GevPersistentIPAddress", _address),
    At.PERSISTENT_NETMASK: ("GevPersistentSubnetMask", _address),
    At.PERSISTENT_GATEWAY: ("GevPersistentDefaultGateway", _address),
    At.LINK_SPEED: ("GevLinkSpeed", _number("Mbit/s")),
    At.MESSAGE_CHANNEL_COUNT: ("GevMessageChannelCount", _COUNT),
    At.STREAM_CHANNEL_COUNT: ("GevStreamChannelCount", _COUNT),
    At.ACTION_SIGNAL_COUNT: ("ActionSignalCount", _COUNT),
    At.ACTION_DEVICE_KEY: ("ActionDeviceKey", hexadecimal),
    At.ACTIVE_LINKS: ("GevActiveLinkCount", _COUNT),
    At.GVSP_CAPABILITY: ("GevGVSPCapability", hexadecimal),
    At.MESSAGE_CAPABILITY: ("GevMessageChannelCapability", hexadecimal),
    At.GVCP_CAPABILITY: ("GevGVCPCapability", hexadecimal),
    At.HEARTBEAT_TIMEOUT: ("GevHeartbeatTimeout", _MILLISECONDS),
    At.TICK_FREQUENCY_HIGH: ("GevTimestampTickFrequencyHigh", _COUNT),
    At.TICK_FREQUENCY_LOW: ("GevTimestampTickFrequencyLow", _COUNT),
    At.TIMESTAMP_CONTROL: ("GevTimestampControl", hexadecimal),
    At.TIMESTAMP_HIGH: ("GevTimestampValueHigh", _COUNT),
    At.TIMESTAMP_LOW: ("GevTimestampValueLow", _COUNT),
    At.DISCOVERY_ACK_DELAY: ("GevDiscoveryAckDelay", _MILLISECONDS),
    At.GVCP_CONFIGURATION: ("GevGVCPConfiguration", _flags(GvcpConfiguration)),
    At.PENDING_TIMEOUT: ("GevGVCPPendingTimeout", _MILLISECONDS),
    At.SWITCHOVER_KEY: ("GevPrimaryApplicationSwitchoverKey", hexadecimal),
    At.GVSP_CONFIGURATION: ("GevGVSPConfiguration", _flags(GvspConfiguration)),
    At.LINK_CAPABILITY: ("GevPhysicalLinkCapability", hexadecimal),
    At.LINK_CONFIGURATION: ("GevPhysicalLinkConfiguration", _COUNT),
    At.PTP_STATUS: ("GevIEEE1588Status", _COUNT),
    At.ACTION_QUEUE_SIZE: ("ActionQueueSize", _COUNT),
    At.PRIVILEGE: ("GevCCP", _flags(Privilege)),
    At.PRIMARY_PORT: ("GevPrimaryApplicationSocket", _PORT),
    At.PRIMARY_IP: ("GevPrimaryApplicationIPAddress", _address),
    At.MESSAGE_PORT: ("GevMCPHostPort", _PORT),
    At.MESSAGE_DESTINATION: ("GevMCDA", _address),
    At.MESSAGE_TIMEOUT: ("GevMCTT", _MILLISECONDS),
    At.MESSAGE_RETRIES: ("GevMCRC", _COUNT),
    At.MESSAGE_SOURCE_PORT: ("GevMCSP", _PORT),
    At.STREAM_PORT: ("GevSCPHostPort", _PORT),
    At.STREAM_PACKET_SIZE: ("GevSCPSPacketSize", _packet_size),
    At.STREAM_PACKET_DELAY: ("GevSCPD", _number("ticks")),
    At.STREAM_DESTINATION: ("GevSCDA", _address),
    At.STREAM_SOURCE_PORT: ("GevSCSP", _PORT),
    At.STREAM_CAPABILITY: ("GevSCCapability", hexadecimal),
    At.STREAM_CONFIGURATION: ("GevSCCFG", _flags(StreamOption)),
    At.ACTION_GROUP_KEY: ("ActionGroupKey", hexadecimal),
    At.ACTION_GROUP_MASK: ("ActionGroupMask", hexadecimal),
}


def describe(address: int, size: int, data: bytes = b"") -> tuple[str, str] | None:
    """The name, and the value if there is data. None for what is no bootstrap register."""
    if 0 <= address - At.MANIFEST_TABLE < MANIFEST_BYTES:
        return f"GevManifestTable+{address - At.MANIFEST_TABLE}", hexadecimal(data) if data else ""
    channel, register = stream_register(address) or (0, address)
    if register not in _NAMES:
        return None
    name, notation = _NAMES[register]
    name += f"[{channel}]" if channel else ""
    if notation is not _text and size != 4:
        return f"{size} bytes at {name}", hexadecimal(data) if 0 < len(data) <= _SHOWN_BYTES else ""
    return name, notation(data) if len(data) >= 4 else ""
