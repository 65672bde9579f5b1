"""Replaying a user's own days. Its public names are those of `anticipo.studies`."""

__all__: list[str] = []
