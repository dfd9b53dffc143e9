"""Where the machine code of kernels is kept between starts.

Numba's own cache watches the kernel's file alone, and would run old constants against new arrays. It also fails on a
damaged file or a full disk, ignores a folder that it cannot write to, and has an index that two processes can mix up.
Here each compilation is one file, with a checksum, whose name tells all that it depends on.
"""

import hashlib
import logging
import os
import pickle
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

log = logging.getLogger(__name__)

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(NullCache):  # type: ignore[misc]
    """Reads from any of its folders, and writes to the first that allows it."""

    def __init__(self, function: Callable[..., object]) -> None:
        source = Path(function.__code__.co_filename).absolute()
        self._function, self._folders = function, _folders_for(source.parent)
        self._name = f"{source.stem}.{function.__name__}.{sys.implementation.cache_tag}"
        self._edition = f"{self._name}.{_edition_of(source.parent)}"

    @property
    def is_cold(self) -> bool:
        """Whether it has nothing for the present sources, but could keep it."""
        is_warm = any(_listed(folder, f"{self._edition}.*.nbc") for folder in self._folders)
        return not is_warm and any(map(_is_writable, self._folders))

    def load_overload(self, signature: object, context: Any) -> object:
        rtsys.initialize(context)  # all that compiled code needs; `context.refresh()` would load the whole compiler
        name = self._file_name(signature, context.codegen())
        for folder in self._folders:
            if code := _read(folder / name):
                return CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: object, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # addresses of this process
            log.warning("%s cannot be cached, as it uses a large global array or a pointer", self._name)
            return
        name, code = self._file_name(signature, compiled.codegen), dumps(compiled._reduce())
        for folder in self._folders:
            try:
                _write(folder / name, code)
            except OSError as error:
                cause = error.strerror
            else:
                self._remove_outdated(folder)
                return
        _tell_once(cause)

    def _file_name(self, signature: object, codegen: Any) -> str:
        closure = dumps([cell.cell_contents for cell in self._function.__closure__ or ()])
        variant = repr((self._function.__code__.co_firstlineno, signature, codegen.magic_tuple()))
        return f"{self._edition}.{_digest(variant.encode() + closure)}.nbc"

    def _remove_outdated(self, folder: Path) -> None:
        for path in _listed(folder, f"{self._name}.*"):
            if not path.name.startswith(self._edition):
                with suppress(OSError):
                    path.unlink()


@cache
def _folders_for(sources: Path) -> list[Path]:
    """Two installs do not share a folder, so neither takes the other's code for outdated."""
    own = f"{sources.name}-{_digest(os.fsencode(sources))}"
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR).absolute() / own]
    folders = [sources / "__pycache__"]
    with suppress(RuntimeError):  # a user without a home folder
        folders.append(platformdirs.user_cache_path("gvsp-server") / own)
    return [folder for folder in folders if folder.is_absolute()]


@cache
def _edition_of(sources: Path) -> str:
    modules = [*sorted(sources.glob("*.py")), Path(__file__), Path(__file__).with_name("kernel.py")]
    compiler = f"{numba.__version__} {np.__version__}".encode()
    return _digest(compiler + b"".join(path.read_bytes() for path in modules if path.is_file()))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _read(path: Path) -> bytes | None:
    try:
        data = path.read_bytes()
    except OSError:
        return None
    checksum, code = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
    if hashlib.sha256(code).digest() != checksum:
        log.info("%s is damaged, and is not used", path)
        return None
    return code


def _write(path: Path, code: bytes) -> None:
    """Whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{uuid.uuid4().hex}")
    try:
        draft.write_bytes(hashlib.sha256(code).digest() + code)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _listed(folder: Path, pattern: str) -> list[Path]:
    try:
        return list(folder.glob(pattern))
    except OSError:
        return []


def _is_writable(folder: Path) -> bool:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        return os.access(folder, os.W_OK)
    return False


@cache
def _tell_once(cause: str | None) -> None:
    log.warning("cannot keep compiled code (%s), so every start compiles; name a folder in NUMBA_CACHE_DIR", cause)
