"""Pure functions from (state, pool) to a decision: see `routing`, `packets`, `generic`."""

__all__: list[str] = []
