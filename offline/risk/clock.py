"""Between drives and moments. Outside the kernels, no other code adds a drive to a departure."""

from typing import Any

from ...kernels.routing.records import Travel


def arrival(travel: Travel, depart: Any, drive: Any) -> Any:
    """Return when drives end. Both may be numbers, or arrays that broadcast."""
    return depart + drive


def driven(travel: Travel, depart: Any, arrive: Any) -> Any:
    """Return the drives that fit between two moments."""
    return arrive - depart


def departure(travel: Travel, arrive: Any, drive: Any) -> Any:
    """Return when drives must begin, to end at these moments. They may be inf."""
    return arrive - drive
