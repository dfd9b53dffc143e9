"""A device with a recorded camera's registers and frames, whose channels are live."""

import logging
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from ipaddress import IPv4Address

from genicam_xml.nodemap import Description
from genicam_xml.nodemap.description import unpack
from gvsp_server.gige.device import DEFAULT_LINK_SPEED_MBIT, Device
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.registers import WORD_BYTES, Register
from gvsp_server.protocol.bootstrap import VENDOR_SPACE, Bootstrap
from gvsp_server.protocol.gvsp import PacketFormat
from gvsp_server.testbench.captures.choice import swapped, words_of
from gvsp_server.testbench.captures.clone import description
from gvsp_server.testbench.captures.clone.bootstrap import RecordedBootstrap
from gvsp_server.testbench.captures.clone.features import Features, Signal
from gvsp_server.testbench.captures.clone.fitting import Fitting, as_row_of_bytes, geometries, geometry_in_chunks
from gvsp_server.testbench.captures.clone.frames import Frame, Reel, reel_of
from gvsp_server.testbench.captures.clone.identity import identity_of, recorded_identity_registers
from gvsp_server.testbench.captures.clone.memory import ALL_BITS, CloneMemory
from gvsp_server.testbench.captures.clone.original import Original
from gvsp_server.testbench.captures.clone.player import Player
from gvsp_server.testbench.captures.layout import Layout
from gvsp_server.testbench.client.errors import as_user_errors

log = logging.getLogger(__name__)

_PACKET_SIZE = "GevSCPSPacketSize"
_SHORTEST_MANIFEST_BYTES = 16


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
        self._bootstrap = RecordedBootstrap(self, original)
        self._player = Player(self.stream, lambda at_s: self._bootstrap.ticks(self.clock.at(round(at_s * 1e9))))
        self._reels = {multi_part: _reel_for(original.frames, multi_part) for multi_part in (False, True)}
        self.registers.fill_gap = self._in_memory
        self.registers.replace(recorded_identity_registers(original.device, wishes or {}))

        parsed, frames = self._take_over_description(xml_file), original.frames
        self._features = Features(parsed, self._memory)
        self._memory.name_at = Layout(parsed).name_at
        shown = geometries(frames) or geometry_in_chunks(frames, parsed, original.device.memory)
        self.fitting = Fitting(
            self._features, frames, shown or as_row_of_bytes(frames) * (self.xml_origin == "minimal")
        )
        with as_user_errors(), self._features.survey():
            self.fitting.fit()
            self._wire_commands()
            self._follow_packet_size()

    def close(self) -> None:
        self._player.stop()

    def _take_over_description(self, given: bytes | None) -> Description:
        device = self.original.device
        recorded = None if given else description.sound_xml(device)
        self.xml_origin = "given" if given else "recorded" if recorded else "minimal"
        file = given or (recorded.data if recorded else description.minimal_xml(self.original, self.identity))
        with as_user_errors():
            parsed, self.xml = Description.parse(file), unpack(file)
        in_place = description.recorded_registers(device, recorded) if recorded else None
        self.registers.replace(in_place or description.placed_registers(device, file, self.identity.model))
        if not in_place or not device.memory.read(Bootstrap.MANIFEST_TABLE, _SHORTEST_MANIFEST_BYTES):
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
        if self.xml_origin == "minimal" or "AcquisitionStart" not in commands:
            self._wire_recorded_writes(can_start="AcquisitionStart" in commands)

    def _wire_recorded_writes(self, *, can_start: bool) -> None:
        """A client that has the camera's real XML writes what the recorded one wrote."""
        for guess, action in ((self.original.start, self._start), (self.original.stop, self._stop)):
            if guess:
                self._signals[guess.address].append((guess, action))
        if not can_start and not self.original.start:
            self._bootstrap.around_write(
                Bootstrap.STREAM_PORT, after=lambda port: self._start() if port else self._stop()
            )

    def _finish(self, command: Signal) -> None:
        """A client takes a command for done once its register no longer holds its value."""
        self._memory.set_word(command.address, self._memory.word(command.address) & (ALL_BITS ^ command.value))

    def _follow_packet_size(self) -> None:
        """Some vendors' XMLs have a register of their own for it."""

        def follow() -> None:
            self._bootstrap.set_packet_size(self._features.number(_PACKET_SIZE) or 0)

        if addresses := [at for at in self._features.words_behind(_PACKET_SIZE) if at >= VENDOR_SPACE]:
            self._features.assign(_PACKET_SIZE, self.stream.settings.packet_size)
            self._signals[addresses[-1]].append((Signal(addresses[-1], 0, mask=0), follow))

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
        settings = self.stream.settings
        reel = self._reels[settings.multi_part]
        if not settings.multi_part and PacketFormat.PART_DATA in reel.formats:
            log.warning("the recorded frames are multi-part, which the client has not asked for")
            self.stream.configure(replace(settings, multi_part=True))
        elif PacketFormat.GENDC_DATA in reel.formats:
            self.stream.configure(replace(settings, extended_ids=True))
        self.fitting.warn_of_misfits()
        modes = {code: symbol for symbol, code in self._features.entries("AcquisitionMode").items()}
        mode = modes.get(self._features.number("AcquisitionMode") or 0)
        self.acquisition.mode = mode if mode in ("SingleFrame", "MultiFrame") else "Continuous"
        self.acquisition.frame_count = max(self._features.number("AcquisitionFrameCount") or 0, 1)
        self._player.stop()
        self.acquisition.start()
        self._player.start(reel)

    def _stop(self) -> None:
        self.acquisition.stop()
        self._player.stop()


def _reel_for(frames: Sequence[Frame], multi_part: bool) -> Reel:
    """Of a capture that has both kinds, a client gets the one that it asks for."""
    return reel_of([frame for frame in frames if frame.has_format(PacketFormat.PART_DATA) == multi_part] or frames)
