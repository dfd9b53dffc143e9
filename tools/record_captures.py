"""Records captures/ anew: each third-party client in a short session with the device, in the lab.

python -m tools.record_captures [NAME]...
"""

import os
import subprocess
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import click

FOLDER = Path(__file__).resolve().parents[1] / "captures"
SERVE_OPTIONS = ("--source", "pattern", "--size", "160x120", "--max-fps", "5")
"""A replay needs a device that was started with the same."""
_FRAMES = 3
_TIMEOUT_S = 120


def _aravis() -> None:
    settings = (
        "ExposureAuto=Off",
        "ExposureTime=4000",
        "Gain=3",
        "ComponentSelector=Disparity",
        "Width",
        "PixelFormat",
    )
    subprocess.run(["arv-tool-0.8", "control", *settings], check=True)
    subprocess.run(["arv-camera-test-0.8", "--duration", "1"], check=True)


def _viva() -> None:
    viva = import_module("viva_genicam")
    with viva.connect_gige(viva.discover(timeout_ms=500)[0]) as camera:
        camera.set("ExposureAuto", "Off")
        camera.set("ExposureTime", "4000")
        print(*map(camera.get, ("DeviceModelName", "ExposureTime", "Width", "Height")))
        with camera.stream() as stream:
            for _ in range(_FRAMES):
                print(stream.next_frame(10_000).block_id)


def _harvesters() -> None:
    folders = filter(None, os.environ.get("GENICAM_GENTL64_PATH", "").split(os.pathsep))
    if not (producers := [str(path) for folder in folders for path in sorted(Path(folder).glob("*.cti"))]):
        raise click.ClickException("GENICAM_GENTL64_PATH names no GenTL producer")
    with import_module("harvesters.core").Harvester() as harvester:
        harvester.add_file(producers[0])
        harvester.update()
        with harvester.create() as acquirer:
            nodes = acquirer.remote_device.node_map
            nodes.ExposureAuto.value, nodes.ExposureTime.value, nodes.ChunkModeActive.value = "Off", 4000.0, True
            acquirer.start()
            for _ in range(_FRAMES):
                with acquirer.fetch(timeout=10) as buffer:
                    print(buffer.timestamp)
            acquirer.stop()


SESSIONS: dict[str, Callable[[], None]] = {"aravis": _aravis, "viva-genicam": _viva, "harvesters-baumer": _harvesters}


@click.command(help=__doc__)
@click.argument("names", nargs=-1, type=click.Choice(list(SESSIONS)))
@click.option("--inside-lab", is_flag=True, hidden=True)
def main(names: tuple[str, ...], inside_lab: bool) -> None:
    for name in names or SESSIONS:
        if inside_lab:
            SESSIONS[name]()
            continue
        path, draft = FOLDER / f"{name}.pcap.gz", FOLDER / f"{name}.draft.gz"
        lab = [sys.executable, "-m", "gvsp_server", "lab", *SERVE_OPTIONS, "--record", str(draft)]
        client = [sys.executable, "-m", "tools.record_captures", "--inside-lab", name]
        try:
            if subprocess.run([*lab, "--", *client], cwd=FOLDER.parent, timeout=_TIMEOUT_S).returncode:
                raise click.ClickException(f"the session with {name} failed; {path.name} stays as it was")
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        click.echo(f"{path.name}: {path.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
