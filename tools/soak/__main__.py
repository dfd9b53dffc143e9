"""`python -m tools.soak [--minutes 30]`. docs/reliability.md has the method."""

import argparse
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack

from gvsp_server.testbench.lab.cameras import open_lab
from gvsp_server.testbench.lab.namespaces import PrivateNetwork
from tools.figures import Figure, report
from tools.ptp_master import FAST, lab_master
from tools.soak.run import Soak
from tools.soak.usage import Usage, growth

_WARM_UP_SHARE = 0.25
_MOST_GROWTH_MB = 20
_MOST_LOGS_MB = 12.6
"""Eight logs of three generations."""


def figures(network: PrivateNetwork, minutes: float, reboots: int, serve_options: Sequence[str]) -> Iterator[Figure]:
    with ExitStack() as stack:
        lab = stack.enter_context(open_lab(network, ["--motion", "loop", *serve_options]))
        stack.enter_context(lab_master(network, FAST))
        soak = Soak(lab.cameras[0], stack)
        soak.switch_everything_on()
        _play(soak, minutes * _WARM_UP_SHARE)
        samples = _play(soak, minutes * (1 - _WARM_UP_SHARE))
        yield from growth(samples, "after the warm-up", _MOST_GROWTH_MB)
        yield Figure("Map and trajectory, which that leaves out", samples[-1].slam_mb, "MB")
        yield Figure("Most memory", max(sample.memory_mb for sample in samples), "MB")
        yield from _signs_of_life(soak)
        if reboots:
            yield from growth(_reboot(soak, reboots), f"over {reboots} reboots", _MOST_GROWTH_MB)
        for kind, tried in soak.tried.items():
            yield Figure(
                f"Fresh {kind} clients that got frames, of {tried}", soak.served[kind], "clients", at_least=tried
            )
        yield Figure("Requests that failed", len(soak.refusals), "requests", at_most=0)


def _play(soak: Soak, minutes: float) -> list[Usage]:
    """Reports each round, so that a leak shows long before the end."""
    until_s = time.monotonic() + 60 * minutes
    with soak.watched() as samples:
        while True:
            soak.play_round()
            print(f"client {soak.tried.total()}:", *samples[-1:], file=sys.stderr)
            if time.monotonic() > until_s:
                return samples


def _reboot(soak: Soak, count: int) -> list[Usage]:
    """Apart from the long run, whose leaks a reboot would free. One sample a boot, before a client changes settings."""
    samples = []
    for _ in range(count):
        soak.device.reboot()
        soak.switch_everything_on()
        samples.append(soak.usage())
        _play(soak, 0)
    return samples


def _signs_of_life(soak: Soak) -> Iterator[Figure]:
    """A device that has quietly stopped working would be flat too."""
    rounds, device = soak.tried.total(), soak.device
    for name in ("SLAM running", "PTP in SLAVE", "poses arriving"):
        yield Figure(f"Rounds with {name}", 100 * soak.rounds_with[name] / rounds, "%", at_least=90)
    yield Figure("Rounds with events", soak.rounds_with["events"], "rounds", at_least=rounds - soak.tried["grab"])
    failures = sum(part["failures"] for part in device.ask("GET", "/sim/health"))
    yield Figure("Failures of the device's parts", failures, "failures", at_most=0)
    yield Figure(
        "Log files", sum(log["size"] for log in device.ask("GET", "/v1/logs")) / 1e6, "MB", at_most=_MOST_LOGS_MB
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to `serve`.")
    parser.add_argument("--minutes", type=float, default=30, help="without a reboot, of which a quarter is warm-up")
    parser.add_argument("--reboots", type=int, default=8, help="afterwards, each with one client")
    arguments, others = parser.parse_known_args()
    report(figures(PrivateNetwork(), arguments.minutes, arguments.reboots, others))
