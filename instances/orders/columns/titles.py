"""What a column's title says: its words, and the unit that it names."""

import re
import unicodedata
from typing import NamedTuple

from ...files.columns import name_key


class LoadUnit(NamedTuple):
    """A unit of weight, volume or number. Only those of the same kind convert."""

    name: str
    kind: str
    size: float  # in kilograms, litres or items


_SPELLINGS = {
    LoadUnit("g", "weight", 0.001): "g gram grams",
    LoadUnit("kg", "weight", 1.0): "kg kgs kilo kilos kilogram kilograms",
    LoadUnit("t", "weight", 1000.0): "t tonne tonnes",
    LoadUnit("tons", "weight", 1000.0): "ton tons",
    LoadUnit("oz", "weight", 0.028349523125): "oz",
    LoadUnit("lb", "weight", 0.45359237): "lb lbs pounds",
    LoadUnit("l", "volume", 1.0): "l litre litres liter liters dm3",
    LoadUnit("cm3", "volume", 0.001): "cm3 ml",
    LoadUnit("m3", "volume", 1000.0): "m3 cbm",
    LoadUnit("ft3", "volume", 28.316846592): "ft3 cuft cft",
    LoadUnit("pallets", "pallets", 1.0): "pallet pallets",
    LoadUnit("parcels", "parcels", 1.0): "parcel parcels packages",
}
LOAD_UNITS = {name: unit for unit, names in _SPELLINGS.items() for name in names.split()}
_UNIT_NAMES = {
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "m": "m meter meters metre metres",
    "km": "km",
    "mi": "mi mile miles",
    "utc": "utc",
    "other": " ".join(["deg", "local", *LOAD_UNITS]),
}
_UNITS = {name: unit for unit, names in _UNIT_NAMES.items() for name in names.split()}
_LAST_WORD = re.compile(r"(.+?)(?:[\s_(\[-]+(?:in[\s_])?|(?<=[a-z])(?=[A-Z]))([A-Za-z]+3?)[)\]]?")


def split_unit(title: str) -> tuple[str, str | None]:
    """Return a title's key, and the unit that it ends with, if any.

    >>> split_unit("ServiceTime (sec)")
    ('servicetime', 's')
    """
    words = _LAST_WORD.fullmatch(title.strip().replace("³", "3"))
    if words and words[2].lower() in _UNITS:
        return name_key(words[1]), _UNITS[words[2].lower()]
    return name_key(title), None


def title_words(title: str) -> list[str]:
    """Return a title's words in lower case.

    >>> title_words("MaxVolume (m³)")
    ['max', 'volume', 'm3']
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", title))
    return re.findall(r"[^\W_]+", spaced.lower())
