"""A device with a recorded camera's registers and frames, whose channels are live."""

import logging
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from ipaddress import IPv4Address

from genicam_xml.nodemap import Description
from genicam_xml.nodemap.description import unpack
from gvsp_server.gige.clock import TICKS_PER_SECOND
from gvsp_server.gige.device import DEFAULT_LINK_SPEED_MBIT, Device
from gvsp_server.gige.identity import USER_NAME_BYTES
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.privilege import DEFAULT_HEARTBEAT_MS, MIN_HEARTBEAT_MS
from gvsp_server.gige.registers import WORD_BYTES, RefusedError, Register, constant, word
from gvsp_server.gige.stream_settings import MAX_PACKET_DELAY_NS
from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap, PacketSizeFlag, StreamOption
from gvsp_server.protocol.gvsp import PacketFormat
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.captures.choice import swapped, words_of
from gvsp_server.testbench.captures.clone import description
from gvsp_server.testbench.captures.clone.features import Features, Signal
from gvsp_server.testbench.captures.clone.fitting import Fitting, as_row_of_bytes, geometries, geometry_in_chunks
from gvsp_server.testbench.captures.clone.frames import reel_of
from gvsp_server.testbench.captures.clone.identity import identity_of, recorded_identity_registers
from gvsp_server.testbench.captures.clone.memory import ALL_BITS, CloneMemory
from gvsp_server.testbench.captures.clone.original import Original
from gvsp_server.testbench.captures.clone.player import Player
from gvsp_server.testbench.captures.layout import Layout
from gvsp_server.testbench.client.errors import as_user_errors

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
"""The bootstrap registers that only describe the camera. The others of a `Device` do their work."""


class Clone(Device):
    def __init__(
        self,
        original: Original,
        interface: Interface,
        *,
        xml_file: bytes | None = None,
        wishes: Mapping[str, str] | None = None,
        link_speed_mbit: int = DEFAULT_LINK_SPEED_MBIT,
        clock_offset_s: float = 0.0,
    ) -> None:
        """`wishes` replace fields of the recorded identity, by name. `close` it after its server."""
        identity = identity_of(original.device, wishes or {})
        super().__init__(identity, interface, link_speed_mbit=link_speed_mbit, clock_offset_s=clock_offset_s)
        self.original = original
        self.xml_origin = ""
        self._memory = CloneMemory(original.device.memory, original.absent)
        self._signals: defaultdict[int, list[tuple[Signal, Callable[[], None]]]] = defaultdict(list)
        self._ticks_per_s = int.from_bytes(self._recorded(Bootstrap.TICK_FREQUENCY_HIGH, 8)) or TICKS_PER_SECOND
        self._player = Player(self.stream, lambda at_s: self._ticks(self.clock.at(round(at_s * 1e9))))

        self.registers.fill_gap = self._in_memory
        self.registers.replace(recorded_identity_registers(original.device, wishes or {}))
        self._take_over_bootstrap()
        self._count_in_ticks()
        for address in (Bootstrap.STREAM_DESTINATION, Bootstrap.MESSAGE_DESTINATION):
            self._around_write(address, before=self._refuse_recorded_host)
        parsed, frames = self._take_over_description(xml_file), original.frames
        self._features = Features(parsed, self._memory)
        self._memory.name_at = Layout(parsed).name_at
        shown = geometries(frames) or geometry_in_chunks(frames, parsed, original.device.memory)
        self.fitting = Fitting(
            self._features, frames, shown or as_row_of_bytes(frames) * (self.xml_origin == "minimal")
        )
        self.fitting.fit()
        self._wire_commands()

    def close(self) -> None:
        self._player.stop()

    def _recorded(self, address: int, size: int = WORD_BYTES) -> bytes:
        """Empty if it was not."""
        return self.original.device.memory.read(address, size) or b""

    def _register_at(self, address: int) -> Register:
        return next(register for register in self.registers if register.address == address)

    def _take_over_bootstrap(self) -> None:
        registers, defaults = self.registers, self.original.defaults
        has_parts = any(frame.has_format(PacketFormat.PART_DATA) for frame in self.original.frames)
        registers.replace([word(Bootstrap.STREAM_CAPABILITY, StreamOption.MULTI_PART * has_parts)])
        registers.replace(constant(address, data) for address in _AS_RECORDED if (data := self._recorded(address)))
        name = self.original.device.memory.read_known(Bootstrap.USER_NAME, USER_NAME_BYTES)
        registers.write(Bootstrap.USER_NAME, name.ljust(USER_NAME_BYTES, b"\0"))
        if size := defaults.get(Bootstrap.STREAM_PACKET_SIZE):
            kept_bits = LOW_16_BITS | PacketSizeFlag.DO_NOT_FRAGMENT.value
            registers.write(Bootstrap.STREAM_PACKET_SIZE, (size & kept_bits).to_bytes(WORD_BYTES))
        heartbeat_ms = defaults.get(Bootstrap.HEARTBEAT_TIMEOUT, DEFAULT_HEARTBEAT_MS)
        if MIN_HEARTBEAT_MS <= heartbeat_ms <= MAX_HEARTBEAT_MS:
            self.control.on_release.append(partial(setattr, self.control, "heartbeat_timeout_ms", heartbeat_ms))
            self.control.heartbeat_timeout_ms = heartbeat_ms

    def _ticks(self, time_ns: int) -> int:
        return time_ns * self._ticks_per_s // TICKS_PER_SECOND % (1 << 64)

    def _count_in_ticks(self) -> None:
        """The recorded camera's, where a `Device` counts nanoseconds."""
        read_latched = self._register_at(Bootstrap.TIMESTAMP_HIGH).read
        assert read_latched
        delay_ticks = 0

        def set_delay(ticks: int) -> None:
            nonlocal delay_ticks
            delay_ticks, delay_ns = ticks, min(ticks * TICKS_PER_SECOND // self._ticks_per_s, MAX_PACKET_DELAY_NS)
            self.stream.configure(replace(self.stream.settings, packet_delay_ns=delay_ns))

        set_delay(self.original.defaults.get(Bootstrap.STREAM_PACKET_DELAY, 0))
        self.registers.replace(
            [
                constant(Bootstrap.TICK_FREQUENCY_HIGH, self._ticks_per_s.to_bytes(8)),
                Register(Bootstrap.TIMESTAMP_HIGH, 8, lambda: self._ticks(int.from_bytes(read_latched())).to_bytes(8)),
                word(Bootstrap.STREAM_PACKET_DELAY, lambda: delay_ticks, set_delay),
            ]
        )

    def _take_over_description(self, given: bytes | None) -> Description:
        device = self.original.device
        recorded = None if given else device.xml
        self.xml_origin = "given" if given else "recorded" if recorded else "minimal"
        file = given or (recorded.data if recorded else description.minimal_xml(self.original, self.identity))
        with as_user_errors():
            parsed, self.xml = Description.parse(file), unpack(file)
        in_place = description.recorded_registers(device, recorded) if recorded else None
        self.registers.replace(in_place or description.placed_registers(device, file, self.identity.model))
        if not in_place or not self._recorded(Bootstrap.MANIFEST_TABLE, 16):
            self.registers.replace([description.manifest_register(parsed.schema_version)])
        return parsed

    def _wire_commands(self) -> None:
        actions = {"AcquisitionStart": self._start, "AcquisitionStop": self._stop, "AcquisitionAbort": self._stop}
        commands = dict(self._features.commands())
        for name, signal in commands.items():
            if name in actions:
                self._signals[signal.address].append((signal, actions[name]))
            self._signals[signal.address].append((signal, partial(self._finish, signal)))
            if self._memory.is_recorded(signal.address) and signal.is_given_by(self._memory.word(signal.address)):
                self._finish(signal)
        if "AcquisitionStart" in commands and self.xml_origin != "minimal":
            return
        # A client that has the camera's real XML writes what the recorded one wrote.
        for guess, action in ((self.original.start, self._start), (self.original.stop, self._stop)):
            if guess:
                self._signals[guess.address].append((guess, action))
        if "AcquisitionStart" not in commands and not self.original.start:
            self._around_write(Bootstrap.STREAM_PORT, after=lambda port: self._start() if port else self._stop())

    def _finish(self, command: Signal) -> None:
        """A client takes a command for done once its register no longer holds its value."""
        self._memory.set_word(command.address, self._memory.word(command.address) & (ALL_BITS ^ command.value))

    def _around_write(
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

        self.registers.replace([replace(register, write=write)])

    def _refuse_recorded_host(self, value: int) -> None:
        """Unless the client itself has that address now, or it is one of a group."""
        host, client = IPv4Address(value), self.control.primary
        if value in self.original.hosts and not host.is_multicast and not (client and client.host == str(host)):
            log.warning("refused %s as a destination: that address belongs to the capture's network", host)
            raise RefusedError(Status.INVALID_PARAMETER, f"{host} is an address from the capture")

    def _in_memory(self, address: int, size: int) -> Register:
        return Register(address, size, partial(self._read_memory, address, size), partial(self._write_memory, address))

    def _read_memory(self, address: int, size: int) -> bytes:
        self._memory.check_read(address, size)
        words = words_of(address, self._memory.peek(address, size))
        live = (value if self._memory.is_written(at) else self._without_recorded_host(value) for at, value in words)
        return b"".join(value.to_bytes(WORD_BYTES) for value in live)

    def _without_recorded_host(self, value: int) -> int:
        """Vendors repeat the camera's address and its destinations in registers of their own."""
        own, live = int(IPv4Address(self.original.device.address)), int(self.interface.address.ip)
        if value and own in (value, swapped(value)):
            return live if value == own else swapped(live)
        return 0 if value in self.original.hosts else value

    def _write_memory(self, address: int, data: bytes) -> None:
        for at, value in words_of(address, data):
            self._memory.set_word(at, value)
            for signal, action in self._signals.get(at, ()):
                if signal.is_given_by(value):
                    action()

    def _start(self) -> None:
        if self.acquisition.is_running:
            return
        settings, frames = self.stream.settings, self.original.frames
        frames = tuple(f for f in frames if f.has_format(PacketFormat.PART_DATA) == settings.multi_part) or frames
        if not settings.multi_part and any(frame.has_format(PacketFormat.PART_DATA) for frame in frames):
            log.warning("the recorded frames are multi-part, which the client has not asked for")
            self.stream.configure(replace(settings, multi_part=True))
        elif any(frame.has_format(PacketFormat.GENDC_DATA) for frame in frames):
            self.stream.configure(replace(settings, extended_ids=True))
        self.fitting.warn_of_misfits()
        modes = {code: symbol for symbol, code in self._features.entries("AcquisitionMode").items()}
        mode = modes.get(self._features.number("AcquisitionMode") or 0)
        self.acquisition.mode = mode if mode in ("SingleFrame", "MultiFrame") else "Continuous"
        self.acquisition.frame_count = max(self._features.number("AcquisitionFrameCount") or 0, 1)
        self._player.stop()
        self.acquisition.start()
        self._player.start(reel_of(frames))

    def _stop(self) -> None:
        self.acquisition.stop()
        self._player.stop()
