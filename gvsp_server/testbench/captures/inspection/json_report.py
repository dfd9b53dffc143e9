"""The report for a program. Commands and blocks are written as they are read, so their number costs no memory."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from functools import lru_cache
from operator import attrgetter
from typing import Any

from gvsp_server.protocol.multipart import Part
from gvsp_server.protocol.status import status_name
from gvsp_server.testbench.captures.block import Block, Flow
from gvsp_server.testbench.captures.device import Device
from gvsp_server.testbench.captures.inspection import wording
from gvsp_server.testbench.captures.inspection.findings import Finding
from gvsp_server.testbench.captures.inspection.naming import Namer
from gvsp_server.testbench.captures.inspection.report import Report
from gvsp_server.testbench.captures.inspection.stream_audit import StreamTotals
from gvsp_server.testbench.captures.messages import EVENTS, Access, Exchange, code_name, resend_of
from gvsp_server.testbench.client.encodings import format_name

_Object = dict[str, Any]
_BLOCK_FIELDS = (
    *("block_id", "payload_type", "timestamp", "size", "packets", "is_complete", "is_interrupted", "missing"),
    *("requested", "recovered_packets"),
)
_block_values = attrgetter(*_BLOCK_FIELDS)


def json_lines(report: Report) -> Iterator[str]:
    yield json.dumps(_summary(report), indent=2, default=str).removesuffix("\n}") + ","
    namer = Namer(report.dictionary)
    exchanges = (_exchange(each, namer, report) for each in report.timeline if isinstance(each, Exchange))
    yield from _array("commands", exchanges, ",")
    yield from _array("blocks", (_block(each, report) for each in report.timeline if isinstance(each, Block)), "")
    yield "}"


def _array(name: str, items: Iterable[_Object], end: str) -> Iterator[str]:
    line, comma = f'  "{name}": [', ""
    for item in items:
        yield line + comma
        line, comma = f"    {json.dumps(item)}", ","
    yield line
    yield f"  ]{end}"


def _summary(report: Report) -> _Object:
    session, audit, reading = report.session, report.audit, report.session.reading
    return {
        "capture": {
            "path": session.path,
            "format": reading.format,
            "packets": reading.packets,
            "other_packets": reading.not_udp + session.other_datagrams,
            "copies": reading.copies,
            "start_time_s": reading.first_time_s,
            "duration_s": report.since_start_s(reading.last_time_s),
            "is_whole": reading.damage is None,
            "warnings": list(report.warnings()),
        },
        "devices": [_device(device, report) for device in session.devices.values()],
        "clients": [{"address": str(endpoint), **asdict(totals)} for endpoint, totals in audit.clients.items()],
        "command_counts": audit.commands,
        "acknowledges": audit.acks,
        "streams": [_stream(totals, report) for totals in audit.streams],
        "faults": [_finding(each, report) for each in audit.findings if each.kind.is_fault],
        "notes": [_finding(each, report) for each in audit.findings if not each.kind.is_fault],
        "extracted": report.extracted and asdict(report.extracted),
    }


def _device(device: Device, report: Report) -> _Object:
    xml, problem = device.xml, report.dictionary.problems.get(device.address)
    return {
        "address": device.address,
        "identity": device.discovery and asdict(device.discovery),
        "url": device.url or None,
        "xml": xml and {"name": xml.name, "size": len(xml.data), "problem": problem},
    }


@lru_cache(64)
def _flow(flow: Flow) -> _Object:
    return flow._asdict() | {"source": str(flow.source), "destination": str(flow.destination)}


def _stream(totals: StreamTotals, report: Report) -> _Object:
    numbers = {name: value for name, value in vars(totals).items() if name != "flow"}
    for name in ("first_time_s", "last_time_s"):
        numbers[name] = report.since_start_s(numbers[name]) if totals.blocks else None
    return _flow(totals.flow) | numbers | {"packets": asdict(report.session.streams[totals.flow[2:]].counts)}


def _place(number: int, time_s: float, report: Report) -> _Object:
    return {"packet": number, "time_s": report.since_start_s(time_s)}


def _finding(finding: Finding, report: Report) -> _Object:
    return {
        "id": finding.kind.id,
        "side": finding.kind.side,
        "title": finding.kind.title,
        "device": finding.device,
        "client": finding.client,
        "count": finding.count,
        "examples": [
            _place(number, time_s, report) | {"detail": detail} for number, time_s, detail in finding.examples
        ],
    }


def _exchange(exchange: Exchange, namer: Namer, report: Report) -> _Object:
    command, ack = exchange.command, exchange.ack
    item = _place(exchange.number, exchange.time_s, report) | {
        "client": str(exchange.client),
        "device": exchange.device,
        "command": code_name(command.code),
        "code": command.code,
        "request_id": command.request_id,
        "retransmissions": exchange.retransmissions,
        "ack_packet": ack and ack.datagram.number,
        "status": ack and status_name(ack.status),
    }
    if accesses := exchange.accesses:
        item["accesses"] = [_access(exchange.device, access, namer) for access in accesses]
    elif command.code in EVENTS:
        item["events"] = wording.event_names(exchange, report.dictionary)
    elif resend := resend_of(command):
        item["resend"] = vars(resend)
    return item


def _access(device: str, access: Access, namer: Namer) -> _Object:
    namer.note(device, access)
    features = {name: value or None for name, value in namer.name(device, access)}
    return access._asdict() | {"data": access.data.hex(), "features": features}


def _block(block: Block, report: Report) -> _Object:
    item = _place(block.number, block.time_s, report) | _flow(block.flow)
    item.update(zip(_BLOCK_FIELDS, _block_values(block), strict=True))
    item["parts"] = list(map(_part, block.parts))
    return item


@lru_cache(64)
def _part(part: Part) -> _Object:
    return part._asdict() | {"pixel_format": format_name(part.pixel_format)}
