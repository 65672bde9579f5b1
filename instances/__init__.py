"""Problems and samplers: import from `routing`, `orders`, `waves` or `packets`."""

__all__: list[str] = []
