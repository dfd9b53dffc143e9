"""A user's stereo pairs, as the rc_visard's imagers would give them."""

from typing import Any

import cv2

from gvsp_server.api.arrays import ImageKind, Pixels
from gvsp_server.errors import UserError
from gvsp_server.sources.source import RawPair
from gvsp_server.sources.views import check_size


class PairKind:
    """What all pairs of one camera have in common."""

    def __init__(self, first: object, pixel_format: str | None) -> None:
        self.image = ImageKind.of(_views(first)[0], "the left image", pixel_format)
        check_size(self.image.size, "the left image")
        if self.image.bits != 8:
            raise UserError("the rc_visard's images have 8 bits; scale yours to uint8")

    def copy_of(self, pair: object, *, colour: bool) -> RawPair:
        left, right = _views(pair)
        return RawPair(self._copy_of(left, "the left image", colour), self._copy_of(right, "the right image", colour))

    def _copy_of(self, image: object, what: str, colour: bool) -> Pixels:
        copy = self.image.rgb_copy_of(image, what)
        if colour == self.image.is_colour:
            return copy
        return cv2.cvtColor(copy, cv2.COLOR_GRAY2RGB if colour else cv2.COLOR_RGB2GRAY)


def _views(pair: object) -> tuple[Any, Any]:
    if not (isinstance(pair, tuple | list) and len(pair) == 2):
        raise UserError(f"a pair is (left, right), not {type(pair).__name__}; for single images, use ImageCamera")
    return pair[0], pair[1]
