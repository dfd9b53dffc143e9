"""`replay`: sends a capture's commands to a device, or its stream to a receiver."""

import json
import math
from dataclasses import asdict
from ipaddress import IPv4Address
from pathlib import Path

import click

from gvsp_server.errors import UserError

_EXIT_DIFFERENT = 1
_SLOWEST = 0.001


def _speed(text: str) -> float:
    speed = float(text.replace(",", "."))
    if not (math.isfinite(speed) and (speed == 0 or speed >= _SLOWEST)):
        raise ValueError(f"{text} is no speed; give a multiple of the recorded pace from {_SLOWEST} up, or 0")
    return speed


@click.command()
@click.argument("capture", type=Path)
@click.option("--to", required=True, metavar="ADDRESS[:PORT]", help="The device, or with --stream the receiver.")
@click.option("--stream", is_flag=True, help="Send the stream instead of the commands.")
@click.option("--speed", type=_speed, default="1", metavar="X", help="Times the recorded pace; 0 for no waiting.")
@click.option(
    "--device", type=IPv4Address, metavar="IP", help="Which of the capture's devices.  [default: the busiest]"
)
@click.option("--xml", type=Path, metavar="FILE", help="The recorded device's XML, if the capture lacks it.")
@click.option("--ignore", multiple=True, metavar="NAME", help="A register that may differ, as the report names it.")
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
def command(
    capture: Path,
    to: str,
    stream: bool,
    speed: float,
    device: IPv4Address | None,
    xml: Path | None,
    ignore: tuple[str, ...],
    as_json: bool,
) -> int:
    """Send a capture's commands or its stream again.

    Commands go to a device, which they change as they changed the recorded one, and its answers are compared with the
    recorded ones. Exits with 1 if any differs, or none can be compared.
    Nothing goes to, or is directed at, an address from the capture.
    """
    from gvsp_server.testbench.captures.inspection.naming import read_description
    from gvsp_server.testbench.captures.replay import report
    from gvsp_server.testbench.captures.replay.commands import replay_commands
    from gvsp_server.testbench.captures.replay.script import read_script
    from gvsp_server.testbench.captures.replay.stream import replay_stream
    from gvsp_server.testbench.client.route import parse_address

    target = parse_address(to)
    host = IPv4Address(target.host)
    if host.is_unspecified or host.is_reserved or (host.is_multicast and not stream):
        raise UserError(f"--to {host} is not the address of one {'receiver' if stream else 'device'}")
    if stream:
        if xml or ignore:
            raise UserError("--xml and --ignore are for commands; leave them out with --stream")
        sent = replay_stream(capture, target.host, target.port if ":" in to else None, speed=speed, device=device)
        click.echo(json.dumps(asdict(sent), indent=2) if as_json else "\n".join(report.stream_lines(sent)))
        return 0
    given = read_description(xml) if xml else None
    outcome = replay_commands(read_script(capture, device), target, speed=speed, given=given, ignored=ignore)
    click.echo(json.dumps(report.as_json(outcome), indent=2) if as_json else "\n".join(report.command_lines(outcome)))
    return 0 if outcome.has_passed else _EXIT_DIFFERENT
