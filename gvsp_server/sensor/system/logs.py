"""The device's log files, one for each component.

An entry is a line `TIME LEVEL COMPONENT: MESSAGE`. The further lines of a message begin with a tab, and other control
characters are written as escapes, so no message can pass for a second entry.
"""

import io
import logging
import os
import re
import tarfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from typing import Self

from gvsp_server.health import Health
from gvsp_server.printable import printable

MAX_FILE_BYTES = 512 << 10
GENERATIONS = 3
"""`camera.log`, and the older `camera.log.1` and `camera.log.2`."""
MAX_MESSAGE_LENGTH = 8192

_ROOT_LOGGER = "gvsp_server"
_LEVELS = {
    logging.CRITICAL: "FATAL",
    logging.ERROR: "ERROR",
    logging.WARNING: "WARN",
    logging.INFO: "INFO",
    logging.NOTSET: "DEBUG",
}
_FIRST_LINE = re.compile(rf"([0-9T:.-]{{23}}Z) ({'|'.join(_LEVELS.values())}) +(\w+): (.*)")


@dataclass(frozen=True)
class _Component:
    name: str
    file: str
    loggers: tuple[str, ...]


_COMPONENTS = (  # The first that fits is taken.
    _Component("rc_camera", "camera.log", ("gvsp_server.sensor.camera", "gvsp_server.sources")),
    _Component("rc_stereocalib", "camera.log", ("gvsp_server.sensor.stereo_calibration",)),
    _Component("rc_dynamics", "dynamics.log", ("gvsp_server.sensor.dynamics",)),
    _Component("rc_hand_eye_calibration", "hand_eye.log", ("gvsp_server.sensor.hand_eye",)),
    _Component("rc_stereomatching", "stereo.log", ("gvsp_server.sensor.matching", "gvsp_server.vision")),
    _Component("rc_ptp", "ptp.log", ("gvsp_server.gige.ptp",)),
    _Component("rc_gev_server", "gige.log", ("gvsp_server.gige",)),
    _Component("rc_api", "api.log", ("gvsp_server.web",)),
    _Component("rc_system", "system.log", (_ROOT_LOGGER,)),
)


@dataclass(frozen=True)
class LogFile:
    name: str
    date: float
    """Of the last change, in seconds since 1970."""
    size: int
    """In bytes, with the rotated files: the length of `LogBook.raw`."""


@dataclass(frozen=True)
class LogEntry:
    component: str
    level: str
    message: str
    timestamp: float
    """In seconds since 1970, by the host's clock."""


class LogBook:
    """Records what the package logs while it is entered, and can be read at any time.

    A name that `files` does not list raises `KeyError`.
    """

    def __init__(self, folder: Path) -> None:
        self._logs = {component.file: _Log(folder / component.file) for component in _COMPONENTS}
        self.health = Health("writing the log files", logging.getLogger(__name__))
        self._handler = _Handler(self._logs, folder, self.health)

    def __enter__(self) -> Self:
        logging.getLogger(_ROOT_LOGGER).addHandler(self._handler)
        return self

    def __exit__(self, *_: object) -> None:
        logging.getLogger(_ROOT_LOGGER).removeHandler(self._handler)

    def files(self) -> list[LogFile]:
        return [log.describe() for log in self._logs.values()]

    def entries(self, name: str, limit: int) -> list[LogEntry]:
        """The last `limit`, the oldest of them first. Damaged lines are left out."""
        lines = self.raw(name).decode().split("\n")
        return list(islice(_newest_first(lines), min(max(limit, 0), len(lines))))[::-1]

    def raw(self, name: str) -> bytes:
        """Valid UTF-8, whatever has happened to the files."""
        return b"".join(self._logs[name].read().values()).decode(errors="replace").encode()

    def archive(self) -> bytes:
        """A .tar.gz with every file in a folder `logs`."""
        packed = io.BytesIO()
        with tarfile.open(fileobj=packed, mode="w:gz", compresslevel=6) as tar:
            for log in self._logs.values():
                for name, data in log.read().items():
                    member = tarfile.TarInfo(f"logs/{name}")
                    member.size, member.mtime = len(data), int(log.describe().date)
                    tar.addfile(member, io.BytesIO(data))
        return packed.getvalue()


class _Log:
    """A file and its older generations. It is opened for each entry, so it may be deleted at any time."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._oldest_first = [*(Path(f"{path}.{age}") for age in range(GENERATIONS - 1, 0, -1)), path]
        self._begun_s = time.time()
        self._rotating = threading.RLock()

    def append(self, entry: bytes) -> None:
        with self._rotating:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("a+b") as file:
                if size := file.tell():
                    file.seek(-1, os.SEEK_END)
                    if file.read(1) != b"\n":  # cut off by a full disk or a crash
                        size += file.write(b"\n")
                if not size or size + len(entry) <= MAX_FILE_BYTES:
                    file.write(entry)
                    return
            for older, newer in zip(self._oldest_first, self._oldest_first[1:], strict=False):
                with suppress(FileNotFoundError):
                    newer.replace(older)
            self._path.write_bytes(entry)

    def read(self) -> dict[str, bytes]:
        """By file name, the oldest first. The newest is always among them."""
        generations = {}
        with self._rotating:
            for path in self._oldest_first:
                with suppress(OSError), path.open("rb") as file:
                    file.seek(max(file.seek(0, os.SEEK_END) - MAX_FILE_BYTES, 0))
                    generations[path.name] = file.read(MAX_FILE_BYTES)
        generations.setdefault(self._path.name, b"")
        return generations

    def describe(self) -> LogFile:
        date, size = self._begun_s, 0
        with self._rotating:
            for path in self._oldest_first:
                with suppress(OSError):
                    status = path.stat()
                    date, size = status.st_mtime, size + min(status.st_size, MAX_FILE_BYTES)
        return LogFile(self._path.name, date, size)


class _Handler(logging.Handler):
    def __init__(self, logs: dict[str, _Log], folder: Path, health: Health) -> None:
        super().__init__(logging.INFO)
        self._logs, self._folder, self._health = logs, folder, health
        self._lost: Counter[_Component] = Counter()

    def emit(self, record: logging.LogRecord) -> None:
        """A disk that is full must not stop the camera. The gaps are noted once there is room again."""
        if record.name == __name__:  # that the files cannot be written is for the terminal
            return
        component = _component_of(record.name)
        level = next(name for number, name in _LEVELS.items() if record.levelno >= number)
        try:
            self._note_gaps(record.created)
            if component in self._lost:
                self._lost[component] += 1
            else:
                self._append(component, level, self.format(record), record.created)
        except OSError as error:
            self._lost[component] += 1
            self._health.fail(f"log entries are lost: cannot write to {self._folder} ({error.strerror})")
        except Exception:
            self.handleError(record)
        if not self._lost:
            self._health.recover()

    def _note_gaps(self, timestamp: float) -> None:
        for component, count in list(self._lost.items()):
            with suppress(OSError):
                gap = f"entries lost because this file could not be written: {count}"
                self._append(component, "WARN", gap, timestamp)
                del self._lost[component]

    def _append(self, component: _Component, level: str, message: str, timestamp: float) -> None:
        self._logs[component.file].append(_text_of(LogEntry(component.name, level, message, timestamp)).encode())


def _component_of(logger: str) -> _Component:
    return next(it for it in _COMPONENTS if any(f"{logger}.".startswith(f"{parent}.") for parent in it.loggers))


def _text_of(entry: LogEntry) -> str:
    message = entry.message
    if len(message) > MAX_MESSAGE_LENGTH:  # A traceback has its cause at the end.
        message = f"{message[: MAX_MESSAGE_LENGTH // 2]} [...] {message[-MAX_MESSAGE_LENGTH // 2 :]}"
    lines = "\n\t".join(map(printable, message.split("\n")))
    moment = datetime.fromtimestamp(entry.timestamp, UTC).replace(tzinfo=None).isoformat(timespec="milliseconds")
    return f"{moment}Z {entry.level:5} {entry.component}: {lines}\n"


def _newest_first(lines: list[str]) -> Iterator[LogEntry]:
    further: list[str] = []
    for line in reversed(lines):
        if line.startswith("\t"):
            further.append(line[1:])
            continue
        if match := _FIRST_LINE.fullmatch(line):
            moment, level, component, message = match.groups()
            with suppress(ValueError):  # no date
                timestamp = datetime.fromisoformat(moment).timestamp()
                yield LogEntry(component, level, "\n".join([message, *reversed(further)]), timestamp)
        further.clear()
