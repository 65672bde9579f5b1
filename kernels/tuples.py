"""`_replace` for named tuples, which Numba lacks."""

from typing import Any, TypeVar, cast

from numba.core import types
from numba.core.extending import lower_builtin, type_callable
from numba.core.imputils import impl_ret_borrowed

Record = TypeVar("Record")


def replaced(record: Record, name: str, value: Any) -> Record:
    """Return the record with another value, of the same type, in a field whose name is constant."""
    return cast(Any, record)._replace(**{name: value})


@type_callable(replaced)
def _typer(_: Any) -> Any:
    def same_type(record: Any, name: Any, value: Any) -> Any:
        if not isinstance(name, types.StringLiteral):
            return None
        return record if record[record.fields.index(name.literal_value)] == value else None

    return same_type


@lower_builtin(replaced, types.BaseNamedTuple, types.StringLiteral, types.Any)
def _replace(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    record, name, _ = signature.args
    changed = builder.insert_value(values[0], values[2], record.fields.index(name.literal_value))
    return impl_ret_borrowed(context, builder, record, changed)
