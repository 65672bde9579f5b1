"""The ready-made studies, each a grid with its table and plot."""

__all__: list[str] = []
