"""A vector of 32-bit integers, one lane for each scenario, for use inside kernels.

LLVM maps it onto whatever vector registers the processor has. Loops written with it keep their
state in registers and are vectorised at any pool size, which the auto-vectoriser cannot promise.

`+ - * ^ >>` work lane by lane and wrap around; `>>` shifts zeros in. `>=` and `==` give 0 or 1.
Either operand may be a plain integer.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import types
from numba.core.datamodel.models import PrimitiveModel
from numba.core.extending import intrinsic, lower_builtin, register_model, type_callable

LANES = 16  # One AVX-512 register or two AVX2 ones. More would waste lanes in small pools.
Lanes = Any

_VECTOR = ir.VectorType(ir.IntType(32), LANES)
_intrinsic: Callable[[Any], Callable[..., Lanes]] = intrinsic  # pyright: ignore


class _LanesType(types.Type):
    pass


_lanes = _LanesType("Lanes")


@register_model(_LanesType)
class _LanesModel(PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Make a code generator that calls `emit(builder, *vectors)`, broadcasting integers."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def vector(value: Any, kind: Any) -> Any:
            if kind == _lanes:
                return value
            zeros, scalar = _VECTOR(None), context.cast(builder, value, kind, types.int32)
            first = builder.insert_element(zeros, scalar, ir.IntType(32)(0))
            return builder.shuffle_vector(first, zeros, zeros)

        return emit(builder, *map(vector, values, signature.args))

    return generate


def _define(operation: Any, emit: Callable[..., Any]) -> None:
    type_callable(operation)(lambda context: lambda a, b: _lanes if _lanes in (a, b) else None)
    for pair in (_lanes, _lanes), (_lanes, types.Integer), (types.Integer, _lanes):
        lower_builtin(operation, *pair)(_lanewise(emit))


_define(operator.add, ir.IRBuilder.add)
_define(operator.sub, ir.IRBuilder.sub)
_define(operator.mul, ir.IRBuilder.mul)
_define(operator.xor, ir.IRBuilder.xor)
_define(operator.rshift, ir.IRBuilder.lshr)
_define(operator.ge, lambda code, a, b: code.zext(code.icmp_signed(">=", a, b), _VECTOR))
_define(operator.eq, lambda code, a, b: code.zext(code.icmp_signed("==", a, b), _VECTOR))


@_intrinsic
def spread(typing: Any, value: Any) -> Any:
    """Put one integer in every lane."""
    return _lanes(value), _lanewise(lambda code, vector: vector)


@_intrinsic
def lesser(typing: Any, a: Any, b: Any) -> Any:
    """The minimum of each lane."""
    return _lanes(a, b), _lanewise(
        lambda code, a, b: code.select(code.icmp_signed("<", a, b), a, b)
    )


@_intrinsic
def greater(typing: Any, a: Any, b: Any) -> Any:
    """The maximum of each lane."""
    return _lanes(a, b), _lanewise(
        lambda code, a, b: code.select(code.icmp_signed(">", a, b), a, b)
    )


@_intrinsic
def where(typing: Any, condition: Any, a: Any, b: Any) -> Any:
    """`a` in the lanes where `condition` is not 0, and `b` elsewhere."""

    def emit(code: Any, condition: Any, a: Any, b: Any) -> Any:
        return code.select(code.icmp_signed("!=", condition, _VECTOR(None)), a, b)

    return _lanes(condition, a, b), _lanewise(emit)


def _address(context: Any, builder: Any, kind: Any, row: Any) -> tuple[Any, Any]:
    """Return a row's data as a pointer to a vector, and the type of that vector."""
    stored = ir.VectorType(ir.IntType(kind.dtype.bitwidth), LANES)
    data = context.make_array(kind)(context, builder, row).data
    return builder.bitcast(data, stored.as_pointer()), stored


@_intrinsic
def load(typing: Any, row: Any) -> Any:
    """Read a contiguous `row` (LANES,) of int16 or int32."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address, _ = _address(context, builder, row, values[0])
        return builder.sext(builder.load(address, align=2), _VECTOR)

    return (_lanes(row), generate) if row.layout == "C" else None


@_intrinsic
def store(typing: Any, row: Any, lanes: Any) -> Any:
    """Write to a contiguous `row` (LANES,) of int16 or int32."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address, stored = _address(context, builder, row, values[0])
        builder.store(builder.trunc(values[1], stored), address, align=2)
        return context.get_dummy_value()

    return (types.none(row, lanes), generate) if row.layout == "C" else None
