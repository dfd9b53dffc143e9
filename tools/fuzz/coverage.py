"""Which lines of the product a target's corpus reaches. What runs at import does not count."""

import importlib.util
import inspect
import linecache
import logging
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

from tools.fuzz.targets import Target, load

Line = tuple[str, int]


def lines_of(target: Target) -> set[Line]:
    lines: set[Line] = set()
    for module, _, name in (covered.partition(":") for covered in target.COVERS):
        for path in _files(module):
            lines.update(_function_lines(compile(path.read_bytes(), path, "exec"), name))
    return lines


def missed_by(target: Target, inputs: Iterable[bytes]) -> set[Line]:
    missed = lines_of(target)
    files = {file for file, _ in missed}

    def trace(frame: FrameType, *_: object) -> Any:
        missed.discard((frame.f_code.co_filename, frame.f_lineno))
        return trace if frame.f_code.co_filename in files else None

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        for data in inputs:
            target.run(data)
    finally:
        sys.settrace(before)
    return missed


def _files(module: str) -> Iterable[Path]:
    spec = importlib.util.find_spec(module)
    assert spec and spec.origin, f"there is no module {module}"
    path = Path(spec.origin)
    return path.parent.rglob("*.py") if spec.submodule_search_locations else [path]


def _function_lines(code: CodeType, name: str) -> Iterator[Line]:
    if code.co_flags & inspect.CO_OPTIMIZED and code.co_qualname.startswith(name):  # only functions have the flag
        yield from ((code.co_filename, line) for *_, line in code.co_lines() if line and line != code.co_firstlineno)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _function_lines(constant, name)


def main(name: str, corpus: Path) -> None:
    """Prints the count, and then each line that was missed."""
    target = load(name)
    count, missed = len(lines_of(target)), missed_by(target, (path.read_bytes() for path in corpus.iterdir()))
    print(f"{count - len(missed)} of {count}")
    for file, number in sorted(missed):
        print(f"    {Path(file).name}:{number}: {linecache.getline(file, number).strip()}")


if __name__ == "__main__":
    logging.disable()
    main(sys.argv[1], Path(sys.argv[2]))
