"""Numba functions on flat arrays. They check nothing, so none of them is public."""

__all__: list[str] = []
