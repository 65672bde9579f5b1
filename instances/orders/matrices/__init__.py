"""The user's own travel matrices: square tables, lists of pairs, arrays and engines' replies."""

__all__: list[str] = []
