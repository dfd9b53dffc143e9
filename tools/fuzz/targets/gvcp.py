"""The control channel with the rc_visard's registers: datagrams from several senders, at any times, while it streams.

Every answer is well-formed. A stranger changes no register, and takes control only by a switchover. A silent primary
loses control, but not before its time. In the end all registers can be read, and a new client gets control.
"""

import struct
from collections.abc import Iterator
from random import Random
from unittest.mock import patch

import numpy as np

from gvsp_server.gige.command_log import CommandLog
from gvsp_server.gige.command_story import story
from gvsp_server.gige.device import Device
from gvsp_server.gige.endpoint import ALL_HOSTS, Datagram, Endpoint
from gvsp_server.gige.payloads import Image, Payload
from gvsp_server.gige.register_names import RegisterNames
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import Bootstrap, Privilege
from gvsp_server.protocol.gvcp import Code
from gvsp_server.protocol.pixels import PixelFormat
from gvsp_server.sensor.sensor import Sensor
from tools.fuzz import commands
from tools.fuzz.rig import HARDWARE, WITHOUT_XML
from tools.fuzz.script import Script

_MODULES = "control privilege registers stream stream_settings ration message actions events bindings command_story"
COVERS = (*(f"gvsp_server.gige.{name}" for name in _MODULES.split()), "gvsp_server.gige.device:Device._")

_CLIENT = Endpoint("10.77.0.1", 5000)
_SENDERS = (*[_CLIENT] * 6, Endpoint("10.77.0.1", 5001), Endpoint("192.0.2.1", 5000))
_WAITS_S = (*[0.0, 0.001] * 12, 0.15, 0.15, 0.15, 0.49, 0.49, 2.9, 3.1, 1e7)
_LONGEST_COMMAND_S, _MAX_STEPS = 5.0, 200
_STEPS = (*["command"] * 9, "repeat", "broadcast", "damage", "noise", "frame", "frame", "event ack")
_FRAMES = [Payload(1, (Image(np.zeros((40, 64), np.uint8), PixelFormat.Mono8, 64, 40),))]
_NAMES = RegisterNames(commands.MODEL.nodes)


def seeds() -> Iterator[bytes]:
    """Any bytes are a session. The zeros take control, and start the stream."""
    return (bytes(6) + b"\1" + Random(number).randbytes(1500) for number in range(4))


def run(data: bytes) -> None:
    with WITHOUT_XML:
        device = Sensor(HARDWARE).device
    device.addressing.move = lambda _: None
    script, network = Script(data), _Network(device)
    with patch.object(device.ptp, "set_enabled", lambda _: None):  # which would open sockets
        for _ in range(_MAX_STEPS):
            if script:
                network.play(script)
        network.finish()


class _Network:
    def __init__(self, device: Device) -> None:
        self._device, self._commands = device, CommandLog()
        self._now_s = self._heard_s = 0.0
        self._last = gvcp.build_command(Code.DISCOVERY, 1)

    def play(self, script: Script) -> None:
        step, sender = script.choose(_STEPS), script.choose(_SENDERS)
        self._wait(script.choose(_WAITS_S))
        match step:
            case "frame":
                self._stream(script.choose((1, 2)))
            case "event ack":
                self._device.messages.receive(gvcp.AckHeader(0, Code.EVENT + 1, 0, script.number() % 4).build(), sender)
            case "noise":
                self._device.messages.receive(noise := script.take(script.number() % 32), sender)
                self._send(noise, sender)
            case "damage":
                at = script.number() % len(self._last)
                self._send(self._last[:at] + script.take(1) + self._last[at + 1 :][: script.number()], sender)
            case "repeat":
                self._send(self._last, sender)
            case _:
                self._last = commands.command(script)
                self._send(self._last, sender, is_broadcast=step == "broadcast")

    def finish(self) -> None:
        device, newcomer = self._device, Endpoint("10.77.0.7", 7)
        story(self._commands.exchanges(), _NAMES)
        assert all(len(register.read()) == register.size for register in device.registers if register.read)
        device.control.is_heartbeat_disabled = False
        self._wait(2**32 / 1000 + _LONGEST_COMMAND_S)
        self._send(gvcp.build_command(Code.WRITEREG, 1, struct.pack(">II", Bootstrap.PRIVILEGE, 2)), newcomer)
        assert device.control.primary == newcomer

    def _stream(self, frame_count: int) -> None:
        stream = self._device.stream
        for _ in range(frame_count):
            stream.offer("kind", _FRAMES)
        while transfer := stream.next_reply() or stream.next_block():
            assert all(len(packet) <= transfer.settings.packet_size for run in transfer.runs for packet in run)
            transfer.taken = transfer.packet_count

    def _wait(self, seconds: float) -> None:
        device, control = self._device, self._device.control
        primary, timeout_s, due_s = control.primary, control.heartbeat_timeout_ms / 1000, control.deadline_s
        self._now_s += seconds
        device.actions.run_due(device.clock.now_ns())
        device.channel.poll(self._now_s)
        device.messages.poll(self._now_s)
        assert device.deadline_s is None or device.actions.due_ns is not None or device.deadline_s > self._now_s
        if due_s is None or self._now_s < due_s:
            assert control.primary == primary
        elif self._now_s > self._heard_s + timeout_s + _LONGEST_COMMAND_S:
            assert control.primary is None

    def _send(self, data: bytes, sender: Endpoint, *, is_broadcast: bool = False) -> None:
        control = self._device.control
        primary, may_switch, due_s = control.primary, Privilege.SWITCHOVER in control.privilege, control.deadline_s
        is_stranger = primary not in (None, sender)
        settings = self._settings() if is_stranger else None
        self._commands.note_command(data, sender)
        for answer in self._device.channel.receive(data, sender, self._now_s, is_broadcast=is_broadcast):
            self._commands.note_ack(answer)
            _check_answer(data, sender, answer)
        if sender in (primary, control.primary):
            self._heard_s = self._now_s
        if is_stranger and not (may_switch and _writes_privilege(data) and control.primary != primary):
            assert (control.primary, control.deadline_s, self._settings()) == (primary, due_s, settings)

    def _settings(self) -> list[bytes]:
        return [register.read() for register in self._device.registers if register.read and register.write]


def _writes_privilege(command: bytes) -> bool:
    code, address = int.from_bytes(command[2:4]), int.from_bytes(command[8:12])
    return code in (Code.WRITEREG, Code.WRITEMEM) and address == Bootstrap.PRIVILEGE


def _check_answer(command: bytes, sender: Endpoint, answer: Datagram) -> None:
    asked, header = gvcp.CommandHeader.parse(command), gvcp.AckHeader.parse(answer.data)
    assert header.request_id == asked.request_id and header.code in ((asked.code + 1) & 0xFFFF, Code.PENDING_ACK)
    assert header.length == len(answer.data) - gvcp.HEADER_BYTES <= gvcp.MAX_PAYLOAD_BYTES
    assert answer.destination in (sender, Endpoint(ALL_HOSTS, sender.port))
