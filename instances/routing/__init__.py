"""Routing problems: building, reading and generating them, and sampling their futures."""

from .fitting import fit_timing
from .formats.days.files import read_day, write_day
from .formats.days.hindsight import write_hindsight
from .formats.jobs.reading import VroomFile
from .formats.static.solutions import read_routes
from .formats.static_files import read_problem
from .generators.courier import CourierModel, courier_day
from .generators.pairs import PairModel, pair_day
from .generators.same_day import SameDayModel, same_day
from .generators.suites import courier_suite, time_window_suite
from .generators.vienna import ViennaModel, vienna_day
from .problem import Day, Problem, Sampler
from .rows import make_fleet, make_requests
from .streets.folders import read_network
from .streets.places import street_places
from .streets.tables import street_travel
from .timing import Timing
from .travel import matrix_travel, plane_travel, sphere_travel

__all__ = [
    "CourierModel",
    "Day",
    "PairModel",
    "Problem",
    "SameDayModel",
    "Sampler",
    "Timing",
    "ViennaModel",
    "VroomFile",
    "courier_day",
    "courier_suite",
    "fit_timing",
    "make_fleet",
    "make_requests",
    "matrix_travel",
    "pair_day",
    "plane_travel",
    "read_day",
    "read_network",
    "read_problem",
    "read_routes",
    "same_day",
    "sphere_travel",
    "street_places",
    "street_travel",
    "time_window_suite",
    "vienna_day",
    "write_day",
    "write_hindsight",
]
