"""What `serve --clone` does with its options."""

import threading
from contextlib import ExitStack, closing

import click

from gvsp_server.cli.serve_options import Options, link_lines
from gvsp_server.errors import UserError
from gvsp_server.gige.interface import find_interface
from gvsp_server.gige.link import Link
from gvsp_server.gige.own_interface import OwnInterface
from gvsp_server.gige.server import Server
from gvsp_server.gige.sockets import Sockets
from gvsp_server.protocol import gvcp
from gvsp_server.sensor.models import DEFAULT_SERIAL, VENDOR
from gvsp_server.testbench.captures.clone.camera import Clone
from gvsp_server.testbench.captures.clone.frames import reel_of
from gvsp_server.testbench.captures.clone.identity import recorded_mac, recorded_serial
from gvsp_server.testbench.captures.clone.original import read_original
from gvsp_server.testbench.captures.device import Device
from gvsp_server.testbench.captures.inspection.naming import read_description
from gvsp_server.testbench.client.camera import read_file

_SHOWN_SIZES = 3
_XML_ORIGINS = {
    "recorded": "the capture's",
    "given": "from --xml",
    "minimal": "a minimal one, as the capture holds none; --xml FILE supplies the real one",
}


def serve_clone(options: Options, link: Link) -> None:
    """Returns only by an exception."""
    with ExitStack() as stack:
        clone = stack.enter_context(closing(_clone(options)))
        own = stack.enter_context(closing(OwnInterface(clone.interface))) if options.own_interface else None
        Sockets(clone.interface).close()  # a start that fails should leave an earlier recording alone
        stack.enter_context(link)
        stack.enter_context(closing(Server(clone, own, link)))
        if not options.quiet:
            click.echo(_welcome(clone, link))
        options.tell_ready(f"gvcp://{clone.interface.address.ip}:{gvcp.PORT}")
        threading.Event().wait()


def _clone(options: Options) -> Clone:
    assert options.clone
    interface = find_interface(options.interface, options.address)
    if options.source != "room" or options.calibration or options.size or options.motion:
        raise UserError(
            "a clone's frames come from its capture; leave out --source, --calibration, --size and --motion"
        )
    if options.xml:
        read_description(options.xml)  # to refuse it by name, and before a long capture is read
    xml_file = read_file(options.xml) if options.xml else None
    asked = {
        "serial": None if options.serial == DEFAULT_SERIAL else options.serial,
        "vendor": None if options.vendor == VENDOR else options.vendor,
        "model": options.model_name,
        "mac": options.mac,
    }
    wishes = {name: text for name, text in asked.items() if text is not None}

    def is_preferred(device: Device) -> bool:
        return recorded_serial(device) == options.serial or recorded_mac(device) == (options.mac or "").lower()

    original = read_original(options.clone, is_preferred)
    return Clone(
        original,
        interface,
        xml_file=xml_file,
        wishes=wishes,
        link_speed_mbit=options.link_speed,
        clock_offset_s=options.clock_offset,
    )


def _welcome(clone: Clone, link: Link) -> str:
    identity, interface, frames = clone.identity, clone.interface, clone.original.frames
    shown = "none"
    if frames:
        sizes = dict.fromkeys(f"{width} x {height}" for width, height, _ in clone.fitting.geometries[:_SHOWN_SIZES])
        of_size = f" of {' or '.join(sizes)}" if sizes else ""
        shown = f"{len(frames):,}{of_size}, in a loop of {reel_of(frames).duration_s:.3g} s"
    lines = [
        f"A clone of {identity.vendor} {identity.model}, serial {identity.serial}, "
        f"at {interface.address.ip} on {interface.name}",
        f"  Ports   UDP {gvcp.PORT} for control, UDP {clone.stream_source_port} for the stream",
        f"  XML     {_XML_ORIGINS[clone.xml_origin]}",
        f"  Frames  {shown}",
        *link_lines(link),
        f"  Try     arv-camera-test-0.8 --name {interface.address.ip} --no-packet-socket --duration 5",
    ]
    return "\n".join([*lines, "Ctrl-C stops it."])
