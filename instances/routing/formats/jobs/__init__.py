"""VROOM's JSON: problems of jobs, shipments and vehicles, and the answers to them."""

__all__: list[str] = []
