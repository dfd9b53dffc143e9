"""Writes a user's file so that a full disk leaves the one that was there whole."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from gvsp_server.errors import UserError


def save_file(path: Path, data: bytes, advice: str = "") -> None:
    """`replace_file` for a command: raises `UserError`, which ends in the advice."""
    try:
        replace_file(path, data)
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}{advice and f'; {advice}'}") from error


def replace_file(path: Path, data: bytes) -> None:
    """Raises `OSError`, and then nothing has changed."""
    with replacing(path) as file:
        file.write(data)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Gives a draft, which takes the file's place if the block ends well. An `OSError` never names the draft."""
    target = Path(os.path.realpath(path))
    if not _can_be_swapped(path, target):
        with path.open("wb") as file:
            yield file
        return
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            yield file
        with suppress(OSError):  # there is no old file, or this file system has no permissions
            shutil.copymode(target, draft)
        _swap(draft, target)
    except OSError as error:
        error.filename = path if error.filename in (None, str(draft)) else error.filename
        raise
    finally:
        with suppress(OSError):
            draft.unlink()


def _can_be_swapped(path: Path, target: Path) -> bool:
    """Not a pipe, a device or /dev/stdout, nor a file that is write-protected or lies in a folder that is."""
    is_stream = path.absolute().parent in (Path("/dev"), Path("/dev/fd"), Path("/proc/self/fd"))
    is_plain = not os.path.lexists(target) or (target.is_file() and os.access(target, os.W_OK))
    return is_plain and not is_stream and os.access(target.parent, os.W_OK)


def _swap(draft: Path, target: Path) -> None:
    try:
        draft.replace(target)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):  # copying would cut the old file short
            raise
        shutil.copyfile(draft, target)  # the file is a mount point, as one that is handed to a container is
