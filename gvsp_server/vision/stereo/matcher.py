"""Runs the stages of matching, band by band, on several threads."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from queue import SimpleQueue
from threading import Lock
from typing import Self

import numpy as np

from gvsp_server.vision.crew import Crew, core_count
from gvsp_server.vision.images import Image8, Image16, Size
from gvsp_server.vision.stereo.cues import Cue
from gvsp_server.vision.stereo.descriptors import GAIN_ONE, describe, new_descriptors
from gvsp_server.vision.stereo.lanes import LANES
from gvsp_server.vision.stereo.limits import apply_limits
from gvsp_server.vision.stereo.medians import despeckle, median_filter, vote
from gvsp_server.vision.stereo.planes import NONE, Bytes, copy_with_edges, image_of, new_plane
from gvsp_server.vision.stereo.rating import Rating, rate
from gvsp_server.vision.stereo.regions import Runs, fill_small_holes, sift_regions
from gvsp_server.vision.stereo.search import Scratch, Winners, search
from gvsp_server.vision.stereo.settings import DISPARITY_SCALE, MAX_SIDE_PX, DepthImages, MatchSettings
from gvsp_server.vision.stereo.subpixel import refine

BAND_ROWS = 128
"""At most. Bands follow from the image alone, so the result is the same with any number of threads."""


class _View:
    """One image, as the stages read it."""

    def __init__(self, height: int, width: int) -> None:
        self.grey = new_plane(height, width, np.uint8)
        self.smooth = new_plane(height, width, np.int16)
        self.descriptors = new_descriptors(height, width)

    def take(self, image: Image8, gain: float) -> None:
        copy_with_edges(image, self.grey)
        describe(self.grey, round(gain * GAIN_ONE), self.smooth, self.descriptors)


class _Workspace:
    """The buffers for one size of image and range of disparities."""

    def __init__(self, height: int, width: int, disparities: int, threads: int) -> None:
        self.shape = height, width, disparities
        count = min(2 * math.ceil(height / (2 * BAND_ROWS)), height)  # Even, to share well between two threads.
        self.bands = list(pairwise(height * band // count for band in range(count + 1)))
        self.left, self.right = _View(height, width), _View(height, width)
        self._scratches = SimpleQueue[Scratch]()
        for _ in range(min(threads, count)):
            self._scratches.put(Scratch.allocate(width, disparities))
        plane = partial(new_plane, height, width)
        self.winners = Winners(plane(np.int16, NONE), plane(np.uint8), plane(np.uint8))
        self.voted, self.whole = plane(np.int16, NONE), plane(np.int16, NONE)
        self.refined, self.filtered = plane(np.int16), plane(np.int16)
        self.cues = np.stack([plane(np.uint8) for _ in Cue])
        self.runs = Runs.allocate(height * width)

    def search_band(self, top: int, bottom: int) -> None:
        scratch = self._scratches.get()
        try:
            search(self.left.descriptors, self.right.descriptors, self.left.grey, self.winners, scratch, top, bottom)
        finally:
            self._scratches.put(scratch)


class Matcher:
    """Computes depth images from rectified pairs. Calls from several threads take turns."""

    def __init__(self, threads: int | None = None, rating: Rating | None = None) -> None:
        """By default one thread for each processor that this process may use, and the rating that ships with it."""
        if threads is None:
            threads = core_count()
        if threads < 1:
            raise ValueError(f"threads must be at least 1, not {threads}")
        self._crew = Crew(threads, "matcher")
        self._threads = threads
        self._rating = rating or Rating.load()
        self._workspace: _Workspace | None = None
        self._lock = Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends the threads and frees the buffers."""
        with self._lock:
            self._crew.close()
            self._workspace = None

    def warm_up(self) -> None:
        """Compiles every kernel, or loads it from the cache."""
        blank = np.zeros((2, 2), np.uint8)
        self.match(blank, blank, MatchSettings(median=3))

    def match(self, left: Image8, right: Image8, settings: MatchSettings, *, spare_threads: int = 0) -> DepthImages:
        """Takes two grey images of one size. The result is the caller's to keep.

        `spare_threads` of the matcher's threads stay idle, but never the last one.
        """
        _check_pair(left, right)
        # Numba compiles anew for each type of number, so every setting becomes a plain int.
        seg = min(int(settings.seg), left.size + 1)
        with self._lock:
            self._crew.resting = max(spare_threads, 0)
            work = self._workspace_for(left, settings.wanted_disparities)
            disparity = self._measure(left, right, seg, work)
            confidence, error = np.empty(left.shape, np.uint8), np.empty(left.shape, np.uint8)
            self._run_bands(work, rate, disparity, work.cues, self._rating.terms, confidence, error)
            if settings.fill and seg > 1:
                fill_small_holes(disparity, confidence, error, seg, int(settings.fill / DISPARITY_SCALE), work.runs)
            if settings.median > 1:
                image_of(work.refined)[:] = disparity
                self._run_bands(work, median_filter, work.refined, int(settings.median), work.filtered)
                disparity[:] = image_of(work.filtered)
        images = DepthImages(disparity, confidence, error)
        apply_limits(images, settings)
        return images

    def unrated(self, left: Image8, right: Image8, disparities: int) -> tuple[Image16, Bytes]:
        """What a rating is fitted to: the disparity image before any filter, and an image of each cue."""
        _check_pair(left, right)
        with self._lock:
            work = self._workspace_for(left, disparities)
            return self._measure(left, right, 0, work), image_of(work.cues).copy()

    def _workspace_for(self, image: Image8, disparities: int) -> _Workspace:
        # A vector costs the same whether it is full or not. A surface in the extra range is found, and dropped later.
        shape = image.shape[0], image.shape[1], LANES * math.ceil(disparities / LANES)
        if self._workspace is None or self._workspace.shape != shape:
            self._workspace = None  # So that the old and the new never take memory together.
            self._workspace = _Workspace(*shape, self._threads)
        return self._workspace

    def _measure(self, left: Image8, right: Image8, seg: int, work: _Workspace) -> Image16:
        """Returns a new disparity image, and leaves its cues in `work`."""
        gain = _contrast_ratio(left, right)
        self._crew.run([partial(work.left.take, left, 1.0), partial(work.right.take, right, gain)])
        self._run_bands(work, work.search_band)
        self._run_bands(work, vote, work.winners.disparity, work.winners.lead, work.left.grey, work.voted, work.cues)
        self._run_bands(work, despeckle, work.voted, work.whole)
        smooth = work.left.smooth, work.right.smooth
        self._run_bands(work, refine, *smooth, gain, work.whole, work.refined, work.cues)
        disparity = image_of(work.refined).astype(np.uint16)
        sift_regions(disparity, seg, work.cues[Cue.LEAD], work.runs)
        return disparity

    def _run_bands(self, work: _Workspace, stage: Callable[..., None], *arguments: object) -> None:
        """Returns when all have ended, since the next stage reads across the bands' edges."""
        self._crew.run(partial(stage, *arguments, top, bottom) for top, bottom in work.bands)


def _check_pair(left: Image8, right: Image8) -> None:
    for image in left, right:
        if image.ndim != 2 or image.dtype != np.uint8:
            raise ValueError(f"images must be grey and 8-bit, not {image.dtype} of shape {image.shape}")
    size = Size.of(left)
    if left.shape != right.shape:
        raise ValueError(f"the images differ in size: {size} and {Size.of(right)}")
    if not 1 <= min(size) <= max(size) <= MAX_SIDE_PX:
        raise ValueError(f"images must be from 1 to {MAX_SIDE_PX} pixels wide and high, not {size}")


def _contrast_ratio(left: Image8, right: Image8) -> float:
    """The gain that makes up for a different exposure of the right image, from a sample of rows."""
    left_contrast, right_contrast = (
        1 + int(np.abs(np.diff(image[::8, ::2].astype(np.int16))).sum()) for image in (left, right)
    )
    return min(max(left_contrast / right_contrast, 0.25), 2.0)
