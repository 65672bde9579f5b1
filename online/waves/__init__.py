"""Dispatch waves: deciding, at each departure time, which orders go and which wait."""

from .audit import audit
from .decision import Wave, decide
from .policies import WavePolicy
from .simulation import WaveRun, simulate

__all__ = ["Wave", "WavePolicy", "WaveRun", "audit", "decide", "simulate"]
