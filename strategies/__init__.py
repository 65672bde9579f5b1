"""Pure functions from (state, pool) to a decision: `routing`, `waves`, `packets`, `generic`."""

__all__: list[str] = []
