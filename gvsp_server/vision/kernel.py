"""The one way in which this project compiles a function."""

from collections.abc import Callable
from types import ModuleType
from typing import TypeVar, cast

import numba

from gvsp_server.vision.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., object])

_INLINED = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: Function) -> Function:
    """Compiles on first call, caches the machine code on disk, and runs without the GIL.

    The cached code is used until any module in the kernel's folder changes. So a kernel may take functions and
    constants from its own folder, but from nowhere else.
    """
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    compiled._cache = KernelCache(function)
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
    return any(isinstance(each, KernelCache) and each.is_cold for each in caches)
