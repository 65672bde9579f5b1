"""Days on which durations differ from the plan: reports, margins, and serving late."""

__all__: list[str] = []
