"""The formats of static problems, and of their solutions."""

__all__: list[str] = []
