"""Time and memory for ten times the input: a folder, a recording with an IMU, a video and a capture.

Each case has a process of its own. It warms up on a short input, and then works through N, 10 N and N again,
so that a machine whose speed drifts favours neither. Arguments choose cases by a word of theirs.
"""

import io
import json
import multiprocessing
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

from gvsp_server import cli
from gvsp_server.testbench.lab.namespaces import PrivateNetwork
from tools.figures import Figure, Peer, report

LINEAR, FLAT = 13.0, 1.2
"""The most that ten times the input may multiply time and memory by. A quadratic step of 4 % at N exceeds the first."""

_WARM_UP = 60


@dataclass(frozen=True)
class Case:
    subject: str
    count: int
    noun: str
    write: Callable[[Path, int], None]
    work: Callable[[Path, int], None]
    suffix: str = ""


def play(path: Path, count: int) -> None:
    """Opens a source as `serve` does, and takes each frame, with the IMU's samples if there are any."""
    from gvsp_server.sources.source import Exposure, Head
    from gvsp_server.sources.spec import open_source

    source, samples = open_source(str(path), Head(0.16, colour=False)), 0
    if imu := source.imu:
        imu.start(0)
    for time_ns in range(0, count * 50_000_000, 50_000_000):
        assert source.capture(time_ns / 1e9, Exposure(), with_right=True).right is not None
        samples += len(imu.samples(time_ns - 1, time_ns + 49_999_999)) if imu else 0
    source.close()
    assert samples == 10 * count * (path / "imu0").is_dir()


def odometry(path: Path, count: int, *options: str) -> None:
    with redirect_stdout(io.StringIO()) as output:
        status = cli.main(["odometry", str(path), "--out", str(path / "poses.txt"), "--json", *options])
    found = json.loads(output.getvalue())
    assert (status, found["poses"]) == (0, count)
    assert found["loop_closures"] or not options or count == _WARM_UP


def slam(path: Path, count: int) -> None:
    odometry(path, count, "--slam")


def clone(path: Path, count: int) -> None:
    """Reads a capture as `serve --clone` does, and makes each frame ready for the stream."""
    from gvsp_server.testbench.captures.clone.frames import reel_of
    from gvsp_server.testbench.captures.clone.original import read_original

    showings = reel_of(read_original(path).frames).showings
    blocks = (frame.stamped(0).verbatim for showing in showings for frame in showing.frames)
    assert sum(block.size for block in blocks if block) >= count * 320 * 240


def inspect(path: Path, count: int) -> None:
    _run("inspect", path, "--all")


def replay_stream(path: Path, count: int) -> None:
    _run("replay", path, "--stream", "--to", "127.0.0.1:9", "--speed", "0")


def replay_commands(path: Path, count: int) -> None:
    _run("replay", path, "--to", "127.0.0.1", "--speed", "0")


def _run(*arguments: object) -> None:
    with Path(os.devnull).open("w") as nowhere, redirect_stdout(nowhere):
        assert cli.main(list(map(str, arguments))) == 0


def write_capture(path: Path, frames: int) -> None:
    from tools import bench_inspect

    assert bench_inspect.write_capture(path, frames * 81_000, 320, 240, 1500) >= frames


def cases() -> list[Case]:
    from tools.long_inputs import write_flight, write_folder, write_rest, write_video

    return [
        Case("A folder, opened and played", 2000, "pairs", write_folder, play),
        Case("A recording with an IMU, opened and played", 2000, "pairs", write_rest, play),
        Case("A video, opened and played", 2000, "frames", write_video, play, ".mp4"),
        Case("`odometry`", 100, "pairs", write_flight, odometry),
        Case("`odometry --slam`", 100, "pairs", write_flight, slam),
        Case("`inspect`", 600, "frames", write_capture, inspect),
        Case("`serve --clone`", 600, "frames", write_capture, clone),
        Case("`replay --stream`", 600, "frames", write_capture, replay_stream),
        Case("`replay`", 600, "frames", write_capture, replay_commands),
    ]


def cost(work: Callable[[Path, int], None], path: Path, count: int) -> tuple[float, float]:
    """The CPU time in seconds, and the process's highest memory meanwhile in MB."""
    Path("/proc/self/clear_refs").write_text("5")  # forgets the highest so far
    started_s = time.process_time()
    work(path, count)
    (peak_kb,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return time.process_time() - started_s, int(peak_kb) * 1024 / 1e6


def measure(case: Case, folder: Path) -> Iterator[Figure]:
    counts = _WARM_UP, case.count, 10 * case.count
    inputs = {count: folder / f"{case.write.__name__}-{count}{case.suffix}" for count in counts}
    for count, path in inputs.items():
        if not path.exists():
            case.write(path, count)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        runs = [process.submit(cost, case.work, inputs[count], count) for count in (*counts, case.count)]
        _, (before_s, short_mb), (long_s, long_mb), (after_s, _) = (run.result() for run in runs)
    subject, short = f"{case.subject}, {counts[2]:,} {case.noun}", f"{case.count:,} {case.noun}"
    yield Figure(f"{subject}: CPU time", long_s, "s", Peer(short, (before_s + after_s) / 2), at_most=LINEAR)
    yield Figure(f"{subject}: memory", long_mb, "MB", Peer(short, short_mb), at_most=FLAT)


@contextmanager
def device(state: Path) -> Iterator[None]:
    """For `replay` to talk to."""
    options = ["--source", "pattern", "--size", "320x240", "--interface", "lo", "--state-dir", str(state), "--quiet"]
    command = [sys.executable, "-m", "gvsp_server", "serve", *options]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()


def figures(words: list[str]) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder, device(Path(folder, "state")):
        for case in cases():
            if not words or any(word in case.subject for word in words):
                yield from measure(case, Path(folder))


if __name__ == "__main__":
    PrivateNetwork()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command line has it
    report(figures(sys.argv[1:]))
