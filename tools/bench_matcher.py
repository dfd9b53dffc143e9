"""Times the whole matcher beside the OpenCV baseline: `python -m tools.bench_matcher`."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import click
import cv2
import numpy as np

from gvsp_server.vision.images import Image8, Size
from gvsp_server.vision.stereo.matcher import Matcher
from gvsp_server.vision.stereo.settings import MatchSettings
from tools.stereo_pairs import Pair, baseline, data_option, read_pairs

HIGH = Size(640, 480)
SMALLER = {Size(320, 240): 128, Size(214, 160): 86}


def best_times_ms(jobs: list[Callable[[], object]], rounds: int) -> list[float]:
    """In turns, and the least of each, so that other load on the machine favours neither."""
    best_s = [np.inf] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start_s = time.perf_counter()
            job()
            best_s[index] = min(best_s[index], time.perf_counter() - start_s)
    return [seconds * 1000 for seconds in best_s]


def resized(pair: Pair, size: Size) -> tuple[Image8, Image8]:
    left, right = (cv2.resize(view, size, interpolation=cv2.INTER_AREA) for view in (pair.left, pair.right))
    return np.asarray(left, np.uint8), np.asarray(right, np.uint8)


@click.command()
@data_option
@click.option("--pair", "name", default="motorcycle", show_default=True, help="Which pair to resize and match.")
@click.option("--threads", "thread_counts", type=click.IntRange(1), multiple=True, default=[1, 2], show_default=True)
@click.option("--rounds", type=click.IntRange(1), default=15, show_default=True)
def main(data: Path, name: str, thread_counts: list[int], rounds: int) -> None:
    """With default parameters, from two grey images to disparity, confidence and error."""
    pairs = {pair.name: pair for pair in read_pairs(data)}
    if name not in pairs:
        raise click.UsageError(f"no pair {name}; there are {', '.join(pairs)}")
    for threads in thread_counts:
        cv2.setNumThreads(threads)
        with Matcher(threads) as matcher:
            views = resized(pairs[name], HIGH)
            jobs: list[Callable[[], object]] = [
                partial(matcher.match, *views, MatchSettings()),
                partial(baseline, *views),
            ]
            ours_ms, theirs_ms = best_times_ms(jobs, rounds)
            comparison = f"baseline {theirs_ms:.1f} ms: {theirs_ms / ours_ms:.1f} times as fast"
            click.echo(f"threads {threads}, {HIGH} x 256: {ours_ms:5.1f} ms, {comparison}")
            for size, disparities in SMALLER.items():
                job = partial(matcher.match, *resized(pairs[name], size), MatchSettings(disparities))
                click.echo(f"threads {threads}, {size} x {disparities:3}: {best_times_ms([job], rounds)[0]:5.1f} ms")


if __name__ == "__main__":
    main()
