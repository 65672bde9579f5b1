"""Skills by name: what orders need and vehicles have."""

import re
import warnings
from collections.abc import Sequence

import polars as pl

from ...files.columns import Column
from ...routing.arguments import SKILLS
from ..columns.fields import Fields, leave_out
from ..options import Dialect

_BETWEEN = r"[,;|+&/\n]|\band\b"
_NO_SKILL = ("", "no", "any")


def name_skills(orders: Fields, fleet: Fields, dialect: Dialect) -> tuple[str, ...]:
    """Return the names of all skills, in the order of their numbers."""
    if "skills" not in fleet and "skills" not in dialect.columns:
        cause = "the fleet states no skills; name their column with --column fleet.skills=NAME"
        leave_out(orders, "skills", dialect, cause)
    if "skills" not in orders and len(_all_names(fleet.get("skills"))) > SKILLS:
        leave_out(fleet, "skills", dialect, f"it names more than {SKILLS} skills", "fleet.")
    had, needed = (_all_names(fields.get("skills")) for fields in (fleet, orders))
    if lacking := sorted(needed - had):
        warnings.warn(
            f"{orders['skills'].source}: no vehicle has the skill "
            f"{' or '.join(map(repr, lacking[:3]))}, so the orders that need it will be rejected",
            stacklevel=2,
        )
    if len(had | needed) > SKILLS:
        raise ValueError(
            f"the orders and the fleet name {len(had | needed):,} skills, past the limit of "
            f"{SKILLS}; --column skills= and --column fleet.skills= leave them out"
        )
    return tuple(sorted(had | needed))


def read_skills(column: Column | None, names: Sequence[str]) -> list[set[int]] | None:
    """Return the numbers of each row's skills."""
    if column is None:
        return None
    cells, numbers = _cells(column), {}
    for cell in cells.unique():
        if unknown := sorted(_names_in(cell) - set(names)):
            known = ", ".join(names) or "none"
            cause = f"names {unknown[0]!r}, which is not among the log's skills ({known})"
            column.question(cells == cell, cause)
        numbers[cell] = {names.index(name) for name in _names_in(cell)}
    return [numbers[cell] for cell in cells]


def skill_names(bits: int, names: Sequence[str]) -> list[str]:
    """Return the names of the skills in a row's field."""
    return [name for number, name in enumerate(names) if bits >> number & 1]


def _cells(column: Column) -> pl.Series:
    if isinstance(column.cells.dtype, pl.List):
        column = column.holding(column.cells.cast(pl.List(pl.String)).list.join(","))
    return column.values().str.normalize("NFKC").fill_null("")


def _all_names(column: Column | None) -> set[str]:
    return set().union(*map(_names_in, _cells(column).unique())) if column else set()


def _names_in(cell: str) -> set[str]:
    """Case and spacing do not matter, and a list may be written as a program prints it."""
    names = (re.sub(r"[\s_-]+", " ", n).strip(" []{}'\"") for n in re.split(_BETWEEN, cell))
    return {name for name in names if name not in _NO_SKILL}
