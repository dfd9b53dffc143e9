"""The one way in which this project compiles a function."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compiles on first call, caches the machine code on disk, and runs without the GIL.

    Numba drops a cached kernel only when the kernel's own file changes, not when a file that it calls into does.
    """
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
