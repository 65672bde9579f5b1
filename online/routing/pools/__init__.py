"""Filling a state's pool: with a plan for each scenario, or with rollouts."""

__all__: list[str] = []
