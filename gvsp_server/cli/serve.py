"""`serve`: runs the camera until it is told to stop."""

import logging
import os
import re
import signal
import threading
from ipaddress import IPv4Address
from pathlib import Path
from typing import Any

import click

from gvsp_server.api.process import dedicate
from gvsp_server.cli.config import Config, read_config
from gvsp_server.cli.console_log import log_to_console
from gvsp_server.sensor import collector
from gvsp_server.sensor.models import DEFAULT_MODEL, DEFAULT_SERIAL, MAX_FPS, MODELS, VENDOR

log = logging.getLogger(__name__)

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_HIGHEST_FPS = 100_000


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*(\d{1,9})\s*[xX\u00d7]\s*(\d{1,9})\s*", text)
    if not match:
        raise ValueError(f"{text!r} is no size; write one like 640x480")
    return int(match[1]), int(match[2])


def _fps(text: str) -> float:
    if not 1 <= float(text) <= _HIGHEST_FPS:
        raise ValueError(f"{text} is not between 1 and {_HIGHEST_FPS}")
    return float(text)


def _take_defaults_from(context: click.Context, _: click.Parameter, path: Path | None) -> Config | None:
    config = read_config(path, context.command) if path else None
    context.default_map = config.options if config else None
    return config


def _list_faults(context: click.Context, _: click.Parameter, is_wanted: bool) -> None:
    if is_wanted:
        from gvsp_server.gige.faults.settings import DECLARATIONS

        formatter = context.make_formatter()
        formatter.write_dl([(name, f"{fault.doc} Takes {fault.takes}.") for name, fault in DECLARATIONS.items()])
        click.echo(formatter.getvalue(), nl=False)
        context.exit()


@click.command("serve", context_settings={"show_default": True})
@click.option("--interface", metavar="NAME", help="Appear on this network interface, at its first IPv4 address.")
@click.option("--address", type=IPv4Address, metavar="IP", help="Appear at this address.  [default: 127.0.0.1]")
@click.option(
    "--http-port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="Of the REST API; 0 for any.  [default: 80 if it may, else 8080]",
)
@click.option(
    "--model", type=click.Choice(list(MODELS)), default=DEFAULT_MODEL.key, help="Baseline in mm; mono or colour."
)
@click.option("--serial", default=DEFAULT_SERIAL, help="The serial number.")
@click.option(
    "--source", default="room", metavar="SPEC", help="room, wall, pattern, a folder, image or video, or webcam[:N]."
)
@click.option("--calibration", type=Path, metavar="PATH", help="The source's calibration, if not beside it; or none.")
@click.option("--size", type=_size, metavar="WxH", help="Of the simulated scenes, the pattern or a webcam.")
@click.option("--motion", metavar="NAME|FILE", help="still, sway, handheld, loop or a TUM file.  [default: still]")
@click.option("--clone", type=Path, metavar="CAPTURE", help="Be the camera in this capture instead of an rc_visard.")
@click.option("--xml", type=Path, metavar="FILE", help="The clone's XML, if the capture lacks it.")
@click.option("--record", type=Path, metavar="FILE", help="Write the GigE Vision traffic to this pcap file.")
@click.option("--fault", multiple=True, metavar="NAME=VALUE", help="Misbehave, as with loss=1%.")
@click.option(
    "--list-faults", is_flag=True, is_eager=True, expose_value=False, callback=_list_faults, help="List them and exit."
)
@click.option(
    "--state-dir",
    type=Path,
    metavar="DIR",
    help="Where saved settings and logs are kept.  [default: the user's, for this serial number]",
)
@click.option(
    "--config",
    type=Path,
    metavar="FILE",
    is_eager=True,
    callback=_take_defaults_from,
    help="A TOML file with these options, and initial parameters.",
)
@click.option("--max-fps", type=_fps, default=str(MAX_FPS), metavar="N", help="The highest frame rate, and the first.")
@click.option(
    "--link-speed",
    type=click.IntRange(0, 1_000_000),
    default=1000,
    metavar="MBIT",
    help="Pace the stream to this; 0 for no limit.",
)
@click.option(
    "--clock-offset", type=float, default=0.0, metavar="SECONDS", help="Start the clock so far from the host's."
)
@click.option("--own-interface", is_flag=True, help="Let clients change the address of --interface, until the end.")
@click.option("--allow-host", multiple=True, metavar="NAME", help="A further name by which HTTP clients may come.")
@click.option("--cors-origin", multiple=True, metavar="URL", help="The origin of a page that may use the API, or *.")
@click.option("--vendor", default=VENDOR, help="The vendor name that clients see.")
@click.option("--model-name", help="The model name that clients see.  [default: rc_visard MODEL]")
@click.option("--mac", help="The MAC address that clients see.  [default: made from the serial number]")
@click.option("--ready-fd", type=click.IntRange(3, 2**20), metavar="FD", help="Write a line to this one when ready.")
@click.option("-q", "--quiet", is_flag=True, help="Print warnings and errors only.")
@click.option("-v", "--verbose", is_flag=True, help="Also log routine refusals, without a rate limit.")
def command(*, verbose: bool, **options: Any) -> None:
    """Run the camera, until Ctrl-C or SIGTERM."""
    log_to_console(logging.DEBUG if verbose else logging.WARNING if options["quiet"] else logging.INFO)
    for number in _STOP_SIGNALS:
        signal.signal(number, _interrupt)
    try:
        _serve(**options)
    except KeyboardInterrupt:
        log.info("stopped")
    if any(thread.name in ("camera", "matching", "odometry", "slam") for thread in threading.enumerate()):
        os._exit(0)  # a stage is inside the compiler, which crashes if the interpreter is torn down around it


def _serve(**given: Any) -> None:
    """Returns only by an exception."""
    dedicate()
    from gvsp_server.cli.serve_options import Options

    options = Options(**given)
    if options.clone:
        from gvsp_server.cli.cloning import serve_clone

        serve_clone(options, options.link())
    else:
        collector.relax()
        from gvsp_server.cli.serving import serve_rc_visard

        serve_rc_visard(options, options.link())


def _interrupt(*_: object) -> None:
    for number in _STOP_SIGNALS:  # one is enough; another would cut the clean-up short
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt
