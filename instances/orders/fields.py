"""Which column holds which field, and in what unit."""

import math
import re
from collections.abc import Mapping
from datetime import time
from typing import Any

import numpy as np
import polars as pl

from ..files.columns import Column, name_key
from ..files.tables import Table, TableSource, read_table
from .options import Dialect

Fields = dict[str, Column]

# The usual names of each field, most telling first, as `name_key` reduces them.
ORDER_NAMES = {
    "id": "id orderid ordernumber orderno ordernr order requestid jobid deliveryid shipmentid "
    "taskid reference ref request job",
    "placed": "placed placedat timeplaced placedtime orderplaced orderedat ordered ordertime "
    "orderdatetime ordertimestamp createdat created createdtime creationtime receivedat received "
    "requestedat requesttime bookedat reveal revealtime releasetime release timestamp datetime "
    "time arrivaltime arrival",
    "date": "date orderdate dateplaced placedon createddate createdon",
    "day": "day workday workingday deliverydate deliveryday servicedate shiftdate",
    "latitude": "latitude lat deliverylatitude deliverylat dropofflatitude dropofflat",
    "longitude": "longitude lon lng long deliverylongitude deliverylon deliverylng "
    "dropofflongitude dropofflon dropofflng",
    "x": "x xcoord xcoordinate easting",
    "y": "y ycoord ycoordinate northing",
    "place": "place placeid location locationid locationindex matrixindex label node site stop "
    "address customer customerid",
    "opens": "opens open windowstart windowopen windowopens windowfrom timewindowstart twstart "
    "twopen twearly earliest earliesttime earlieststart readytime ready notbefore slotstart "
    "deliverafter deliverfrom starttime start from",
    "closes": "closes close windowend windowclose windowcloses windowto timewindowend twend "
    "twclose twlate latest latesttime lateststart deadline duetime dueat due duedate notafter "
    "slotend deliverby deliverbefore endtime end until to",
    "window": "window timewindow deliverywindow slot timeslot",
    "service": "service servicetime serviceduration stoptime dwelltime dwell duration",
    "demand": "demand quantity qty load weight volume size parcels packages units",
}
FLEET_NAMES = {
    "id": "id vehicleid vehicle van vanid truck plate name driver",
    "count": "count",
    "latitude": "latitude lat startlatitude startlat depotlatitude depotlat",
    "longitude": "longitude lon lng long startlongitude startlon startlng depotlongitude "
    "depotlon depotlng",
    "x": "x startx depotx",
    "y": "y starty depoty",
    "place": "place startplace startlocation location depot base",
    "end_latitude": "endlatitude endlat",
    "end_longitude": "endlongitude endlon endlng",
    "end_x": "endx",
    "end_y": "endy",
    "end_place": "endplace endlocation enddepot",
    "shift": "shift hours workinghours",
    "ready": "ready shiftstart shiftfrom starttime availablefrom twstart opens start from",
    "closes": "closes shiftend shiftto endtime availableuntil twend end until to",
    "capacity": "capacity cap maxload payload",
}
_UNIT_NAMES = {
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "m": "m meter meters metre metres",
    "km": "km",
    "mi": "mi mile miles",
    "utc": "utc",
    "other": "kg lb lbs deg local",
}
_UNITS = {name: unit for unit, names in _UNIT_NAMES.items() for name in names.split()}
_LAST_WORD = re.compile(r"(.+?)(?:[\s_(\[-]+(?:in[\s_])?|(?<=[a-z])(?=[A-Z]))([A-Za-z]+)[)\]]?")
_RANGE = r"\s+(?:-|to)\s+|\s*[–—]\s*"


def split_unit(title: str) -> tuple[str, str | None]:
    """Return a title's key, and the unit that it ends with, if any.

    >>> split_unit("ServiceTime (sec)")
    ('servicetime', 's')
    """
    words = _LAST_WORD.fullmatch(title.strip())
    if words and words[2].lower() in _UNITS:
        return name_key(words[1]), _UNITS[words[2].lower()]
    return name_key(title), None


def read_fields(
    source: TableSource, names: Mapping[str, str], dialect: Dialect, prefix: str = ""
) -> tuple[Table, Fields]:
    """Read a table and find its fields. In `dialect.columns` their names start with `prefix`."""
    known = [*ORDER_NAMES, *(f"fleet.{field}" for field in FLEET_NAMES)]
    for field in dialect.columns:
        if field not in known:
            raise ValueError(f"--column {field}=...: the fields are {', '.join(known)}")
    chosen = {
        field: dialect.columns[prefix + field]
        for field in names
        if prefix + field in dialect.columns
    }
    table = read_table(
        source,
        [*" ".join(names.values()).split(), *filter(None, chosen.values())],
        encoding=dialect.encoding,
        sheet=None if prefix else dialect.sheet,
        decimal=dialect.decimal,
    )
    fields = {field: table.require(title) for field, title in chosen.items() if title}
    free = [(split_unit(c.title)[0], c) for c in table.columns if c not in fields.values()]
    for field in (field for field in names if field not in chosen):
        found = [pair for name in names[field].split() for pair in free if pair[0] == name]
        # Weight and volume are rivals. The names of any other field are synonyms.
        if found and (field != "demand" or found[0][0] == "demand"):
            found = [pair for pair in found if pair[0] == found[0][0]]
        if len(found) > 1:
            raise ValueError(
                f"{table.name}: the columns {[column.title for _, column in found]} could each be "
                f"the {field}; name one with --column {prefix}{field}=NAME"
            )
        if found:
            fields[field] = found[0][1]
    return table, fields


def missing_field(table: Table, field: str, meaning: str) -> ValueError:
    """Return the error for a field that no column holds."""
    return ValueError(
        f"{table.name}: no column gives {meaning}; name one with --column {field}=NAME "
        f"(the columns are {table.titles})"
    )


def describe_fields(table: Table, fields: Fields) -> str:
    """Say which columns were used for what, and which were not used."""
    used = ", ".join(
        field if column.title == field else f"{field} from {column.title!r}"
        for field, column in fields.items()
    )
    titles = {column.title for column in fields.values()}
    unused = [repr(column.title) for column in table.columns if column.title not in titles]
    return used + (f"; not used: {', '.join(unused)}" if unused else "")


def single(name: str, value: Any) -> Column:
    """Wrap an option or an argument as a column, so that it is read as a cell would be."""
    if isinstance(value, np.generic) and not isinstance(value, np.datetime64):
        value = value.item()
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]").item()
    if isinstance(value, float) and math.isnan(value):
        raise ValueError(f"{name} must not be NaN")
    if isinstance(value, time) and value.tzinfo:
        raise ValueError(f"{name}: {value} has a time zone, so it needs a date")
    try:
        plain = (value.strip() or None) if isinstance(value, str) else value
        cells = pl.Series([plain], dtype=pl.Float64 if plain is None else None)
    except (TypeError, ValueError, OverflowError, pl.exceptions.PolarsError):
        raise ValueError(f"{name}: {value!r:.60} cannot be read") from None
    return Column(name, "", cells)


def split_range(column: Column, example: str) -> tuple[Column, Column]:
    """Split cells such as 08:00-17:00 into their two ends."""
    texts = column.values()
    spaced = texts.str.contains(_RANGE).fill_null(False)
    marked = texts.str.replace(_RANGE, "\n").zip_with(spaced, texts.str.replace_all("-", "\n"))
    column.refuse(~marked.str.contains(r"^.+\n.+$"), f"is not a range such as {example}")
    first, last = marked.str.split_exact("\n", 1).struct.unnest()
    return column.holding(first), column.holding(last)


def read_ids(column: Column) -> list[int] | list[str]:
    """Return ids as written: as integers only where that loses nothing, so 007 stays text."""
    texts = column.texts() if column.typed else column.labels()
    column.refuse(texts.is_null(), "must hold an id")
    stays_text = column.typed and not column.cells.dtype.is_numeric()
    if not stays_text and texts.str.contains(r"^(0|-?[1-9][0-9]{0,14})$").all():
        return texts.cast(pl.Int64).to_list()
    return texts.to_list()


def refuse_repeats(column: Column, keys: pl.Series, hint: str = "") -> None:
    """Refuse the first cell whose key an earlier row has."""
    repeats = (~keys.is_first_distinct()).arg_true()
    if len(repeats) and column.rows is not None:
        first = keys.slice(0, repeats[0]).eq_missing(keys.slice(repeats[0], 1)).arg_true()[0]
        raise column.fault(repeats[0], f"is a duplicate of row {column.rows[first]}{hint}")
