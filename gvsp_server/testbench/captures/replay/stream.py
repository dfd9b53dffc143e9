"""Sends a capture's stream packets to a receiver, byte for byte."""

import socket
from dataclasses import dataclass
from ipaddress import IPv4Address
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.gige.batches import FastestPackets
from gvsp_server.gige.blocks import Run
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.testbench.captures import packets
from gvsp_server.testbench.captures.block import Block, Flow
from gvsp_server.testbench.captures.choice import Census
from gvsp_server.testbench.captures.datagrams import Datagram, Train, read_in_bulk
from gvsp_server.testbench.captures.reading import Reading
from gvsp_server.testbench.captures.replay.pace import Pace
from gvsp_server.testbench.captures.session import Session


@dataclass
class StreamReport:
    device: str
    receiver: str
    blocks: int
    packets: int = 0
    bytes: int = 0
    cut_packets: int = 0
    """Not sent, as the snap length left only their beginnings."""
    recorded_s: float = 0.0
    elapsed_s: float = 0.0
    damage: str | None = None


def replay_stream(
    path: Path, host: str, port: int | None = None, *, speed: float = 1.0, device: IPv4Address | None = None
) -> StreamReport:
    """Of the device's first stream channel, without its test packets. Without a port, the recorded one is taken."""
    if path.exists() and not path.is_file():
        raise UserError(f"{path} is no regular file, but a stream's capture is read twice; save it first")
    session = Session(path, keeps_data=False)
    blocks = _blocks_by_flow(session, device)
    first = next(iter(blocks))
    receiver, routes = Endpoint(host, port or first.destination.port), {flow[2:] for flow in blocks}
    report = StreamReport(first.device, str(receiver), sum(blocks.values()), damage=session.reading.damage)
    pace = Pace(speed)
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        for item in read_in_bulk(path, Reading()):
            first_packet = item.first if isinstance(item, Train) else item
            if first_packet[1:3] not in routes or _is_test_packet(first_packet):
                continue
            if first_packet.cut_bytes:
                report.cut_packets += 1
                continue
            try:
                count = _send(item, sender, receiver, pace)
            except OSError as error:
                raise UserError(f"cannot send to {receiver}: {error.strerror}") from error
            report.packets += count
            report.bytes += count * first_packet.size
    report.recorded_s, report.elapsed_s = round(pace.recorded_s, 6), round(pace.elapsed_s, 6)
    return report


def _is_test_packet(datagram: Datagram) -> bool:
    header = packets.parse(datagram.payload)
    return bool(header and not header[3])


def _send(item: Datagram | Train, sender: socket.socket, receiver: Endpoint, pace: Pace) -> int:
    """Returns the number of packets. Those of a train leave straight from the reader's buffer."""
    if not isinstance(item, Train):
        pace.wait_for(item.time_s)
        sender.sendto(item.payload, receiver)
        return 1
    train = FastestPackets([Run.whole(item.payloads)], receiver)
    for due in pace.batches(item.times_s):
        train.send(sender, due.start, due.stop)
    return len(item.times_s)


def _blocks_by_flow(session: Session, wanted: IPv4Address | None) -> dict[Flow, int]:
    census, counts = Census(session), dict[Flow, int]()
    for record in session.records():
        census.count(record)
        if isinstance(record, Block):
            counts[record.flow] = counts.get(record.flow, 0) + 1
    address = census.choose(wanted).address
    flows = [flow for flow in counts if flow.device == address]
    if not flows:
        raise UserError(f"{session.path} holds no stream of {address}; without --stream its commands are replayed")
    channel = min(flow.channel or 0 for flow in flows)
    return {flow: counts[flow] for flow in flows if (flow.channel or 0) == channel}
