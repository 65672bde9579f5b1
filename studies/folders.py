"""A result folder: the grid's settings, and a small file for each finished run.

Digests of instances and strategies depend on the code that made them, and so do results. A folder
from another release is therefore known by its labels, and is read but never added to.
"""

import json
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import polars as pl

from ..instances.checks import counted
from ..instances.files.atomic import atomic_write
from ..instances.files.documents import at, parse_document, write_document
from ..instances.files.text import read_text
from ..online.routing import Budget
from .cells import Cell, Row, runs_frame
from .fingerprints import fingerprint, release

_FORMAT = "anticipo-results"


def open_folder(folder: Path, cells: Sequence[Cell]) -> dict[int, Row]:
    """Claim a new folder for these cells, or return the runs that it already holds for them."""
    settings, file = _settings(cells), folder / "settings.json"
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"cannot keep results in {folder}: it is not a folder")
    if file.exists():
        writer = _check_settings(file, settings)
        rows = _read_runs(folder, cells, writer)
        if writer != release() and rows:
            _check_finished(folder, rows, len(cells), writer)
        if rows:
            return rows
    elif any(not entry.name.startswith(".") for entry in folder.glob("*")):
        raise ValueError(f"{folder} is not empty, and has no settings.json; name another folder")
    folder.mkdir(parents=True, exist_ok=True)
    write_document(file, _FORMAT, settings)
    (folder / "finished").mkdir(exist_ok=True)
    return {}


def save_run(folder: Path, index: int, row: Row) -> None:
    with atomic_write(_run_path(folder, index)) as file:
        file.write(json.dumps(row | {"digest": fingerprint(row)}).encode() + b"\n")


def save_table(table: pl.DataFrame, path: Path) -> None:
    """Write a CSV file. A column whose name starts with _ is not for people, and is left out."""
    with atomic_write(path) as file:
        file.write(table.select(pl.exclude("^_.*$")).write_csv().encode())


def _settings(cells: Sequence[Cell]) -> dict[str, Any]:
    """Describe the grid, in the order in which a difference is best reported."""
    parts = {id(part): part for cell in cells for part in (cell.instance, cell.strategy)}
    digests = {key: fingerprint(part) for key, part in parts.items()}
    contents = [(cell.labels, digests[id(cell.instance)]) for cell in cells]
    return {
        "release": release(),
        "strategies": {cell.labels["strategy"]: digests[id(cell.strategy)] for cell in cells},
        "budgets": sorted({repr(cell.budget) for cell in cells}),
        "instances": {cell.labels["instance"]: digests[id(cell.instance)] for cell in cells},
        "seeds": sorted({cell.seed for cell in cells}),
        "grid": {"runs": len(cells), "digest": fingerprint(contents)},
    }


def _check_settings(file: Path, settings: dict[str, Any]) -> str:
    """Refuse the settings of another grid. Return the release that wrote them."""
    text = read_text(file)
    with at(file):
        saved = parse_document(text, _FORMAT, list(settings))
        if damaged := [name for name in saved if type(saved[name]) is not type(settings[name])]:
            raise ValueError(f"{damaged[0]!r} is damaged")
    writer = saved["release"]
    if writer != release():
        saved, settings = _lasting(saved), _lasting(settings)
    if changed := [name for name in settings if saved[name] != settings[name]]:
        raise _other_settings(file.parent, changed[0])
    return writer


def _lasting(settings: dict[str, Any]) -> dict[str, Any]:
    """Keep what is the same in every release: no digests, and no budget's field at its default."""
    usual = set(_words(repr(Budget())))
    budgets = ([w for w in _words(str(each)) if w not in usual] for each in settings["budgets"])
    return {
        "strategies": set(settings["strategies"]),
        "budgets": sorted(budgets),
        "instances": set(settings["instances"]),
        "seeds": settings["seeds"],
        "grid": settings["grid"].get("runs"),
    }


def _words(text: str) -> list[str]:
    return re.findall(r"[^(), ]+", text)


def _other_settings(folder: Path, changed: str) -> ValueError:
    return ValueError(
        f"{folder} holds results with other settings (the {changed} changed); "
        "repeat the first command, or name another folder"
    )


def _run_path(folder: Path, index: int) -> Path:
    return folder / "finished" / f"{index:06}.json"


def _read_runs(folder: Path, cells: Sequence[Cell], writer: str) -> dict[int, Row]:
    rows, is_ours = {}, writer == release()
    for index, cell in enumerate(cells):
        if not (path := _run_path(folder, index)).exists():
            continue
        row = _intact_row(path)
        if row is not None and {**cell.labels, **cell.size}.items() <= row.items():
            rows[index] = row
        elif is_ours:
            raise ValueError(f"{path} is damaged; delete it, and its run will be made again")
        elif row is None:
            raise ValueError(f"{path} is damaged; restore it, or delete it to read the other runs")
        else:
            raise _other_settings(folder, "grid")
    return rows


def _intact_row(path: Path) -> Row | None:
    try:
        row = json.loads(path.read_bytes())
        return row if row.pop("digest") == fingerprint(row) else None
    except (ValueError, TypeError, KeyError, AttributeError):
        return None


def _check_finished(folder: Path, rows: dict[int, Row], total: int, writer: str) -> None:
    """Say that the runs are another release's, or refuse if this one would have to add to them."""
    if len(rows) < total:
        table = folder / "finished.csv"
        save_table(runs_frame(list(rows.values())), table)
        raise ValueError(
            f"{folder} holds {len(rows):,} of {counted(total, 'run')}, made by anticipo {writer}, "
            f"whose results may differ from those of this one ({release()}). To go on, repeat the "
            f"command with anticipo {writer}, or name another folder to make every run anew. "
            f"What is finished is in {table}"
        )
    warnings.warn(
        f"{folder} was finished by anticipo {writer}, so these are its stored runs. Its instances "
        "and strategies were matched by name; to make the runs anew, name another folder",
        stacklevel=5,
    )
