"""Joins a user's images, video or webcam with the calibration that belongs to them."""

import logging
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.sources.calibration_files.kitti import keep_first_rig
from gvsp_server.sources.calibration_files.loading import load_calibration
from gvsp_server.sources.calibration_files.search import files_beside, files_given
from gvsp_server.sources.decoding import silence_decoders
from gvsp_server.sources.euroc import read_euroc, sensors_folder
from gvsp_server.sources.folders import within
from gvsp_server.sources.layouts import Camera, Recording, find_pairs_or_singles, find_singles
from gvsp_server.sources.playback import EurocSource
from gvsp_server.sources.source import Head, Source
from gvsp_server.sources.stills import StillsSource, common_view_size
from gvsp_server.sources.video import Feed, VideoFile, VideoSource, Webcam
from gvsp_server.sources.views import Packing
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Size

NO_CALIBRATION = Path("none")
"""As the calibration: take the images as rectified, whatever lies in their folder."""

log = logging.getLogger(__name__)


def open_stills(path: Path, packing: Packing | None, head: Head, calibration: Path | None) -> Source:
    """A folder or one image. Without `packing`, the names decide whether there are pairs."""
    silence_decoders()
    if packing or not within(sensors_folder(path), "imu0").is_dir():
        return _open_images(path, packing, head, calibration)
    reason = "the IMU's mounting is known only with the recording's own calibration; leave out --calibration"
    if calibration is None:
        try:
            recording = read_euroc(path)
            common_view_size(recording.files, Packing.SINGLE)
            return _described(EurocSource(recording, head), files_beside(recording.files))
        except UserError as error:
            reason = str(error)
    source = _open_images(path, packing, head, calibration)
    source.no_imu_reason = f"its IMU cannot be used: {reason}"
    log.warning("serving the images without their IMU: %s", reason)
    return source


def _open_images(path: Path, packing: Packing | None, head: Head, calibration: Path | None) -> Source:
    if not path.is_dir():
        recording = Recording(path.parent, (Camera(path.parent, (path.name,)),))
    else:
        recording = find_singles(path) if packing else find_pairs_or_singles(path, colour=head.colour)
    is_stereo = len(recording.cameras) == 2 or packing is Packing.SIDE_BY_SIDE

    files = _given(calibration, is_stereo)
    if calibration is None and path.is_dir():
        if is_stereo:
            recording = keep_first_rig(recording)
            files = files_beside(recording)
        elif packing is None and (unused := files_beside(recording)):
            log.warning("%s: not used, as the images are single views; if they are side by side, write sbs:", unused[0])

    packing = packing or Packing.SINGLE
    geometry = _geometry(files, common_view_size(recording, packing), head, recording.kitti_cameras)
    return _described(StillsSource(recording, packing, head, geometry), files)


def open_video(path: Path, packing: Packing, head: Head, calibration: Path | None) -> Source:
    return _open_feed(VideoFile(path), packing, head, calibration)


def open_webcam(index: int, size: Size | None, packing: Packing, head: Head, calibration: Path | None) -> Source:
    """`size` is that of one view."""
    return _open_feed(Webcam(index, size and packing.picture_size(size)), packing, head, calibration, size)


def _open_feed(
    feed: Feed, packing: Packing, head: Head, calibration: Path | None, wanted: Size | None = None
) -> Source:
    silence_decoders()
    files = _given(calibration, is_stereo=packing is Packing.SIDE_BY_SIDE)

    def calibrate(size: Size) -> StereoCalibration:
        if wanted and size != wanted:
            raise UserError(f"{feed}: offers views of {size}, not {wanted}; use --size {size.width}x{size.height}")
        return _geometry(files, size, head)

    return _described(VideoSource(feed, packing, head, calibrate), files)


def _given(calibration: Path | None, is_stereo: bool) -> list[Path]:
    if calibration is None or calibration == NO_CALIBRATION:
        return []
    if not is_stereo:
        raise UserError(
            f"{calibration}: --calibration does not apply to single views; "
            "leave it out, or write sbs: before the source if its images are side by side"
        )
    return files_given(calibration)


def _geometry(files: list[Path], size: Size, head: Head, kitti_cameras: tuple[int, int] = (0, 1)) -> StereoCalibration:
    return load_calibration(files, size, kitti_cameras) if files else StereoCalibration.ideal(size, head.baseline_m)


def _described(source: Source, calibration_files: list[Path]) -> Source:
    """Lets the start-up message show which geometry the depth rests on."""
    if source.is_stereo:
        names = " and ".join(dict.fromkeys(path.name for path in calibration_files))
        origin = f"calibrated by {names}" if names else "taken as rectified"
        source.description += f", {origin}, baseline {source.calibration.baseline_m * 1000:.1f} mm"
    return source
