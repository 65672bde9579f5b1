"""The online loop: import from `routing`, `waves`, `packets` or `generic`."""

__all__: list[str] = []
