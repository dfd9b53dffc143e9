"""Results that are stored beside the state, each in a JSON file with a format number of its own.

They outlast reboots, firmware updates and resets.
"""

import json
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from gvsp_server.sensor.system.folder import StateFolder, read_document, set_aside

log = logging.getLogger(__name__)

Parsed = TypeVar("Parsed")


class Record:
    """Without a folder, it stores nothing."""

    def __init__(self, folder: StateFolder | None, file_name: str, version: int) -> None:
        self._folder, self._file_name, self._version = folder, file_name, version

    def load(self, parse: Callable[[dict[str, Any]], Parsed]) -> Parsed | None:
        """If `parse` raises `ValueError`, `LookupError` or `TypeError`, the file is set aside as damaged."""
        if self._folder is None:
            return None
        path = self._folder.path / self._file_name
        try:
            return parse(read_document(path, self._version))
        except FileNotFoundError:
            pass
        except OSError as error:
            log.warning("%s cannot be read (%s), and is not used", path, error.strerror)
        except (ValueError, LookupError, TypeError, OverflowError, RecursionError) as error:
            kept = path
            with suppress(OSError):
                kept = set_aside(path)
            log.warning("%s is damaged (%s); it is kept as %s, and is not used", path, error, kept.name)
        return None

    def save(self, document: dict[str, Any]) -> None:
        """Raises `OSError`, and then nothing has changed."""
        if self._folder:
            text = json.dumps({"format": self._version, **document}, indent=2)
            self._folder.write(self._file_name, text.encode() + b"\n")

    def remove(self) -> None:
        """Raises `OSError`, but not because there is nothing to remove."""
        if self._folder:
            self._folder.remove(self._file_name)
