"""Sorting the lines of a VRPLIB, Solomon or Li and Lim file into keywords and sections.

vrplib expects a tidy file and forgets line numbers, so tidying and blame happen here.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

_HEADING = re.compile(r"(\w+_SECTION)\b\s*:?\s*(.*)", re.IGNORECASE)
_KEYWORD = re.compile(r"([A-Za-z][\w ]*?)\s*:\s*(.*)|([A-Z][A-Z_]+)\s+(.+)")
_STARTS_WITH_NUMBER = re.compile(r"[-+.\d]|(inf|infinity|null|none|nan)\b", re.IGNORECASE)
_SOLOMON_HEADER = re.compile(
    r"CUST.*?NO.*?XCOORD.*?YCOORD.*?DEMAND.*?READY.*?DUE.*?SERVICE", re.IGNORECASE
)
_SOLOMON_COLUMNS = {
    "NODE_COORD_SECTION": slice(1, 3),
    "DEMAND_SECTION": slice(3, 4),
    "TIME_WINDOW_SECTION": slice(4, 6),
    "SERVICE_TIME_SECTION": slice(6, 7),
}
_LI_LIM_COLUMNS = {"NODE_COORD_SECTION": slice(1, 3), "PICKUP_AND_DELIVERY_SECTION": slice(3, 9)}


class Line(NamedTuple):
    number: int  # from 1
    text: str  # with single spaces


@dataclass(frozen=True)
class Scan:
    """A file in VRPLIB's terms. Names are in capitals."""

    path: str
    keywords: dict[str, Line] = field(default_factory=dict)  # each line holds the value only
    sections: dict[str, list[Line]] = field(default_factory=dict)

    def fault(self, cause: str, line: Line | None = None) -> ValueError:
        """Return the error to raise for this file, or for one of its lines."""
        return ValueError(f"{self.path}{f', line {line.number}' if line else ''}: {cause}")

    def word(self, keyword: str, default: str = "") -> str:
        """Return a keyword's value in capitals."""
        return self.keywords[keyword].text.upper() if keyword in self.keywords else default


def content_lines(text: str) -> list[Line]:
    """Return the lines that are neither empty nor comments."""
    tidy = (Line(number, " ".join(raw.split())) for number, raw in enumerate(text.split("\n"), 1))
    return [line for line in tidy if line.text and not line.text.startswith("#")]


def scan_file(text: str, path: str) -> Scan:
    """Recognise the format by its content, and sort its lines."""
    scan, lines = Scan(path), content_lines(text)
    if not lines:
        raise scan.fault("the file is empty")
    header = next((i for i, line in enumerate(lines[:20]) if _SOLOMON_HEADER.match(line.text)), -1)
    if header >= 0:
        _scan_solomon(scan, lines[:header], lines[header + 1 :], text[-1].isspace())
    elif re.fullmatch(r"[\d.]+ [\d.]+ [\d.]+", lines[0].text):
        _scan_li_lim(scan, lines[0], lines[1:])
    else:
        _scan_vrplib(scan, lines)
    return scan


def _scan_vrplib(scan: Scan, lines: list[Line]) -> None:
    rows: list[Line] | None = None
    for index, line in enumerate(lines):
        if line.text.upper() == "EOF":
            if extra := [rest for rest in lines[index:] if rest.text.upper() != "EOF"]:
                raise scan.fault("there is more text after EOF", extra[0])
            return
        if rows is not None and _STARTS_WITH_NUMBER.match(line.text):
            rows.append(line)
        elif heading := _HEADING.fullmatch(line.text):
            if heading[1].upper() in scan.sections:
                raise scan.fault(f"{heading[1]} appears twice", line)
            rows = [Line(line.number, heading[2])] if heading[2] else []
            scan.sections[heading[1].upper()] = rows
        elif keyword := _KEYWORD.fullmatch(line.text):
            name = (keyword[1] or keyword[3]).upper().replace(" ", "_")
            if name in scan.keywords and name != "COMMENT":
                raise scan.fault(f"{name} appears twice", line)
            scan.keywords[name] = Line(line.number, (keyword[2] or keyword[4] or "").strip('"'))
            rows = None
        elif line is not lines[-1] or not scan.keywords:
            formats = "a VRPLIB, Solomon or Li and Lim file, nor the start of JSON"
            raise scan.fault(f"{line.text[:40]!r} is not part of {formats}", line)
    # EOF is optional, but only the list of depots shows by itself that it is complete.
    if rows is not scan.sections.get("DEPOT_SECTION", []) or lines[-1].text.split()[-1] != "-1":
        raise scan.fault("the file ends without EOF, so it looks truncated", lines[-1])


def _scan_solomon(scan: Scan, head: list[Line], rows: list[Line], last_line_ends: bool) -> None:
    titles = [i for i, line in enumerate(head) if line.text.upper() == "NUMBER CAPACITY"]
    fleet = head[titles[0] + 1] if titles and titles[0] + 1 < len(head) else None
    if fleet is None or len(fleet.text.split()) != 2:
        raise scan.fault("a Solomon file needs two numbers under NUMBER and CAPACITY", fleet)
    rows = _scan_table(scan, "Solomon", fleet, rows, _SOLOMON_COLUMNS)
    *services, last = (row.text.split()[6] for row in rows)
    usual = set(services[1:])
    if not last_line_ends and len(usual) == 1 and last not in usual and min(usual).startswith(last):
        raise scan.fault("the last value looks truncated; if it is not, end its line", rows[-1])
    scan.keywords.update(NAME=head[0], TYPE=Line(1, "VRPTW"))


def _scan_li_lim(scan: Scan, fleet: Line, rows: list[Line]) -> None:
    # Some of the published files write 0 for the same speed as the others.
    if not re.fullmatch(r"[01](\.0*)?", speed := fleet.text.split()[2]):
        raise scan.fault(f"a speed of {speed:.40} is not supported, only 1", fleet)
    _scan_table(scan, "Li and Lim", fleet, rows, _LI_LIM_COLUMNS)


def _scan_table(
    scan: Scan, family: str, fleet: Line, rows: list[Line], sections: dict[str, slice]
) -> list[Line]:
    """Sort a line of vehicles and capacity, and a row for each node. Return those rows."""
    if rows and rows[-1].text.upper() in ("EOF", "-1"):
        rows = rows[:-1]
    if not rows:
        raise scan.fault("the file has no depot row, so it looks truncated")
    cells, width = [row.text.split() for row in rows], max(s.stop for s in sections.values())
    for row, values in zip(rows, cells, strict=True):
        if (found := len(values)) != width:
            hint = ", so the file looks truncated" if row is rows[-1] and found < width else ""
            raise scan.fault(f"a {family} row has {width} values, but this has {found}{hint}", row)
    vehicles, capacity, *_ = fleet.text.split()
    scan.keywords.update(
        DIMENSION=Line(rows[-1].number, str(len(rows))),
        VEHICLES=Line(fleet.number, vehicles),
        CAPACITY=Line(fleet.number, capacity),
    )
    for name, columns in sections.items():
        scan.sections[name] = [
            Line(row.number, " ".join([values[0], *values[columns]]))
            for row, values in zip(rows, cells, strict=True)
        ]
    return rows
