"""What `serve` does without `--clone`. Apart from the options, because it imports nearly everything."""

import shlex
import shutil
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import click

from gvsp_server.api.assembly import powered
from gvsp_server.cli.serve_options import Options, link_lines
from gvsp_server.gige.interface import find_interface
from gvsp_server.gige.link import Link
from gvsp_server.gige.own_interface import OwnInterface
from gvsp_server.protocol import gvcp
from gvsp_server.sensor.dynamics.compiling import compiling_ahead
from gvsp_server.sensor.models import MODELS
from gvsp_server.sensor.sensor import Hardware, head_of, identity_of
from gvsp_server.sensor.system.system import System
from gvsp_server.sources.spec import open_source
from gvsp_server.vision.images import Size


def serve_rc_visard(options: Options, link: Link) -> None:
    """Returns only by an exception."""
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

        def on_first_ready() -> None:
            options.tell_ready(web.url)
            if hardware.source.imu:
                stack.enter_context(compiling_ahead())

        system.run(on_first_ready)


def _hardware(options: Options, link: Link) -> Hardware:
    interface, model = find_interface(options.interface, options.address), MODELS[options.model]
    identity = identity_of(model, options.serial, vendor=options.vendor, name=options.model_name, mac=options.mac)
    own = OwnInterface(interface) if options.own_interface else None
    size = options.size and Size(*options.size)
    source = open_source(
        options.source, head_of(model), size=size, calibration=options.calibration, motion=options.motion
    )
    limits = options.max_fps, options.link_speed
    return Hardware(model, source, identity, interface, *limits, options.clock_offset, own, link)


def _welcome(system: System, url: str) -> str:
    device = system.sensor.device
    address, program = device.interface.address.ip, _invoked_as()
    lines = [
        f"{device.identity.model}, serial {device.identity.serial}, at {address} on {device.interface.name}",
        f"  Ports   UDP {gvcp.PORT} for control, UDP {device.stream_source_port} for the stream",
        f"  GUI     {url}/",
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


def _invoked_as() -> str:
    """How the user can run this program again, also from an environment that is not activated."""
    program = sys.argv[0]
    if Path(program).name == "__main__.py":
        return f"{shlex.quote(sys.executable)} -m gvsp_server"
    return "gvsp-server" if shutil.which("gvsp-server") == program else shlex.quote(program)
