"""The formats of days: our own, the public ones, and the export of a day to static solvers."""

__all__: list[str] = []
