"""The one way in which this project compiles a function."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import TypeVar, cast

import numba
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., object])

_INLINED = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: Function) -> Function:
    """Compiles on first call, caches the machine code on disk, and runs without the GIL.

    The cached code is used until any module in the kernel's folder changes. So a kernel may take functions and
    constants from its own folder, but from nowhere else.
    """
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    # Numba refuses when neither the install nor the home folder is writable. Then every start compiles.
    with suppress(RuntimeError):
        compiled._cache = _FolderCache(function)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A part of a kernel: compiled into its callers, so calling it costs nothing. It cannot make or return arrays."""
    return cast(Function, numba.njit(error_model="numpy", **_INLINED)(function))


def summing(function: Function) -> Function:
    """Like `inlined`, and free to add floats in any order, without which no sum is vectorised."""
    return cast(Function, numba.njit(error_model="numpy", fastmath={"reassoc", "contract"}, **_INLINED)(function))


def lacks_cached_code(module: ModuleType) -> bool:
    """Whether a kernel of the module has a cache, but nothing in it for the present sources. Loads no code."""
    caches = [getattr(member, "_cache", None) for member in vars(module).values()]
    return any(isinstance(each, _FolderCache) and each.is_cold for each in caches)


class _FolderCache(FunctionCache):  # type: ignore[misc]
    """Numba's own cache watches the kernel's file alone, and would run old constants against new arrays."""

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        self._sources = _digest(Path(function.__code__.co_filename).parent)

    @property
    def is_cold(self) -> bool:
        return all(sources != self._sources for _, sources in self._cache_file._load_index())

    def _index_key(self, signature: object, codegen: object) -> tuple[object, str]:
        return super()._index_key(signature, codegen), self._sources


@cache
def _digest(folder: Path) -> str:
    modules = sorted(path for path in folder.glob("*.py") if path.is_file())
    return hashlib.sha256(b"".join(path.read_bytes() for path in modules)).hexdigest()
