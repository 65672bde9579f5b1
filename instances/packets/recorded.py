"""Reading a recorded trace: a table with a row for each packet."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from ...kernels.jit import Array
from ..checks import positive_number, real_number
from ..files.columns import Column
from ..files.tables import Table, TableSource, read_table
from .arrays import MAX_CLASSES, MAX_COUNT, MAX_WEIGHT, check_trace_size, numbers
from .generate import DEADLINE
from .problem import PacketProblem

_TIME = ("time", "step", "arrival", "arrival time", "timestamp", "slot", "t")
_CLASS = ("class", "packet class", "class id")
_COUNT = ("count", "packets")
_WEIGHT = ("weight",)

Weights = Mapping[str, float] | Sequence[float] | None


class Replay(NamedTuple):
    """A recording, split into a past to sample from and the rest to schedule."""

    problem: PacketProblem  # holds the earlier part
    trace: Array  # (T, C) the later part
    classes: tuple[str, ...]  # as the file names them


def read_trace(
    source: TableSource,
    weights: Weights = None,
    *,
    deadline: int = DEADLINE,
    history: float = 0.5,
    step: float | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Replay:
    """Read columns `time` and `class`, and optionally `count` and `weight`, in any row order.

    Args:
        source: A CSV, Excel or Parquet file, or a Polars frame.
        weights: By class name, or a list for numbered classes. Replaces a `weight` column.
        deadline: In steps.
        history: The share of the steps, from the first, that futures are sampled from.
        step: The time that sending a packet takes. Without it, times must be whole steps.
        encoding: Of a text file without a byte-order mark.
        sheet: Of a workbook.
        decimal: "." or ",", where the table leaves it open.
    """
    share = real_number("history", history, 0, 1)
    titles = _TIME + _CLASS + _COUNT + _WEIGHT
    table = read_table(source, titles, encoding=encoding, sheet=sheet, decimal=decimal)
    time_column, class_column = table.require(*_TIME), table.require(*_CLASS)
    if not len(table):
        raise ValueError(f"{table.name}: the trace is empty")
    labels = _labels(class_column)
    weight_of = _weights(table, labels, weights)
    class_column.refuse(~labels.is_in(list(weight_of)), "is a class that has no weight")
    classes = labels.replace_strict(list(weight_of), range(len(weight_of))).to_numpy()
    counts = _tally(table, _steps(time_column, step), classes, len(weight_of))
    split = round(share * len(counts))
    if not 0 < split < len(counts):
        raise ValueError(
            f"{table.name}: a history of {share:g} of its {len(counts):,} steps leaves "
            f"nothing to {'replay' if split else 'sample from'}"
        )
    problem = PacketProblem(list(weight_of.values()), deadline, history=counts[:split])
    return Replay(problem, counts[split:], tuple(weight_of))


def _spelling(names: pl.Series) -> pl.Series:
    """Give one spelling to each accent and each whole number."""
    return names.str.normalize("NFKC").str.replace(r"^'?\+?0*(\d+?)([.,]0{1,2})?$", "$1")


def _labels(column: Column) -> pl.Series:
    """Return each row's class."""
    labels = _spelling(column.texts())
    column.refuse(labels.is_null(), "must name a class")
    if labels.n_unique() > MAX_CLASSES:
        raise ValueError(
            f"{column.source}: there are {labels.n_unique():,} classes, "
            f"and the limit is {MAX_CLASSES}"
        )
    loose = labels.str.to_lowercase().str.strip_suffix(".")
    lookalike = labels.is_first_distinct() & ~loose.is_first_distinct()
    column.refuse(lookalike, "is an earlier class but for case or a full stop; use one spelling")
    return labels


def _weights(table: Table, labels: pl.Series, given: Weights) -> dict[str, float]:
    if isinstance(given, Mapping):
        keys = _spelling(pl.Series(list(map(str, given)), dtype=pl.String))
        if keys.is_duplicated().any():
            raise ValueError(f"the weights name one class twice: {list(given)}")
        return {
            name: real_number(f"the weight of class {name!r}", weight, 0, MAX_WEIGHT)
            for name, weight in zip(keys, given.values(), strict=True)
        }
    seen: list[str] = labels.unique().to_list()
    numbered = all(name.isdecimal() for name in seen)
    names = sorted(seen, key=int) if numbered else sorted(seen)
    if given is None:
        return _weights_in_table(table, labels, names)
    values = numbers("weights", given, 1, MAX_WEIGHT).tolist()
    if numbered and len(names) < len(values) and names[0] == "0":
        names = [str(index) for index in range(len(values))]  # Some classes sent nothing.
    if not numbered or len(names) != len(values):
        raise ValueError(
            f"{table.name}: a list of {len(values)} weights does not say which belongs to each of "
            f"the classes {names}; name them, as in --weights {names[0]}=10,..."
        )
    return dict(zip(names, values, strict=True))


def _weights_in_table(table: Table, labels: pl.Series, names: list[str]) -> dict[str, float]:
    column = table.find(*_WEIGHT)
    if column is None:
        raise ValueError(
            f"{table.name}: the classes need weights; add a column 'weight', "
            f"or give them as in --weights {names[0]}=10,..."
        )
    values, weight_of = column.numbers(), {}
    column.refuse((values < 0) | (values > MAX_WEIGHT), f"must be from 0 to {MAX_WEIGHT:g}")
    for name in names:
        rows = (labels == name).to_numpy()
        weight = weight_of[name] = float(values[rows.argmax()])
        column.refuse(rows & (values != weight), f"differs from class {name}'s weight, {weight:g}")
    return weight_of


def _steps(column: Column, step: float | None) -> Array:
    """Return each row's step, as a float, counting from the first."""
    times = column.numbers()
    column.refuse(np.abs(times) > 2**53, "is too large a time to be exact")
    if step is None:
        column.refuse(times % 1 != 0, "is not a whole step; give a step's length with --step")
        return times - times.min()
    length = positive_number("step", step)
    rounding = 4 * np.spacing(np.abs(times).max())  # So that 0.3 starts the fourth step of 0.1.
    with np.errstate(over="ignore"):
        return np.floor((times - times.min() + min(rounding, length / 2)) / length)


def _tally(table: Table, steps: Array, classes: Array, class_count: int) -> Array:
    """Return the packets (T, C) of each step and class."""
    length = int(min(steps.max(), 1e18)) + 1
    try:
        check_trace_size(length, class_count)
    except ValueError as error:
        raise ValueError(f"{table.name}: {error}; give a longer --step") from None
    packets = None
    if column := table.find(*_COUNT):
        packets = column.numbers()
        column.refuse((packets < 0) | (packets > MAX_COUNT), f"must be from 0 to {MAX_COUNT:,}")
        column.refuse(packets % 1 != 0, "must be a whole number")
    cells, cell_of_row = np.unique(steps.astype(int) * class_count + classes, return_inverse=True)
    totals = np.bincount(cell_of_row, packets)
    crowded = (totals > MAX_COUNT)[cell_of_row]
    table.require(*_TIME).refuse(crowded, f"is a step with over {MAX_COUNT:,} packets of one class")
    counts = np.zeros((length, class_count), np.int16)
    counts.flat[cells] = totals
    return counts
