"""KITTI's calibrations of four cameras: 0 and 1 are the grey pair, 2 and 3 the colour pair."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from gvsp_server.sources.calibration_files.entries import Entries, Entry
from gvsp_server.sources.calibration_files.rig import Rig, pinhole, projection, rotation, stated_size
from gvsp_server.sources.calibration_files.syntax import read_entries
from gvsp_server.sources.folders import list_names, within
from gvsp_server.sources.layouts import Camera, Recording
from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose

_PER_SCENE_FOLDERS = ("calib_cam_to_cam", "calib")  # stereo 2015; stereo 2012 and objects

log = logging.getLogger(__name__)


def is_kitti(entries: Entries) -> bool:
    """OpenCV's files have a P1 and a P2 as well, and if they count from 0, a P0 beside a distortion."""
    return any(key in entries for key in ("P0", "P3", "P_rect_00", "P_rect_02")) and "D0" not in entries


def read_kitti(entries: Entries, size: Size, cameras: tuple[int, int]) -> Rig:
    """A raw drive comes rectified or not, with one file for both, so the images' size has to tell."""
    raw_size = entries.find(f"S_0{cameras[0]}")
    if raw_size and Size(*raw_size.pixels(2)) == size:
        (left, left_from_first), (right, right_from_first) = (_raw_camera(entries, camera) for camera in cameras)
        return Rig(left, right, right_from_first @ left_from_first.inverse(), size)

    (left, left_m), (right, right_m) = (projection(_projection_entry(entries, camera)) for camera in cameras)
    rectified_size = entries.find(f"S_rect_0{cameras[0]}")
    # The colour cameras are a few millimetres off in y and z, but their images are published as rectified.
    right_from_left = Pose(translation_m=(right_m[0] - left_m[0], 0, 0))
    return Rig(
        left, right, right_from_left, Size(*rectified_size.pixels(2)) if rectified_size else stated_size(entries)
    )


def _projection_entry(entries: Entries, camera: int) -> Entry:
    spellings = [f"P{camera}", f"P_rect_0{camera}"]
    return entries.require(f"the projection of camera {camera}", *spellings)


def _raw_camera(entries: Entries, camera: int) -> tuple[Lens, Pose]:
    matrix, distortion, turn, shift = (
        entries.require(f"a parameter of camera {camera}", f"{letter}_0{camera}") for letter in "KDRT"
    )
    lens = replace(pinhole(matrix, matrix.matrix(3, 3)), distortion=tuple(distortion.numbers(5).tolist()))
    return lens, Pose(rotation(turn), shift.numbers(3))


def scene_files(recording: Recording) -> Iterator[Path | None]:
    """For each pair. The benchmarks have a calibration for each scene: calib/000007.txt for image_2/000007_10.png."""
    folders = [folder for name in _PER_SCENE_FOLDERS if (folder := within(recording.folder, name)).is_dir()]
    listings = [(folder, {name.lower(): name for name in list_names(folder)}) for folder in folders]
    for image in recording.cameras[0].names:
        wanted = f"{image.rpartition('.')[0].partition('_')[0].lower()}.txt"
        yield next((folder / names[wanted] for folder, names in listings if wanted in names), None)


def keep_first_rig(recording: Recording) -> Recording:
    """A benchmark mixes days with their own calibration and image size, and a camera can have only one."""
    if (first := next(scene_files(recording))) is None:
        return recording

    @lru_cache(maxsize=2)
    def rig_in(path: Path | None) -> object:
        if path is None:
            return None
        entries = Entries.of(read_entries(path))
        return [_projection_entry(entries, camera).numbers(12).tolist() for camera in recording.kitti_cameras]

    first_rig = rig_in(first)
    kept = [index for index, path in enumerate(scene_files(recording)) if rig_in(path) == first_rig]
    if len(kept) < len(recording):
        log.warning("%s: playing the %d of %d pairs that have this calibration", first, len(kept), len(recording))
    cameras = (Camera(camera.folder, tuple(camera.names[index] for index in kept)) for camera in recording.cameras)
    return replace(recording, cameras=tuple(cameras))
