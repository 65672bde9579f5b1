"""Running a day of routing: the live calls, and the simulator that folds them."""

from ...offline.audit import audit, audit_routes
from ...offline.solve import Solution, solve
from ...offline.solvers import Annealing, NearestNeighbor, PaperSearch
from .disruptions import Disruption, add_vehicles, cancel, delay, pin, take_out_of_service
from .loop import dispatch, simulate
from .motion import advance, finish, next_decision, step
from .offers import Answer, Quote, ask, offer
from .policies import Budget, Policy
from .pools.refill import refill
from .results import Run
from .state import start
from .storage import load_state, save_state
from .tracking.positions import report_position
from .tracking.reports import report_arrival, report_finish, set_timing
from .views import begun_legs, goods_aboard, next_moves, planned_legs

__all__ = [
    "Annealing",
    "Answer",
    "Budget",
    "Disruption",
    "NearestNeighbor",
    "PaperSearch",
    "Policy",
    "Quote",
    "Run",
    "Solution",
    "add_vehicles",
    "advance",
    "ask",
    "audit",
    "audit_routes",
    "begun_legs",
    "cancel",
    "delay",
    "dispatch",
    "finish",
    "goods_aboard",
    "load_state",
    "next_decision",
    "next_moves",
    "offer",
    "pin",
    "planned_legs",
    "refill",
    "report_arrival",
    "report_finish",
    "report_position",
    "save_state",
    "set_timing",
    "simulate",
    "solve",
    "start",
    "step",
    "take_out_of_service",
]
