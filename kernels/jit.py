"""The ways a function is compiled. All are lazy, cached and release the GIL."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.core import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numpy.typing import NDArray

from .compiler import Helper, Kernel

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_CHOICES: dict[Any, Callable[[Any], Any]] = {}  # for each stand-in, what it compiles


def _compile(function: Function, **options: Any) -> Function:
    return cast(Function, Kernel(function, {}, _OPTIONS | options))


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
    """Like `inline`, for a helper that only kernels call."""
    return _helper(function, _nrt=False, forceinline=True)


def subroutine(function: Function) -> Function:
    """Like `part`, for a helper that is too large to paste into each of its callers."""
    return _helper(function, _nrt=False)


def allocator(function: Function) -> Function:
    """Like `subroutine`, for a helper that allocates arrays."""
    return _helper(function, _nrt=True)


def either(plain: Function, rich: Callable[..., Any]) -> Function:
    """Return a helper that is `plain` or `rich`, by its first argument.

    That is a record whose last field is None if it is plain. The choice is made in compiling, so
    it costs no time, and the other helper is never compiled.
    """

    def choose(arguments: Any) -> Any:
        return _CHOICES[plain if arguments[0].types[-1] == types.none else rich](arguments)

    return _for_kernels(plain, choose)


def _helper(function: Function, **options: Any) -> Function:
    compiled = Helper(function, _OPTIONS | options)
    return _for_kernels(function, lambda _: compiled)


def _for_kernels(function: Function, choose: Callable[[Any], Any]) -> Function:
    """Return a stand-in that kernels can call, and that compiles `choose(argument types)`.

    Every integer is passed as an int64. Numba would compile the helper again for each width, and
    for each constant.
    """

    @functools.wraps(function)
    def stand_in(*_: Any) -> None:
        raise TypeError(f"only kernels can call {function.__name__}")

    class Call(AbstractTemplate):
        key = stand_in

        def generic(self, args: Any, kws: Any) -> Any:
            wide = tuple(types.int64 if isinstance(a, types.Integer) else a for a in args)
            return types.Dispatcher(choose(wide)).get_call_type(self.context, wide, kws)

        def get_impl_key(self, sig: Any) -> Any:
            return choose(sig.args).get_overload(sig)

    infer_global(stand_in, types.Function(Call))
    _CHOICES[stand_in] = choose
    return cast(Function, stand_in)
