"""The searches, each written once for plain and rich routes."""

__all__: list[str] = []
