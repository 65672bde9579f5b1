"""The online loop: import from `routing`, `packets` or `generic`."""

__all__: list[str] = []
