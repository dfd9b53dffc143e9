"""Python prints warnings by itself only while no logger has a handler, and the rc_visard's log files need one."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

_PACKAGE = logging.getLogger("gvsp_server")


@contextmanager
def warnings_still_printed() -> Iterator[None]:
    handler = _LastResort(logging.WARNING)
    _PACKAGE.addHandler(handler)
    try:
        yield
    finally:
        _PACKAGE.removeHandler(handler)


class _LastResort(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        """Of several cameras' handlers the first prints, unless the program has set logging up."""
        handlers = [*_PACKAGE.handlers, *logging.root.handlers]
        is_first = self is next((handler for handler in handlers if isinstance(handler, _LastResort)), None)
        are_all_ours = all(type(handler).__module__.startswith(f"{_PACKAGE.name}.") for handler in handlers)
        if is_first and are_all_ours and logging.lastResort:
            logging.lastResort.handle(record)
