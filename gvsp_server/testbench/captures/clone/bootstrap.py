"""Makes a device's bootstrap registers those of a recorded camera, while its channels go on working."""

import logging
from collections.abc import Callable
from dataclasses import replace
from ipaddress import IPv4Address

from gvsp_server.gige.clock import TICKS_PER_SECOND
from gvsp_server.gige.device import Device
from gvsp_server.gige.identity import USER_NAME_BYTES
from gvsp_server.gige.privilege import MIN_HEARTBEAT_MS
from gvsp_server.gige.registers import WORD_BYTES, RefusedError, Register, constant, word
from gvsp_server.gige.stream_settings import MAX_PACKET_DELAY_NS
from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap, PacketSizeFlag, StreamOption
from gvsp_server.protocol.gvsp import PacketFormat
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.captures.clone.original import Original

log = logging.getLogger(__name__)

MAX_HEARTBEAT_MS = 10_000
"""A recorded timeout above this was set for a debugger, and would let a dead client block the clone."""
_AS_RECORDED = (
    *(Bootstrap.VERSION, Bootstrap.DEVICE_MODE, Bootstrap.IP_CAPABILITY, Bootstrap.INTERFACE_COUNT),
    *(Bootstrap.LINK_SPEED, Bootstrap.ACTIVE_LINKS, Bootstrap.LINK_CAPABILITY, Bootstrap.LINK_CONFIGURATION),
    *(Bootstrap.MESSAGE_CHANNEL_COUNT, Bootstrap.STREAM_CHANNEL_COUNT, Bootstrap.ACTION_SIGNAL_COUNT),
    *(Bootstrap.GVSP_CAPABILITY, Bootstrap.MESSAGE_CAPABILITY, Bootstrap.GVCP_CAPABILITY, Bootstrap.STREAM_CAPABILITY),
    *(Bootstrap.PENDING_TIMEOUT, Bootstrap.ACTION_QUEUE_SIZE),
)
"""Those that only describe the camera."""


class RecordedBootstrap:
    def __init__(self, device: Device, original: Original) -> None:
        self._device, self._original = device, original
        self._memory = original.device.memory
        self._ticks_per_s = (
            int.from_bytes(self._memory.read(Bootstrap.TICK_FREQUENCY_HIGH, 8) or b"") or TICKS_PER_SECOND
        )
        self._delay_ticks = 0
        self._take_over_values()
        self._count_in_ticks()
        self._restore_defaults()
        device.control.on_release.append(self._restore_defaults)
        for address in (Bootstrap.STREAM_DESTINATION, Bootstrap.MESSAGE_DESTINATION):
            self.around_write(address, before=self._refuse_recorded_host)

    def ticks(self, time_ns: int) -> int:
        """The recorded camera's, where a `Device` counts nanoseconds."""
        return time_ns * self._ticks_per_s // TICKS_PER_SECOND % (1 << 64)

    def set_packet_size(self, size: int) -> None:
        flags = PacketSizeFlag.DO_NOT_FRAGMENT * self._device.stream.settings.do_not_fragment
        self._device.registers.write(Bootstrap.STREAM_PACKET_SIZE, (size & LOW_16_BITS | flags).to_bytes(WORD_BYTES))

    def around_write(
        self,
        address: int,
        before: Callable[[int], None] = lambda _: None,
        after: Callable[[int], None] = lambda _: None,
    ) -> None:
        register = self._register_at(address)

        def write(data: bytes) -> None:
            assert register.write
            before(int.from_bytes(data))
            register.write(data)
            after(int.from_bytes(data))

        self._device.registers.replace([replace(register, write=write)])

    def _register_at(self, address: int) -> Register:
        return next(register for register in self._device.registers if register.address == address)

    def _take_over_values(self) -> None:
        registers, memory = self._device.registers, self._memory
        has_parts = any(frame.has_format(PacketFormat.PART_DATA) for frame in self._original.frames)
        options = StreamOption.UNCONDITIONAL | StreamOption.MULTI_PART * has_parts
        registers.replace([word(Bootstrap.STREAM_CAPABILITY, options)])
        registers.replace(constant(at, data) for at in _AS_RECORDED if (data := memory.read(at, WORD_BYTES)))
        name = memory.read_known(Bootstrap.USER_NAME, USER_NAME_BYTES)
        registers.write(Bootstrap.USER_NAME, name.ljust(USER_NAME_BYTES, b"\0"))
        if size := self._original.defaults.get(Bootstrap.STREAM_PACKET_SIZE):
            self.set_packet_size(size)

    def _restore_defaults(self) -> None:
        """Those that a `Device` resets for each client."""
        defaults, stream = self._original.defaults, self._device.stream
        if MIN_HEARTBEAT_MS <= (timeout_ms := defaults.get(Bootstrap.HEARTBEAT_TIMEOUT, 0)) <= MAX_HEARTBEAT_MS:
            self._device.control.heartbeat_timeout_ms = timeout_ms
        if defaults.get(Bootstrap.STREAM_PACKET_SIZE, 0) & PacketSizeFlag.DO_NOT_FRAGMENT and not stream.is_streaming:
            stream.configure(replace(stream.settings, do_not_fragment=True))

    def _count_in_ticks(self) -> None:
        read_latched = self._register_at(Bootstrap.TIMESTAMP_HIGH).read
        assert read_latched
        self._set_delay(self._original.defaults.get(Bootstrap.STREAM_PACKET_DELAY, 0))
        self._device.registers.replace(
            [
                constant(Bootstrap.TICK_FREQUENCY_HIGH, self._ticks_per_s.to_bytes(8)),
                Register(Bootstrap.TIMESTAMP_HIGH, 8, lambda: self.ticks(int.from_bytes(read_latched())).to_bytes(8)),
                word(Bootstrap.STREAM_PACKET_DELAY, lambda: self._delay_ticks, self._set_delay),
            ]
        )

    def _set_delay(self, ticks: int) -> None:
        self._delay_ticks, stream = ticks, self._device.stream
        delay_ns = min(ticks * TICKS_PER_SECOND // self._ticks_per_s, MAX_PACKET_DELAY_NS)
        stream.configure(replace(stream.settings, packet_delay_ns=delay_ns))

    def _refuse_recorded_host(self, value: int) -> None:
        """Unless the client itself has that address now, or it is that of a group."""
        host, client = IPv4Address(value), self._device.control.primary
        if value in self._original.hosts and not host.is_multicast and not (client and client.host == str(host)):
            log.warning("refused %s as a destination: that address belongs to the capture's network", host)
            raise RefusedError(Status.INVALID_PARAMETER, f"{host} is an address from the capture")
