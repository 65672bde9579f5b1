"""Tables of speed factors by time of day and weekday."""

__all__: list[str] = []
