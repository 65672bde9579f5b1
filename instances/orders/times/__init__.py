"""Times as people write them, and the working days that they fall on."""

__all__: list[str] = []
