"""Runs every command against every broken device, or its capture, and gives the worst time and memory."""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from gvsp_server.testbench.lab.namespaces import PrivateNetwork
from tools.figures import Figure, report

_NODE_COUNT = 10_000
_MAX_CPU_S, _MAX_MB = 5, 300


def figures(*, is_verbose: bool) -> Iterator[Figure]:
    from tools.broken.capped import Outcome, capped
    from tools.broken.cases import CASES, COMMANDS, PENDING, run

    outcomes: list[Outcome] = []
    failures = 0
    with capped() as commands:
        for name, case in CASES.items():
            device = case.device(_NODE_COUNT)
            with tempfile.TemporaryDirectory() as folder:
                for command in [case.told_by] if name in PENDING else COMMANDS:  # each would only wait as long
                    outcomes.append(outcome := run(commands, command, device, Path(folder), timeout_s=0.2))
                    is_told = command != case.told_by or case.reason in outcome.output
                    failures += (has_failed := outcome.status not in (0, 1, 2) or not is_told)
                    if is_verbose or has_failed:
                        cost = f"exit {outcome.status}, {outcome.cpu_s:.2f} s, {outcome.peak_mb:.0f} MB"
                        print(f"{name}, {command}: {cost}", outcome.output[-2000:] * has_failed, file=sys.stderr)
    yield Figure(f"Crashes and wrong reasons on {len(CASES)} broken devices", failures, "runs", at_most=0)
    yield Figure("Most CPU time of a command on them", max(each.cpu_s for each in outcomes), "s", at_most=_MAX_CPU_S)
    yield Figure("Most memory of a command on them", max(each.peak_mb for each in outcomes), "MB", at_most=_MAX_MB)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.bench_refusals", description=__doc__)
    parser.add_argument("--verbose", action="store_true", help="give each run a line")
    is_verbose = parser.parse_args().verbose
    PrivateNetwork()
    report(figures(is_verbose=is_verbose))


if __name__ == "__main__":
    main()
