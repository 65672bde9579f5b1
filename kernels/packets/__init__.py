"""The packet DP, regret swaps and sampling."""

__all__: list[str] = []
