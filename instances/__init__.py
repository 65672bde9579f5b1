"""Problems and samplers: import from `routing`, `orders` or `packets`."""

__all__: list[str] = []
