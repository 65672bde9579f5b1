"""Finding the fields in which requests or vehicles differ from others."""

from ...kernels.jit import Array


def differing(rows: Array, others: Array) -> dict[str, Array]:
    """Return each field in which `rows` (n,) differ from `others` (n,) or (1,), and where (n,)."""
    found = {}
    for name in rows.dtype.names or ():
        ours, theirs = rows[name], others[name]
        unequal = (ours != theirs) & ((ours == ours) | (theirs == theirs))  # NaN matches NaN
        if unequal.any():
            found[name] = unequal.reshape(len(rows), -1).any(axis=1)
    return found
