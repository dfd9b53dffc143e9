"""`hand-eye`: hand-eye calibration from saved images and robot poses."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gvsp_server.errors import UserError
from gvsp_server.files import save_file

if TYPE_CHECKING:
    from gvsp_server.cli.saved_views import Outcome
    from gvsp_server.sensor.hand_eye.messages import CalibrationReply

POSE_FORMATS = ("quaternion", "quaternion-wxyz", "rotation-vector", "xyzabc", "xyzrpy", "matrix")
_PATH = click.Path(path_type=Path)
_BOARD_HELP = "chessboard:COLSxROWS:METRES (inner corners, side of a square), grid[:WIDTHxHEIGHT] or tag:ID:METRES."
_POSES_HELP = "The flange in the base frame: one pose a line, or a folder with one file a pose."
_UNIT_HELP = "Of the poses.  [default: that of --pose-format, or else as the numbers suggest]"
_CALIBRATION_HELP = "The intrinsics of the camera, or of a stereo pair.  [default: estimated]"


@click.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@click.option("--board", required=True, metavar="BOARD", help=_BOARD_HELP)
@click.option("--poses", type=_PATH, required=True, metavar="FILE", help=_POSES_HELP)
@click.option("--static", is_flag=True, help="The camera stands still and the robot carries the board.")
@click.option("--calibration", "--intrinsics", type=_PATH, metavar="FILE", help=_CALIBRATION_HELP)
@click.option("--pose-format", type=click.Choice(POSE_FORMATS), help="[default: the only one that fits the images]")
@click.option("--length-unit", type=click.Choice(("m", "mm")), help=_UNIT_HELP)
@click.option("--angle-unit", type=click.Choice(("rad", "deg")), help=_UNIT_HELP)
@click.option("--tcp-rotation-axis", type=click.Choice((*"xyz", *"012")), help="For a 4-axis robot: the flange's axis.")
@click.option("--tcp-offset", type=float, metavar="METRES", help="Along that axis, to the camera or the board's face.")
@click.option("--tag-ids", default="", metavar="IDS", help="AprilTags to locate as well, such as 36h11_0,36h11_5.")
@click.option("--json", "json_path", type=_PATH, metavar="FILE", help="Write the result as JSON; - prints it.")
def command(
    folder: Path,
    board: str,
    poses: Path,
    static: bool,
    calibration: Path | None,
    pose_format: str | None,
    length_unit: str | None,
    angle_unit: str | None,
    tcp_rotation_axis: str | None,
    tcp_offset: float | None,
    tag_ids: str,
    json_path: Path | None,
) -> None:
    """Find how a camera is mounted, from images of a board and the robot's pose for each.

    The result is the camera in the flange frame, or with --static in the base frame. Images are taken in the order of
    their names (img2 before img10), unless each line of poses begins with its image's name.
    """
    from gvsp_server.cli.saved_views import Job, calibrate_saved, parse_board, parse_tags
    from gvsp_server.sensor.hand_eye.messages import CalibrationReply
    from gvsp_server.vision.hand_eye.problem import FourAxis, HandEyeError

    four_axis = None
    if tcp_rotation_axis is not None and tcp_offset is not None and math.isfinite(tcp_offset) and abs(tcp_offset) <= 10:
        four_axis = FourAxis("xyz012".index(tcp_rotation_axis) % 3, tcp_offset)
    elif tcp_rotation_axis is not None or tcp_offset is not None:
        raise UserError("a 4-axis robot needs both --tcp-rotation-axis and a --tcp-offset between -10 and 10 metres")
    if json_path is not None and json_path.resolve() in [path.resolve() for path in (poses, calibration) if path]:
        raise UserError(f"{json_path}: is an input; choose another file for --json")
    job = Job(folder, parse_board(board), poses, calibration, not static, four_axis, parse_tags(tag_ids))
    try:
        outcome = calibrate_saved(job, pose_format, length_unit, angle_unit)
    except HandEyeError as error:
        if json_path is not None and not json_path.is_file():  # an earlier result is worth more than this failure
            _write(CalibrationReply(False, int(error.cause), str(error), robot_mounted=not static), json_path)
        raise UserError(str(error)) from None
    click.echo(_summary(outcome, static), err=str(json_path) == "-")
    if json_path is not None:
        _write(CalibrationReply.of(outcome.result, robot_mounted=not static), json_path)


def _write(reply: "CalibrationReply", path: Path) -> None:
    text = json.dumps(asdict(reply), indent=2)
    if str(path) == "-":
        click.echo(text)
    else:
        save_file(path, text.encode() + b"\n", "choose another file for --json")


def _summary(outcome: "Outcome", static: bool) -> str:
    from gvsp_server.vision.pose_formats import to_xyzabc

    result, pose = outcome.result, outcome.result.pose
    lines = [f"{error_px:8.2f} px  {outcome.names[slot]}" for slot, error_px in result.view_errors_px.items()]
    lines += [
        f"{result.reprojection_error_px:8.2f} px  reprojection error of {len(lines)} views",
        "",
        f"The camera in the {'base' if static else 'flange'} frame, "
        f"to about {result.translation_error_m * 1000:.2f} mm and {result.rotation_error_deg:.3f}°:",
        "  position (m)           {:.6f} {:.6f} {:.6f}".format(*pose.translation_m),
        "  quaternion (x y z w)   {:.6f} {:.6f} {:.6f} {:.6f}".format(*pose.quaternion),
        "  rotation vector (rad)  {:.6f} {:.6f} {:.6f}".format(*pose.rotation_vector),
        "  XYZABC (mm, degrees)   {:.3f} {:.3f} {:.3f} {:.4f} {:.4f} {:.4f}".format(*to_xyzabc(pose)),
    ]
    if lens := result.refined_lens:
        distortion = " ".join(f"{value:.4g}" for value in lens.distortion)
        lines.append(
            f"Estimated intrinsics: fx {lens.fx:.2f}, fy {lens.fy:.2f}, cx {lens.cx:.2f}, cy {lens.cy:.2f}, "
            f"distortion {distortion}"
        )
    for tag in result.tags:
        place = "{:.2f} {:.2f} {:.2f} {:.2f} {:.2f} {:.2f}".format(*to_xyzabc(tag.pose))
        lines.append(f"Tag {tag.id}, {tag.size_m * 1000:.1f} mm wide, at XYZABC {place}")
    return "\n".join([*lines, *result.warnings])
