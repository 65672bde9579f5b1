"""What orders ask of vehicles: room, skills, and the amounts that limit or price them."""

__all__: list[str] = []
