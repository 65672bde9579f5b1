"""What a user's files cannot say for themselves."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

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


def _check_choice(option: str, value: str | None, choices: Collection[str]) -> None:
    if value is not None and value not in choices:
        raise ValueError(f"{option} must be one of {', '.join(map(repr, choices))}, not {value!r}")
