"""What a folder holds, whichever system has spelled its names."""

import os
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.sources.names import folded, natural_key

_HIDDEN_STARTS = (".", "~$")  # with the ._ files of macOS, and the locks of Microsoft Office
_LEFT_BY_SYSTEMS = {"thumbs.db", "desktop.ini", "__macosx", "@eadir"}


def list_names(folder: Path, *, folders: bool = False) -> list[str]:
    """The files, or else the folders, in natural order. Hidden ones and what systems leave behind are left out."""
    try:
        with os.scandir(folder) as entries:
            wanted = os.DirEntry.is_dir if folders else _is_file
            names = [entry.name for entry in entries if not _is_hidden(entry.name) and wanted(entry)]
    except OSError as error:
        raise UserError(f"{folder}: cannot be listed ({error.strerror}); check the path and its permissions") from None
    names.sort()
    names.sort(key=natural_key)
    return names


def within(folder: Path, relative: str | Path) -> Path:
    """`folder / relative`, in the case and with the accents that it has on the disk, if it is there at all."""
    for part in Path(relative).parts:
        folder = folder / (part if os.path.lexists(folder / part) else _twin(folder, part))
    return folder


def _twin(folder: Path, name: str) -> str:
    wanted = folded(name)
    try:
        with os.scandir(folder) as entries:
            return min((entry.name for entry in entries if folded(entry.name) == wanted), default=name)
    except OSError:
        return name


def _is_hidden(name: str) -> bool:
    return name.startswith(_HIDDEN_STARTS) or name.lower() in _LEFT_BY_SYSTEMS


def _is_file(entry: os.DirEntry[str]) -> bool:
    """A dangling link counts, so that reading it reports the gap. A pipe does not: reading it would hang."""
    return entry.is_file() or not Path(entry).exists()
