"""Recordings in the layout of the EuRoC MAV data sets: stereo pairs and IMU samples, each with its timestamp."""

import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gvsp_server.errors import UserError
from gvsp_server.sources.calibration_files.entries import Entries
from gvsp_server.sources.calibration_files.loading import load_calibration
from gvsp_server.sources.calibration_files.rig import transform
from gvsp_server.sources.calibration_files.syntax import read_entries
from gvsp_server.sources.decoding import read_size, silence_decoders
from gvsp_server.sources.image_files import read_image, read_pair
from gvsp_server.sources.layouts import Camera, Recording, find_singles
from gvsp_server.sources.tables import Columns, Table, read_lines, read_table, to_nanoseconds
from gvsp_server.sources.tum import read_tum, unit_quaternions
from gvsp_server.sources.views import check_size
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Image8, Size
from gvsp_server.vision.imu import GRAVITY_M_S2, ImuCalibration, ImuNoise, ImuSample
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import Rectifier
from gvsp_server.vision.trajectory import Trajectory

_IMU_COLUMNS = Columns(("wx", "wy", "wz", "ax", "ay", "az"))
_TRUTH_COLUMNS = Columns(("px", "py", "pz", "qw", "qx", "qy", "qz"), allows_more=True)
_STAMP = r"([0-9]{1,19})(?:\.([0-9]{1,9}))?"
_LISTED_IMAGE = re.compile(rf"""\W*{_STAMP}["']?\s*[,;\s]\s*["']?([^,;"']*[^,;"'\s])""")

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class EurocRecording:
    """Timestamps are the recorded ones. Images are read when they are asked for."""

    files: Recording
    calibration: StereoCalibration
    imu_calibration: ImuCalibration

    timestamps_ns: NDArray[np.int64]
    """Of the pairs."""

    imu_table: Table
    body_from_imu: Pose

    unpaired: dict[int, Path | None]
    """The times at which only one camera has an image, with the left one's if it is that."""

    def __len__(self) -> int:
        return len(self.timestamps_ns)

    @property
    def image_times_ns(self) -> list[int]:
        """Those of the pairs and of the unpaired images."""
        return sorted([*self.timestamps_ns.tolist(), *self.unpaired])

    def images_at(self, timestamp_ns: int) -> tuple[Image8 | None, Image8 | None]:
        """Like `pair`, for any of the `image_times_ns`. A right image is of no use alone."""
        if timestamp_ns not in self.unpaired:
            return self.pair(int(np.searchsorted(self.timestamps_ns, timestamp_ns)))
        path = self.unpaired[timestamp_ns]
        return self._checked(read_image(path, colour=False), path) if path else None, None

    def pair(self, index: int) -> tuple[Image8, Image8]:
        """Grey, and not yet rectified. Raises `UserError` if a file is damaged."""
        paths = self.files.frame(index)
        left, right = read_pair(*paths, colour=False)
        return self._checked(left, paths[0]), right

    def imu_samples(self, after_ns: int, until_ns: int) -> list[ImuSample]:
        """Those with `after_ns < timestamp_ns <= until_ns`."""
        stamps_ns, values = self.imu_table.timestamps_ns, self.imu_table.values
        rows = range(*np.searchsorted(stamps_ns, (after_ns, until_ns), side="right"))
        return [ImuSample(int(stamps_ns[row]), values[row, :3], values[row, 3:]) for row in rows]

    def truth(self) -> Trajectory | None:
        """The body's, from a `groundtruth*.txt` in TUM's format or from EuRoC's own table, if there is either."""
        folder = self.files.folder
        for place in (folder, folder.parent) if folder.name == "mav0" else (folder,):
            if found := sorted(place.glob("groundtruth*.txt")):
                return read_tum(found[0])
        if (path := folder / "state_groundtruth_estimate0" / "data.csv").exists():
            table = read_table(path, _TRUTH_COLUMNS)
            quaternions = unit_quaternions(table.values[:, (4, 5, 6, 3)], path)
            return Trajectory(table.timestamps_ns, table.values[:, :3], quaternions)
        return None

    def _checked(self, image: Image8, path: Path) -> Image8:
        if Size.of(image) != self.calibration.size:
            raise UserError(f"{path}: is {Size.of(image)}, not {self.calibration.size}; give all images one size")
        return image


def sensors_folder(folder: Path) -> Path:
    """Where `cam0`, `cam1` and `imu0` belong."""
    return folder / "mav0" if (folder / "mav0").is_dir() else folder


def read_euroc(folder: Path) -> EurocRecording:
    """`folder` is `mav0` or the one above it. Raises `UserError` if it lacks something."""
    folder = sensors_folder(folder)
    for part in ("", "cam0", "cam1", "imu0/data.csv", "cam0/sensor.yaml", "cam1/sensor.yaml"):
        if not (folder / part).exists():
            cause = f"has no {part}" if part else "does not exist"
            raise UserError(f"{folder}: {cause}; name a recording in the EuRoC layout, with cam0, cam1 and imu0")
    silence_decoders()
    timestamps_ns, files, unpaired = _pairs(folder)
    first = files.frame(0)[0]
    sensors = [folder / camera / "sensor.yaml" for camera in ("cam0", "cam1")]
    calibration = load_calibration(sensors, check_size(read_size(first), first))
    table = _imu_table(folder / "imu0" / "data.csv", timestamps_ns)
    rate_hz = 1e9 / float(np.median(np.diff(table.timestamps_ns)))
    imu, body_from_imu = _imu_calibration(folder, calibration, rate_hz)
    return EurocRecording(files, calibration, imu, timestamps_ns, table, body_from_imu, unpaired)


def _pairs(folder: Path) -> tuple[NDArray[np.int64], Recording, dict[int, Path | None]]:
    """Real recordings drop a frame of one camera now and then."""
    cameras = [find_singles(folder / side).cameras[0] for side in ("cam0", "cam1")]
    left, right = (_names_by_time(camera) for camera in cameras)
    common = sorted(left.keys() & right.keys())
    if len(common) < 2:
        raise UserError(f"{folder}: cam0 and cam1 share {len(common)} timestamps; use synchronised cameras")
    if lone := left.keys() ^ right.keys():
        log.warning("%s: %d images have no partner in the other camera", folder, len(lone))
    paired = tuple(
        Camera(camera.folder, tuple(names[time] for time in common))
        for camera, names in zip(cameras, (left, right), strict=True)
    )
    times = sorted(left.keys() | right.keys())
    in_ns = dict(zip(times, to_nanoseconds(*np.array(times, np.int64).T).tolist(), strict=True))
    unpaired = {in_ns[time]: cameras[0].folder / left[time] if time in left else None for time in lone}
    return np.array([in_ns[time] for time in common]), Recording(folder, paired), unpaired


def _names_by_time(camera: Camera) -> dict[tuple[int, int], str]:
    """By the whole and the billionths of the timestamp: that in the camera's list, or else the file's name."""
    listing = camera.folder.parent / "data.csv"
    listed = dict(_listed(listing)) if listing.exists() else {}
    names = {}
    for name in camera.names:
        stem = name.rpartition(".")[0]
        stamp = listed.get(stem) or re.fullmatch(_STAMP, stem)
        if stamp is None or int(stamp[1]) >= 2**63:
            raise UserError(f"{camera.folder / name}: has no timestamp; name the file after it, or list it in data.csv")
        names[int(stamp[1]), int((stamp[2] or "").ljust(9, "0"))] = name
    return names


def _listed(path: Path) -> Iterator[tuple[str, re.Match[str]]]:
    """Without the suffix, since people convert the images and leave the list."""
    for line in read_lines(path):
        if match := _LISTED_IMAGE.match(line):
            yield Path(match[3]).stem, match


def _imu_table(path: Path, pairs_ns: NDArray[np.int64]) -> Table:
    table = read_table(path, _IMU_COLUMNS)
    if table.timestamps_ns[0] >= pairs_ns[-1] or table.timestamps_ns[-1] <= pairs_ns[0]:
        raise UserError(f"{path}: has no samples from the time of the images; stamp both by one clock")
    force_m_s2 = np.median(np.linalg.norm(table.values[:, 3:], axis=1))
    if not 0.5 < force_m_s2 / GRAVITY_M_S2 < 2:
        raise UserError(
            f"{path}: the accelerations are about {force_m_s2:.3g}, not {GRAVITY_M_S2}; "
            "give turn rates in rad/s first, then accelerations in m/s² with gravity"
        )
    table.values.flags.writeable = False
    return table


def _imu_calibration(folder: Path, stereo: StereoCalibration, rate_hz: float) -> tuple[ImuCalibration, Pose]:
    """With `body_from_imu`. Without a file of its own, the IMU is the body and has the usual noise."""
    path = folder / "imu0" / "sensor.yaml"
    imu = _entries(path) if path.exists() else Entries([path], ())
    body_from_imu = transform(entry) if (entry := imu.find("T_BS")) else Pose()
    body_from_left = transform(_entries(folder / "cam0" / "sensor.yaml").require("the pose", "T_BS"))
    densities = {}
    for field in fields(ImuNoise):
        if entry := imu.find(field.name):
            if not 0 <= entry.number() < 10:
                raise entry.error("is not a noise density")
            densities[field.name] = entry.number() or getattr(ImuNoise, field.name)  # No filter can work with zero.
    imu_from_camera = body_from_imu.inverse() @ body_from_left @ Rectifier(stereo).rectified_from_left.inverse()
    return ImuCalibration(imu_from_camera, ImuNoise(**densities), rate_hz), body_from_imu


def _entries(path: Path) -> Entries:
    return Entries([path], ((entry.name, entry) for entry in read_entries(path)))
