"""A vector of 16- or 32-bit integers, one lane for each scenario, for use inside kernels.

LLVM maps it onto whatever vector registers the processor has. Loops written with it keep their
state in registers and are vectorised at any pool size, which the auto-vectoriser cannot promise.

`+ - * ^ >>` work lane by lane, and `>>` shifts zeros in. 32-bit lanes wrap around, while sums and
differences of 16-bit lanes saturate. `>=` and `==` give 0 or 1. A result is as wide as its widest
vector operand, and either operand may be a plain integer.
"""

import operator
from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.datamodel.models import PrimitiveModel
from numba.core.extending import intrinsic, lower_builtin, register_model, type_callable

LANES = 32  # At 16 bits, one AVX-512 register or two AVX2 ones.
Lanes = Any

_intrinsic = cast(Callable[[Any], Any], intrinsic)  # Callers omit the `typing` argument.


class _LanesType(types.Type):
    def __init__(self, bits: int) -> None:
        self.bits = bits
        super().__init__(f"Lanes{bits}")


@register_model(_LanesType)
class _LanesModel(PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, _vector(kind.bits))


def _vector(bits: int) -> Any:
    return ir.VectorType(ir.IntType(bits), LANES)


def _widest(*kinds: Any) -> Any:
    widths = [kind.bits for kind in kinds if isinstance(kind, _LanesType)]
    return _LanesType(max(widths)) if widths else None


def _convert(context: Any, code: Any, value: Any, kind: Any, bits: int) -> Any:
    """Turn an integer, or lanes of any width, into lanes of `bits`."""
    if isinstance(kind, _LanesType):
        return (code.sext if kind.bits < bits else code.trunc)(value, _vector(bits))
    scalar = context.cast(code, value, kind, types.Integer.from_bitwidth(bits))
    first = code.insert_element(_vector(bits)(None), scalar, ir.IntType(32)(0))
    return code.shuffle_vector(first, first, _vector(32)(None))


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Make a code generator that calls `emit(code, *vectors)` at the width of the result."""

    def generate(context: Any, code: Any, signature: Any, values: Any) -> Any:
        operands, bits = zip(values, signature.args, strict=True), signature.return_type.bits
        return emit(code, *(_convert(context, code, *operand, bits) for operand in operands))

    return generate


def _define(operation: Any, emit: Callable[..., Any]) -> None:
    type_callable(operation)(lambda context: lambda a, b: _widest(a, b))
    for pair in (_LanesType, _LanesType), (_LanesType, types.Integer), (types.Integer, _LanesType):
        lower_builtin(operation, *pair)(_lanewise(emit))


def _saturating_if_narrow(name: str) -> Callable[..., Any]:
    def emit(code: Any, a: Any, b: Any) -> Any:
        if a.type == _vector(32):
            return getattr(code, name)(a, b)
        kind, symbol = ir.FunctionType(a.type, [a.type] * 2), f"llvm.s{name}.sat.v{LANES}i16"
        return code.call(cgutils.get_or_insert_function(code.module, kind, symbol), [a, b])

    return emit


def _choosing(comparison: str) -> Callable[..., Any]:
    return _lanewise(lambda code, a, b: code.select(code.icmp_signed(comparison, a, b), a, b))


_define(operator.add, _saturating_if_narrow("add"))
_define(operator.sub, _saturating_if_narrow("sub"))
_define(operator.mul, ir.IRBuilder.mul)
_define(operator.xor, ir.IRBuilder.xor)
_define(operator.rshift, ir.IRBuilder.lshr)
_define(operator.ge, lambda code, a, b: code.zext(code.icmp_signed(">=", a, b), a.type))
_define(operator.eq, lambda code, a, b: code.zext(code.icmp_signed("==", a, b), a.type))


@_intrinsic
def spread(typing: Any, value: Any, like: Any) -> Any:
    """Put one integer in every lane, at the width of the items of the array `like`."""

    def generate(context: Any, code: Any, signature: Any, values: Any) -> Any:
        return _convert(context, code, values[0], value, like.dtype.bitwidth)

    return _LanesType(like.dtype.bitwidth)(value, like), generate


@_intrinsic
def lesser(typing: Any, a: Any, b: Any) -> Any:
    """The minimum of each lane."""
    return _widest(a, b)(a, b), _choosing("<")


@_intrinsic
def greater(typing: Any, a: Any, b: Any) -> Any:
    """The maximum of each lane."""
    return _widest(a, b)(a, b), _choosing(">")


@_intrinsic
def where(typing: Any, condition: Any, a: Any, b: Any) -> Any:
    """`a` in the lanes where `condition` is not 0, and `b` elsewhere."""

    def emit(code: Any, condition: Any, a: Any, b: Any) -> Any:
        return code.select(code.icmp_signed("!=", condition, condition.type(None)), a, b)

    return _widest(condition, a, b)(condition, a, b), _lanewise(emit)


def _address(context: Any, code: Any, kind: Any, row: Any) -> Any:
    data = context.make_array(kind)(context, code, row).data
    return code.bitcast(data, _vector(kind.dtype.bitwidth).as_pointer())


@_intrinsic
def load(typing: Any, row: Any) -> Any:
    """Read a contiguous `row` (LANES,) of int16 or int32."""

    def generate(context: Any, code: Any, signature: Any, values: Any) -> Any:
        return code.load(_address(context, code, row, values[0]), align=2)

    return (_LanesType(row.dtype.bitwidth)(row), generate) if row.layout == "C" else None


@_intrinsic
def store(typing: Any, row: Any, lanes: Any) -> Any:
    """Write to a contiguous `row` (LANES,) of int16 or int32."""

    def generate(context: Any, code: Any, signature: Any, values: Any) -> Any:
        vector = _convert(context, code, values[1], lanes, row.dtype.bitwidth)
        code.store(vector, _address(context, code, row, values[0]), align=2)
        return context.get_dummy_value()

    return (types.none(row, lanes), generate) if row.layout == "C" else None
