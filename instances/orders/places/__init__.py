"""Where orders and vehicles are, and the travel between them."""

__all__: list[str] = []
