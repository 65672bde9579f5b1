"""The file formats of routing problems and days."""

__all__: list[str] = []
