"""What a capture tells about one device."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from ipaddress import IPv4Address
from itertools import chain, islice

from genicam_xml.nodemap import MAX_XML_BYTES
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol.bootstrap import LOW_16_BITS, STREAM_CHANNEL_BYTES, URL_BYTES, Bootstrap
from gvsp_server.protocol.gvcp import DiscoveryAck
from gvsp_server.protocol.layout import decode_text
from gvsp_server.testbench.captures.memory import Memory
from gvsp_server.testbench.client.xml_location import LocalFile, parse_url

_MAX_URLS = 8
_ZIP_START, _ZIP_END, _XML_END = b"PK\x03\x04", b"PK\x05\x06", b"</RegisterDescription>"


@dataclass(frozen=True)
class XmlFile:
    name: str
    """The device's own text, and so no safe path."""
    address: int
    data: bytes = field(repr=False)
    """Zipped if it was so on the device."""


@dataclass
class Device:
    address: str
    discovery: DiscoveryAck | None = None
    memory: Memory = field(default_factory=Memory)
    """The latest that was read, written or told in a discovery acknowledge."""
    channels: dict[int, Endpoint] = field(default_factory=dict)
    """Where each stream channel that was ever open was last sent to."""

    def text(self, address: int, size: int) -> str:
        return decode_text(self.memory.read_known(address, size))

    def stream_register(self, register: Bootstrap, channel: int) -> int | None:
        return self.memory.word(register + channel * STREAM_CHANNEL_BYTES)

    def packet_size(self, channel: int) -> int | None:
        word = self.stream_register(Bootstrap.STREAM_PACKET_SIZE, channel)
        return None if word is None else word & LOW_16_BITS

    def note_channel(self, channel: int) -> None:
        if port := (self.stream_register(Bootstrap.STREAM_PORT, channel) or 0) & LOW_16_BITS:
            host = IPv4Address(self.stream_register(Bootstrap.STREAM_DESTINATION, channel) or 0)
            self.channels[channel] = Endpoint(str(host), port)

    @property
    def url(self) -> str:
        return self.text(Bootstrap.FIRST_URL, URL_BYTES)

    @property
    def xml(self) -> XmlFile | None:
        """If all of it was read. Without a URL that leads there, it is known by its content."""
        for file in self.local_files():
            if 0 < file.length <= MAX_XML_BYTES and (data := self.memory.read(file.address, file.length)):
                return XmlFile(file.name, file.address, data)
        for address, data in self.memory.runs():
            if data.startswith(_ZIP_START) and _ZIP_END in data:
                return XmlFile("device.zip", address, data)
            if data.lstrip(b"\xef\xbb\xbf").startswith(b"<") and _XML_END in data:
                return XmlFile("device.xml", address, data[: data.rindex(_XML_END) + len(_XML_END)])
        return None

    def local_files(self) -> Iterator[LocalFile]:
        """By the bootstrap's URLs, and by those that a manifest keeps elsewhere."""
        urls = [self.url, self.text(Bootstrap.SECOND_URL, URL_BYTES)]
        others = (decode_text(data[:URL_BYTES]) for _, data in self.memory.runs() if data[:6].lower() == b"local:")
        return islice(filter(None, map(parse_url, chain(urls, others))), _MAX_URLS)
