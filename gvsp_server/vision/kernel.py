"""The one way in which this project compiles a function."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compiles on first call, caches the machine code on disk, and runs without the GIL.

    Numba drops a cached kernel only when the kernel's own file changes, not when a file that it calls into does.
    """
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    # Numba refuses when neither the install nor the home folder is writable. Then every start compiles.
    with suppress(RuntimeError):
        compiled.enable_caching()
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A part of a kernel: compiled into its callers, so calling it costs nothing. It cannot allocate arrays."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))
