"""Calling a large kernel from another one, without compiling it a second time.

Numba copies a callee into its caller, and optimises and translates both. Here the caller holds only
a name, to which each process gives the callee's address before it loads the caller.
"""

import functools
import importlib
from typing import Any, cast

from llvmlite import binding
from numba.core import cgutils, types
from numba.core.extending import lower_builtin
from numba.core.typing.templates import AbstractTemplate, infer_global

from .jit import Function, widened_types


def by_address(kernel: Function) -> Function:
    """Return a stand-in for a kernel, through which others share its machine code."""

    def stand_in(*arguments: Any) -> Any:
        return kernel(*arguments)

    class Call(AbstractTemplate):
        key = stand_in

        def generic(self, args: Any, kws: Any) -> Any:
            wide = widened_types(args)
            cast(Any, kernel).compile(wide)
            return cast(Any, kernel).overloads[wide].signature

    @lower_builtin(stand_in, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        publish = functools.partial(_publish, kernel.__module__, kernel.__name__, signature.args)
        context.active_code_library._reload_init.add(publish)
        convention, kinds = context.call_conv, (signature.return_type, signature.args)
        declared = convention.get_function_type(*kinds)
        function = cgutils.get_or_insert_function(builder.module, declared, publish())
        status, result = convention.call_function(builder, function, *kinds, values)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return result

    infer_global(stand_in, types.Function(Call))
    return cast(Function, stand_in)


def _publish(module: str, name: str, arguments: Any) -> str:
    """Load or compile a kernel. Return a symbol for it that is the same in every process."""
    kernel = getattr(importlib.import_module(module), name)
    kernel.compile(arguments)
    compiled, symbol = kernel.overloads[arguments], kernel._cache.file_name(arguments)
    address = compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)
    binding.add_symbol(symbol, address)
    return symbol
