"""What a device says of itself, read once before the first check. It decides which checks apply."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from genicam_xml.nodemap import Description, GenApiError
from gvsp_server.errors import UserError
from gvsp_server.gige.identity import TEXT_FIELDS
from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap
from gvsp_server.protocol.layout import decode_text
from gvsp_server.testbench.client.channel import Channel
from gvsp_server.testbench.client.control import Control
from gvsp_server.testbench.client.errors import RefusedError
from gvsp_server.testbench.client.port import DevicePort
from gvsp_server.testbench.client.xml_location import read_xml_file

_TRANSMITTERS = (0, 2)
"""Device classes."""


@dataclass(frozen=True)
class Profile:
    """A register that the device refuses counts as zero, and a text as empty."""

    vendor: str
    model: str
    serial: str
    mac: str
    version: tuple[int, int]
    capabilities: int
    gvsp_capabilities: int
    stream_capabilities: int
    stream_channel_count: int
    is_transmitter: bool
    ticks_per_s: int

    @classmethod
    def read(cls, channel: Channel) -> Self:
        def word(address: int) -> int:
            return optional_register(channel, address)

        def text(name: str) -> str:
            with suppress(UserError):
                return decode_text(channel.read_memory(*TEXT_FIELDS[name]))
            return ""

        channel_count = word(Bootstrap.STREAM_CHANNEL_COUNT)
        return cls(
            text("vendor"),
            text("model"),
            text("serial"),
            read_mac(channel),
            divmod(word(Bootstrap.VERSION), 1 << 16),
            word(Bootstrap.GVCP_CAPABILITY),
            word(Bootstrap.GVSP_CAPABILITY),
            word(Bootstrap.STREAM_CAPABILITY),
            channel_count,
            channel_count > 0 and word(Bootstrap.DEVICE_MODE) >> 28 & 0x7 in _TRANSMITTERS,
            word(Bootstrap.TICK_FREQUENCY_HIGH) << 32 | word(Bootstrap.TICK_FREQUENCY_LOW),
        )


@dataclass(frozen=True)
class Xml:
    file: bytes | None
    """Plain or zipped."""
    description: Description | None
    problem: str = ""
    """Why either is missing."""

    @classmethod
    def read(cls, channel: Channel, file: bytes | None) -> Self:
        """The given file, or else the device's own."""
        try:
            file = read_xml_file(DevicePort(Control(channel))) if file is None else file
            return cls(file, Description.parse(file))
        except (UserError, GenApiError) as error:
            return cls(file, None, str(error))


def optional_register(channel: Channel, address: int) -> int:
    """Zero if it is refused. Some devices refuse by silence, or by an empty answer."""
    try:
        return channel.read_register(address)
    except RefusedError:
        return 0
    except UserError:
        channel.read_register(Bootstrap.PRIVILEGE)  # raises if the device is gone
        return 0


def read_mac(channel: Channel) -> str:
    high, low = (optional_register(channel, address) for address in (Bootstrap.MAC_HIGH, Bootstrap.MAC_LOW))
    return ((high & LOW_16_BITS) << 32 | low).to_bytes(6).hex(":")
