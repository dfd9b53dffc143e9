"""`odometry`: the dynamics pipeline on a recording."""

import json
import os
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gvsp_server.cli.options import whole_number
from gvsp_server.errors import UserError
from gvsp_server.files import save_file

if TYPE_CHECKING:
    from gvsp_server.cli.navigation import Tally
    from gvsp_server.sources.euroc import EurocRecording
    from gvsp_server.vision.accuracy import Comparison
    from gvsp_server.vision.trajectory import Trajectory

_PATH = click.Path(path_type=Path)
_EXIT_LOST = 1


@click.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@click.option("--out", type=_PATH, required=True, metavar="FILE", help="Where the poses go.")
@click.option("--slam", is_flag=True, help="Close loops, and write the corrected poses.")
@click.option("--truth", type=_PATH, metavar="FILE", help="The body's true poses in TUM format; by default DIR's own.")
@click.option("--plot", type=_PATH, metavar="FILE", help="Where the plot goes; by default --out, ending in .png.")
@whole_number("--disprange", 32, 512, 256, "The largest disparity of a feature, at a width of 640 pixels.")
@whole_number("--nkey", 1, 4, 4, "How many keyframes each pair is compared with.")
@whole_number("--ncorner", 50, 4000, 500, "How many corners to detect.")
@whole_number("--nfeature", 50, 4000, 300, "How many of them become features, at most.")
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
def command(
    folder: Path, out: Path, slam: bool, truth: Path | None, plot: Path | None, as_json: bool, **settings: int
) -> None:
    """Estimate the path of a stereo and IMU recording.

    DIR has the EuRoC layout. Writes the body's pose at each image in TUM format. If there is a truth, prints the
    errors and draws a plot. Exits with 1 if the INS lost its way and the gap could not be bridged.
    """
    from gvsp_server.cli.navigation import navigate
    from gvsp_server.sources.euroc import read_euroc
    from gvsp_server.sources.tum import write_tum
    from gvsp_server.vision.accuracy import compare
    from gvsp_server.vision.odometry.settings import OdometrySettings

    recording = read_euroc(folder)
    true_poses = _read_truth(recording, truth)
    if plot and not true_poses:
        raise UserError(f"{folder}: has no truth to plot against; name one with --truth")
    _check_target(out, "--out", taken=[truth, recording.truth_file(), *folder.glob("groundtruth*.txt")])
    if true_poses:
        plot = plot or out.with_suffix(".plot.png" if out.suffix.lower() == ".png" else ".png")
        _check_target(plot, "--plot", taken=[truth, out])

    pairs = len(recording.image_times_ns)
    with click.progressbar(length=pairs, show_pos=True, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        poses, tally = navigate(recording, OdometrySettings(**settings), with_slam=slam, on_pair=lambda: bar.update(1))
    write_tum(out, poses)
    report = {"file": str(out), "pairs": pairs, **_describe(poses, tally), "accuracy": None, "plot": None}
    if plot and true_poses and (comparison := compare(poses, true_poses)):
        _save_plot(comparison, plot)
        report |= {"accuracy": _score(comparison), "plot": str(plot)}
    click.echo(json.dumps(report, indent=2) if as_json else _summary(report))
    if tally.breaks_s or (tally.losses and len(poses) < pairs):
        raise click.exceptions.Exit(_EXIT_LOST)


def _read_truth(recording: "EurocRecording", path: Path | None) -> "Trajectory | None":
    """A truth that was not asked for cannot keep the poses from being written."""
    from gvsp_server.sources.tum import read_tum
    from gvsp_server.vision.accuracy import FEWEST_POSES, same_times

    try:
        truth = read_tum(path) if path else recording.truth()
        if truth and len(same_times(recording.timestamps_ns, truth.timestamps_ns)[0]) < FEWEST_POSES:
            raise UserError(f"{path or 'the truth'}: has no poses at the times of the images; stamp both by one clock")
    except UserError as error:
        if path:
            raise
        click.echo(f"Not compared with the truth. {error}", err=True)
        return None
    return truth


def _check_target(path: Path, option: str, taken: list[Path | None]) -> None:
    """Before the work, and without changing the file."""
    if os.path.realpath(path) in (os.path.realpath(other) for other in taken if other):
        raise UserError(f"{path}: is needed for something else; choose another {option}")
    try:
        is_new = not path.exists()
        path.open("a").close()
        if is_new:
            path.resolve().unlink()
    except OSError as error:
        raise UserError(f"{path}: cannot be written ({error.strerror}); choose another {option}") from error


def _save_plot(comparison: "Comparison", path: Path) -> None:
    from gvsp_server.cli.trajectory_plot import plot_png

    save_file(path, plot_png(comparison), "choose another --plot")


def _describe(trajectory: "Trajectory", tally: "Tally") -> dict[str, Any]:
    return {
        "poses": len(trajectory),
        "duration_s": int(trajectory.timestamps_ns[-1] - trajectory.timestamps_ns[0]) / 1e9,
        "path_m": trajectory.length_m,
        **asdict(tally),
    }


def _score(comparison: "Comparison") -> dict[str, float]:
    errors_m, gravity_deg = comparison.errors_m, comparison.gravity_errors_deg
    return {
        "poses": len(errors_m),
        "position_rms_m": float((errors_m**2).mean() ** 0.5),
        "position_max_m": float(errors_m.max()),
        "gravity_rms_deg": float((gravity_deg**2).mean() ** 0.5),
        "gravity_max_deg": float(gravity_deg.max()),
    }


def _summary(report: dict[str, Any]) -> str:
    lines = ["{file}: {poses} poses of {pairs} pairs, {path_m:.2f} m in {duration_s:.1f} s, {keyframes} keyframes"]
    if report["loop_closures"] is not None:
        lines[0] += ", {loop_closures} loop closures"
    if report["unmeasured_pairs"]:
        lines.append("Odometry found nothing in {unmeasured_pairs} pairs.")
    if report["unreadable_pairs"]:
        lines.append("{unreadable_pairs} pairs could not be read.")
    lines += ["At {time_s:.1f} s the INS had to start over: {cause}".format(**loss) for loss in report["losses"]]
    lines += [f"The way to the pose at {time_s:.1f} s is unknown." for time_s in report["breaks_s"]]
    if accuracy := report["accuracy"]:
        rms_mm, max_mm = accuracy["position_rms_m"] * 1000, accuracy["position_max_m"] * 1000
        lines += [
            f"Position error after rigid alignment: {rms_mm:.1f} mm RMS, at most {max_mm:.1f} mm",
            "Error of gravity's direction: {gravity_rms_deg:.2f}° RMS, at most {gravity_max_deg:.2f}°".format(
                **accuracy
            ),
            "Plot: {plot}",
        ]
    return "\n".join(lines).format(**report)
