"""The paper's online algorithms for your own problem: bring a sampler and an offline solver."""

from .problem import Problem
from .simulation import Result, hindsight, simulate
from .steps import arrive, decide, precompute, start

__all__ = ["Problem", "Result", "arrive", "decide", "hindsight", "precompute", "simulate", "start"]
