"""What uncertain durations do to a plan: sampled times, and the margins that they call for."""

__all__: list[str] = []
