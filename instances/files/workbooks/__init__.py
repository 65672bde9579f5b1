"""Workbooks as grids of the text that their CSV would hold."""

__all__: list[str] = []
