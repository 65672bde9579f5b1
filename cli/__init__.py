"""The `anticipo` command."""

__all__: list[str] = []
