"""Where the standard puts its registers, and what their bits mean."""

from enum import IntEnum, IntFlag

from construct import BitsInteger, BitStruct, Padding

URL_BYTES = 512
MANIFEST_BYTES = 512
VENDOR_SPACE = 0xA000
STREAM_CHANNEL_BYTES = 0x40
"""From one stream channel's registers to those of the next."""
MAX_STREAM_CHANNELS = 512
LOW_16_BITS = 0xFFFF
"""The port of a channel register, or the size of the packet size register."""

MANIFEST_HEADER = BitStruct("entry_count" / BitsInteger(6), Padding(58))
MANIFEST_ENTRY = BitStruct(
    "file_version" / BitsInteger(6)[3],
    "schema_version" / BitsInteger(6)[2],
    Padding(2),
    "urls_address" / BitsInteger(32),
)


class Bootstrap(IntEnum):
    """Stream registers are those of channel 0."""

    VERSION = 0x0000
    DEVICE_MODE = 0x0004
    MAC_HIGH = 0x0008
    MAC_LOW = 0x000C
    IP_CAPABILITY = 0x0010
    IP_CONFIGURATION = 0x0014
    CURRENT_IP = 0x0024
    CURRENT_NETMASK = 0x0034
    CURRENT_GATEWAY = 0x0044
    VENDOR = 0x0048
    MODEL = 0x0068
    DEVICE_VERSION = 0x0088
    VENDOR_INFO = 0x00A8
    SERIAL = 0x00D8
    USER_NAME = 0x00E8
    FIRST_URL = 0x0200
    SECOND_URL = 0x0400
    INTERFACE_COUNT = 0x0600
    PERSISTENT_IP = 0x064C
    PERSISTENT_NETMASK = 0x065C
    PERSISTENT_GATEWAY = 0x066C
    LINK_SPEED = 0x0670
    MESSAGE_CHANNEL_COUNT = 0x0900
    STREAM_CHANNEL_COUNT = 0x0904
    ACTION_SIGNAL_COUNT = 0x0908
    ACTION_DEVICE_KEY = 0x090C
    ACTIVE_LINKS = 0x0910
    GVSP_CAPABILITY = 0x092C
    MESSAGE_CAPABILITY = 0x0930
    GVCP_CAPABILITY = 0x0934
    HEARTBEAT_TIMEOUT = 0x0938
    TICK_FREQUENCY_HIGH = 0x093C
    TICK_FREQUENCY_LOW = 0x0940
    TIMESTAMP_CONTROL = 0x0944
    TIMESTAMP_HIGH = 0x0948
    TIMESTAMP_LOW = 0x094C
    DISCOVERY_ACK_DELAY = 0x0950
    GVCP_CONFIGURATION = 0x0954
    PENDING_TIMEOUT = 0x0958
    SWITCHOVER_KEY = 0x095C
    GVSP_CONFIGURATION = 0x0960
    LINK_CAPABILITY = 0x0964
    LINK_CONFIGURATION = 0x0968
    PTP_STATUS = 0x096C
    ACTION_QUEUE_SIZE = 0x0970
    PRIVILEGE = 0x0A00
    PRIMARY_PORT = 0x0A04
    PRIMARY_IP = 0x0A14
    MESSAGE_PORT = 0x0B00
    MESSAGE_DESTINATION = 0x0B10
    MESSAGE_TIMEOUT = 0x0B14
    MESSAGE_RETRIES = 0x0B18
    MESSAGE_SOURCE_PORT = 0x0B1C
    STREAM_PORT = 0x0D00
    STREAM_PACKET_SIZE = 0x0D04
    STREAM_PACKET_DELAY = 0x0D08
    STREAM_DESTINATION = 0x0D18
    STREAM_SOURCE_PORT = 0x0D1C
    STREAM_CAPABILITY = 0x0D20
    STREAM_CONFIGURATION = 0x0D24
    MANIFEST_TABLE = 0x9000
    ACTION_GROUP_KEY = 0x9800
    ACTION_GROUP_MASK = 0x9804


class Privilege(IntFlag):
    EXCLUSIVE = 0x1
    CONTROL = 0x2
    SWITCHOVER = 0x4


class IpConfiguration(IntFlag):
    PERSISTENT = 0x1
    DHCP = 0x2
    LINK_LOCAL = 0x4


class GvcpCapability(IntFlag):
    CONCATENATION = 0x0000_0001
    WRITEMEM = 0x0000_0002
    PACKETRESEND = 0x0000_0004
    EVENT = 0x0000_0008
    EVENTDATA = 0x0000_0010
    PENDING_ACK = 0x0000_0020
    ACTION = 0x0000_0040
    SCHEDULED_ACTION = 0x0002_0000
    EXTENDED_STATUS_2_0 = 0x0004_0000
    PTP = 0x0008_0000
    UNCONDITIONAL_ACTION = 0x0010_0000
    SWITCHOVER = 0x0020_0000
    EXTENDED_STATUS_1_1 = 0x0040_0000
    WRITABLE_ACK_DELAY = 0x0080_0000
    ACK_DELAY = 0x0100_0000
    TEST_DATA = 0x0200_0000
    MANIFEST_TABLE = 0x0400_0000
    PRIMARY_ADDRESS = 0x0800_0000
    LINK_SPEED = 0x1000_0000
    HEARTBEAT_DISABLE = 0x2000_0000
    SERIAL = 0x4000_0000
    USER_NAME = 0x8000_0000


class GvcpConfiguration(IntFlag):
    HEARTBEAT_DISABLE = 0x0000_0001
    PENDING_ACK = 0x0000_0002
    EXTENDED_STATUS_1_1 = 0x0000_0004
    UNCONDITIONAL_ACTION = 0x0000_0008
    EXTENDED_STATUS_2_0 = 0x0004_0000
    PTP = 0x0008_0000


class GvspCapability(IntFlag):
    STANDARD_IDS = 0x4000_0000
    SOURCE_PORT = 0x8000_0000


class GvspConfiguration(IntFlag):
    EXTENDED_IDS = 0x4000_0000


class PacketSizeFlag(IntFlag):
    DO_NOT_FRAGMENT = 0x4000_0000
    FIRE_TEST_PACKET = 0x8000_0000


class StreamOption(IntFlag):
    """The bits of a stream channel's capability and configuration registers."""

    UNCONDITIONAL = 0x02
    MULTI_PART = 0x40


class TimestampControl(IntFlag):
    RESET = 0x1
    LATCH = 0x2


def stream_register(address: int) -> tuple[int, int] | None:
    """If the address belongs to a stream channel: that channel, and the same register's address in channel 0."""
    channel, offset = divmod(address - Bootstrap.STREAM_PORT, STREAM_CHANNEL_BYTES)
    return (channel, Bootstrap.STREAM_PORT + offset) if 0 <= channel < MAX_STREAM_CHANNELS else None
