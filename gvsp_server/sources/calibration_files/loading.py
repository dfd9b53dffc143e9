"""From files to a calibration that suits the images."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from gvsp_server.sources.calibration_files.entries import Entries, Entry
from gvsp_server.sources.calibration_files.kitti import is_kitti, read_kitti
from gvsp_server.sources.calibration_files.middlebury import is_middlebury, read_middlebury
from gvsp_server.sources.calibration_files.search import sides_of
from gvsp_server.sources.calibration_files.syntax import read_entries
from gvsp_server.sources.calibration_files.two_cameras import read_two_cameras
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Size
from gvsp_server.vision.rectification import Rectifier


def load_calibration(paths: Sequence[Path], size: Size, kitti_cameras: tuple[int, int] = (0, 1)) -> StereoCalibration:
    """Reads files that together hold one calibration. The camera is sure to be able to rectify with the result."""
    entries = Entries(paths, _keyed_entries(paths))
    if is_kitti(entries):
        rig = read_kitti(entries, size, kitti_cameras)
    else:
        rig = read_middlebury(entries) if is_middlebury(entries) else read_two_cameras(entries)
    calibration = rig.fitted_to(size, entries)
    try:
        Rectifier(calibration)
    except ValueError as error:
        raise entries.error(str(error), "correct the file, or calibrate again") from None
    return calibration


def _keyed_entries(paths: Sequence[Path]) -> Iterator[tuple[str, Entry]]:
    """The K in left.yaml is the left K."""
    sides = sides_of(paths)
    for path in paths:
        for entry in read_entries(path):
            yield f"{sides.get(path, '')}.{entry.name}", entry
