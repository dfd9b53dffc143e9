"""Stereo pairs with known truth, the OpenCV baseline, and the measures by which a matcher is judged."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import click
import cv2
import numpy as np
from numpy.typing import NDArray

from gvsp_server.vision.images import Image8
from gvsp_server.vision.stereo.settings import DISPARITY_SCALE, DepthImages

Pixels = NDArray[np.float64]
"""Disparities in pixels; NaN where there is none."""

WRONG_PX = 2
BASELINE_DISPARITIES = 256
DEFAULT_DATA = Path(__file__).resolve().parents[2] / "shared" / "data" / "stereo"

data_option = click.option(
    "--data",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    default=DEFAULT_DATA,
    help="Holds a folder for each pair: left.png, right.png and truth.png (16-bit, 1/256 px, 0 = unknown).",
)


@dataclass(frozen=True)
class Pair:
    name: str
    left: Image8
    right: Image8
    truth: Pixels


def read_pairs(data: Path) -> list[Pair]:
    pairs = []
    for truth_file in sorted(data.glob("*/truth.png")):
        folder = truth_file.parent
        left, right = (cv2.cvtColor(_read(folder / name, cv2.IMREAD_COLOR), cv2.COLOR_BGR2GRAY) for name in _VIEWS)
        truth = _read(truth_file, cv2.IMREAD_UNCHANGED)
        pairs.append(Pair(folder.name, _bytes(left), _bytes(right), np.where(truth > 0, truth / 256, np.nan)))
    if not pairs:
        raise click.UsageError(f"{data} has no folder with a truth.png")
    return pairs


_VIEWS = "left.png", "right.png"


def _read(path: Path, mode: int) -> cv2.typing.MatLike:
    image = cv2.imread(str(path), mode)
    if image is None:
        raise click.UsageError(f"cannot read {path}")
    return image


def _bytes(image: cv2.typing.MatLike) -> Image8:
    return np.clip(np.rint(image), 0, 255).astype(np.uint8)


def with_noise(pair: Pair, sigma: float = 3.0) -> Pair:
    random = np.random.default_rng(list(pair.name.encode()))
    left, right = (_bytes(view + random.normal(0, sigma, view.shape)) for view in (pair.left, pair.right))
    return replace(pair, left=left, right=right)


def with_darker_right(pair: Pair) -> Pair:
    return replace(pair, right=_bytes(160 * (pair.right / 255) ** 1.2))


def halved(pair: Pair) -> Pair:
    def blocks(image: Image8 | Pixels) -> Pixels:
        height, width = image.shape[0] // 2, image.shape[1] // 2
        return image[: 2 * height, : 2 * width].reshape(height, 2, width, 2).astype(np.float64)

    left, right, truth = (blocks(image) for image in (pair.left, pair.right, pair.truth))
    # A block across the edge of a surface has the truth of one side, not a blend.
    truth = np.where(np.ptp(truth, axis=(1, 3)) <= WRONG_PX, truth.mean(axis=(1, 3)), truth[:, 0, :, 0]) / 2
    return Pair(pair.name, _bytes(left.mean(axis=(1, 3))), _bytes(right.mean(axis=(1, 3))), truth)


VARIANTS: dict[str, Callable[[Pair], Pair]] = {
    "original": lambda pair: pair,
    "noisy": with_noise,
    "darker": with_darker_right,
    "halved": halved,
}


def baseline(left: Image8, right: Image8) -> NDArray[np.int16]:
    """OpenCV's fastest semi-global mode, padded so that the whole width gets a result. In 1/16 px; negative = none."""
    matcher = cv2.StereoSGBM.create(
        numDisparities=BASELINE_DISPARITIES,
        blockSize=5,
        P1=200,
        P2=800,
        disp12MaxDiff=1,
        uniquenessRatio=10,
        speckleWindowSize=200,
        speckleRange=1,
        mode=cv2.STEREO_SGBM_MODE_SGBM_3WAY,
    )
    padded = [cv2.copyMakeBorder(view, 0, 0, BASELINE_DISPARITIES, 0, cv2.BORDER_REPLICATE) for view in (left, right)]
    return np.asarray(matcher.compute(padded[0], padded[1])[:, BASELINE_DISPARITIES:], np.int16)


@dataclass(frozen=True)
class Accuracy:
    """Shares of the pixels with known truth."""

    score: float
    """Missing or wrong."""
    valid: float
    wrong_among_valid: float
    median_error_px: float

    @classmethod
    def of(cls, disparity: Pixels, truth: Pixels) -> "Accuracy":
        deviation = np.abs(disparity - truth)[~np.isnan(truth)]
        valid = deviation[~np.isnan(deviation)]
        score = 1 - np.mean(deviation <= WRONG_PX)
        return cls(float(score), valid.size / deviation.size, float(np.mean(valid > WRONG_PX)), float(np.median(valid)))

    @classmethod
    def of_ours(cls, images: DepthImages, pair: Pair) -> "Accuracy":
        return cls.of(in_pixels(images), pair.truth)

    @classmethod
    def of_baseline(cls, pair: Pair) -> "Accuracy":
        disparity = baseline(pair.left, pair.right)
        return cls.of(np.where(disparity >= 0, disparity / 16, np.nan), pair.truth)

    @classmethod
    def mean(cls, each: Iterable["Accuracy"]) -> "Accuracy":
        return cls(*np.mean([list(vars(accuracy).values()) for accuracy in each], axis=0))

    def __str__(self) -> str:
        return f"{self.score:7.1%}{self.valid:7.1%}{self.wrong_among_valid:7.1%}{self.median_error_px:7.2f}"


def in_pixels(images: DepthImages) -> Pixels:
    return np.where(images.disparity > 0, images.disparity * DISPARITY_SCALE, np.nan)


@dataclass(frozen=True)
class Tenth:
    """The pixels whose confidence lies in one tenth of its range."""

    start: float
    share: float
    stated: float
    observed: float

    def __str__(self) -> str:
        return f"{self.start:.1f}-{self.start + 0.1:.1f}{self.share:8.1%}{self.stated:8.3f}{self.observed:10.3f}"


@dataclass(frozen=True)
class Calibration:
    """How well confidence tells the probability that the truth lies within three times the error."""

    tenths: list[Tenth]
    median_stated_error_px: float

    @classmethod
    def of(cls, results: Iterable[tuple[DepthImages, Pair]]) -> "Calibration":
        columns = []
        for images, pair in results:
            deviation = np.abs(in_pixels(images) - pair.truth)
            known = ~np.isnan(deviation)
            columns.append([images.confidence[known] / 255, images.error[known] * DISPARITY_SCALE, deviation[known]])
        stated, error, deviation = np.concatenate(columns, axis=1)
        tenth, within = np.minimum(stated * 10, 9).astype(int), deviation <= 3 * error
        members = {index / 10: tenth == index for index in np.unique(tenth)}
        tenths = [Tenth(start, of.mean(), stated[of].mean(), within[of].mean()) for start, of in members.items()]
        return cls(tenths, float(np.median(error)))

    @property
    def worst_gap(self) -> float:
        """Among the tenths that hold over 2 % of the pixels."""
        return max(abs(tenth.stated - tenth.observed) for tenth in self.tenths if tenth.share > 0.02)

    def __str__(self) -> str:
        summary = f"worst gap {self.worst_gap:.3f}, median stated error {self.median_stated_error_px:.2f} px"
        return "\n".join(["tenth     share  stated  observed", *map(str, self.tenths), summary])
