"""The fleet, from options or from a table, and which vehicles work on each day."""

__all__: list[str] = []
