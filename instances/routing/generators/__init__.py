"""Seeded days, and the distributions that draw them and sample their futures."""

__all__: list[str] = []
