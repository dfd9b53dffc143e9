"""Times the simulated room, rectification and depth filters, in CPU time: `python -m tools.bench_room`."""

import itertools
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial

import cv2
import numpy as np

from gvsp_server.sources.room.motion import MOTIONS
from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.source import Exposure, Head
from gvsp_server.vision.depth_filters import fill_from, smooth
from gvsp_server.vision.images import Size
from gvsp_server.vision.rectification import Rectifier
from gvsp_server.vision.stereo.settings import DISPARITY_SCALE, DepthImages

FRAME_S = 1 / 25
ROUNDS = 40
TIMED_MOTIONS = ("still", "sway")
"""Every other motion costs what a sway does."""


def main() -> None:
    cv2.setNumThreads(1)
    for name, colour in (("grey", False), ("colour", True)):
        rooms = {label: RoomSource(Head(0.16, colour), motion=MOTIONS[label]) for label in TIMED_MOTIONS}
        print(f"{name}, {rooms['still'].calibration.size}: prepared in {cpu_s(rooms['still'].prepare):.2f} s")
        times_s = measure(jobs_for(rooms))
        for job, samples in times_s.items():
            median_s = statistics.median(samples)
            ratio = median_s / statistics.median(times_s["cv2.remap, pair"])
            print(f"  {job:<20}{median_s * 1e3:6.1f} ms (best {min(samples) * 1e3:4.1f}){ratio:6.2f} x cv2.remap")


def jobs_for(rooms: dict[str, RoomSource]) -> dict[str, Callable[[], object]]:
    source = rooms["still"]
    rectifier, clock_s = Rectifier(source.calibration), itertools.count(0, FRAME_S)
    raw = source.capture(0, Exposure(), with_right=False).left
    lens, camera = source.calibration.left, rectifier.camera
    columns, rows = cv2.initUndistortRectifyMap(
        lens.matrix,
        lens.coefficients,
        rectifier.rectified_from_left.rotation,
        camera.lens.matrix,
        camera.size,
        cv2.CV_32FC1,
    )

    def frame(motion: str, with_right: bool, exposures: Iterator[Exposure]) -> None:
        pair = rooms[motion].capture(next(clock_s), next(exposures), with_right=with_right)
        rectifier.left(pair.left)
        if pair.right is not None:
            rectifier.right(pair.right)

    disparity = (source.true_disparity(0, Size(640, 480)) / DISPARITY_SCALE).astype(np.uint16)
    depth = DepthImages(disparity, *np.ones((2, *disparity.shape), np.uint8))
    plain, hdr = itertools.repeat(Exposure()), itertools.repeat(Exposure(hdr=True))
    # Each job runs twice in a row, so the timed frame is the one with the projector on.
    alternating = itertools.cycle([Exposure(), Exposure(projector_share=1)])
    return {
        "cv2.remap, pair": lambda: [cv2.remap(raw, columns, rows, cv2.INTER_LINEAR) for _ in range(2)],
        "Rectifier, pair": lambda: (rectifier.left(raw), rectifier.right(raw)),
        **{f"{motion}, pair": partial(frame, motion, True, plain) for motion in TIMED_MOTIONS},
        **{f"{motion}, pair, dots": partial(frame, motion, True, alternating) for motion in TIMED_MOTIONS},
        "still, pair, HDR": partial(frame, "still", True, hdr),
        **{f"{motion}, left only": partial(frame, motion, False, plain) for motion in TIMED_MOTIONS},
        "smooth, 640 x 480": partial(smooth, depth),
        "fill_from, 640 x 480": partial(fill_from, depth, depth),
    }


def measure(jobs: dict[str, Callable[[], object]]) -> dict[str, list[float]]:
    """Jobs take turns, so that a busy machine slows all alike. An untimed call first puts each in its steady state."""
    times_s: dict[str, list[float]] = {name: [] for name in jobs}
    for _, (name, job) in itertools.product(range(ROUNDS), jobs.items()):
        job()
        times_s[name].append(cpu_s(job))
    return times_s


def cpu_s(job: Callable[[], object]) -> float:
    start_s = time.process_time()
    job()
    return time.process_time() - start_s


if __name__ == "__main__":
    main()
