"""`match`: the stereo matcher on two image files."""

import json
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gvsp_server.cli.options import whole_number
from gvsp_server.errors import UserError
from gvsp_server.files import replacing

if TYPE_CHECKING:
    from gvsp_server.vision.stereo.settings import DepthImages


@click.command()
@click.argument("left", type=click.Path(path_type=Path))
@click.argument("right", type=click.Path(path_type=Path))
@click.option("--out", type=click.Path(path_type=Path), required=True, metavar="DIR", help="Where the files go.")
@whole_number("--disprange", 1, 1024, 256, "How many disparities to search, from 0.")
@whole_number("--fill", 0, 4, 3, "Fill holes whose border lies within this many pixels of a plane.")
@whole_number("--seg", 0, None, 200, "Remove regions, and fill holes, of fewer pixels than this.")
@whole_number("--median", 1, 5, 1, "The side of the median filter's window.")
@click.option("--minconf", type=click.FloatRange(0, 1), default=0.0, metavar="P", help="Drop less confident pixels.")
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
def command(
    left: Path, right: Path, out: Path, disprange: int, fill: int, seg: int, median: int, minconf: float, as_json: bool
) -> None:
    """Compute depth images from a rectified pair, at its own size.

    Writes disparity.png (16-bit, 1/16 px), confidence.png (1/255) and error.png (1/16 px) for the left view,
    encoded as the camera sends them. 0 means no measurement.
    """
    from gvsp_server.sources.image_files import read_pair
    from gvsp_server.vision.stereo.matcher import Matcher
    from gvsp_server.vision.stereo.settings import MatchSettings

    pair = read_pair(left, right, colour=False)
    try:
        out.mkdir(parents=True, exist_ok=True)  # Before matching, since the first match compiles.
        with Matcher() as matcher:
            images = matcher.match(*pair, MatchSettings(disprange, fill, seg, median, minconf))
        report = {"files": _save(images, out), **_measure(images)}
    except OSError as error:
        raise UserError(f"cannot write {error.filename or out}: {error.strerror}; choose another --out") from error
    except ValueError as error:
        raise UserError(str(error)) from error
    click.echo(json.dumps(report, indent=2) if as_json else _summary(report))


def _save(images: "DepthImages", folder: Path) -> dict[str, str]:
    import cv2

    files = {name: folder / f"{name}.png" for name in vars(images)}
    with ExitStack() as together:  # so that a full disk leaves no mix of old and new images
        for name, path in files.items():
            file = together.enter_context(replacing(path))
            file.write(cv2.imencode(".png", getattr(images, name))[1].tobytes())
            file.flush()
    return {name: str(path) for name, path in files.items()}


def _measure(images: "DepthImages") -> dict[str, Any]:
    import numpy as np

    from gvsp_server.vision.stereo.settings import DISPARITY_SCALE

    valid = images.disparity > 0
    found_px, some = images.disparity[valid] * DISPARITY_SCALE, valid.any()
    return {
        "width": valid.shape[1],
        "height": valid.shape[0],
        "valid_share": float(valid.mean()),
        "min_disparity_px": float(found_px.min()) if some else None,
        "max_disparity_px": float(found_px.max()) if some else None,
        "median_confidence": float(np.median(images.confidence[valid]) / 255) if some else None,
        "median_error_px": float(np.median(images.error[valid]) * DISPARITY_SCALE) if some else None,
    }


def _summary(report: dict[str, Any]) -> str:
    lines = [*report["files"].values(), "{width} x {height}, {valid_share:.1%} valid".format(**report)]
    if report["valid_share"]:
        lines[-1] += (
            ", disparities from {min_disparity_px:.1f} to {max_disparity_px:.1f} px, "
            "median confidence {median_confidence:.2f}, median error {median_error_px:.2f} px"
        ).format(**report)
    if report["valid_share"] < 0.4:
        lines.append("Little was matched. Is the pair rectified, is LEFT the left view, and is --disprange enough?")
    return "\n".join(lines)
