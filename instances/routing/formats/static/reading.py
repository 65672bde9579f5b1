"""Reading a static problem in whichever format its content shows."""

from pathlib import Path

from ....files.text import read_text
from ...problem import Problem
from .distances import ROUNDINGS
from .scan import scan_file
from .vrplib_problem import vrplib_problem


def read_problem(path: str | Path, rounding: str | None = None) -> Problem:
    """Read a VRPLIB, Solomon or Li and Lim file, whichever its content shows it to be.

    A request's id and its `place` are its node's index from 0, as in VRPLIB solutions; a pair's
    are those of its delivery. Whatever the file asks for that is not modelled raises a ValueError
    that names it.

    Args:
        path: The file.
        rounding: How distances are rounded: to the "nearest" whole number, down to one decimal
            ("dimacs"), to three decimals ("exact"), or "none". By default, as is the convention of
            the file's family.
    """
    if rounding is not None and rounding not in ROUNDINGS:
        raise ValueError(f"rounding must be one of {', '.join(ROUNDINGS)}, not {rounding!r}")
    return vrplib_problem(scan_file(read_text(path, lenient=True), str(path)), rounding)
