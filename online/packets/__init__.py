"""Online packet scheduling: whole runs, and the single steps that they are made of."""

from .simulation import PacketResult, simulate
from .steps import arrive, fill_pool, send, start

__all__ = ["PacketResult", "arrive", "fill_pool", "send", "simulate", "start"]
