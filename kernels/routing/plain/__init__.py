"""Routes of single stops, with one load and hard windows: the fastest kernels."""

__all__: list[str] = []
