"""The report for a person: the summary, then the story."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from itertools import islice

from gvsp_server.printable import printable
from gvsp_server.protocol.bootstrap import Bootstrap
from gvsp_server.testbench.captures.device import Device
from gvsp_server.testbench.captures.inspection.findings import Finding
from gvsp_server.testbench.captures.inspection.report import Report
from gvsp_server.testbench.captures.inspection.story import Story
from gvsp_server.testbench.captures.inspection.stream_audit import StreamTotals
from gvsp_server.testbench.captures.inspection.wording import counted

MAX_STORY_LINES = 400
MAX_CLIENT_LINES = 12
_YEAR_9999_S = 253_370_764_800


def text_lines(report: Report, *, tells_all: bool = False) -> Iterator[str]:
    return map(printable, _lines(report, tells_all))


def _lines(report: Report, tells_all: bool) -> Iterator[str]:
    session, audit = report.session, report.audit
    yield from _capture(report)
    if not (session.devices or audit.commands or audit.findings):
        yield "There is no GigE Vision traffic in it."
        return
    yield from _section("Devices", (line for each in session.devices.values() for line in _device(each, report)))
    yield from _section("Clients", _clients(report, tells_all))
    yield from _section("Commands", filter(None, [_listed(audit.commands.most_common(16))]))
    yield from _section("Streams", (line for each in audit.streams for line in _stream(each, report)))
    faults = [line for each in audit.findings if each.kind.is_fault for line in _finding(each, report)]
    yield from _section("Faults", faults or ["none"])
    notes = (line for each in audit.findings if not each.kind.is_fault for line in _finding(each, report))
    yield from _section("Notes", notes)
    yield from _section("Extracted", _extracted(report))
    yield from _section("Story", _story(report, tells_all))


def _section(title: str, lines: Iterable[str]) -> Iterator[str]:
    for index, line in enumerate(lines):
        yield from () if index else ("", title)
        yield f"  {line}"


def _listed(counts: Iterable[tuple[str, int]]) -> str:
    return ", ".join(f"{count:,} {name}" for name, count in counts if count)


def _capture(report: Report) -> Iterator[str]:
    session, reading = report.session, report.session.reading
    text = f"{session.path}: {reading.format}, {counted(reading.packets, 'packet')}"
    text += f", {report.since_start_s(reading.last_time_s):,.1f} s"
    if 0 < reading.first_time_s < _YEAR_9999_S:
        start = datetime.fromtimestamp(reading.first_time_s, UTC)
        text += f" from {start:%Y-%m-%d %H:%M:%S} UTC"
    yield text
    others = reading.not_udp + session.other_datagrams
    if left_out := _listed([("of other traffic", others), ("seen again on another interface", reading.copies)]):
        yield f"Packets left out: {left_out}"
    yield from (f"Warning: {warning}" for warning in report.warnings())


def _device(device: Device, report: Report) -> Iterator[str]:
    name = f"{device.text(Bootstrap.VENDOR, 32)} {device.text(Bootstrap.MODEL, 32)}".strip()
    facts = [name or "identity not in the capture"]
    facts += [f"serial {serial}"] if (serial := device.text(Bootstrap.SERIAL, 16)) else []
    facts += [f'named "{user_name}"'] if (user_name := device.text(Bootstrap.USER_NAME, 16)) else []
    if known := device.discovery:
        facts += [f"MAC {known.mac}", f"GigE Vision {known.version_major}.{known.version_minor}"]
    yield f"{device.address}  {', '.join(facts)}"
    if xml := device.xml:
        problem = report.dictionary.problems.get(device.address)
        yield f"  XML: {xml.name}, {len(xml.data):,} bytes" + (f"; not used: {problem}" if problem else "")
    elif device.address in report.dictionary.indexes:
        yield "  XML: not in the capture; names are from another file"
    else:
        yield f"  XML: {f'{device.url} is ' if device.url else ''}not in the capture; --xml FILE gives feature names"


def _clients(report: Report, tells_all: bool) -> Iterator[str]:
    clients = sorted(report.audit.clients.items(), key=lambda item: not item[1].controlled)
    shown = clients if tells_all else clients[:MAX_CLIENT_LINES]
    for endpoint, totals in shown:
        control = f", had control of {', '.join(totals.controlled)}" if totals.controlled else ""
        yield f"{endpoint}  {counted(totals.commands, 'command')}{control}"
    if len(shown) < len(clients):
        yield f"and {len(clients) - len(shown):,} more"


def _stream(totals: StreamTotals, report: Report) -> Iterator[str]:
    flow = totals.flow
    channel = "" if flow.channel is None else f" channel {flow.channel}"
    head = f"{flow.device}{channel} to {flow.destination}"
    if not totals.blocks:
        yield f"{head}  only {counted(totals.test_packets, 'test packet')}"
        return
    span_s, counts = totals.last_time_s - totals.first_time_s, report.session.streams[flow[2:]].counts
    rate = f", {(totals.blocks - 1) / span_s:,.1f} a second" if span_s > 0.001 else ""
    ids = ", extended ids" if totals.has_extended_ids else ""
    yield f"{head}  {counted(totals.blocks, 'block')}{rate}, packets of up to {totals.packet_size} bytes{ids}"
    incomplete = totals.blocks - totals.complete_blocks - totals.interrupted_blocks
    states = [("of them thanks to resends", totals.recovered_blocks), ("incomplete", incomplete)]
    states += [("interrupted", totals.interrupted_blocks), ("missing altogether", totals.skipped_blocks)]
    yield f"  blocks: {totals.complete_blocks:,} complete, {_listed(states)}".removesuffix(", ")
    packets = [("in all", counts.packets), ("resent", counts.resent), ("out of order", counts.reordered)]
    packets += [("duplicated", counts.duplicates), ("refusing a resend", counts.refusals)]
    yield f"  packets: {_listed([*packets, ('malformed', counts.malformed), ('for a test', totals.test_packets)])}"
    yield from (f"  {count:,} x {content}" for content, count in totals.contents.most_common())


def _finding(finding: Finding, report: Report) -> Iterator[str]:
    kind, times = finding.kind, f", {finding.count:,} times" if finding.count > 1 else ""
    who = {"client": f"client {finding.client}", "device": f"device {finding.device}"}
    yield f"{kind.id}: {who.get(kind.side, f'the path to {finding.device}')} {kind.title}{times}"
    for example in finding.examples:
        yield f"  at {report.since_start_s(example.time_s):.3f} s, packet {example.number}: {example.detail}"


def _extracted(report: Report) -> Iterator[str]:
    if saved := report.extracted:
        files = [(saved.xml_files, "XML file"), (saved.images, "image"), (saved.raw_files, "raw file")]
        yield f"{saved.folder}: {', '.join(counted(count, noun) for count, noun in files if count) or 'nothing'}"
        if saved.skipped_blocks:
            yield f"not saved: {counted(saved.skipped_blocks, 'block')} whose data is not all in the capture"


def _story(report: Report, tells_all: bool) -> Iterator[str]:
    """The parties are named where they change."""
    lines = Story(report.dictionary, folds=not tells_all).lines(report.timeline, report.audit.findings)
    device, client = None, ""
    for line in lines if tells_all else islice(lines, MAX_STORY_LINES):
        if line.device and (line.device != device or line.client not in ("", client)):
            device, client = line.device, line.client
            yield f"{client} and {device}" if client else device
        yield f"{report.since_start_s(line.time_s):10.3f}  {line.text}"
    if next(lines, None):
        yield f"The story goes on beyond these {MAX_STORY_LINES} entries; --all tells all of it."
