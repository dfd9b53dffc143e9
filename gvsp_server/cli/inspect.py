"""`inspect`: tells the story of a packet capture."""

import sys
from itertools import islice
from pathlib import Path

import click

_LINES_AT_ONCE = 256


@click.command()
@click.argument("capture", type=click.Path(path_type=Path))
@click.option("--extract", type=click.Path(path_type=Path), metavar="DIR", help="Save the XML and the images there.")
@click.option(
    "--xml", type=click.Path(path_type=Path), metavar="FILE", help="The GenICam XML or ZIP, if the capture lacks it."
)
@click.option("--all", "tells_all", is_flag=True, help="Give every command and every block a line.")
@click.option("--strict", is_flag=True, help="Exit with 1 if there is a fault.")
@click.option("--json", "as_json", is_flag=True, help="Print the summary, every command and every block as JSON.")
def command(capture: Path, extract: Path | None, xml: Path | None, tells_all: bool, strict: bool, as_json: bool) -> int:
    """Explain a packet capture of GigE Vision traffic, and find the faults of devices and clients.

    CAPTURE is a pcap or pcapng file, which may be gzipped. Nothing is sent.
    """
    from gvsp_server.testbench.captures.inspection.json_report import json_lines
    from gvsp_server.testbench.captures.inspection.report import inspect
    from gvsp_server.testbench.captures.inspection.text_report import text_lines

    encoding = sys.stdout.encoding or "utf-8"
    with inspect(capture, extract=extract, xml=xml) as report:
        lines = json_lines(report) if as_json else text_lines(report, tells_all=tells_all)
        while text := "".join(f"{line}\n" for line in islice(lines, _LINES_AT_ONCE)):
            sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))
        sys.stdout.flush()  # here, click still handles a pipe that `head` has closed
        return int(strict and report.has_faults)
