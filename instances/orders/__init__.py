"""A user's own orders, fleet and travel matrices, and results in the user's own terms."""

from .export import convert_legs, write_legs
from .log import OrderLog
from .options import Dialect, Limits, Prices, Units
from .reading import read_orders
from .traffic.laying import with_traffic
from .workday import Workday

__all__ = [
    "Dialect",
    "Limits",
    "OrderLog",
    "Prices",
    "Units",
    "Workday",
    "convert_legs",
    "read_orders",
    "with_traffic",
    "write_legs",
]
