"""For each check, a way to break the rig's device in just the respect that the check is about."""

import io
import socket
import struct
import threading
import time
import zipfile
from dataclasses import replace

from gvsp_server.gige.control import Answer
from gvsp_server.gige.endpoint import ALL_HOSTS, Datagram, Endpoint
from gvsp_server.gige.privilege import Right
from gvsp_server.gige.registers import RefusedError
from gvsp_server.protocol.status import Status
from tests.gige.wire import (
    ACTION,
    CCP,
    DISCOVERY,
    FORCEIP,
    GVCP_CONFIG,
    GVSP_CONFIG,
    HEARTBEAT,
    READMEM,
    READREG,
    SCCFG,
    SCP,
    SCPD,
    SCPS,
    WRITEMEM,
    WRITEREG,
)

TIMESTAMP_CONTROL, MCRC = 0x944, 0xB18


def put(data, offset, number, size=4):
    """Into a bytearray, or into a copy of bytes."""
    data = data if isinstance(data, bytearray) else bytearray(data)
    data[offset : (offset + size) or None] = number.to_bytes(size)
    return bytes(data)


def add(packet, offset, amount, size=4):
    put(packet, offset, int.from_bytes(packet[offset : (offset + size) or None]) + amount, size)


def refuse(status):
    raise RefusedError(status, "broken")


def restatus(code, old, new):
    return lambda rig: rig.on_ack(code, lambda _, ack: setattr(ack, "status", new if ack.status == old else ack.status))


def repayload(code, condition, change):
    def alter(command, ack):
        if condition(command, ack):
            ack.payload = change(ack.payload)

    return lambda rig: rig.on_ack(code, alter)


def packets(change, source="next_block"):
    return lambda rig: rig.on_packets(change, source)


def replies(change):
    return packets(lambda each: [change(packet) for packet in each], "next_reply")


def reads(place, value):
    return lambda rig: rig.reads(place, value)


def writes(place, write):
    return lambda rig: rig.on_write(place, write)


def ignores(place, bits=0xFFFF_FFFF):
    return writes(place, lambda value, write: write(value & ~bits))


def commands(change):
    return lambda rig: rig.on_command(change)


def xml(old, new):
    return lambda rig: rig.edit_xml(old, new)


def wraps(path, wrapper):
    def apply(rig):
        *owners, name = path.split(".")
        owner = rig.device
        for step in owners:
            owner = getattr(owner, step)
        rig.wrap(owner, name, lambda *arguments, **named: wrapper(rig.device, *arguments, **named))

    return apply


def handles(code, wrapper):
    def apply(rig):
        handler = rig.device.channel.handlers[code]
        rig.device.channel.handlers[code] = lambda request: wrapper(rig.device, handler, request)

    return apply


def grants(right, condition):
    """A right that a secondary should not have."""
    return wraps(
        "control.require",
        lambda device, require, wanted, client: (
            (wanted is right and condition(device, client)) or require(wanted, client)
        ),
    )


def broadcasts_discovery_acks(rig):
    rig.on_ack(DISCOVERY, lambda _, ack: setattr(ack, "to", Endpoint(ALL_HOSTS, ack.to.port)))


def obeys_force_ip_under_control(device, handler, request):
    primary, device.control.primary = device.control.primary, None
    try:
        return handler(request)
    finally:
        device.control.primary = primary


def stumbles_over_short_datagrams(rig):
    earlier = [b"long enough"]

    def change(data):
        earlier.append(data)
        return None if len(earlier[-2]) < 8 else data

    rig.on_command(change)


def runs_retransmissions(device, receive, *arguments, **named):
    device.channel._recent.clear()
    return receive(*arguments, **named)


def reverses_writes(data):
    is_list = data[2:4] == WRITEREG.to_bytes(2)
    return data[:8] + b"".join(data[at : at + 8] for at in reversed(range(8, len(data), 8))) if is_list else data


def writes_on_after_a_failure(device, handler, request):
    answer = handler(request)
    if answer.status:
        handler(replace(request, payload=request.payload[-8:]))
    return answer


def zips_the_xml_second(rig):
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as writer:
        writer.writestr("readme.txt", "first")
        writer.writestr("camera.xml", rig.device.xml)
    rig.xml = archive.getvalue()


def never_lets_another_in(rig):
    first = []

    def request(original, client, value):
        first.append(client)
        return original(client, value) if client == first[0] else refuse(Status.ACCESS_DENIED)

    rig.wrap(rig.device.control, "request", request)


def hears_only_privilege_reads(device, receive, data, *rest, **named):
    heard_s, replies = device.control._last_heard_s, receive(data, *rest, **named)
    if data[8:12] != CCP.to_bytes(4) and device.control.primary:
        device.control._last_heard_s = heard_s
    return replies


def hears_discovery(device, handler, request):
    device.control.hear(request.sender, time.monotonic())
    return handler(request)


def keeps_the_message_port(rig):
    rig.device.messages.reset = lambda: None


def keeps_streaming_without_a_port(rig):
    rig.on_write(SCP, lambda value, write: None if not value and rig.device.stream.is_acquiring else write(value))


def keeps_any_packet_size(rig):
    stream = rig.device.stream
    rig.on_write(SCPS, lambda value, _: stream.configure(replace(stream.settings, packet_size=value & 0xFFFF)))


def fires_for_any_size(rig):
    def write(value, really):
        really(value & 0x7FFF_FFFF)
        if value >> 31:
            rig.device.stream.fire_test_packet()

    rig.on_write(SCPS, write)


def with_transfer_settings(source, **forced):
    def next_transfer(_, original):
        if transfer := original():
            transfer.settings = replace(transfer.settings, **forced)
        return transfer

    return wraps(f"stream.{source}", next_transfer)


def ignores_the_delay(rig):
    rig.on_settings(packet_delay_ns=0)
    rig.reads(SCPD, 500_000)


def answers_at_the_source_port(rig):
    udp = socket.socket(type=socket.SOCK_DGRAM)
    udp.bind((rig.address.host, 0))
    udp.settimeout(30)
    rig.reads(0xD1C, udp.getsockname()[1])

    def echo():
        with udp:
            udp.sendto(*udp.recvfrom(100))

    threading.Thread(target=echo, daemon=True).start()


def starts_near_the_wrap(rig):
    rig.wrap(
        rig.device.stream, "make_block", lambda make, number, *rest: make(0xFFF0 if is_new(rig) else number, *rest)
    )


def is_new(rig):
    return not rig.device.stream._block_id


def wraps_to_zero(each):
    for packet in each:
        if int.from_bytes(packet[2:4]) < 0x8000:
            add(packet, 2, -1, 2)


def stops_within_a_block(rig):
    """The device's blocks are so short that a stop rarely falls into one, so this one begins another."""

    def stop(original):
        destination = rig.device.stream.is_streaming and rig.device.stream.settings.destination
        original()
        if destination:
            time.sleep(0.05)
            with socket.socket(type=socket.SOCK_DGRAM) as udp:
                udp.sendto(struct.pack(">HHI36x", 0, 999, 1 << 24), destination)

    rig.wrap(rig.device.stream, "stop", stop)


def offers_all_in(rig):
    rig.reads(0xD20, 0x46)


def sends_all_in(each):
    each[:] = [put(each[0], 4, 4, 1) + each[-1][8:]]


def follows_a_master(rig):
    rig.device.clock.is_disciplined = True
    rig.reads(0x96C, 9)


def counts_events_twice(device, poll, now_s):
    return [Datagram(put(data, 6, 2 * int.from_bytes(data[6:8]), 2), to) for data, to in poll(now_s)]


def obeys_actions_without_a_primary(device, handler, request):
    primary, device.control.primary = device.control.primary, request.sender
    try:
        return handler(request)
    finally:
        device.control.primary = primary


def runs_scheduled_actions_at_once(device, receive, action, now_ns, **named):
    status = receive(action, now_ns, **named)
    device.actions.run_due(1 << 63)
    return status


def takes_any_width(rig):
    rig.on_write("Width", lambda value, _: setattr(rig, "width", value))


PREPARATIONS = {
    "blocks.id-wrap": starts_near_the_wrap,
    "blocks.all-in": offers_all_in,
    "clock.disciplined-reset": follows_a_master,
}
"""What the sound device needs for the check to apply."""

# fmt: off
BREAKAGES = {
    "discovery.broadcast": wraps(
        "channel.receive", lambda _, receive, *args, is_broadcast: [] if is_broadcast else receive(*args)),
    "discovery.unicast": broadcasts_discovery_acks,
    "discovery.no-needless-broadcast": broadcasts_discovery_acks,
    "discovery.fields": repayload(DISCOVERY, lambda *_: True, lambda payload: put(payload, 0x18, 1)),
    "discovery.under-exclusive-access": handles(
        DISCOVERY, lambda device, handler, request: None if device.control.privilege == 1 else handler(request)),

    "force-ip.other-mac": handles(
        FORCEIP, lambda device, handler, request: handler(
            replace(request, payload=put(request.payload, 2, int(device.identity.mac.replace(":", ""), 16), 6)))),
    "force-ip.under-control": handles(FORCEIP, obeys_force_ip_under_control),
    "force-ip.move": handles(
        FORCEIP, lambda _, handler, request: handler(replace(request, payload=put(request.payload, 52, 0)))),
    "force-ip.restart": handles(FORCEIP, lambda _, handler, request: handler(request) or Answer()),

    "framing.acknowledge": lambda rig: rig.on_ack(
        READMEM, lambda _, ack: setattr(ack, "length", len(ack.payload) + 8)),
    "framing.unacknowledged-write": commands(lambda data: put(data, 1, data[1] | 1, 1)),
    "framing.wrong-key": commands(lambda data: b"\x42" + data[1:]),
    "framing.short-datagram": stumbles_over_short_datagrams,
    "framing.unknown-command": restatus(0x7FF0, Status.NOT_IMPLEMENTED, Status.ERROR),
    "framing.missing-payload": restatus(READREG, Status.INVALID_HEADER, Status.SUCCESS),
    "framing.reserved-flags": commands(lambda data: data[:8] if data[1] & 0x0E else data),
    "framing.request-ids": handles(
        WRITEREG, lambda _, handler, request: (
            refuse(Status.INVALID_HEADER) if request.header.request_id == 0xFFFF else handler(request))),
    "framing.retransmission": wraps("channel.receive", runs_retransmissions),
    "framing.datagram-size": repayload(READMEM, lambda command, _: command[6:] == b"\2\x1c", lambda _: bytes(544)),
    "framing.pending-ack": ignores(GVCP_CONFIG, 0x2),

    "access.unaligned-register": restatus(WRITEREG, Status.BAD_ALIGNMENT, Status.INVALID_ADDRESS),
    "access.unaligned-read": repayload(READMEM, lambda _, ack: ack.status, lambda _: bytes(4)),
    "access.unmapped-address": restatus(READMEM, Status.INVALID_ADDRESS, Status.ACCESS_DENIED),
    "access.read-only": writes(0, lambda *_: None),
    "access.longest-read": repayload(
        READMEM, lambda _, ack: len(ack.payload) > 516, lambda data: data[:516] + bytes(24)),
    "access.read-past-the-end": repayload(READMEM, lambda _, ack: ack.status, lambda _: bytes(24)),
    "access.write-index": repayload(WRITEREG, lambda *_: True, lambda _: bytes(4)),
    "access.rejected-value": restatus(WRITEMEM, Status.INVALID_PARAMETER, Status.SUCCESS),
    "access.read-list": repayload(READREG, lambda command, _: len(command) > 4, lambda data: data[4:] + data[:4]),
    "access.read-list-failure": repayload(READREG, lambda _, ack: ack.status, lambda _: b""),
    "access.write-list": commands(reverses_writes),
    "access.write-list-failure": handles(WRITEREG, writes_on_after_a_failure),
    "access.memory-index": repayload(WRITEMEM, lambda *_: True, lambda _: HEARTBEAT.to_bytes(4)),
    "access.unaligned-write": restatus(WRITEMEM, Status.BAD_ALIGNMENT, Status.SUCCESS),

    "bootstrap.mandatory": reads(0x910, 0x101),
    "bootstrap.version": reads(0x4, 0x8000_0000),
    "bootstrap.absent-registers": wraps("channel.read", lambda _, read, at, n: read(SCP if at == 0xD40 else at, n)),
    "bootstrap.strings": lambda rig: rig.on_read(0x88, lambda data: data.replace(b"\0", b"\xff")),
    "bootstrap.user-name": repayload(DISCOVERY, lambda *_: True, lambda payload: payload[:0xE8] + bytes(16)),

    "description.first-url": lambda rig: rig.on_read(0x200, lambda url: url.replace(b";10000000;", b";10000002;")),
    "description.file": zips_the_xml_second,
    "description.mandatory-features": xml('"PayloadSize"', '"BufferSize"'),
    "description.manifest": lambda rig: rig.on_read(0x9008, lambda entry: put(entry, 4, 0x1000_0000)),

    "privilege.take-control": lambda rig: rig.on_read(CCP, lambda data: put(data, 3, 2 if data[3] else 0, 1)),
    "privilege.open-access": grants(Right.WRITE, lambda device, _: not device.control.primary),
    "privilege.control-access": repayload(WRITEREG, lambda _, ack: ack.status, lambda _: bytes(4)),
    "privilege.exclusive-access": grants(Right.READ, lambda *_: True),
    "privilege.contender": writes(CCP, lambda value, write: write(value and value | 0x4)),
    "privilege.other-port": grants(
        Right.WRITE, lambda device, client: device.control.primary and client.host == device.control.primary.host),
    "privilege.change": wraps(
        "control.request", lambda device, request, client, value: (
            refuse(Status.ACCESS_DENIED) if value and device.control.primary else request(client, value))),
    "privilege.release": never_lets_another_in,
    "privilege.primary-address": reads(0xA04, 3956),
    "privilege.switchover": writes(0x95C, lambda value, write: write(value & ~1)),
    "privilege.secret-key": restatus(READREG, Status.ACCESS_DENIED, Status.SUCCESS),

    "heartbeat.default": lambda rig: setattr(rig.device.control, "heartbeat_timeout_ms", 6000),
    "heartbeat.minimum": lambda rig: rig.on_write(
        HEARTBEAT, lambda value, _: setattr(rig.device.control, "heartbeat_timeout_ms", value)),
    "heartbeat.expiry": wraps("control.hear", lambda _, hear, client, now_s: hear(client, now_s + 0.35)),
    "heartbeat.any-command": wraps("channel.receive", hears_only_privilege_reads),
    "heartbeat.other-traffic": handles(DISCOVERY, hears_discovery),
    "heartbeat.clean-up": keeps_the_message_port,
    "heartbeat.disabled": ignores(GVCP_CONFIG, 0x1),
    "heartbeat.unconditional-stream": ignores(SCCFG, 0x2),

    "channel.closed": keeps_streaming_without_a_port,
    "channel.size-rounding": keeps_any_packet_size,
    "channel.test-packet": replies(lambda packet: packet.extend(bytes(28))),
    "channel.test-packet-unfragmented": with_transfer_settings("next_reply", do_not_fragment=False),
    "channel.fire-bit": fires_for_any_size,
    "channel.test-data": replies(lambda packet: add(packet, 1000, 1 if packet[1000] < 255 else -1, 1)),
    "channel.do-not-fragment": with_transfer_settings("next_block", do_not_fragment=True),
    "channel.packet-delay": ignores_the_delay,
    "channel.source-port": reads(0xD1C, 20202),
    "channel.firewall-traversal": answers_at_the_source_port,

    "blocks.ids": packets(lambda each: [add(packet, 2, int.from_bytes(packet[2:4]) - 1, 2) for packet in each]),
    "blocks.extended-ids": ignores(GVSP_CONFIG),
    "blocks.standard-ids": lambda rig: rig.on_settings(extended_ids=True),
    "blocks.id-wrap": packets(wraps_to_zero),
    "blocks.sequence": packets(lambda each: add(each[-1], 5, 1, 3)),
    "blocks.packet-sizes": packets(lambda each: each[2].pop()),
    "blocks.leader-and-trailer": packets(lambda each: each[-1].extend(bytes(8))),
    "blocks.image-leader": packets(lambda each: add(each[0], 8 + 16, 8)),
    "blocks.payload-size": packets(lambda each: each[-2].extend(bytes(8))),
    "blocks.start-and-stop": stops_within_a_block,
    "blocks.all-in": packets(sends_all_in),

    "payload.chunk-chain": packets(lambda each: add(each[-2], -4, 8)),
    "payload.chunk-length": packets(lambda each: add(each[-1], -8, -16)),
    "payload.multi-part-switch": lambda rig: rig.on_settings(multi_part=True),
    "payload.parts": packets(lambda each: add(each[-1], 20 + 4 + 2, 4, 6)),
    "payload.chunk-part": packets(lambda each: put(each[0], -48, 1, 2)),

    "resend.same-packets": replies(lambda packet: put(packet, 100, 0xDEAD_BEEF)),
    "resend.through-trailer": packets(lambda each: each.pop(), "next_reply"),
    "resend.flag": replies(lambda packet: put(packet, 2, 0, 2)),
    "resend.discarded-block": replies(lambda packet: packet[0] & 0x80 and put(packet, 0, Status.ERROR, 2)),
    "resend.extended-status": lambda rig: rig.on_settings(extended_status=True),

    "clock.latch": reads(0x940, 125_000_000),
    "clock.reset": ignores(TIMESTAMP_CONTROL, 0x1),
    "clock.ptp-frequency": reads(0x940, 125_000_000),
    "clock.disciplined-reset": lambda rig: setattr(rig.device.clock, "is_disciplined", False),

    "events.channel": wraps("messages.poll", counts_events_twice),
    "events.retries": writes(MCRC, lambda value, write: write(value and value - 1)),

    "actions.matching": handles(
        ACTION, lambda _, handler, request: handler(replace(request, payload=put(request.payload, 8, 0xFFFF_FFFF)))),
    "actions.unconditional": handles(ACTION, obeys_actions_without_a_primary),
    "actions.scheduled": restatus(ACTION, Status.ACTION_LATE, Status.SUCCESS),
    "actions.scheduled-trigger": wraps("actions.receive", runs_scheduled_actions_at_once),

    "xml.references": xml("<pFeature>Width<", "<pFeature>Breadth<"),
    "xml.readable": lambda rig: rig.on_read("Height", lambda _: refuse(Status.INVALID_ADDRESS)),
    "xml.sfnc-types": xml("AcquisitionFrameCount", "ExposureTime"),
    "xml.values-in-range": lambda rig: setattr(rig, "width", 256),
    "xml.limits-accepted": writes("Width", lambda value, write: write(min(value, 120))),
    "xml.limits-enforced": takes_any_width,
    "xml.payload-size-by-format": reads("PayloadSize", 96 * 64),
    "xml.payload-size-by-mode": reads("PayloadSize", 32 * 64),
    "xml.bootstrap-features": xml("<Address>0x0938</Address>", "<Address>0x0958</Address>"),
}
# fmt: on
