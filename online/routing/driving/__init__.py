"""What vehicles do and carry: their next moves, and the legs that they have begun."""

__all__: list[str] = []
