"""What `serve` does with its options. Apart from them, because it imports nearly everything."""

import os
import shlex
import shutil
import sys
from contextlib import ExitStack, closing
from dataclasses import dataclass
from ipaddress import IPv4Address
from pathlib import Path

import click
import cv2

from gvsp_server.api.assembly import powered
from gvsp_server.cli.config import Config
from gvsp_server.errors import UserError
from gvsp_server.gige.faults.settings import read_faults
from gvsp_server.gige.interface import find_interface
from gvsp_server.gige.link import Link
from gvsp_server.gige.own_interface import OwnInterface
from gvsp_server.protocol import gvcp
from gvsp_server.sensor.models import MODELS
from gvsp_server.sensor.sensor import Hardware, head_of, identity_of
from gvsp_server.sensor.system.system import System
from gvsp_server.sources.spec import open_source
from gvsp_server.vision.images import Size


@dataclass(frozen=True)
class Options:
    interface: str | None
    address: IPv4Address | None
    http_port: int | None
    model: str
    serial: str
    source: str
    calibration: Path | None
    size: tuple[int, int] | None
    motion: str | None
    clone: Path | None
    xml: Path | None
    record: Path | None
    fault: tuple[str, ...]
    state_dir: Path | None
    config: Config | None
    max_fps: float
    link_speed: int
    clock_offset: float
    own_interface: bool
    allow_host: tuple[str, ...]
    cors_origin: tuple[str, ...]
    vendor: str
    model_name: str | None
    mac: str | None
    ready_fd: int | None
    quiet: bool


def serve(options: Options) -> None:
    """Returns only by an exception."""
    cv2.setNumThreads(1)  # each stage has its own thread, and OpenCV's would spin beside them
    sys.setswitchinterval(0.0005)  # a thread that computes may keep the stream and the control channel waiting so long
    _check_ready_descriptor(options.ready_fd)
    link = _link(options)
    if options.clone:
        from gvsp_server.cli.cloning import serve_clone

        serve_clone(options, link)
    elif options.xml:
        raise UserError("--xml is for a clone whose capture lacks one; add --clone CAPTURE")
    else:
        _serve_rc_visard(options, link)


def _link(options: Options) -> Link:
    for flag, path in (("--clone", options.clone), ("--xml", options.xml)):
        if path and options.record and path.exists() and options.record.exists() and path.samefile(options.record):
            raise UserError(f"--record would overwrite {path}, which {flag} reads; name another file")
    return Link(read_faults(options.fault), options.record)


def _serve_rc_visard(options: Options, link: Link) -> None:
    with ExitStack() as stack:
        hardware = _hardware(options, link)
        stack.enter_context(closing(hardware.source))
        if hardware.own_interface:
            stack.enter_context(closing(hardware.own_interface))
        parameters = options.config.parameters if options.config else None
        system = stack.enter_context(powered(hardware, options.state_dir, parameters))

        from gvsp_server.web.guards import Origins  # only now: discovery need not wait for Flask
        from gvsp_server.web.server import WebServer

        web = stack.enter_context(
            closing(WebServer(system, options.http_port, Origins(options.allow_host, options.cors_origin)))
        )
        if not options.quiet:
            click.echo(_welcome(system, web.url))
        system.run(on_first_ready=lambda: tell_ready(options.ready_fd, web.url))


def _hardware(options: Options, link: Link) -> Hardware:
    if options.own_interface and not options.interface:
        raise UserError("--own-interface hands over the one that --interface names; name it")
    interface, model = find_interface(options.interface, options.address), MODELS[options.model]
    identity = identity_of(model, options.serial, vendor=options.vendor, name=options.model_name, mac=options.mac)
    own = OwnInterface(interface) if options.own_interface else None
    size = options.size and Size(*options.size)
    source = open_source(
        options.source, head_of(model), size=size, calibration=options.calibration, motion=options.motion
    )
    limits = options.max_fps, options.link_speed
    return Hardware(model, source, identity, interface, *limits, options.clock_offset, own, link)


def _check_ready_descriptor(descriptor: int | None) -> None:
    """Before anything of ours can get that number."""
    try:
        if descriptor is not None:
            os.fstat(descriptor)
    except OSError as error:
        raise UserError(f"--ready-fd {descriptor} is not open; pass it in, as with {descriptor}>FILE") from error


def tell_ready(descriptor: int | None, url: str) -> None:
    if descriptor is not None:
        try:
            os.write(descriptor, f"ready {url}\n".encode())
            os.close(descriptor)
        except OSError as error:
            raise UserError(f"cannot write to --ready-fd {descriptor}: {error.strerror}") from error


def _welcome(system: System, url: str) -> str:
    device = system.sensor.device
    address, program = device.interface.address.ip, _invoked_as()
    lines = [
        f"{device.identity.model}, serial {device.identity.serial}, at {address} on {device.interface.name}",
        f"  Ports   UDP {gvcp.PORT} for control, UDP {device.stream_source_port} for the stream",
        f"  REST    {url}/api/",
        f"  Source  {system.source.description}, {system.sensor.camera.geometry.size}",
        f"  State   {system.folder.path}",
        *link_lines(system.hardware.link),
        f"  Try     {program} grab {address} --out frames",
        f"          arv-camera-test-0.8 --name {address} --no-packet-socket --duration 5",
    ]
    if address.is_loopback:
        lines += [
            "  Note    Baumer's producer (Harvesters) and viva-genicam do not look on loopback. For them, add",
            f"          --interface NAME, or run them in a private network: {program} lab -- COMMAND",
        ]
    return "\n".join([*lines, "Ctrl-C stops it."])


def link_lines(link: Link) -> list[str]:
    """For the start-up message."""
    faults = [f"  Faults  {link.faults.settings}"] if link.faults.settings.in_force else []
    return faults + ([f"  Record  {link.record}"] if link.record else [])


def _invoked_as() -> str:
    """How the user can run this program again, also from an environment that is not activated."""
    program = sys.argv[0]
    if Path(program).name == "__main__.py":
        return f"{shlex.quote(sys.executable)} -m gvsp_server"
    return "gvsp-server" if shutil.which("gvsp-server") == program else shlex.quote(program)
