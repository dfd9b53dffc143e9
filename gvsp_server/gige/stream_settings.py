"""The registers with which a client sets up the stream channel."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from ipaddress import IPv4Address
from typing import Any, Protocol

from gvsp_server.gige.endpoint import ANY_HOST, Endpoint
from gvsp_server.gige.registers import RefusedError, Register, word
from gvsp_server.protocol.bootstrap import (
    LOW_16_BITS,
    Bootstrap,
    GvspCapability,
    GvspConfiguration,
    PacketSizeFlag,
    StreamOption,
)
from gvsp_server.protocol.gvsp import ExtendedHeader, Header
from gvsp_server.protocol.status import Status

MIN_PACKET_SIZE = 576
MAX_PACKET_SIZE = 9000
PACKET_SIZE_STEP = 4
MAX_PACKET_DELAY_NS = 10_000_000


@dataclass(frozen=True)
class StreamSettings:
    host: str = ANY_HOST
    port: int = 0
    """Zero while the channel is closed."""
    packet_size: int = 1500
    do_not_fragment: bool = False
    packet_delay_ns: int = 0
    extended_ids: bool = False
    extended_status: bool = False
    multi_part: bool = False
    unconditional: bool = False
    """Whether the stream outlasts its client's control."""

    @property
    def destination(self) -> Endpoint | None:
        return Endpoint(self.host, self.port) if self.port and self.host != ANY_HOST else None

    @property
    def header(self) -> type[Header]:
        """Only an extended header has room for the number of parts, and Aravis asks for parts without it."""
        return ExtendedHeader if self.extended_ids or self.multi_part else Header

    def for_next_client(self) -> "StreamSettings":
        """A client that knows nothing of an option must not inherit it. The packet size and delay suit the network."""
        return StreamSettings(packet_size=self.packet_size, packet_delay_ns=self.packet_delay_ns)


class Configurable(Protocol):
    @property
    def settings(self) -> StreamSettings: ...

    @property
    def is_streaming(self) -> bool: ...

    def configure(self, settings: StreamSettings) -> None: ...

    def fire_test_packet(self) -> None: ...


class StreamRegisters:
    def __init__(self, channel: Configurable, source_port: Callable[[], int]) -> None:
        self._channel = channel
        self._source_port = source_port

    def registers(self) -> list[Register]:
        channel = self._channel
        return [
            word(Bootstrap.STREAM_CHANNEL_COUNT, 1),
            word(Bootstrap.GVSP_CAPABILITY, GvspCapability.SOURCE_PORT | GvspCapability.STANDARD_IDS),
            word(Bootstrap.GVSP_CONFIGURATION, self._read_id_mode, self._write_id_mode),
            word(Bootstrap.STREAM_PORT, lambda: channel.settings.port, self._write_port),
            word(Bootstrap.STREAM_PACKET_SIZE, self._read_packet_size, self._write_packet_size),
            word(Bootstrap.STREAM_PACKET_DELAY, lambda: channel.settings.packet_delay_ns, self._write_delay),
            word(Bootstrap.STREAM_DESTINATION, lambda: int(IPv4Address(channel.settings.host)), self._write_host),
            word(Bootstrap.STREAM_SOURCE_PORT, self._source_port),
            word(Bootstrap.STREAM_CAPABILITY, StreamOption.MULTI_PART | StreamOption.UNCONDITIONAL),
            word(Bootstrap.STREAM_CONFIGURATION, self._read_options, self._write_options),
        ]

    def _change(self, **changes: Any) -> None:
        self._channel.configure(replace(self._channel.settings, **changes))

    def _change_while_idle(self, **changes: Any) -> None:
        """Writing what is there already changes nothing, and is let pass."""
        if replace(self._channel.settings, **changes) != self._channel.settings:
            self._require_idle()
            self._change(**changes)

    def _require_idle(self) -> None:
        if self._channel.is_streaming:
            raise RefusedError(Status.BUSY, "the stream channel cannot be set up while it streams; stop acquisition")

    def _read_id_mode(self) -> int:
        return GvspConfiguration.EXTENDED_IDS if self._channel.settings.extended_ids else 0

    def _write_id_mode(self, value: int) -> None:
        self._change_while_idle(extended_ids=bool(value & GvspConfiguration.EXTENDED_IDS))

    def _read_options(self) -> int:
        settings = self._channel.settings
        return StreamOption.MULTI_PART * settings.multi_part | StreamOption.UNCONDITIONAL * settings.unconditional

    def _write_options(self, value: int) -> None:
        self._change_while_idle(multi_part=bool(value & StreamOption.MULTI_PART))
        self._change(unconditional=bool(value & StreamOption.UNCONDITIONAL))

    def _write_port(self, value: int) -> None:
        port = value & LOW_16_BITS
        (self._change_while_idle if port else self._change)(port=port)

    def _write_host(self, value: int) -> None:
        (self._change_while_idle if value else self._change)(host=str(IPv4Address(value)))

    def _read_packet_size(self) -> int:
        settings = self._channel.settings
        return settings.packet_size | (PacketSizeFlag.DO_NOT_FRAGMENT if settings.do_not_fragment else 0)

    def _write_packet_size(self, value: int) -> None:
        """An unsupported size is rounded, and gets no test packet."""
        wanted, fire = value & LOW_16_BITS, value & PacketSizeFlag.FIRE_TEST_PACKET
        size = min(max(wanted - wanted % PACKET_SIZE_STEP, MIN_PACKET_SIZE), MAX_PACKET_SIZE)
        if fire:
            self._require_idle()
        self._change_while_idle(packet_size=size, do_not_fragment=bool(value & PacketSizeFlag.DO_NOT_FRAGMENT))
        if fire and size == wanted:
            self._channel.fire_test_packet()

    def _write_delay(self, delay_ns: int) -> None:
        if delay_ns > MAX_PACKET_DELAY_NS:
            raise RefusedError(Status.INVALID_PARAMETER, f"the packet delay is at most {MAX_PACKET_DELAY_NS} ns")
        self._change(packet_delay_ns=delay_ns)
