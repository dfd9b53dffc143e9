"""AprilTags. An ID is a family and a number, such as `36h11_5`. A tag is upright as OpenCV draws it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from gvsp_server.vision.images import Image8
from gvsp_server.vision.pose import Floats
from gvsp_server.vision.targets.edges import refine_corners
from gvsp_server.vision.targets.target import Detection, as_grey, rectangle

_FAMILIES = {
    "16h5": cv2.aruco.DICT_APRILTAG_16h5,
    "25h9": cv2.aruco.DICT_APRILTAG_25h9,
    "36h10": cv2.aruco.DICT_APRILTAG_36h10,
    "36h11": cv2.aruco.DICT_APRILTAG_36h11,
}


@dataclass(frozen=True)
class Tag:
    """One tag as the target. Its four corners fix a pose far less well than a grid does."""

    id: str

    size_m: float
    """The side of the black square."""

    @property
    def points_m(self) -> Floats:
        return rectangle(self.size_m, self.size_m)

    @property
    def outline_m(self) -> Floats:
        return self.points_m

    @property
    def ambiguous_turns_deg(self) -> tuple[int, ...]:
        return ()

    def detect(self, image: Image8) -> Detection:
        visible = _detect_family(as_grey(image), _split(self.id)[0])
        if self.id in visible:
            return Detection(visible[self.id], visible[self.id])
        others = f", but {', '.join(sorted(visible)[:5])}" if visible else ""
        return Detection.failure(4, f"the image does not show the tag {self.id} once{others}")


def parse_tag_ids(text: str) -> tuple[str, ...]:
    """From a list with commas. Raises `ValueError`."""
    parts = (_split(part.strip()) for part in text.split(",") if part.strip())
    return tuple(dict.fromkeys(f"{family}_{number}" for family, number in parts))


def detect_tags(image: Image8, ids: Iterable[str]) -> dict[str, Floats]:
    """The corners (4, 2) of each of these tags that the image shows once, clockwise from the top left."""
    wanted = set(ids)
    families = sorted({_split(tag_id)[0] for tag_id in wanted})
    visible = (item for family in families for item in _detect_family(as_grey(image), family).items())
    return {tag_id: corners for tag_id, corners in visible if tag_id in wanted}


def tag_cells(tag_id: str) -> Image8:
    """The black square with its code, one pixel to a cell. It needs a white margin of a cell or more."""
    family, number = _split(tag_id)
    dictionary = _dictionary(family)
    return np.asarray(dictionary.generateImageMarker(number, dictionary.markerSize + 2), np.uint8)


def _dictionary(family: str) -> cv2.aruco.Dictionary:
    return cv2.aruco.getPredefinedDictionary(_FAMILIES[family])


def _split(tag_id: str) -> tuple[str, int]:
    match = re.fullmatch(r"(\w+)_([0-9]{1,6})", tag_id)
    if match is None or match[1] not in _FAMILIES:
        raise ValueError(f"{tag_id[:40]!r} is no tag ID such as 36h11_5; the families are {', '.join(_FAMILIES)}")
    count = len(_dictionary(match[1]).bytesList)
    if int(match[2]) >= count:
        raise ValueError(f"there is no tag {tag_id}: the family {match[1]} has the numbers 0 to {count - 1}")
    return match[1], int(match[2])


def _detect_family(grey: Image8, family: str) -> dict[str, Floats]:
    dictionary = _dictionary(family)
    quads, found, _ = cv2.aruco.ArucoDetector(dictionary).detectMarkers(grey)
    numbers = [] if found is None else found.ravel().tolist()
    return {
        f"{family}_{number}": refine_corners(
            grey, np.asarray(quad, np.float64).reshape(4, 2), dictionary.markerSize + 2
        )
        for number, quad in zip(numbers, quads, strict=True)
        if numbers.count(number) == 1
    }
