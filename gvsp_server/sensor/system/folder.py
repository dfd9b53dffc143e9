"""The state folder: one device's own, and after a crash at any moment as before a save or as after it."""

import errno
import fcntl
import itertools
import json
import logging
import os
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import platformdirs

from gvsp_server.errors import UserError
from gvsp_server.sensor.models import folder_name
from gvsp_server.sensor.system.state import State, from_document, to_document

log = logging.getLogger(__name__)

FORMAT = 1
MAX_FILE_BYTES = 2**20


class UnusableFolderError(UserError):
    pass


class StateFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._file = path / "state.json"
        self._saving = threading.Lock()
        self._held = ExitStack()
        with ExitStack() as on_failure:
            on_failure.callback(self.close)
            try:
                self._lock = self._take()
                self.state = self._load()
            except OSError as error:
                raise UnusableFolderError(
                    f"cannot keep state in {path}: {error.strerror}; choose another --state-dir"
                ) from error
            on_failure.pop_all()

    def close(self) -> None:
        self._held.close()

    def _take(self) -> os.stat_result:
        """The system lets go of the lock however the process ends."""
        self.path.mkdir(parents=True, exist_ok=True)
        lock = self._held.enter_context((self.path / "lock").open("a"))
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise OSError(errno.EBUSY, "another camera uses it") from error
        return os.fstat(lock.fileno())

    def update(self, change: Callable[[State], State]) -> None:
        """Raises `OSError` if it cannot be saved, and then nothing has changed."""
        with self._saving:
            state = change(self.state)
            if state != self.state:
                document = {"format": FORMAT, **to_document(state)}
                self._write(self._file, json.dumps(document, indent=2).encode() + b"\n")
                self.state = state

    def write(self, name: str, data: bytes) -> None:
        """Replaces a file beside the state, in the same way."""
        with self._saving:
            self._write(self.path / name, data)

    def remove(self, name: str) -> None:
        """A file beside the state, if it is there."""
        with self._saving, suppress(FileNotFoundError):
            (self.path / name).unlink()
            self._flush()

    def _write(self, path: Path, data: bytes) -> None:
        lock = self.path / "lock"
        if not (lock.exists() and os.path.samestat(lock.stat(), self._lock)):  # somebody has removed the folder
            self._held.close()
            self._lock = self._take()
        draft = path.with_suffix(".new")
        with ExitStack() as on_failure:
            with draft.open("wb") as file:
                on_failure.callback(draft.unlink, missing_ok=True)  # it may be what has filled the disk
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
            on_failure.pop_all()
        self._flush()

    def _flush(self) -> None:
        folder = os.open(self.path, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)

    def _load(self) -> State:
        try:
            return from_document(State(), read_document(self._file, FORMAT))
        except FileNotFoundError:
            return State()
        except (ValueError, RecursionError) as error:
            aside = set_aside(self._file)
            log.warning("%s is damaged (%s); it is kept as %s, and the defaults apply", self._file, error, aside.name)
            return State()


def read_document(path: Path, newest_format: int) -> dict[str, Any]:
    """Without its format number. Raises `ValueError` if it is damaged, and `UserError` if it is too new."""
    with path.open("rb") as file:
        data = file.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise ValueError(f"it is larger than {MAX_FILE_BYTES} bytes")
    document = json.loads(data)
    version = document.pop("format", None) if isinstance(document, dict) else None
    if type(version) is not int or version < 1:
        raise ValueError("it has no format number")
    if version > newest_format:
        raise UserError(f"{path} is from a later release (format {version}); upgrade, or choose another --state-dir")
    return dict(document)


def set_aside(damaged: Path) -> Path:
    names = (damaged.with_suffix(f".damaged-{number}.json") for number in itertools.count(1))
    return damaged.rename(next(name for name in names if not name.exists()))


@contextmanager
def open_folder(path: Path | None, serial: str) -> Iterator[StateFolder]:
    """Without a path it is the user's own for that serial number or, if that cannot be had, a temporary one."""
    with ExitStack() as stack:
        try:
            folder = StateFolder(path or _users_folder() / folder_name(serial))
        except UnusableFolderError as error:
            if path:
                raise
            or_serial = " or --serial" if getattr(error.__cause__, "errno", None) == errno.EBUSY else ""
            log.warning("%s%s. Until then, what is saved lasts only as long as this process", error, or_serial)
            folder = StateFolder(Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="gvsp-server-"))))
        yield stack.enter_context(closing(folder))


def _users_folder() -> Path:
    with suppress(RuntimeError):  # or, from an older platformdirs, a path that begins with ~
        if (path := platformdirs.user_state_path("gvsp-server")).is_absolute():
            return path
    raise UnusableFolderError("cannot keep state, as this user has no home folder; set HOME, or choose a --state-dir")
