"""The settings of the annealing's moves that depend on the kind of problem."""

from typing import NamedTuple


class Moves(NamedTuple):
    split: float  # chance that a string spares a run of stops inside it
    tail_swaps: float  # share of the trials that swap two routes' tails, instead of cutting strings
    most_retried: int  # unserved requests in one trial
    large: int  # past so many requests, a request tries only the routes of its neighbours
    near: int  # how many neighbours
    removed: float = 11.0  # stops that a trial cuts out, on average


# Tuned, with the constants of strings and insertion orders, on the mean gap over capacitated and
# time-window sets at 0.01 to 0.3 s. Those of prizes and tail swaps were tuned on dispatch waves.
USUAL_MOVES = Moves(split=0.6, tail_swaps=0.0, most_retried=3, large=200, near=12)
# Tuned on the mean gap over pair, trip and fleet problems.
RICH_MOVES = Moves(split=0.5, tail_swaps=0.1, most_retried=3, large=120, near=20, removed=10.0)
