"""`empty` and `zeros` as in NumPy. Numba compiles its own anew for each dtype and shape."""

from typing import Any

import numpy as np
from numba.core import cgutils, types
from numba.core.extending import lower_builtin, type_callable
from numba.core.typing.npydecl import parse_dtype, parse_shape

from .jit import Array

_ALIGNMENT = 32


def empty(shape: Any, dtype: Any = np.float64) -> Array:
    return np.empty(shape, dtype)


def zeros(shape: Any, dtype: Any = np.float64) -> Array:
    return np.zeros(shape, dtype)


def _typer(_: Any) -> Any:
    def array_type(shape: Any, dtype: Any = None) -> Any:
        kind = types.float64 if dtype is None else parse_dtype(dtype)
        return types.Array(kind, parse_shape(shape), "C")

    return array_type


def _allocate(context: Any, builder: Any, signature: Any, args: Any, zeroed: bool = False) -> Any:
    kind, given = signature.return_type, signature.args[0]
    is_tuple = not isinstance(signature.args[0], types.Integer)
    sizes = cgutils.unpack_tuple(builder, args[0]) if is_tuple else [args[0]]
    pairs = zip(sizes, given if is_tuple else [given], strict=True)
    shape = [context.cast(builder, size, width, types.intp) for size, width in pairs]
    item = context.get_data_type(kind.dtype)
    strides = [context.get_constant(types.intp, context.get_abi_sizeof(item))]
    for size in shape[::-1]:
        strides.insert(0, builder.mul(strides[0], size))
    memory = context.nrt.meminfo_alloc_aligned(builder, strides[0], _ALIGNMENT)
    data = context.nrt.meminfo_data(builder, memory)
    if zeroed:
        cgutils.memset(builder, data, strides[0], 0)
    array = context.make_array(kind)(context, builder)
    layout = {"shape": shape, "strides": strides[1:], "itemsize": strides[-1]}
    data = builder.bitcast(data, item.as_pointer())
    context.populate_array(array, data=data, meminfo=memory, **layout)
    return array._getvalue()


for _function in (empty, zeros):
    type_callable(_function)(_typer)
lower_builtin(empty, types.VarArg(types.Any))(_allocate)
lower_builtin(zeros, types.VarArg(types.Any))(lambda *given: _allocate(*given, zeroed=True))
