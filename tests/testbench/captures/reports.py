"""Runs `inspect` as a user does, and asks tshark the same questions."""

import io
import json
from collections import Counter
from contextlib import redirect_stdout

from gvsp_server.cli import main
from tests.interop.wireshark import dissect


def told(path, *options, exit_code=0):
    with redirect_stdout(io.StringIO()) as output:
        assert main(["inspect", str(path), *map(str, options)]) == exit_code
    return output.getvalue()


def report(path, *options):
    return json.loads(told(path, "--json", *options))


def faults(path):
    return {fault["id"]: fault["count"] for fault in report(path)["faults"]}


def assert_agrees_with_tshark(tshark, path):
    """On each command and acknowledge, and on each block with its packets, payload type and timestamp."""
    fields = ("frame.number", "gvcp.cmd.command", "gvcp.cmd.req_id", "gvcp.ack", "udp.dstport", "gvsp.blockid16")
    fields += ("gvsp.blockid64", "gvsp.packetid24", "gvsp.packetid32", "gvsp.payloadtype", "gvsp.timestamp")
    commands, acks, packets, leaders = [], 0, set(), {}
    for number, code, request_id, ack, port, *ids, kind, timestamp in dissect(tshark, path, "gvcp || gvsp", *fields):
        acks += bool(ack)
        if code:
            commands.append((int(number), int(code, 0), int(request_id, 0)))
        elif not ack and (block_id := int(ids[0] or ids[1] or "0", 0)):
            packets.add((port, block_id, ids[2] or ids[3]))
            if timestamp:
                leaders[port, block_id] = (int(kind, 0) & 0x3FFF, int(timestamp, 0))
    ours = report(path)
    listed = [(each["packet"], each["code"], each["request_id"]) for each in ours["commands"]]
    assert set(listed) <= set(commands)
    assert len(listed) + sum(each["retransmissions"] for each in ours["commands"]) == len(commands) > 0
    assert (sum(ours["command_counts"].values()), ours["acknowledges"]) == (len(commands), acks)
    blocks = {(block["destination"].split(":")[1], block["block_id"]): block for block in ours["blocks"]}
    assert {key: block["packets"] for key, block in blocks.items()} == Counter(packet[:2] for packet in packets)
    assert {key: (blocks[key]["payload_type"] & 0x3FFF, blocks[key]["timestamp"]) for key in leaders} == leaders
    return ours
