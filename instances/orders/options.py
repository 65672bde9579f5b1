"""What a user's files cannot say for themselves."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any
from zoneinfo import ZoneInfo

from ..routing.rows import GOODS

Length = float | str | timedelta  # of time

SECONDS_IN = {"s": 1.0, "min": 60.0, "h": 3600.0}
KM_IN = {"m": 0.001, "km": 1.0, "mi": 1.609344}
DATE_STYLES = ("day-first", "month-first", "year-first", "excel")


@dataclass(frozen=True)
class Units:
    """The units of plain numbers. A unit in a title, as in "service (s)", holds for its column.

    Attributes:
        time: "s", "min" or "h". By default, minutes.
        distance: "m", "km" or "mi", for x, y and distance tables. By default, kilometres.
            Speed is in miles an hour with "mi", and otherwise in kilometres an hour.
        matrix_time: For a table of durations. By default, the same as `time`.
    """

    time: str | None = None
    distance: str | None = None
    matrix_time: str | None = None

    def __post_init__(self) -> None:
        _check_choice("--time-unit", self.time, SECONDS_IN)
        _check_choice("--distance-unit", self.distance, KM_IN)
        _check_choice("--matrix-time-unit", self.matrix_time, SECONDS_IN)


@dataclass(frozen=True)
class Dialect:
    """How the files are written. Each is needed only where an error asks for it.

    Attributes:
        columns: The column of each field whose name is not a usual one, such as
            {"placed": "Eingang", "fleet.capacity": "Nutzlast"}. "" leaves a field out.
        encoding: Of text files that have no byte-order mark.
        sheet: Of the orders' workbook.
        decimal: "." or ",", for numbers such as 1,234.
        dates: "day-first", "month-first" or "year-first", or "excel" for serial numbers.
        timezone: Of the shift, and of times without an offset, such as "Europe/Berlin".
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    dates: str | None = None
    timezone: str | None = None

    def __post_init__(self) -> None:
        _check_choice("--decimal", self.decimal, (".", ","))
        _check_choice("--dates", self.dates, DATE_STYLES)
        if self.timezone is not None:
            try:
                ZoneInfo(self.timezone)
            except (KeyError, ValueError, OSError, TypeError):
                cause = f"{self.timezone!r} is not a time zone such as Europe/Berlin or UTC"
                raise ValueError(f"--timezone {cause}") from None


@dataclass(frozen=True)
class Limits:
    """Rules for all vehicles and orders. A column of the fleet or the orders comes first.

    Lengths of time are minutes, or text such as "8 h".

    Attributes:
        longest_ride: Of a pair, from the end of its pickup to the start of its delivery.
        longest_time: That a vehicle works.
        longest_drive: That it spends at the wheel.
        longest_distance: In kilometres, or in miles where distances are.
        most_stops: Of a vehicle, at orders.
        most_late: How late an order may be served where lateness has a price; by default, any.
        breaks: Such as "30 min 11:30-13:30", which starts within those times, or "12:00-12:30".
            Semicolons part several.
        returns: Whether a vehicle drives to its end, or else ends at its last stop.
    """

    longest_ride: Length | None = None
    longest_time: Length | None = None
    longest_drive: Length | None = None
    longest_distance: float | None = None
    most_stops: int | None = None
    most_late: Length | None = None
    breaks: str | None = None
    returns: bool = True


@dataclass(frozen=True)
class Prices:
    """What things cost, in any one currency. A column of the fleet or the orders comes first.

    Attributes:
        fixed: For each day on which a vehicle serves an order.
        distance: For a kilometre, or a mile where distances are in miles. By default, 1.
        hour: For an hour of a vehicle's working time.
        wait: For each minute that a customer waits.
        late: For each minute past a deadline. It makes deadlines soft.
    """

    fixed: float | None = None
    distance: float | None = None
    hour: float | None = None
    wait: float | None = None
    late: float | None = None


@dataclass(frozen=True, eq=False)
class Setup:
    """The arguments of `read_orders` that stand in for columns, as they were given."""

    vehicles: int | None
    depot: Any
    capacity: Any
    shift: Any
    service: Length | None
    goods: str
    reload: Length | None
    split: bool
    limits: Limits
    prices: Prices
    unit: str  # of a length of time that a cell gives as a plain number

    def __post_init__(self) -> None:
        _check_choice("--goods", str(self.goods), GOODS)
        for name, kind in (("limits", Limits), ("prices", Prices)):
            if not isinstance(given := getattr(self, name), kind):
                raise ValueError(f"{name} must be {kind.__name__}(...), not {given!r:.60}")


def _check_choice(option: str, value: str | None, choices: Collection[str]) -> None:
    if value is not None and value not in choices:
        raise ValueError(f"{option} must be one of {', '.join(map(repr, choices))}, not {value!r}")
