"""Which column of a table holds which field, and which of its rows can be used."""

__all__: list[str] = []
