"""Days on which orders leave the depot in waves."""

from .competition import competition_day
from .day import WaveDay, Waves

__all__ = ["WaveDay", "Waves", "competition_day"]
