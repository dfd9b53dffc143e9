"""Inspects a capture: reads it once, and keeps what the summary and the story need."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.testbench.captures.block import Block
from gvsp_server.testbench.captures.inspection.audit import Audit
from gvsp_server.testbench.captures.inspection.extraction import Extracted, Extraction
from gvsp_server.testbench.captures.inspection.naming import Dictionary, read_description
from gvsp_server.testbench.captures.inspection.timeline import Timeline
from gvsp_server.testbench.captures.inspection.wording import counted
from gvsp_server.testbench.captures.session import Record, Session


@dataclass(frozen=True)
class Report:
    session: Session
    timeline: Timeline
    dictionary: Dictionary
    audit: Audit
    extracted: Extracted | None

    @property
    def has_faults(self) -> bool:
        return any(finding.kind.is_fault for finding in self.audit.findings)

    def since_start_s(self, time_s: float) -> float:
        return round(time_s - self.session.reading.first_time_s, 6)

    def warnings(self) -> Iterator[str]:
        """What the capture itself lacks, which is neither side's fault."""
        reading = self.session.reading
        if reading.damage:
            yield f"{reading.damage}; this covers the {counted(reading.packets, 'packet')} before"
        if reading.truncated:
            yield f"the snap length cut {counted(reading.truncated, 'datagram')} short; -s 0 keeps all data"
        if reading.lost_fragments:
            yield f"{counted(reading.lost_fragments, 'datagram')} lacked IP fragments; a filter by port drops them"
        if reading.unknown_link_types:
            yield f"link type {', '.join(map(str, sorted(reading.unknown_link_types)[:8]))} is unknown, and was skipped"
        for limit in sorted(self.session.limits_reached):
            yield f"the limit of {limit} was reached, and what came beyond it is left out"


@contextmanager
def inspect(capture: Path, *, extract: Path | None = None, xml: Path | None = None) -> Iterator[Report]:
    given = read_description(xml) if xml else None
    session = Session(capture, keeps_data=extract is not None)
    extraction = Extraction(extract, given) if extract else None
    with closing(Timeline()) as timeline:
        timeline.extend(_saving(session, extraction) if extraction else session.records())
        if session.reading.damage and not session.reading.packets:
            raise UserError(f"{capture} has no packet to read: {session.reading.damage}")
        dictionary = Dictionary(session.devices, given)
        audit = Audit(timeline, session.reading, dictionary)
        yield Report(session, timeline, dictionary, audit, extraction.totals if extraction else None)


def _saving(session: Session, extraction: Extraction) -> Iterator[Record]:
    for record in session.records():
        if isinstance(record, Block):
            extraction.save_block(record, session.devices[record.flow.device])
            record.data, record.bodies = b"", ()
        yield record
    for device in session.devices.values():
        extraction.save_xml(device)
