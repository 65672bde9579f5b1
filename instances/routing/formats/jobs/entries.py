"""The objects of a VROOM problem, whose every key is either read or refused."""

import json
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ...row_checks import MAX_VALUE

Window = tuple[float, float]
ANY_TIME = (0, float("inf"))

# Rules of VROOM's that are not modelled. Clients write them out as 0 or empty, which is harmless.
_NOT_MODELLED = ("setup", "setup_per_type", "service_per_type", "per_task_hour", "steps")


@dataclass(frozen=True)
class Entry:
    """A JSON object, and where it is in its file. A member that is null counts as absent."""

    where: str  # such as "vehicles[2].costs"
    members: dict[str, Any]

    def __contains__(self, key: str) -> bool:
        return key in self.members

    def fault(self, key: str, rule: str) -> ValueError:
        """Return the error to raise for a member."""
        return ValueError(f"{self._path(key)} {rule}")

    def child(self, key: str, known: Collection[str] | None) -> "Entry":
        """Return a member that is an object, or else an empty one."""
        return _entry(self._path(key), self.members.get(key, {}), known)

    def children(self, key: str, known: Collection[str]) -> list["Entry"]:
        """Return a member that is a list of objects."""
        return [_entry(f"{self._path(key)}[{n}]", v, known) for n, v in enumerate(self._list(key))]

    def text(self, key: str, default: str = "") -> str:
        if not isinstance(value := self.members.get(key, default), str):
            raise self._wrong(key, "a string")
        return value

    def number(self, key: str, default: float = 0, high: float = MAX_VALUE) -> float:
        if key in self and not _is_within(self.members[key], 0, high):
            raise self._wrong(key, f"a number from 0 to {high:g}")
        return self.members.get(key, default)

    def limit(self, key: str) -> float:
        """Return a member that limits something, which is infinite if absent or huge."""
        value = self.number(key, float("inf"), float("inf"))
        return value if value <= MAX_VALUE else float("inf")

    def whole(self, key: str, default: int | None = None, high: int = 2**64 - 1) -> int:
        """Return a member that is a whole number. Without a default, it must be there."""
        if (value := self.members.get(key, default)) is None:
            raise self.fault(key, "is missing")
        if not _is_within(value, 0, high) or value % 1:
            raise self._wrong(key, f"a whole number from 0 to {high:,}")
        return int(value)

    def numbers(self, key: str) -> list[float]:
        if not all(_is_within(value, 0, MAX_VALUE) for value in self._list(key)):
            raise self._wrong(key, f"a list of numbers from 0 to {MAX_VALUE:g}")
        return self._list(key)

    def point(self, key: str) -> tuple[float, float] | None:
        if key not in self:
            return None
        if not _is_pair(point := self.members[key], -MAX_VALUE):
            raise self._wrong(key, "[longitude, latitude]")
        return tuple(point)

    def windows(self, key: str, most: int) -> list[Window]:
        """Return a `time_window` or the `time_windows` in order, by default one without limits."""
        if key not in self:
            return [ANY_TIME]
        several = key.endswith("s")
        given = self._list(key) if several else [self.members[key]]
        if not given or not all(_is_pair(pair, 0) and pair[0] <= pair[1] for pair in given):
            shape = "a list of one or more [start, end]" if several else "[start, end]"
            raise self._wrong(key, f"{shape} in seconds, with 0 <= start <= end")
        if len(given) > most:
            raise self.fault(key, f"has {len(given)} windows, past the limit of {most}")
        return sorted(map(tuple, given))

    def _path(self, key: str) -> str:
        return f"{self.where}.{key:.40}".lstrip(".")

    def _list(self, key: str) -> list[Any]:
        if not isinstance(value := self.members.get(key, []), list):
            raise self._wrong(key, "a list")
        return value

    def _wrong(self, key: str, rule: str) -> ValueError:
        return self.fault(key, f"must be {rule}, not {json.dumps(self.members[key]):.60}")


def parse_entry(text: str, known: Collection[str]) -> Entry:
    """Return the object that a file holds."""
    try:
        return _entry("", json.loads(text, object_pairs_hook=_members), known)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise ValueError(f"{where}: this is not JSON, or is cut short ({error.msg})") from None
    except RecursionError:
        raise ValueError("the JSON is nested too deeply") from None


def check_distinct(entries: list[Entry]) -> None:
    """Raise a ValueError unless each entry has an id of its own."""
    seen: dict[int, Entry] = {}
    for entry in entries:
        if (other := seen.setdefault(entry.whole("id"), entry)) is not entry:
            raise entry.fault("id", f"is {entry.whole('id')}, as is that of {other.where}")


def _members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise ValueError(f"an object has the key {key!r:.40} {count} times")
    return {key: value for key, value in pairs if value is not None}


def _entry(where: str, value: object, known: Collection[str] | None) -> Entry:
    if not isinstance(value, dict):
        raise ValueError(f"{where or 'a problem'} must be an object, not {json.dumps(value):.40}")
    entry = Entry(where, value)
    for key, member in value.items():
        if known is not None and key not in known and (member or key not in _NOT_MODELLED):
            raise entry.fault(key, f"is not supported, only {', '.join(known)}")
    return entry


def _is_within(value: Any, low: float, high: float) -> bool:
    return type(value) in (int, float) and low <= value <= high


def _is_pair(value: object, low: float) -> bool:
    return (
        isinstance(value, list)
        and len(value) == 2
        and _is_within(value[0], low, MAX_VALUE)
        and _is_within(value[1], low, 2**64)
    )
