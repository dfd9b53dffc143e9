"""Fuzzes each target in turn with atheris, and exits with 1 if any has a finding."""

import argparse
import hashlib
import importlib.util
import logging
import re
import subprocess
import sys
from pathlib import Path

import platformdirs

from tools.fuzz import targets


def fuzz(name: str, folder: Path, seconds: int, *, shows_missed: bool) -> bool:
    """Prints the target's row, and returns whether it held. The corpus grows from run to run."""
    target, corpus, log = targets.load(name), folder / "corpus", folder / "log.txt"
    corpus.mkdir(parents=True, exist_ok=True)
    for seed in target.seeds():
        (corpus / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
    options = [f"-max_total_time={seconds}", f"-artifact_prefix={folder}/", "-print_final_stats=1", str(corpus)]
    with log.open("wb") as output:
        worker = subprocess.run([sys.executable, "-m", "tools.fuzz.worker", name, *options], stderr=output)
    text = log.read_text(errors="replace")
    executions, edges = _last(r"number_of_executed_units: (\d+)", text), _last(r" cov: (\d+)", text)
    if worker.returncode:
        finding = _last(r"Test unit written to (.+)", text)
        print(f"| {name} | {executions} | {edges} | | FAILED: {finding}; see {log} |", flush=True)
        return False
    with log.open("ab") as output:
        command = [sys.executable, "-m", "tools.fuzz.coverage", name, str(corpus)]
        reached, *missed = subprocess.check_output(command, stderr=output, text=True).splitlines()
    print(f"| {name} | {executions} | {edges} | {reached} | none |", *missed * shows_missed, sep="\n", flush=True)
    return True


def _last(pattern: str, text: str) -> str:
    return str(["-", *re.findall(pattern, text)][-1])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.fuzz", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="TARGET", help=f"of {', '.join(targets.NAMES)}; default: all")
    parser.add_argument("--seconds", type=int, default=60, help="for each target; default: 60")
    default_folder = platformdirs.user_cache_path("gvsp-server") / "fuzz"
    parser.add_argument("--folder", type=Path, default=default_folder, help="for corpora and findings: %(default)s")
    parser.add_argument("--missed", action="store_true", help="list the lines that no input has reached")
    parser.add_argument("--replay", type=Path, metavar="FILE", help="only run this input, without atheris")
    arguments = parser.parse_args()
    names = arguments.names or targets.NAMES
    for unknown in set(names) - set(targets.NAMES):
        parser.error(f"there is no target {unknown}; there are {', '.join(targets.NAMES)}")
    if arguments.replay:
        if len(names) != 1 or not arguments.replay.is_file():
            parser.error("--replay needs one target, and a file")
        targets.load(names[0]).run(arguments.replay.read_bytes())
        return
    if arguments.seconds < 1:
        parser.error("--seconds must be at least 1")
    if not importlib.util.find_spec("atheris"):
        parser.error("atheris is missing; run pip install -e '.[fuzz]'")
    logging.disable()
    print("| Target | Executions | Edges | Lines reached | Findings |\n|---|---|---|---|---|", flush=True)
    held = [fuzz(name, arguments.folder / name, arguments.seconds, shows_missed=arguments.missed) for name in names]
    sys.exit(0 if all(held) else 1)


if __name__ == "__main__":
    main()
