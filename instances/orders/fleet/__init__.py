"""The fleet, from options or from a table, and which vehicles work on each day."""

from .reading import FleetOptions, read_roster
from .roster import Roster

__all__ = ["FleetOptions", "Roster", "read_roster"]
