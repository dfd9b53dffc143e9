"""`grab`: saves a device's images, and the point cloud of its disparities."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gvsp_server.cli.options import timeout_option, xml_option

if TYPE_CHECKING:
    from gvsp_server.testbench.client.counters import Counters
    from gvsp_server.testbench.client.grabbing import SavedSet


@click.command()
@click.argument("address")
@click.option("--out", type=click.Path(path_type=Path), required=True, metavar="DIR", help="Where the files go.")
@click.option("--count", type=click.IntRange(1, 10**9), default=1, metavar="N", help="How many sets of images.  [1]")
@click.option(
    "--components",
    multiple=True,
    metavar="A,B",
    help="Which to take.  [those of Intensity, Disparity, Confidence and Error that are offered]",
)
@timeout_option("each set", default_s=30)
@click.option("--packet-size", type=click.IntRange(576, 16384), metavar="BYTES", help="[the largest that arrives]")
@xml_option
@click.option("--json", "as_json", is_flag=True, help="Print the files and the stream's counters as JSON.")
def command(
    address: str,
    out: Path,
    count: int,
    components: tuple[str, ...],
    timeout_s: float,
    packet_size: int | None,
    xml: Path | None,
    as_json: bool,
) -> None:
    """Save images from any GigE Vision device, and point clouds from a stereo camera.

    ADDRESS is IP or IP:PORT. A set is one image of each component, all with one timestamp.
    The device's settings are put back afterwards.
    """
    from gvsp_server.testbench.client import Camera
    from gvsp_server.testbench.client.components import ImageSets, enabled
    from gvsp_server.testbench.client.disparity import DisparityModel
    from gvsp_server.testbench.client.grabbing import image_sets, is_ready, make_folder, save_set, wait_until_ready

    names = [name for option in components for name in option.replace(",", " ").split()]
    saved = []
    with Camera.open(address, xml) as camera, enabled(camera, names) as chosen:
        make_folder(out)
        if not is_ready(camera):
            click.echo("waiting for the device to be ready", err=True)
            wait_until_ready(camera)
        sets, model = ImageSets(chosen), None
        if "Disparity" in sets.counts and not (model := DisparityModel.read(camera)):
            click.echo("no point cloud: the device does not tell its baseline and focal length", err=True)
        with camera.stream(packet_size=packet_size) as stream:
            for index, images in enumerate(islice(image_sets(stream, sets, timeout_s), count)):
                saved_set = save_set(out, index, images, model)
                if as_json:
                    saved.append(asdict(saved_set))
                else:
                    click.echo("\n".join(_lines(saved_set)))
    if as_json:
        report = {"sets": saved, "packet_size": stream.packet_size, "counters": asdict(stream.counters)}
        click.echo(json.dumps(report, indent=2, default=str))
    else:
        click.echo(_summary(stream.counters, stream.packet_size))


def _lines(saved: "SavedSet") -> Iterator[str]:
    for image in saved.images:
        raw = f", as raw bytes: {image.raw_because}" if image.raw_because else ""
        yield f"{image.path}: {image.width} x {image.height} {image.pixel_format}{raw}"
    if saved.cloud:
        yield f"{saved.cloud.path}: {saved.cloud.points:,} points"


def _summary(counters: "Counters", packet_size: int) -> str:
    """Beyond the blocks that came whole, only what went wrong."""
    troubles = [
        f"{number:,} {name.replace('_', ' ').removesuffix('s' * (number == 1))}"
        for name, number in asdict(counters).items()
        if number and name not in ("packets", "complete_blocks")
    ]
    return ", ".join([f"received {counters.complete_blocks:,} blocks at packet size {packet_size}", *troubles])
