"""Routing problems: building, reading and generating them, and sampling their futures."""

from .problem import Day, Problem, Sampler
from .rows import make_fleet, make_requests
from .travel import matrix_travel, plane_travel, sphere_travel

__all__ = [
    "Day",
    "Problem",
    "Sampler",
    "make_fleet",
    "make_requests",
    "matrix_travel",
    "plane_travel",
    "sphere_travel",
]
