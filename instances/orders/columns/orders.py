"""The fields of a table of orders, which has single stops or also pairs."""

from collections import Counter
from collections.abc import Sequence

import polars as pl

from ...files.columns import Column, name_key
from ...files.frames import is_frame
from ...files.tables import Table, TableSource, frame_table
from ..options import Dialect
from ..rules.amounts import AMOUNT_FORM, GOODS_FORM, PRIORITY_FORM
from .fields import Fields, find_fields, is_filled, leave_out, mostly, open_table
from .names import ORDER_NAMES, ORDER_RULES, PAIR_NAMES, PICKUP_NAMES, PICKUP_PLACE, READY

_WINDOW_TITLES = ("from", "start")  # of a pickup's place only if nothing else locates the order
_GOODS_TITLED = "^(on.?board|(from|to).?depot)$"


def open_orders(orders: TableSource | Sequence[TableSource], dialect: Dialect) -> list[Table]:
    """Read the file or the files of a log."""
    if isinstance(orders, str) or not isinstance(orders, Sequence):
        return [open_table(orders, PAIR_NAMES, dialect)]
    if not orders:
        raise ValueError("a log needs at least one file of orders")
    tables = []
    for number, source in enumerate(orders, 1):
        if is_frame(source):
            tables.append(frame_table(source, f"frame {number}", dialect.decimal))
        else:
            tables.append(open_table(source, PAIR_NAMES, dialect))
    name, count = Counter(table.name for table in tables).most_common(1)[0]
    if count > 1:
        raise ValueError(f"{name} is given {count} times")
    return tables


def find_order_fields(table: Table, labels: Sequence[str], goods: str, dialect: Dialect) -> Fields:
    """Find the orders' fields but for their loads. `labels` are those of the known places."""

    def share_of_labels(column: Column) -> float:
        cells = column.labels().drop_nulls() if labels else ()
        return int(pl.Series(cells).is_in(labels).sum()) / len(cells) if len(cells) else 0.0

    def fits(field: str, column: Column) -> bool:
        if field == "goods":  # "Delivery" says where goods come from only if trips are modelled.
            return mostly(column, _GOODS_TITLED if goods == "on-board" else GOODS_FORM)
        return is_filled(column) or field not in ORDER_RULES

    def fits_a_pair(field: str, column: Column) -> bool:
        if field == "pickup_place" and name_key(column.title) in _WINDOW_TITLES:
            others = [c for c in table.columns if name_key(c.title) in ORDER_NAMES["place"].split()]
            located = any(map(share_of_labels, others))
            return share_of_labels(column) > 1 / 2 and not located
        if field in ("place", "pickup_place"):
            return share_of_labels(column) > 0
        return is_filled(column) if field.startswith("pickup_") else fits(field, column)

    places = [f"pickup_{field}" for field in PICKUP_PLACE]
    if "" not in map(dialect.columns.get, places):
        fields = find_fields(table, PAIR_NAMES, dialect, fits=fits_a_pair)
        if any(place in fields for place in places):
            return _without_misfits(fields, dialect)
    ready = {"pickup_opens": READY} if goods == "from-depot" else {}
    names = dict.fromkeys(PICKUP_NAMES, "") | ready | ORDER_NAMES
    return _without_misfits(find_fields(table, names, dialect, fits=fits), dialect)


def _without_misfits(fields: Fields, dialect: Dialect) -> Fields:
    """A title such as "priority" or "value" may stand over anything."""
    forms = dict.fromkeys(("value", "wait_cost", "late_cost", "most_late"), AMOUNT_FORM)
    for field, form in (forms | {"priority": PRIORITY_FORM}).items():
        if field in fields and field not in dialect.columns and not mostly(fields[field], form):
            leave_out(fields, field, dialect, f"most of its cells cannot be read as a {field}")
    return fields
