"""A replay's outcome, for people and as JSON."""

from collections.abc import Iterator

from gvsp_server.printable import printable
from gvsp_server.testbench.captures.replay.commands import CommandReport
from gvsp_server.testbench.captures.replay.stream import StreamReport
from gvsp_server.testbench.client.text import aligned

_SHOWN_DIFFERENCES, _SHOWN_NAMES = 40, 8


def command_lines(report: CommandReport) -> Iterator[str]:
    yield f"Sent {report.sent:,} commands of {report.device}'s clients to {report.target}"
    notes = [("Note", report.damage)] if report.damage else []
    if report.is_matched_by_name:
        notes.append(("Note", "the XMLs differ, so registers were matched by feature name"))
    if report.took_control_first:
        notes.append(("Note", "the capture begins in mid-session, so control was taken first"))
    notes += [("Rewritten", f"{what}: {count:,}") for what, count in report.rewritten.items()]
    notes += [("Not sent", f"{count:,} x a command that {reason}") for reason, count in report.withheld.items()]
    for reason, registers in report.ignored.items():
        more = f" and {len(registers) - _SHOWN_NAMES:,} more" if len(registers) > _SHOWN_NAMES else ""
        notes.append(("Ignored", f"{reason}: {', '.join(list(registers)[:_SHOWN_NAMES])}{more}"))
    if unanswered := report.sent - report.compared:
        notes.append(("Ignored", f"{unanswered:,} x a command whose answer is not in the capture"))
    yield from (f"  {label:<10} {printable(text)}" for label, text in notes)
    if report.differences:
        shown = report.differences[:_SHOWN_DIFFERENCES]
        rows = [(str(each.packet), each.command, each.register, each.recorded, each.live) for each in shown]
        yield from ("", *aligned([("PACKET", "COMMAND", "REGISTER", "RECORDED", "LIVE"), *rows]))
        yield "... --json lists more\n" if len(report.differences) > len(shown) else ""
    if report.compared or report.differing:
        yield f"Answers compared: {report.compared:,}. Commands with differences: {report.differing:,}."
    else:
        yield "No answer could be compared."


def stream_lines(report: StreamReport) -> Iterator[str]:
    yield (
        f"Sent {report.packets:,} packets of {report.blocks:,} blocks ({report.bytes:,} bytes) "
        f"to {report.receiver} in {report.elapsed_s:.2f} s; {report.device} took {report.recorded_s:.2f} s"
    )
    if report.cut_packets:
        yield f"  Not sent   {report.cut_packets:,} packets that the snap length cut short"
    if report.damage:
        yield f"  Note       {report.damage}"


def as_json(report: CommandReport) -> dict[str, object]:
    listed = [{name: value for name, value in vars(each).items() if name != "excuse"} for each in report.differences]
    return vars(report) | {"differences": listed, "has_passed": report.has_passed}
