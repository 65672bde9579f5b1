"""Route cost, insertion, removal and search."""

__all__: list[str] = []
