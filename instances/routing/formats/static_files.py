"""Reading a static problem in whichever format its content shows."""

import math
import re
from pathlib import Path

from ...files.text import decode, read_bytes
from ..problem import Problem
from .jobs.reading import VroomFile, parse_jobs
from .static.distances import ROUNDINGS
from .static.scan import scan_file
from .static.vrplib_problem import vrplib_problem


def read_problem(
    path: str | Path, rounding: str | None = None, *, speed: float | None = None
) -> Problem:
    """Read a VRPLIB, Solomon, Li and Lim or VROOM file, whichever its content shows it to be.

    In the first three, a request's id and its `place` are its node's index from 0, as in VRPLIB
    solutions; a pair's are those of its delivery. Whatever the file asks for that is not modelled
    raises a ValueError that names it.

    Args:
        path: The file.
        rounding: How distances are rounded: to the "nearest" whole number, down to one decimal
            ("dimacs"), to three decimals ("exact"), or "none". By default, as is the convention of
            the file's family.
        speed: In km/h, for a VROOM file without matrices; by default 30.
    """
    found = read_static(path, rounding, speed)
    return found.problem if isinstance(found, VroomFile) else found


def read_static(
    path: str | Path, rounding: str | None, speed: float | None, most_rows: float = math.inf
) -> Problem | VroomFile:
    """As `read_problem`, but keep what the answer to a VROOM file needs.

    A file with more nodes than `most_rows` may get a rounded plane, which no format can store.
    """
    if rounding is not None and rounding not in ROUNDINGS:
        raise ValueError(f"rounding must be one of {', '.join(ROUNDINGS)}, not {rounding!r}")
    content = read_bytes(path)
    text = decode(content, str(path), lenient=True)
    if re.match(r"\s*[{\[]", text):
        if rounding not in (None, "none"):
            raise ValueError(f"{path}: a VROOM file takes no rounding")
        return parse_jobs(content, path, speed)
    if speed is not None:
        raise ValueError(f"{path}: only a VROOM file without matrices takes a speed")
    return vrplib_problem(scan_file(text, str(path)), rounding, most_rows)
