"""Floods a camera in the lab with malformed datagrams and resend requests, while Aravis streams from it."""

import argparse
import json
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple
from urllib.request import ProxyHandler, build_opener

from gvsp_server.protocol.bootstrap import Bootstrap
from gvsp_server.testbench.lab.cameras import open_lab
from gvsp_server.testbench.lab.namespaces import PrivateNetwork
from tools.aravis import AravisCamera, AravisError
from tools.costs import memory_mb, peak_memory_mb
from tools.figures import Figure, Peer, report
from tools.floods import Floods, UdpCounters

_PATIENCE_S = 0.05


@dataclass(frozen=True)
class Outcome:
    seconds: float
    read: int
    dropped: int
    frames: int
    lost_heartbeats: int
    """Those that failed, or found that the client was no longer in control."""
    slowest_heartbeat_s: float
    longest_silence_s: float
    """Between an answer and the next heartbeat. On a busy machine, the client itself may be late."""


class _Heartbeat(NamedTuple):
    has_control: bool
    took_s: float
    silent_s: float


class Witness:
    """Aravis, in control and streaming."""

    def __init__(self, camera: AravisCamera, pid: int, heartbeat_timeout_ms: int) -> None:
        self._camera, self._pid = camera, pid
        self._period_s = heartbeat_timeout_ms / 5000  # Aravis's own, of one second, is too long for a short timeout
        self._primary_port = camera.read(Bootstrap.PRIMARY_PORT, 4)
        self.block_id = 1
        camera.start()
        camera.receive(with_data=False)
        camera.write(Bootstrap.HEARTBEAT_TIMEOUT, heartbeat_timeout_ms.to_bytes(4))

    def watch(self, flood: Callable[[], object]) -> Outcome:
        before, started_s = UdpCounters.of(self._pid), time.monotonic()
        frames, heartbeats, answered_s = 0, [], started_s
        pool = ThreadPoolExecutor(1)
        flooding = pool.submit(flood)
        pool.shutdown(wait=False)  # after Ctrl-C, the flood ends with its sockets
        while not flooding.done():
            frames += self._has_frame()
            if (now_s := time.monotonic()) >= answered_s + self._period_s:
                heartbeats.append(_Heartbeat(self._has_control(), time.monotonic() - now_s, now_s - answered_s))
                answered_s = time.monotonic()
        flooding.result()
        after, seconds = UdpCounters.of(self._pid), time.monotonic() - started_s
        kept, took_s, silent_s = zip(*heartbeats, _Heartbeat(self._has_control(), 0, 0), strict=True)
        read, dropped = after.read - before.read, after.dropped - before.dropped
        return Outcome(seconds, read, dropped, frames, kept.count(False), max(took_s), max(silent_s))

    def _has_frame(self) -> bool:
        with suppress(TimeoutError):
            if image := self._camera.receive(_PATIENCE_S, with_data=False):
                self.block_id = image.block_id
                return True
        return False

    def _has_control(self) -> bool:
        try:
            return self._camera.read(Bootstrap.PRIMARY_PORT, 4) == self._primary_port != bytes(4)
        except AravisError:
            return False


def measure(witness: Witness, floods: Floods, count: int, seconds: float) -> Iterator[tuple[str, Outcome]]:
    yield "No flood", witness.watch(partial(time.sleep, seconds))
    yield "Malformed datagrams, paced", witness.watch(partial(floods.malformed_until_read, count))
    for who, sender in (("a stranger", floods.stranger), ("the client's host", floods.neighbour)):
        yield f"Malformed datagrams from {who}", witness.watch(partial(floods.malformed, sender, seconds))
        resends = partial(floods.resends, sender, seconds, lambda: witness.block_id)
        yield f"Resend requests from {who}", witness.watch(resends)


def figures(
    network: PrivateNetwork, count: int, seconds: float, heartbeat_ms: int, serve_options: list[str]
) -> Iterator[Figure]:
    with (
        tempfile.TemporaryDirectory() as state,
        open_lab(network, serve_options, state_dir=Path(state)) as lab,
        AravisCamera(lab.cameras[0].address) as camera,
        closing(Floods(lab, camera)) as floods,
    ):
        pid = lab.cameras[0].process.pid
        outcomes = measure(Witness(camera, pid, heartbeat_ms), floods, count, seconds)
        _, quiet = next(outcomes)
        before_mb, log_bytes = memory_mb(pid), _log_bytes(Path(state))
        for subject, outcome in outcomes:
            yield from _figures_of(subject, outcome, quiet, count if subject.endswith("paced") else None)
        yield Figure("Growth of the device's peak memory", peak_memory_mb(pid) - before_mb, "MB", at_most=64)
        yield Figure("Growth of its logs", (_log_bytes(Path(state)) - log_bytes) / 1024, "KiB", at_most=100)
        yield Figure("Failures of its parts", failures(lab.cameras[0].url), "failures", at_most=0)
        with suppress(AravisError):  # it has lost control, as the figures tell
            camera.stop()


def failures(url: str) -> int:
    """The device outlives its crashes, so only its own count shows them."""
    with build_opener(ProxyHandler({})).open(f"{url.rstrip('/')}/api/sim/health", timeout=30) as answer:
        return sum(part["failures"] for part in json.load(answer))


def _figures_of(subject: str, outcome: Outcome, quiet: Outcome, least_read: int | None) -> Iterator[Figure]:
    reading = f"{subject}: read in {outcome.seconds:.0f} s, while the kernel dropped {outcome.dropped}"
    yield Figure(reading, outcome.read, "datagrams", at_least=least_read)
    unflooded = Peer("no flood", quiet.frames / quiet.seconds)
    yield Figure(f"{subject}: complete frames", outcome.frames / outcome.seconds, "Hz", unflooded, at_least=0.9)
    yield Figure(f"{subject}: heartbeats without control", outcome.lost_heartbeats, "heartbeats", at_most=0)
    answer = f"{subject}: slowest answer to heartbeats that paused for up to {outcome.longest_silence_s:.2f} s"
    yield Figure(answer, outcome.slowest_heartbeat_s * 1000, "ms")


def _log_bytes(state: Path) -> int:
    return sum(path.stat().st_size for path in (state / "logs").glob("*"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to `serve`.")
    parser.add_argument("--count", type=int, default=1_000_000, help="malformed datagrams that the device must read")
    parser.add_argument("--seconds", type=float, default=5, help="of each flood that is not paced")
    parser.add_argument("--heartbeat-ms", type=int, default=500, help="the timeout; raise it on a busy machine")
    arguments, others = parser.parse_known_args()
    report(figures(PrivateNetwork(), arguments.count, arguments.seconds, arguments.heartbeat_ms, others))
