"""`serve`: runs the camera until it is told to stop."""

import logging
import os
import re
import shlex
import shutil
import signal
import sys
import threading
from contextlib import closing
from ipaddress import IPv4Address
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gvsp_server.cli.console_log import log_to_console
from gvsp_server.errors import UserError
from gvsp_server.sensor.models import DEFAULT_MODEL, DEFAULT_SERIAL, MAX_FPS, MODELS, VENDOR

if TYPE_CHECKING:
    from gvsp_server.sensor.sensor import Sensor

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


@click.command("serve", context_settings={"show_default": True})
@click.option("--interface", metavar="NAME", help="Appear on this network interface, at its first IPv4 address.")
@click.option(
    "--address", type=IPv4Address, metavar="IP", help="Appear at this address of the host.  [default: 127.0.0.1]"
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
@click.option("--motion", metavar="NAME", help="How the camera moves in the room: still or sway.  [default: still]")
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
@click.option("--vendor", default=VENDOR, help="The vendor name that clients see.")
@click.option("--model-name", help="The model name that clients see.  [default: rc_visard MODEL]")
@click.option("--mac", help="The MAC address that clients see.  [default: made from the serial number]")
@click.option(
    "--ready-fd", type=click.IntRange(3, 2**20), metavar="FD", help="Write a line to this descriptor when ready."
)
@click.option("-q", "--quiet", is_flag=True, help="Print warnings and errors only.")
@click.option("-v", "--verbose", is_flag=True, help="Also log routine refusals, without a rate limit.")
def command(*, quiet: bool, verbose: bool, ready_fd: int | None, **options: Any) -> None:
    """Run the camera, until Ctrl-C or SIGTERM."""
    log_to_console(logging.DEBUG if verbose else logging.WARNING if quiet else logging.INFO)
    for number in _STOP_SIGNALS:
        signal.signal(number, _interrupt)
    try:
        sensor = _build(**options)
        with closing(sensor.source), sensor:
            if not quiet:
                click.echo(_welcome(sensor))
            _announce_readiness(sensor, ready_fd)
            while True:
                threading.Event().wait(3600)
    except KeyboardInterrupt:
        log.info("stopped")
    if any(thread.name in ("camera", "matching") for thread in threading.enumerate()):
        os._exit(0)  # a stage is inside the compiler, which crashes if the interpreter is torn down around it


def _interrupt(*_: object) -> None:
    for number in _STOP_SIGNALS:  # one is enough; another would cut the clean-up short
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def _build(
    *,
    interface: str | None,
    address: IPv4Address | None,
    model: str,
    serial: str,
    source: str,
    calibration: Path | None,
    size: tuple[int, int] | None,
    motion: str | None,
    max_fps: float,
    link_speed: int,
    clock_offset: float,
    own_interface: bool,
    vendor: str,
    model_name: str | None,
    mac: str | None,
) -> "Sensor":
    import cv2

    from gvsp_server.gige.interface import find_interface
    from gvsp_server.sensor.sensor import Sensor, head_of, identity_of
    from gvsp_server.sources.spec import open_source
    from gvsp_server.vision.images import Size

    cv2.setNumThreads(1)  # each stage has its own thread, and OpenCV's would spin beside them
    sys.setswitchinterval(0.0005)  # a thread that computes may keep the stream and the control channel waiting so long

    if own_interface and not interface:
        raise UserError("--own-interface hands over the one that --interface names; name it")
    found = find_interface(interface, address)
    kind = MODELS[model]
    identity = identity_of(kind, serial, vendor=vendor, name=model_name, mac=mac)
    images = open_source(source, head_of(kind), size=size and Size(*size), calibration=calibration, motion=motion)
    return Sensor(
        kind,
        images,
        identity,
        found,
        max_fps=max_fps,
        link_speed_mbit=link_speed,
        clock_offset_s=clock_offset,
        owns_interface=own_interface,
    )


def _announce_readiness(sensor: "Sensor", descriptor: int | None) -> None:
    sensor.wait_until_ready()
    log.info("ready")
    if descriptor is not None:
        try:
            os.write(descriptor, b"ready\n")
            os.close(descriptor)
        except OSError as error:
            raise UserError(f"cannot write to --ready-fd {descriptor}: {error.strerror}") from error


def _welcome(sensor: "Sensor") -> str:
    from gvsp_server.protocol.gvcp import PORT

    device = sensor.device
    address, program = device.interface.address.ip, _invoked_as()
    lines = [
        f"{device.identity.model}, serial {device.identity.serial}, at {address} on {device.interface.name}",
        f"  Ports   UDP {PORT} for control, UDP {device.stream_source_port} for the stream",
        f"  Source  {sensor.source.description}, {sensor.camera.geometry.size}",
        f"  Try     {program} grab {address} --out frames",
        f"          arv-camera-test-0.8 --name {address} --no-packet-socket --duration 5",
    ]
    if address.is_loopback:
        lines += [
            "  Note    Baumer's producer (Harvesters) and viva-genicam do not look on loopback. For them, add",
            f"          --interface NAME, or run them in a private network: {program} lab -- COMMAND",
        ]
    return "\n".join([*lines, "Ctrl-C stops it."])


def _invoked_as() -> str:
    """How the user can run this program again, also from an environment that is not activated."""

    program = sys.argv[0]
    if Path(program).name == "__main__.py":
        return f"{shlex.quote(sys.executable)} -m gvsp_server"
    return "gvsp-server" if shutil.which("gvsp-server") == program else shlex.quote(program)
