"""Recordings in the layout of the EuRoC MAV data sets: stereo pairs and IMU samples, each with its timestamp."""

import logging
from dataclasses import dataclass, fields
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gvsp_server.errors import UserError
from gvsp_server.sources.calibration_files.entries import Entries
from gvsp_server.sources.calibration_files.loading import load_calibration
from gvsp_server.sources.calibration_files.rig import transform
from gvsp_server.sources.calibration_files.syntax import read_entries
from gvsp_server.sources.decoding import read_size, silence_decoders
from gvsp_server.sources.folders import list_names, within
from gvsp_server.sources.image_files import read_image, read_pair
from gvsp_server.sources.image_times import image_times_ns
from gvsp_server.sources.imu_table import ImuTable
from gvsp_server.sources.layouts import Camera, Recording, find_singles
from gvsp_server.sources.tables import Columns, read_table
from gvsp_server.sources.tum import read_tum, unit_quaternions
from gvsp_server.sources.views import check_size
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Image8, Size
from gvsp_server.vision.imu import ImuCalibration, ImuNoise, ImuSample
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import Rectifier
from gvsp_server.vision.trajectory import Trajectory

_TRUTH_COLUMNS = Columns(("px", "py", "pz", "qw", "qx", "qy", "qz"), allows_more=True)
_SIDES = ("cam0", "cam1")

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class EurocRecording:
    """Timestamps are the recorded ones. Images are read when they are asked for."""

    files: Recording
    calibration: StereoCalibration
    imu_calibration: ImuCalibration

    timestamps_ns: NDArray[np.int64]
    """Of the pairs."""

    imu_table: ImuTable
    body_from_imu: Pose

    unpaired: dict[int, Path | None]
    """The times at which only one camera has an image, with the left one's if it is that."""

    def __len__(self) -> int:
        return len(self.timestamps_ns)

    @property
    def image_times_ns(self) -> NDArray[np.int64]:
        """Those of the pairs and of the unpaired images."""
        return np.union1d(self.timestamps_ns, np.fromiter(self.unpaired, np.int64))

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
        return self.imu_table.samples(after_ns, until_ns)

    def truth_file(self) -> Path | None:
        """A `groundtruth*.txt` in TUM's format, or else EuRoC's own table."""
        folder = self.files.folder
        for place in (folder, folder.parent) if folder.name.lower() == "mav0" else (folder,):
            if found := [name for name in list_names(place) if Path(name.lower()).match("groundtruth*.txt")]:
                return place / min(found)
        return path if (path := within(folder, "state_groundtruth_estimate0/data.csv")).exists() else None

    def truth(self) -> Trajectory | None:
        """The body's, if the recording has it."""
        if (path := self.truth_file()) and path.suffix.lower() == ".csv":
            table = read_table(path, _TRUTH_COLUMNS)
            quaternions = unit_quaternions(table.values[:, (4, 5, 6, 3)], path)
            return Trajectory(table.timestamps_ns, table.values[:, :3], quaternions)
        return read_tum(path) if path else None

    def _checked(self, image: Image8, path: Path) -> Image8:
        if Size.of(image) != self.calibration.size:
            raise UserError(f"{path}: is {Size.of(image)}, not {self.calibration.size}; give all images one size")
        return image


def sensors_folder(folder: Path) -> Path:
    """Where `cam0`, `cam1` and `imu0` belong."""
    return inner if (inner := within(folder, "mav0")).is_dir() else folder


def read_euroc(folder: Path) -> EurocRecording:
    """`folder` is `mav0` or the one above it. Raises `UserError` if it lacks something."""
    folder = sensors_folder(folder)
    for part in ("", "cam0", "cam1", "imu0/data.csv", "cam0/sensor.yaml", "cam1/sensor.yaml"):
        if not within(folder, part).exists():
            cause = f"has no {part}" if part else "does not exist"
            raise UserError(f"{folder}: {cause}; name a recording in the EuRoC layout, with cam0, cam1 and imu0")
    silence_decoders()
    timestamps_ns, files, unpaired = _pairs(folder)
    first = files.frame(0)[0]
    sensors = [within(folder, f"{side}/sensor.yaml") for side in _SIDES]
    calibration = load_calibration(sensors, check_size(read_size(first), first))
    table = ImuTable(path := within(folder, "imu0/data.csv"))
    if table.first_ns >= timestamps_ns[-1] or table.last_ns <= timestamps_ns[0]:
        raise UserError(f"{path}: has no samples from the time of the images; stamp both by one clock")
    imu, body_from_imu = _imu_calibration(folder, calibration, table.rate_hz)
    return EurocRecording(files, calibration, imu, timestamps_ns, table, body_from_imu, unpaired)


def _pairs(folder: Path) -> tuple[NDArray[np.int64], Recording, dict[int, Path | None]]:
    """Real recordings drop a frame of one camera now and then."""
    cameras = [_one_file_each(find_singles(within(folder, side)).cameras[0]) for side in _SIDES]
    left_ns, right_ns = map(image_times_ns, cameras)
    common_ns, *indices = np.intersect1d(left_ns, right_ns, assume_unique=True, return_indices=True)
    if len(common_ns) < 2:
        raise UserError(f"{folder}: cam0 and cam1 share {len(common_ns)} timestamps; use synchronised cameras")
    unpaired: dict[int, Path | None] = dict.fromkeys(np.setdiff1d(right_ns, common_ns).tolist())
    unpaired |= {int(left_ns[index]): cameras[0][int(index)] for index in np.flatnonzero(~np.isin(left_ns, common_ns))}
    if unpaired:
        log.warning("%s: %d images have no partner in the other camera", folder, len(unpaired))
    paired = tuple(
        Camera(camera.folder, tuple(camera.names[index] for index in kept))
        for camera, kept in zip(cameras, indices, strict=True)
    )
    return common_ns, Recording(folder, paired), unpaired


def _one_file_each(camera: Camera) -> Camera:
    """People convert the images and keep the originals. Of 7.jpg and 7.png, the last is taken."""
    frames = groupby(camera.names, key=lambda name: name.rpartition(".")[0])
    return Camera(camera.folder, tuple(max(names) for _, names in frames))


def _imu_calibration(folder: Path, stereo: StereoCalibration, rate_hz: float) -> tuple[ImuCalibration, Pose]:
    """With `body_from_imu`. Without a file of its own, the IMU is the body and has the usual noise."""
    path = within(folder, "imu0/sensor.yaml")
    imu = Entries.of(read_entries(path)) if path.exists() else Entries([path], ())
    body_from_imu = transform(entry) if (entry := imu.find("T_BS")) else Pose()
    left = Entries.of(read_entries(within(folder, "cam0/sensor.yaml")))
    body_from_left = transform(left.require("the pose", "T_BS"))
    densities = {}
    for field in fields(ImuNoise):
        if entry := imu.find(field.name):
            if not 0 <= entry.number() < 10:
                raise entry.error("is not a noise density")
            densities[field.name] = entry.number() or getattr(ImuNoise, field.name)  # No filter can work with zero.
    imu_from_camera = body_from_imu.inverse() @ body_from_left @ Rectifier(stereo).rectified_from_left.inverse()
    return ImuCalibration(imu_from_camera, ImuNoise(**densities), rate_hz), body_from_imu
