"""Runs every benchmark, one after the other: `python -m tools.bench [NAME...]`."""

import ast
import os
import platform
import subprocess
import sys
import time
from pathlib import Path

import click

from tools.figures import MISSED

TOOLS = Path(__file__).parent
_STATISTICS = Path("/proc/stat")
_VERDICTS = {0: "ran", MISSED: "MISSED a target"}


def benchmarks(folder: Path) -> dict[str, Path]:
    return {path.stem.removeprefix("bench_"): path for path in sorted(folder.glob("bench_*.py"))}


def subject(benchmark: Path) -> str:
    """The first paragraph of its docstring."""
    return " ".join((ast.get_docstring(ast.parse(benchmark.read_text())) or "").partition("\n\n")[0].split())


def machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    facts = {name.strip(): value.strip() for name, _, value in (line.partition(":") for line in lines)}
    vectors = [flag for flag in ("avx2", "avx512bw") if flag in facts.get("flags", "").split()]
    processor = ", ".join([facts.get("model name", platform.machine()), *vectors])
    cores = len(os.sched_getaffinity(0))
    return f"{cores} cores ({processor}), Linux {platform.release()}, Python {platform.python_version()}"


def ticks() -> tuple[int, int]:
    """Of all cores: how long they have worked, and how long a virtual machine's host has kept them waiting."""
    user, nice, system, _idle, _disk, interrupts, soft, stolen = map(int, _STATISTICS.read_text().split()[1:9])
    return user + nice + system + interrupts + soft, stolen


def stolen_share(before: tuple[int, int], after: tuple[int, int]) -> float:
    worked, stolen = after[0] - before[0], after[1] - before[1]
    return stolen / max(worked + stolen, 1)


def run(benchmark: Path) -> int:
    """In a process of its own, because a private network can only be entered before the first thread starts."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    command = [sys.executable, "-m", f"{benchmark.parent.name}.{benchmark.stem}"]
    return subprocess.run(command, cwd=benchmark.parents[1], env=environment).returncode


@click.command()
@click.argument("names", nargs=-1)
@click.option("--list", "is_listing", is_flag=True, help="Only say what each one measures.")
def main(names: tuple[str, ...], is_listing: bool) -> None:
    """Runs the named benchmarks, or all. Exits with 1 if one fails or misses a target."""
    known = benchmarks(TOOLS)
    if unknown := [name for name in names if name not in known]:
        raise click.UsageError(f"no benchmark {unknown[0]}; there are {', '.join(known)}")
    chosen = {name: known[name] for name in names} or known
    if is_listing:
        for name, benchmark in chosen.items():
            click.echo(f"{name:20}{subject(benchmark)}")
        return
    click.echo(machine())
    summary, statuses = [], []
    for name, benchmark in chosen.items():
        click.echo(f"\n## {name}\n\n{subject(benchmark)}\n")
        started_s, ticks_before = time.monotonic(), ticks()
        statuses.append(status := run(benchmark))
        verdict = _VERDICTS.get(status, f"FAILED with status {status}")
        stolen = stolen_share(ticks_before, ticks())
        summary.append(f"{name:20}{time.monotonic() - started_s:5.0f} s  {verdict:24}{stolen:4.0%} stolen by the host")
    click.echo("\n".join(["\n## Summary\n", *summary]))
    sys.exit(any(statuses))


if __name__ == "__main__":
    main()
