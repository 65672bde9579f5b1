"""Pictures of days and of results."""

__all__: list[str] = []
