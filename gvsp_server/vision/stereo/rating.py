"""Turns a pixel's cues into its error and confidence, by two additive models that tools/fit_confidence.py fits."""

import json
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.images import Image16
from gvsp_server.vision.kernel import kernel
from gvsp_server.vision.stereo.cues import Cue
from gvsp_server.vision.stereo.planes import MARGIN, Bytes
from gvsp_server.vision.stereo.settings import DISPARITY_SCALE

FITTED_FILE = Path(__file__).with_name("rating.json")

# Sums are fixed-point, and index a table from -_REACH to _REACH.
_STEPS, _REACH = 256, 8
_SUMS = np.arange(-_REACH * _STEPS, _REACH * _STEPS + 1) / _STEPS
_ERRORS = np.clip(np.rint(np.exp(_SUMS) / DISPARITY_SCALE), 1, 255).astype(np.uint8)
_CONFIDENCES = np.maximum(np.rint(255 / (1 + np.exp(-_SUMS))), 1).astype(np.uint8)
_CUES = len(Cue)


@dataclass(frozen=True)
class Curve:
    """What one cue adds to the two sums: straight lines between the knots, and level beyond them."""

    knots: list[int]
    log_error_px: list[float]
    log_odds: list[float]


@dataclass(frozen=True)
class Rating:
    """The error is exp(sum of `log_error_px`), and the confidence has the odds exp(sum of `log_odds`)."""

    curves: dict[Cue, Curve]

    @classmethod
    def load(cls, path: Path = FITTED_FILE) -> "Rating":
        curves = json.loads(path.read_text(encoding="utf-8"))["curves"]
        return cls({cue: Curve(**curves[cue.name.lower()]) for cue in Cue})

    def save(self, path: Path, origin: str) -> None:
        curves = ",\n".join(f'    "{cue.name.lower()}": {json.dumps(asdict(self.curves[cue]))}' for cue in Cue)
        path.write_text(
            f'{{\n  "origin": {json.dumps(origin)},\n  "curves": {{\n{curves}\n  }}\n}}\n', encoding="utf-8"
        )

    @cached_property
    def terms(self) -> NDArray[np.int64]:
        """By cue and value, both terms in one number, so that one look-up and one addition serve both sums."""
        terms = np.zeros((len(Cue), 256), np.int64)
        for cue, curve in self.curves.items():
            for points, shift in (curve.log_odds, 32), (curve.log_error_px, 0):
                terms[cue] += np.rint(np.interp(range(256), curve.knots, points) * _STEPS).astype(np.int64) << shift
        return terms


@kernel
def rate(
    disparity: Image16, cues: Bytes, terms: NDArray[np.int64], confidence: Bytes, error: Bytes, top: int, bottom: int
) -> None:
    """Fills rows of `confidence` and `error`; with 0 only where `disparity` is 0."""
    reach = _REACH * _STEPS
    for y in range(top, bottom):
        for column in range(disparity.shape[1]):
            x, row, at = np.uint64(column), np.uint64(y + MARGIN), np.uint64(column + MARGIN)
            sums = 0
            for cue in range(_CUES):
                sums += terms[cue, cues[cue, row, at]]
            log_error = int(np.int32(sums))
            log_odds = (sums - log_error) >> 32
            valid = disparity[y, x] > 0
            confidence[y, x] = _CONFIDENCES[np.uint64(min(max(log_odds, -reach), reach) + reach)] * valid
            error[y, x] = _ERRORS[np.uint64(min(max(log_error, -reach), reach) + reach)] * valid
