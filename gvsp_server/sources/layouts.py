"""Finds the images in a folder, laid out as data sets and people do it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.sources.decoding import IMAGE_SUFFIXES
from gvsp_server.sources.folders import list_names, within
from gvsp_server.sources.names import pair_up, split_sides

_KITTI_GREY = {("image_0", "image_1"): (0, 1), ("image_00", "image_01"): (0, 1)}
_KITTI_COLOUR = {("image_2", "image_3"): (2, 3), ("image_02", "image_03"): (2, 3), ("colored_0", "colored_1"): (2, 3)}

_MIDDLEBURY = (  # stem, the pair that has ground truth, and how many views a scene has at most
    ("im", (0, 1), 2),
    ("im", (2, 6), 9),
    ("view", (1, 5), 7),
)

_WRAPPERS = ("mav0", "training", "testing", "images")
"""Folders that stand between a data set's top and its images."""

_NOT_A_VIEW = re.compile(r"(?<![a-z])(disp|disparity|depth|(ground)?truth|gt|mask|occ|confidence)(?![a-z])", re.I)


@dataclass(frozen=True)
class Camera:
    """The files of one camera in playing order. Names take a fraction of the memory of paths."""

    folder: Path
    names: tuple[str, ...]

    def __getitem__(self, index: int) -> Path:
        return self.folder / self.names[index]


@dataclass(frozen=True)
class Recording:
    """One camera, or left and right with equally many files."""

    folder: Path
    cameras: tuple[Camera, ...]
    kitti_cameras: tuple[int, int] = (0, 1)
    """Which two of the four cameras in a KITTI calibration these are."""

    def __len__(self) -> int:
        return len(self.cameras[0].names)

    def __iter__(self) -> Iterator[list[Path]]:
        return map(self.frame, range(len(self)))

    def frame(self, index: int) -> list[Path]:
        return [camera[index] for camera in self.cameras]


def find_pairs_or_singles(folder: Path, *, colour: bool) -> Recording:
    """Left and right images if the names tell them apart, else single images. KITTI has grey and colour to choose."""
    subfolders = {name.casefold(): name for name in list_names(folder, folders=True)}
    if recording := _in_two_folders(folder, subfolders, colour):
        return recording
    if names := _image_names(folder):
        if sides := _middlebury_pair(names) or split_sides(names):
            return Recording(folder, _paired(folder, sides[0], folder, sides[1]))
        return Recording(folder, (Camera(folder, tuple(names)),))
    for wrapper in _WRAPPERS:
        if wrapper in subfolders:
            return find_pairs_or_singles(folder / subfolders[wrapper], colour=colour)
    return find_singles(folder)


def find_singles(folder: Path) -> Recording:
    """Every image, whatever its name says about its side."""
    return Recording(folder, (_camera_in(folder),))


def _image_names(folder: Path) -> list[str]:
    """Without the disparities and masks that lie among the views, unless that would leave nothing."""
    names = [name for name in list_names(folder) if name[name.rfind(".") :].lower() in IMAGE_SUFFIXES]
    return [name for name in names if not _NOT_A_VIEW.search(name)] or names


def _camera_in(folder: Path) -> Camera:
    if names := _image_names(folder):
        return Camera(folder, tuple(names))
    subfolders = list_names(folder, folders=True)
    if (data := within(folder, "data")).name in subfolders:  # as in EuRoC and KITTI's raw data
        return _camera_in(data)
    if subfolders:
        raise UserError(
            f"{folder}: has no images and no pair of left and right folders; "
            f"name the folder of one recording or camera, such as {folder / subfolders[0]}"
        )
    raise UserError(f"{folder}: has no images; put PNG, JPEG, TIFF, BMP, PNM or WebP files in it")


def _in_two_folders(folder: Path, subfolders: dict[str, str], colour: bool) -> Recording | None:
    layouts = _KITTI_COLOUR | _KITTI_GREY if colour else _KITTI_GREY | _KITTI_COLOUR
    views = [name for name in subfolders.values() if not _NOT_A_VIEW.search(name)]
    if sides := split_sides(views):
        # The shortest names are the plain ones: left/ rather than left_annotated/.
        left_name, right_name = (min(names, key=len).casefold() for names in sides)
        layouts[left_name, right_name] = (0, 1)
    for names, kitti_cameras in layouts.items():
        if all(name in subfolders for name in names):
            left, right = (_camera_in(folder / subfolders[name]) for name in names)
            return Recording(folder, _paired(left.folder, left.names, right.folder, right.names), kitti_cameras)
    return None


def _paired(left_folder: Path, left: Sequence[str], right_folder: Path, right: Sequence[str]) -> tuple[Camera, ...]:
    left, right = pair_up(left_folder, left, right_folder, right)
    return Camera(left_folder, tuple(left)), Camera(right_folder, tuple(right))


def _middlebury_pair(names: list[str]) -> tuple[list[str], list[str]] | None:
    for stem, (left, right), most in _MIDDLEBURY:
        views = {int(match[1]): name for name in names if (match := re.fullmatch(rf"{stem}(\d+)\.\w+", name, re.I))}
        if left in views and right in views and max(views) < most:
            return [views[left]], [views[right]]
    return None
