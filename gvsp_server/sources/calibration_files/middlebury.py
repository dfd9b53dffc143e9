"""The calib.txt of the Middlebury stereo sets: two camera matrices of rectified views, and a baseline."""

from gvsp_server.sources.calibration_files.entries import Entries
from gvsp_server.sources.calibration_files.rig import Rig, pinhole, stated_size
from gvsp_server.vision.pose import Pose


def is_middlebury(entries: Entries) -> bool:
    return "cam0" in entries or "doffs" in entries


def read_middlebury(entries: Entries) -> Rig:
    """The file's doffs is the difference of the two cx, so it needs no reading."""
    cameras = entries.require("the left camera matrix", "cam0"), entries.require("the right camera matrix", "cam1")
    left, right = (pinhole(camera, camera.matrix(3, 3)) for camera in cameras)
    baseline_mm = entries.require("the baseline in millimetres", "baseline").number()
    return Rig(left, right, Pose(translation_m=(-baseline_mm / 1000, 0, 0)), stated_size(entries))
