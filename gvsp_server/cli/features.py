"""`features`: reads and writes a device's GenICam features."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gvsp_server.cli.options import xml_option

if TYPE_CHECKING:
    from gvsp_server.testbench.client import Camera
    from gvsp_server.testbench.client.readings import Reading


@click.command()
@click.argument("address")
@click.argument("arguments", metavar="[NAME[=VALUE]]...", nargs=-1)
@xml_option
@click.option("--json", "as_json", is_flag=True, help="Print values, ranges and tooltips as JSON.")
def command(address: str, arguments: tuple[str, ...], xml: Path | None, as_json: bool) -> None:
    """Read and write the features of any GigE Vision device.

    ADDRESS is IP or IP:PORT. Without a NAME, lists all features. Otherwise, in the order given, NAME reads a feature
    or executes a command, and NAME=VALUE writes one and reads it back:

    \b
      gvsp-server features 127.0.0.1 ComponentSelector=Disparity Width Height
    """
    from gvsp_server.printable import printable
    from gvsp_server.testbench.client import Camera
    from gvsp_server.testbench.client.readings import read_tree
    from gvsp_server.testbench.client.text import aligned

    with Camera.open(address, xml) as camera:
        readings = _apply(camera, arguments) if arguments else read_tree(camera)
        if as_json:
            click.echo(json.dumps([asdict(reading) for reading in readings], indent=2))
        elif arguments:
            for reading in readings:
                click.echo(printable(f"{reading.name} {_outcome(reading)}"))
        else:
            click.echo("\n".join(aligned(list(_tree_rows(list(readings))))))


def _apply(camera: "Camera", arguments: Sequence[str]) -> Iterator["Reading"]:
    from gvsp_server.testbench.client.errors import as_user_errors
    from gvsp_server.testbench.client.readings import Reading, read

    requests = [argument.partition("=") for argument in arguments]
    with as_user_errors():  # all names first, so that a slip in the last changes nothing
        nodes = [camera.nodes[name] for name, _, _ in requests]
    for node, (name, equals, value) in zip(nodes, requests, strict=True):
        if equals:
            camera[name] = value
        elif node.interface == "Command":
            camera.execute(name)
            yield Reading(name, node.interface, tooltip=node.tooltip)  # after a reset there is nobody left to ask
            continue
        with camera.nodes.snapshot():
            if not equals:
                camera[name]  # says why, if it cannot be read
            reading = read(node)
        yield reading


def _outcome(reading: "Reading") -> str:
    if reading.type == "Command":
        return "executed"
    return "written" if reading.text is None else f"= {_value(reading)}"


def _tree_rows(readings: Sequence["Reading"]) -> Iterator[tuple[str, str, str, str]]:
    category: tuple[str, ...] = ()
    for reading in readings:
        for depth, name in enumerate(reading.category):
            if reading.category[: depth + 1] != category[: depth + 1]:
                yield "  " * depth + name, "", "", ""
        category = reading.category
        selection = f"[{', '.join(map(str, reading.selectors.values()))}]" if reading.selectors else ""
        label = "  " * len(category) + reading.name + selection
        yield label, _value(reading), reading.access or "", reading.error or _domain(reading)


def _value(reading: "Reading") -> str:
    if reading.text is None:
        return f"({reading.type.lower()})" if reading.type in ("Command", "Register") else "-"
    return f"{reading.text} {reading.unit}" if reading.unit else reading.text


def _domain(reading: "Reading") -> str:
    """What may be written."""
    if reading.access not in ("RW", "WO"):
        return ""
    if reading.choices:
        return " | ".join(reading.choices)
    low, high, step = (
        "" if number is None else f"{number:.7g}" if isinstance(number, float) else str(number)
        for number in (reading.minimum, reading.maximum, reading.increment)
    )
    return f"{low} .. {high}{step and f' step {step}'}".strip() if low or high else ""
