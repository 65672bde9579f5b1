"""Street networks: a directed graph, the quickest paths through it, and places on it."""

__all__: list[str] = []
