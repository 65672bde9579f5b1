"""The ways a function is compiled. All are lazy, cached and release the GIL."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import config, types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numpy.typing import NDArray

from .cache import cache_folder

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

_CONFIG: Any = config


def _compile(function: Function, **options: Any) -> Function:
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    folder, usual = cache_folder(), _CONFIG.CACHE_DIR
    _CONFIG.CACHE_DIR = str(folder or usual)  # Numba reads it once, as it wraps a function.
    try:  # With no folder, every process compiles for itself.
        return cast(Function, numba.njit(cache=folder is not None, **options)(function))
    finally:
        _CONFIG.CACHE_DIR = usual


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    # Stated, because a callee would otherwise inherit the setting of its first caller.
    return _compile(function, _nrt=True)


def hot(function: Function) -> Function:
    """Compile a function that neither allocates nor returns an array.

    It then needs no reference counting, which costs two atomic operations for each array in
    each record at each call.
    """
    return _compile(function, _nrt=False)


def inline(function: Function) -> Function:
    """Like `hot`, for a helper that is pasted into its callers."""
    return _compile(function, _nrt=False, forceinline=True)


def part(function: Function) -> Function:
    """Like `inline`, for a helper that only kernels call.

    It gets no entry point for Python, which for records of many arrays is most of the compile time.
    """
    return _compile(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)


def subroutine(function: Function) -> Function:
    """Like `part`, for a helper that is too large to paste into each of its callers."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def allocator(function: Function) -> Function:
    """Like `subroutine`, for a helper that allocates arrays."""
    return _compile(function, _nrt=True, no_cpython_wrapper=True)


def either(plain: Function, rich: Callable[..., Any]) -> Function:
    """Return a function for kernels to call, that is `plain` or `rich` by its first argument.

    That is a record whose last field is None if it is plain. The choice is made in compiling, so
    it costs no time, and the other function is never compiled.
    """

    def choose(arguments: Any) -> Any:
        return plain if arguments[0].types[-1] == types.none else rich

    def chosen(*_: Any) -> None:
        raise TypeError("only kernels can call this function")

    class Choice(AbstractTemplate):
        key = chosen

        def generic(self, args: Any, kws: Any) -> Any:
            return types.Dispatcher(choose(args)).get_call_type(self.context, args, kws)

        def get_impl_key(self, sig: Any) -> Any:
            return choose(sig.args).get_overload(sig)

    infer_global(chosen, types.Function(Choice))
    return cast(Function, chosen)
