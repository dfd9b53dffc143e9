"""The control channel with the rc_visard's registers: datagrams from several senders, at any times, while it streams.

Every answer is well-formed. A stranger changes no register, and takes control only by a switchover. A silent primary
loses control, but not before its time. In the end all registers can be read, and a new client gets control.
"""

import struct
from collections.abc import Iterator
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
from tools.fuzz.rig import HARDWARE, WITHOUT_XML
from tools.fuzz.script import Script, piece

_MODULES = "control privilege registers stream stream_settings ration message actions events bindings command_story"
COVERS = (*(f"gvsp_server.gige.{name}" for name in _MODULES.split()), "gvsp_server.gige.device:Device._")

_SENDERS = (Endpoint("10.77.0.1", 5000), Endpoint("10.77.0.1", 5001), Endpoint("192.0.2.1", 5000))
_WAITS_S = (0.0, 0.001, 0.15, 0.49, 2.9, 3.1, 1e7)
_LONGEST_COMMAND_S, _MAX_STEPS = 5.0, 64
_DATAGRAM, _BROADCAST, _WRITE, _FRAME, _EVENT_ACK = _STEPS = range(5)
_FRAMES = [Payload(1, (Image(np.zeros((40, 64), np.uint8), PixelFormat.Mono8, 64, 40),))]
_MODEL = Sensor(HARDWARE).device
_NAMES = RegisterNames(_MODEL.nodes)
_WRITABLE = [register for register in _MODEL.registers if register.write]


def seeds() -> Iterator[bytes]:
    def command(code: Code, payload: bytes = b"", flags: int = 1, sender: int = 0, step: int = _DATAGRAM) -> bytes:
        return bytes([step, sender, 1]) + piece(gvcp.build_command(code, code, payload, flags))

    def write(sender: int = 0, **values: int) -> bytes:
        located = {node.name: at.address for node in _MODEL.nodes if (at := getattr(node, "location", None))}
        writes = tuple((located.get(name) or Bootstrap[name], value) for name, value in values.items())
        return command(Code.WRITEREG, gvcp.WriteRegisters(writes).build(), sender=sender)

    host, frame = 0x0A4D_0001, bytes([_FRAME, 0, 1])
    streaming = write(PRIVILEGE=2, STREAM_DESTINATION=host, STREAM_PORT=5001, AcquisitionStart=1) + frame
    events = write(PRIVILEGE=2, MESSAGE_DESTINATION=host, MESSAGE_PORT=9, MESSAGE_TIMEOUT=1, MESSAGE_RETRIES=1)
    mac = bytes.fromhex(HARDWARE.identity.mac.replace(":", ""))
    yield command(Code.DISCOVERY, b"", 0x11, 2, _BROADCAST) + command(Code.READMEM, gvcp.ReadMemory(0x200, 64).build())
    yield command(Code.FORCEIP, struct.pack(">2x6s12xI12xI12xI", mac, host + 8, 0xFFFF_FF00, host), 0x11)
    yield streaming + b"".join(command(Code.PACKETRESEND, gvcp.Resend(0, 1, 0, 9).build(), 0, who) for who in (1, 2))
    yield write(PRIVILEGE=2, GVSP_CONFIGURATION=1 << 30) + streaming + command(Code.PACKETRESEND, bytes(20), 0x10)
    yield write(PRIVILEGE=6, SWITCHOVER_KEY=7) + write(1, PRIVILEGE=0x7_0001) + command(Code.READREG, bytes(4))
    yield write(PRIVILEGE=2, GVCP_CONFIGURATION=2, TestPendingAck=100) + command(Code.WRITEMEM, b"\0\0\0\xe8name")
    yield (
        events
        + write(TestEventGenerate=1)
        + frame
        + bytes([_EVENT_ACK, 0, 0])
        + piece(bytes.fromhex("000000c100000001"))
    )
    action = gvcp.ScheduledAction(0, 0, 1, 1 << 62).build()
    yield write(PRIVILEGE=2, ACTION_GROUP_MASK=1, TriggerMode=1) + streaming + command(Code.ACTION, action, 0x81, 2)
    for first in range(5):  # together, every register
        indices = range(first, len(_WRITABLE), 5)
        yield streaming + b"".join(bytes([_WRITE, 0, 0, index]) + bytes([0, 0, 0, 2]) * 2 for index in indices) + frame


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

    def play(self, script: Script) -> None:
        step, sender = script.choose(_STEPS), script.choose(_SENDERS)
        self._wait(script.choose(_WAITS_S))
        if step == _FRAME:
            self._device.stream.offer("kind", _FRAMES)
            self._device.stream.offer("other" if sender == _SENDERS[0] else "kind", _FRAMES)
            while transfer := self._device.stream.next_reply() or self._device.stream.next_block():
                assert all(len(packet) <= transfer.settings.packet_size for run in transfer.runs for packet in run)
                transfer.taken = transfer.packet_count
        elif step == _EVENT_ACK:
            self._device.messages.receive(script.piece(), sender)
        elif step == _WRITE:  # by its index, as the fuzzer would seldom hit an address
            register = script.choose(_WRITABLE)
            memory = gvcp.Memory(register.address, script.take(8)[: register.size])
            self._send(gvcp.build_command(Code.WRITEMEM, 1, memory.build()), sender)
        else:
            self._send(script.piece(), sender, is_broadcast=step == _BROADCAST)

    def finish(self) -> None:
        device, newcomer = self._device, Endpoint("10.77.0.7", 7)
        story(self._commands.exchanges(), _NAMES)
        assert all(len(register.read()) == register.size for register in device.registers if register.read)
        device.control.is_heartbeat_disabled = False
        self._wait(2**32 / 1000 + _LONGEST_COMMAND_S)
        self._send(gvcp.build_command(Code.WRITEREG, 1, struct.pack(">II", Bootstrap.PRIVILEGE, 2)), newcomer)
        assert device.control.primary == newcomer

    def _wait(self, seconds: float) -> None:
        device, control = self._device, self._device.control
        primary, timeout_s, is_immortal = control.primary, control.heartbeat_timeout_ms / 1000, not control.deadline_s
        due_s, self._now_s = control.deadline_s, self._now_s + seconds
        device.actions.run_due(device.clock.now_ns())
        device.channel.poll(self._now_s)
        device.messages.poll(self._now_s)
        assert device.deadline_s is None or device.actions.due_ns is not None or device.deadline_s > self._now_s
        if is_immortal or (due_s and self._now_s < due_s):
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
    return command[3] in (Code.WRITEREG, Code.WRITEMEM) and command[8:12] == Bootstrap.PRIVILEGE.to_bytes(4)


def _check_answer(command: bytes, sender: Endpoint, answer: Datagram) -> None:
    asked, header = gvcp.CommandHeader.parse(command), gvcp.AckHeader.parse(answer.data)
    assert header.request_id == asked.request_id and header.code in ((asked.code + 1) & 0xFFFF, Code.PENDING_ACK)
    assert header.length == len(answer.data) - gvcp.HEADER_BYTES <= gvcp.MAX_PAYLOAD_BYTES
    assert answer.destination in (sender, Endpoint(ALL_HOSTS, sender.port))
