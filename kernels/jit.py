"""The ways a function is compiled. All are lazy, cached and release the GIL."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.core import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numpy.typing import NDArray

from .compiler import Helper, Kernel

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
# This and `_nrt` are always stated, as a callee would inherit the setting of its first caller.
_OPTIONS["forceinline"] = False
_CHOICES: dict[Any, Callable[[Any], Any]] = {}  # for each stand-in, what it compiles


def _compile(function: Function, **options: Any) -> Function:
    return cast(Function, Kernel(function, {}, _OPTIONS | options))


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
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
    """Like `inline`, for a helper that is compiled only for kernels. Python interprets it."""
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

    def interpreted(record: Any, *others: Any) -> Any:
        return (plain if record[-1] is None else rich)(record, *others)

    return _for_kernels(cast(Function, interpreted), choose)


def _helper(function: Function, **options: Any) -> Function:
    compiled = Helper(function, _OPTIONS | options)
    return _for_kernels(function, lambda _: compiled)


def _for_kernels(function: Function, choose: Callable[[Any], Any]) -> Function:
    """Let kernels call the function, by compiling `choose(argument types)` in its place."""

    class Call(AbstractTemplate):
        key = function

        def generic(self, args: Any, kws: Any) -> Any:
            wide = widened_types(args)
            return types.Dispatcher(choose(wide)).get_call_type(self.context, wide, kws)

        def get_impl_key(self, sig: Any) -> Any:
            return choose(sig.args).get_overload(sig)

    infer_global(function, types.Function(Call))
    _CHOICES[function] = choose
    return function


def widened_types(arguments: Any) -> tuple[Any, ...]:
    """Pass every integer as an int64. Numba would compile again for each width and constant."""
    return tuple(types.int64 if isinstance(kind, types.Integer) else kind for kind in arguments)
