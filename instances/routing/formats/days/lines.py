"""Walking through the lines of a text file, and naming the one at fault."""

import re
from collections.abc import Container, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple


class Line(NamedTuple):
    where: str  # file and line number
    text: str  # lower case, with single spaces


def split_lines(text: str, path: str | Path) -> Iterator[Line]:
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.lower().split():
            yield Line(f"{path}, line {number}", " ".join(words))


def next_line(lines: Iterator[Line], path: str | Path, wanted: str) -> Line:
    if (line := next(lines, None)) is None:
        raise ValueError(f"{path}: the file ends before {wanted}")
    return line


def expect_line(
    lines: Iterator[Line], path: str | Path, pattern: str, wanted: str
) -> tuple[Line, re.Match[str]]:
    line = next_line(lines, path, wanted)
    if not (match := re.fullmatch(pattern, line.text, re.ASCII)):
        raise ValueError(f"{line.where}: expected {wanted}")
    return line, match


def numbers_of(line: Line, columns: Sequence[str], may_be_negative: Container[str]) -> list[float]:
    words = line.text.split()
    if len(words) != len(columns):
        raise ValueError(f"{line.where}: expected {len(columns)} values, but found {len(words)}")
    for column, word in zip(columns, words, strict=True):
        signed = column in may_be_negative
        if not re.fullmatch("-?" * signed + r"\d{1,12}(\.\d*)?", word, re.ASCII):
            kind = "a number" if signed else "a number of at least 0"
            raise ValueError(f"{line.where}: {column} is {word!r}, but must be {kind}")
    return [float(word) for word in words]
