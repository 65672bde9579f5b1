"""VRPLIB, Solomon and Li and Lim files, and their solutions."""

__all__: list[str] = []
