"""Finds the files that hold a calibration."""

import re
from collections.abc import Sequence
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.sources.calibration_files.kitti import scene_files
from gvsp_server.sources.calibration_files.text import to_text
from gvsp_server.sources.folders import list_names, within
from gvsp_server.sources.layouts import Recording
from gvsp_server.sources.names import differ_in_side, split_sides
from gvsp_server.sources.text import read_start

_STRUCTURED = r"\.(ya?ml|xml|json)"
_TELLING_NAME = re.compile(
    rf"(.*(calib|[ie][nx]trinsic|camchain|camera_?info).*|left|right){_STRUCTURED}"
    r"|sensor\.ya?ml|calib(ration|_cam_to_cam)?\.txt",
    re.I,
)
_TELLING_WORD = re.compile(r"opencv-matrix|camera_?matrix|dist(ortion)?_?coef|\bintrinsics\W?:", re.I)
_SIDE = r"(left|right|[lr]|(cam(era)?)?[012])?"
_SHORT_KEYS = [  # Either alone could be anything; a camera matrix and a distortion together cannot.
    re.compile(rf"\b{_SIDE}_?({keys})_?{_SIDE}[\"']? ?[:>]", re.I)
    for keys in ("K|M|CM|mtx|cam_?mat|intrinsics?(_?matrix)?", "D|dist|distortion")
]
_IMAGE_LIST = re.compile(r"<imagelist>|^imagelist:", re.M)  # OpenCV's sample calls its list stereo_calib.xml.
_UNREADABLE_FORMAT = re.compile(r".*(calib|[ie][nx]trinsic).*\.(np[yz]|mat|pkl|pickle|ini|conf)", re.I)
_SNIFFED_BYTES = 16 << 10
_CAMERAS = ("cam0", "cam1")


def files_beside(recording: Recording) -> list[Path]:
    """What the nearest place that has any calibration holds. Empty if there is none."""
    if scene := next(scene_files(recording)):
        return [scene]
    folder = recording.folder
    camera_folders = dict.fromkeys(_without_data(camera.folder) for camera in recording.cameras)
    day_file = within(folder.resolve().parent, "calib_cam_to_cam.txt")  # KITTI's raw drives share it.
    subfolders = (within(folder, name) for name in ("calib", "calibration"))
    return (
        _files_in(folder)
        or [path for camera_folder in camera_folders for path in _files_in(camera_folder)]
        or [path for subfolder in subfolders if subfolder.is_dir() for path in _files_in(subfolder)]
        or ([day_file] if day_file.is_file() else [])
    )


def files_given(path: Path) -> list[Path]:
    """All of the calibration that --calibration names: a folder's files, or a file and its other half."""
    if not path.is_dir():
        read_start(path, 0)
        return _with_other_half(path)
    sensors = _of_both_cameras(path, "sensor.yaml") or _of_both_cameras(within(path, "mav0"), "sensor.yaml")
    if files := _files_in(path) or sensors:
        return files
    raise UserError(f"{path}: has no calibration files; name the file itself")


def sides_of(paths: Sequence[Path]) -> dict[Path, str]:
    """Which files are about one camera, going by their names or else those of their folders."""
    for names in ([path.name for path in paths], [path.absolute().parent.name for path in paths]):
        if sides := split_sides(names):
            left, right = sides
            named = zip(paths, names, strict=True)
            return {path: "left" if name in left else "right" for path, name in named if name in left + right}
    return {}


def _without_data(folder: Path) -> Path:
    return folder.parent if folder.name.lower() == "data" else folder


def _files_in(folder: Path) -> list[Path]:
    """A calibration in a format that cannot be read counts if it is the only one, so that it gets its refusal."""
    names = list_names(folder)
    readable = [folder / name for name in names if _looks_like_calibration(folder, name)]
    return readable or [folder / name for name in names if _UNREADABLE_FORMAT.fullmatch(name)]


def _looks_like_calibration(folder: Path, name: str) -> bool:
    has_telling_name = _TELLING_NAME.fullmatch(name)
    if not has_telling_name and not re.search(rf"{_STRUCTURED}$", name, re.I):
        return False
    text = to_text(read_start(folder / name, _SNIFFED_BYTES))
    if _IMAGE_LIST.search(text):
        return False
    return bool(has_telling_name or _TELLING_WORD.search(text) or all(key.search(text) for key in _SHORT_KEYS))


def _with_other_half(path: Path) -> list[Path]:
    """Pairs intrinsics.yml with extrinsics.yml, left.yaml with right.yaml, and cam0/sensor.yaml with cam1's."""
    folder = path.parent
    for name in list_names(folder):
        halves = sorted({name, path.name})
        without_kind = {re.sub("(in|ex)trinsic", "*", half.lower()) for half in halves}
        if name.lower() != path.name.lower() and (len(without_kind) == 1 or differ_in_side(*halves)):
            return [folder / half for half in halves]
    return _of_both_cameras(folder.parent, path.name) if folder.name.lower() in _CAMERAS else [path]


def _of_both_cameras(folder: Path, name: str) -> list[Path]:
    return [path for camera in _CAMERAS if (path := within(folder, Path(camera, name))).is_file()]
