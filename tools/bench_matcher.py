"""The whole matcher beside OpenCV's SGBM on as many threads, and again limited to AVX2: speed and accuracy."""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import click
import cv2
import numpy as np
from llvmlite.binding import get_host_cpu_features

from gvsp_server.sources.room.source import RoomSource
from gvsp_server.sources.source import Exposure, Head
from gvsp_server.vision.images import Image8, Size
from gvsp_server.vision.rectification import Rectifier
from gvsp_server.vision.stereo.matcher import Matcher
from gvsp_server.vision.stereo.search import search
from gvsp_server.vision.stereo.settings import MatchSettings
from tools.figures import Figure, Peer, report
from tools.stereo_pairs import DEFAULT_DATA, Accuracy, Pair, baseline, read_pairs

HIGH = Size(640, 480)
SMALLER = {Size(320, 240): 128, Size(214, 160): 86}
BASELINE = "OpenCV's SGBM"
WORST_SCORE_PERCENT = 14.35
"""What docs/matching.md states for the Middlebury pairs. No gain in speed may cost any of it."""
_AVX2_ONLY = {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": "+avx2"}

Views = Sequence[Image8]


def best_rates_hz(jobs: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """In turns, and the best of each, so that other load on the machine favours neither."""
    best_s = [np.inf] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start_s = time.perf_counter()
            job()
            best_s[index] = min(best_s[index], time.perf_counter() - start_s)
    return [1 / seconds for seconds in best_s]


def room_views() -> Views:
    room = RoomSource(Head(0.16, colour=False))
    rectifier, raw = Rectifier(room.calibration), room.capture(0, Exposure(), with_right=True)
    assert raw.right is not None
    return rectifier.left(raw.left), rectifier.right(raw.right)


def resized(views: Views, size: Size) -> tuple[Image8, Image8]:
    left, right = (cv2.resize(view, size, interpolation=cv2.INTER_AREA) for view in views)
    return np.asarray(left, np.uint8), np.asarray(right, np.uint8)


def beside_baseline(views: Views, pairs: Sequence[Pair], thread_counts: Sequence[int], rounds: int) -> Iterator[Figure]:
    high = resized(views, HIGH)
    for threads in thread_counts:
        cv2.setNumThreads(threads)
        with Matcher(threads) as matcher:
            ours_hz, theirs_hz = best_rates_hz(
                [partial(matcher.match, *high, MatchSettings()), partial(baseline, *high)], rounds
            )
        yield Figure(f"{HIGH} x 256, threads: {threads}", ours_hz, "Hz", Peer(BASELINE, theirs_hz), at_least=3)
    if pairs:
        with Matcher() as matcher:
            ours = Accuracy.mean(Accuracy.of_ours(matcher.match(p.left, p.right, MatchSettings()), p) for p in pairs)
        theirs = Peer(BASELINE, 100 * Accuracy.mean(map(Accuracy.of_baseline, pairs)).score)
        yield Figure("Missing or wrong", 100 * ours.score, "%", theirs, at_most=WORST_SCORE_PERCENT, is_absolute=True)


def at_smaller_sizes(views: Views, thread_counts: Sequence[int], rounds: int) -> Iterator[Figure]:
    for size, disparities in SMALLER.items():
        for threads in thread_counts:
            with Matcher(threads) as matcher:
                job = partial(matcher.match, *resized(views, size), MatchSettings(disparities))
                yield Figure(f"{size} x {disparities}, threads: {threads}", best_rates_hz([job], rounds)[0], "Hz")


def limited_to_avx2(*arguments: object) -> Iterator[Figure]:
    """`beside_baseline` in a process that compiles for nothing newer. The baseline keeps all that it can use."""
    with tempfile.TemporaryDirectory() as cache:
        child = [sys.executable, "-c", "from tools.bench_matcher import answer_parent; answer_parent()"]
        environment = os.environ | _AVX2_ONLY | {"NUMBA_CACHE_DIR": cache}
        answer = subprocess.check_output(child, input=pickle.dumps(arguments), env=environment)
    for figure in pickle.loads(answer):
        yield replace(figure, subject=f"{figure.subject}; AVX2 only", at_least=figure.at_least and 1.5)


def answer_parent() -> None:
    figures = list(beside_baseline(*pickle.load(sys.stdin.buffer)))
    (code,) = search.inspect_asm().values()  # type: ignore[attr-defined]
    if "%ymm" not in code or "%zmm" in code or "%k1" in code:
        sys.exit("the search was not compiled for AVX2 alone")
    pickle.dump(figures, sys.stdout.buffer)


def figures(views: Views, pairs: Sequence[Pair], thread_counts: Sequence[int], rounds: int) -> Iterator[Figure]:
    yield from beside_baseline(views, pairs, thread_counts, rounds)
    if get_host_cpu_features().get("avx2"):
        yield from limited_to_avx2(views, pairs, thread_counts, rounds)
    yield from at_smaller_sizes(views, thread_counts, rounds)


@click.command()
@click.option("--data", type=click.Path(exists=True, file_okay=False, path_type=Path), help="As for score_matcher.")
@click.option("--pair", "name", help="Which pair to resize and time.  [default: the simulated room]")
@click.option("--threads", "thread_counts", type=click.IntRange(1), multiple=True, default=[1, 2], show_default=True)
@click.option("--rounds", type=click.IntRange(1), default=30, show_default=True)
def main(data: Path | None, name: str | None, thread_counts: Sequence[int], rounds: int) -> None:
    """With default parameters, from two grey images to disparity, confidence and error. Accuracy needs the data."""
    pairs = read_pairs(data or DEFAULT_DATA) if data or DEFAULT_DATA.is_dir() else []
    named = {pair.name: (pair.left, pair.right) for pair in pairs}
    if name and name not in named:
        raise click.UsageError(f"no pair {name}; there are {', '.join(named) or 'none'}")
    report(figures(named[name] if name else room_views(), pairs, thread_counts, rounds))


if __name__ == "__main__":
    main()
