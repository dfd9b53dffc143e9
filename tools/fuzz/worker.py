"""Runs libFuzzer on one target, in a process of its own, since libFuzzer ends the process when it is done."""

import logging
import re
import resource
import sys
import time
from pathlib import Path

import atheris

import gvsp_server
from tools.fuzz import targets

MAX_INPUT_S = 5
"""Of processor time, so that a busy machine has no findings of its own."""
HANG_S = 120
MAX_INPUT_MB = 256
"""By how much one input may raise the peak of the process's memory."""
MAX_PROCESS_MB = 1500
"""Ends a leak, and an input that would take the machine's memory before it returns."""
_SHORTEST_LIMIT_BYTES = 4096
_USES_NUMBA = re.compile(rb"^(from|import) (numba|gvsp_server\.vision\.kernel)\b", re.MULTILINE)


def main(name: str, options: list[str]) -> None:
    with atheris.instrument_imports(include=["gvsp_server", "genicam_xml", "tools"], exclude=_kernel_modules()):
        target = targets.load(name)
        seeds = list(target.seeds())
        for seed in seeds:  # with the imports and the caches that the first inputs bring
            target.run(seed)

    def run_within_limits(data: bytes) -> None:
        before_mb, before_s = _peak_mb(), time.process_time()
        target.run(data)
        if (taken_mb := _peak_mb() - before_mb) > MAX_INPUT_MB:
            raise MemoryError(f"the input took {taken_mb} MB")
        if (taken_s := time.process_time() - before_s) > MAX_INPUT_S:
            raise TimeoutError(f"the input took {taken_s:.0f} s")

    longest_bytes = max(_SHORTEST_LIMIT_BYTES, 2 * max(map(len, seeds)))
    limits = [f"-timeout={HANG_S}", f"-rss_limit_mb={MAX_PROCESS_MB}", f"-max_len={longest_bytes}"]
    atheris.Setup([name, *limits, *options], run_within_limits)
    atheris.Fuzz()


def _kernel_modules() -> list[str]:
    """Numba cannot compile instrumented bytecode."""
    root = Path(gvsp_server.__file__).parent
    paths = [path for path in root.rglob("*.py") if _USES_NUMBA.search(path.read_bytes())]
    return [".".join(path.relative_to(root.parent).with_suffix("").parts) for path in paths]


def _peak_mb() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10


if __name__ == "__main__":
    logging.disable()
    main(sys.argv[1], sys.argv[2:])
