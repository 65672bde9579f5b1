"""Windows and shifts that are written in one cell."""

import re

from ...files.columns import Column

_BETWEEN = r"\s+(?:-|to|until|till|and|bis|à)\s+|\s*[–—~]\s*"
# Other ways to write a range, and how each gets a line break between its ends.
_RESPELLINGS = (
    (r"^(?:any ?time|all day|asap)$", "\n"),
    (r"^(?:before|by|until|till|bis)\s+", "\n"),
    (r"^(?:from|between|von)\s+(.*\S\s*[-–—]\s*\S.*|.*\s(?:to|until|till|and|bis)\s.*)$", "$1"),
    (r"^(?:after|from|ab)\s+(.*)$", "$1\n"),
    (_BETWEEN, "\n"),
    (r"^([^\n]*:\d\d(?:\s*[ap]m)?)-([^\n]*)$", "$1\n$2"),
    (r"^([^\n-]+?)\s*-\s*([^\n-]+)$", "$1\n$2"),
)
_AMONG = r"[;,|&/\n]|\s\+\s|\s(?:and|or|und)\s"
_RANGE = r"\w\s*(?:[-–—~]|\s(?:to|until|till|bis)\s)\s*\w|^(?:before|after|by|until)\s"
_DATE = r"\d+-\w+-\d+"
_EARLIEST_HOUR = 6  # a bare 2-4 is likelier to be in the afternoon, and is not guessed at
_HOUR = re.compile(r"(\d{1,2})(?:[:.h]?(\d\d)(?::00)?)?\s*(?:([ap])\.?(?:\s?m\.?)?|(h|uhr))?")


def split_range(column: Column, example: str, clocks: bool = False) -> tuple[Column, Column]:
    """Split cells such as 08:00-17:00, 2-4 PM or "before 12:00" into their two ends.

    With `clocks`, the ends are known to be times of day, so 9.00-11.30 is not two numbers.
    """
    texts = column.values()
    spellings = marked = texts.drop_nulls().unique()
    for spelling, usual in _RESPELLINGS:
        marked = marked.str.replace(spelling, usual)
    unclear = spellings.filter(~marked.str.contains(r"^.*\n.*$"))
    column.refuse(texts.is_in(unclear.implode()), f"is not a range such as {example}")
    shared = marked.filter(marked.str.contains(r"^.{1,12}\n.{1,12}$"))
    marked = marked.replace({each: _as_clocks(each, clocks) for each in shared})
    ends = texts.replace(spellings, marked).str.split_exact("\n", 1).struct.unnest()
    first, last = (column.holding(end.replace("", None)) for end in ends)
    return first, last


def split_list(column: Column, most: int, noun: str) -> list[Column]:
    """Split cells that list several ranges, such as "9:00-11:00, 14:00-16:00", into columns."""
    texts = column.values()
    lists = {}
    for text in texts.filter(texts.str.contains(_AMONG)).unique():
        parts = [part.strip(" []()") for part in re.split(_AMONG, text) if part.strip()]
        if parts and all(
            re.search(_RANGE, part) and not re.fullmatch(_DATE, part) for part in parts
        ):
            lists[text] = parts
    if not lists:
        return [column]
    too_long = [text for text, parts in lists.items() if len(parts) > most]
    column.refuse(texts.is_in(too_long), f"has more than {most} {noun}")
    columns = [texts.replace({text: parts[0] for text, parts in lists.items()})]
    for index in range(1, max(map(len, lists.values()))):
        further = {text: parts[index] for text, parts in lists.items() if len(parts) > index}
        columns.append(texts.replace_strict(further, default=None))
    return [column.holding(cells) for cells in columns]


def _as_clocks(text: str, clocks: bool) -> str:
    """Let the PM or "h" of one end hold for both, unless that puts them out of order."""
    first, last = (_HOUR.fullmatch(end) for end in text.replace("noon", "12pm").split("\n"))
    if not (first and last):
        return text
    on_24_hours = clocks and _EARLIEST_HOUR <= int(first[1]) <= int(last[1]) <= 24
    if not (on_24_hours or any(end[3] or end[4] for end in (first, last))):
        return text
    if any((end[3] and int(end[1]) > 12) or int(end[2] or 0) > 59 for end in (first, last)):
        return text
    start, end = _minutes(first), _minutes(last)
    half_day = 12 * 60
    if last[3] and not first[3] and 1 <= int(first[1]) <= 12:
        start = (end - ((end - start) % half_day or half_day)) % (2 * half_day)
    elif first[3] and not last[3] and 1 <= int(last[1]) <= 12:
        end = (start + ((end - start) % half_day or half_day)) % (2 * half_day)
    return "\n".join(f"{minutes // 60}:{minutes % 60:02d}" for minutes in (start, end))


def _minutes(end: re.Match[str]) -> int:
    hours = int(end[1]) % 12 + 12 * (end[3] == "p") if end[3] else int(end[1])
    return 60 * hours + int(end[2] or 0)
