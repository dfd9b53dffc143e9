"""Puts one record of a capture into words."""

from collections.abc import Iterator
from contextlib import suppress

from gvsp_server.protocol import gvcp
from gvsp_server.protocol.gvcp import Code, Flag
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.status import is_error, status_name
from gvsp_server.testbench.captures.block import Block
from gvsp_server.testbench.captures.inspection.naming import Dictionary, Namer
from gvsp_server.testbench.captures.inspection.stream_audit import content_of, lacks, packet_range
from gvsp_server.testbench.captures.messages import EVENTS, TO_ANYONE, Exchange, Message, Stray, code_name, resend_of

_STANDARD_EVENTS = {0x0007: "PrimaryApplicationSwitch", 0x0008: "LinkSpeedChange", 0x0009: "ActionLate"}
_EVENT_BYTES, _EXTENDED_EVENT_BYTES = 16, 24


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def tell_exchange(exchange: Exchange, namer: Namer, dictionary: Dictionary) -> str:
    """The namer must have noted its accesses."""
    text = code_name(exchange.command.code)
    if accesses := exchange.accesses:
        named = [each for access in accesses for each in namer.name(exchange.device, access)]
        is_run = accesses[0].is_write and accesses[0].size == 4 and not any(each.value for each in named)
        text = f"{'run  ' if is_run else 'write' if accesses[0].is_write else 'read '} {', '.join(map(str, named))}"
    elif exchange.command.code in EVENTS:
        text = f"event {', '.join(event_names(exchange, dictionary))}"
    else:
        with suppress(MalformedPacketError):
            text = _tell_command(exchange)
    return text + "".join(f"; {outcome}" for outcome in _outcomes(exchange))


def _tell_command(exchange: Exchange) -> str:
    command = exchange.command
    if command.code == Code.DISCOVERY:
        return f"discovery: {', '.join(map(_tell_identity, exchange.acks)) or 'no answer'}"
    if command.code == Code.FORCEIP:
        forced = gvcp.ForceIp.parse(command.body)
        return f"force IP of {forced.mac} to {forced.address}, netmask {forced.netmask}, gateway {forced.gateway}"
    if command.code == Code.ACTION:
        action = (gvcp.ScheduledAction if command.flags & Flag.SCHEDULED else gvcp.Action).parse(command.body)
        when = f", at {action.action_time}" if isinstance(action, gvcp.ScheduledAction) else ""
        answers = counted(len(exchange.acks), "answer")
        return f"action for group {action.group_key:#x}, mask {action.group_mask:#x}{when}: {answers}"
    if resend := resend_of(command):
        return (
            f"resend request for block {resend.block_id}, {packet_range(resend.first_packet_id, resend.last_packet_id)}"
        )
    return f"command {code_name(command.code)} with {counted(command.length, 'byte')}"


def _tell_identity(ack: Message) -> str:
    with suppress(MalformedPacketError):
        identity = gvcp.DiscoveryAck.parse(ack.body)
        return f"{identity.vendor} {identity.model} at {ack.datagram.source.host}"
    return ack.datagram.source.host


def _outcomes(exchange: Exchange) -> Iterator[str]:
    if exchange.retransmissions:
        yield f"sent {exchange.retransmissions + 1} times"
    if exchange.is_repeat:
        yield "sent again"
    if exchange.ack and exchange.pending_acks:
        yield f"pending for {exchange.ack.datagram.time_s - exchange.time_s:.2f} s"
    if exchange.ack and exchange.ack.status:
        yield f"{'refused with' if exchange.is_refused else 'status'} {status_name(exchange.ack.status)}"
    if not exchange.acks and exchange.wants_ack and exchange.command.code not in TO_ANYONE:
        yield "no answer"


def event_names(exchange: Exchange, dictionary: Dictionary) -> list[str]:
    command, index = exchange.command, dictionary.indexes.get(exchange.device)
    body, names, start = command.body, [], 0
    usual_bytes = _EXTENDED_EVENT_BYTES if command.flags & Flag.EXTENDED_IDS.value else _EVENT_BYTES
    while start + usual_bytes <= len(body):
        size, event_id = int.from_bytes(body[start : start + 2]), int.from_bytes(body[start + 2 : start + 4])
        name = (index and index.event_names.get(event_id)) or _STANDARD_EVENTS.get(event_id)
        names.append(name or (status_name(event_id) if is_error(event_id) else f"0x{event_id:04X}"))
        start += size if size >= usual_bytes else usual_bytes if command.code == Code.EVENT else len(body)
    return names


def tell_stray(stray: Stray) -> str:
    if not (ack := stray.ack):
        return f"{counted(len(stray.datagram.payload), 'byte')} that are no command"
    if ack.code == Code.DISCOVERY + 1:
        return f"discovery answer: {_tell_identity(ack)}"
    name = "a pending command" if ack.code == Code.PENDING_ACK else code_name(ack.code - 1 & 0xFFFF)
    return f"acknowledge of {name} with id {ack.request_id}, {'again' if stray.is_duplicate else 'for no command'}"


def tell_block(block: Block) -> str:
    state = (
        "complete" if block.is_complete else f"interrupted, {lacks(block)}" if block.is_interrupted else lacks(block)
    )
    resent = f", {block.recovered_packets:,} resent" if block.recovered_packets else ""
    size = f"{block.size:,} bytes in {counted(block.packets, 'packet')}"
    return f"block {block.block_id}: {content_of(block)}, {size}{resent}; {state}"
