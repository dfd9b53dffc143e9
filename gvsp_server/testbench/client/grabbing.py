"""Takes sets of images from a camera and saves them."""

import re
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.files import save_file
from gvsp_server.printable import printable
from gvsp_server.testbench.client.camera import Camera
from gvsp_server.testbench.client.components import ImageSets
from gvsp_server.testbench.client.disparity import DisparityModel
from gvsp_server.testbench.client.errors import StreamTimeoutError
from gvsp_server.testbench.client.image import Image, UndecodableError
from gvsp_server.testbench.client.stream import Stream

READY_TIMEOUT_S = 300.0
MAX_CLOUD_POINTS = 32_000_000
"""A point takes many times the memory of its pixel."""


@dataclass(frozen=True)
class SavedImage:
    path: Path
    component: str
    pixel_format: str
    width: int
    height: int
    raw_because: str | None = None


@dataclass(frozen=True)
class SavedCloud:
    path: Path
    points: int


@dataclass(frozen=True)
class SavedSet:
    timestamp: int
    images: list[SavedImage]
    cloud: SavedCloud | None


def is_ready(camera: Camera) -> bool:
    """An rc_visard answers before it has finished starting."""
    return "RcSystemReady" not in camera.nodes or bool(camera["RcSystemReady"])


def wait_until_ready(camera: Camera) -> None:
    deadline_s = time.monotonic() + READY_TIMEOUT_S
    while not is_ready(camera):
        if time.monotonic() > deadline_s:
            raise UserError(f"RcSystemReady is still false after {READY_TIMEOUT_S:g} s; see the device's log")
        time.sleep(0.1)


def image_sets(stream: Stream, sets: ImageSets, timeout_s: float) -> Iterator[Mapping[str, Image]]:
    """The timeout is for each set."""
    while True:
        deadline_s, images = time.monotonic() + timeout_s, None
        try:
            while not images:
                images = sets.add(stream.next_image(deadline_s - time.monotonic()))
        except StreamTimeoutError as error:
            if len(sets.counts) == 1 or not any(sets.counts.values()):
                raise
            counts = printable(", ".join(f"{count} {name}" for name, count in sets.counts.items()))
            advice = "allow a longer --timeout, or ask for fewer --components"
            if stream.counters.incomplete_blocks:
                advice = stream.counters.diagnosis()
            raise StreamTimeoutError(
                f"no full set of images within {timeout_s:g} s (so far {counts}): {advice}"
            ) from error
        yield images


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UserError(f"cannot make the folder {folder}: {error.strerror}; choose another --out") from error


def save_set(folder: Path, index: int, images: Mapping[str, Image], model: DisparityModel | None) -> SavedSet:
    saved = [_save_image(folder, index, component, image) for component, image in images.items()]
    saved_cloud = None
    if model and not any(image.raw_because for image in saved) and _makes_a_cloud(images["Disparity"]):
        cloud = model.point_cloud(images)
        saved_cloud = SavedCloud(_write(folder, "cloud", index, "ply", cloud.to_ply()), len(cloud.points_m))
    return SavedSet(next(iter(images.values())).timestamp, saved, saved_cloud)


def _makes_a_cloud(disparity: Image) -> bool:
    return disparity.pixels.ndim == 2 and disparity.pixels.size <= MAX_CLOUD_POINTS


def _save_image(folder: Path, index: int, component: str, image: Image) -> SavedImage:
    try:
        extension, data, raw_because = "png", image.to_png(), None
    except UndecodableError as error:
        extension, data, raw_because = "raw", image.data, str(error)
    path = _write(folder, component, index, extension, data)
    return SavedImage(path, component, image.format_name, image.width, image.height, raw_because)


def _write(folder: Path, name: str, index: int, extension: str, data: bytes) -> Path:
    stem = re.sub(r"[^a-z0-9]", "_", name.lower())[:64]  # a component's name is the device's text, and no path
    path = folder / f"{stem}-{index:04}.{extension}"
    save_file(path, data)
    return path
