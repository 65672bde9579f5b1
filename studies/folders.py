"""A result folder: the grid's settings, and a small file for each finished run."""

import json
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import polars as pl

from ..instances.files.atomic import atomic_write
from ..instances.files.documents import at, parse_document, write_document
from ..instances.files.text import read_text
from .cells import Cell, Row
from .fingerprints import fingerprint

_FORMAT = "anticipo-results"


def open_folder(folder: Path, cells: Sequence[Cell]) -> dict[int, Row]:
    """Claim a new folder for these cells, or return the runs that it already holds for them."""
    settings, file = _settings(cells), folder / "settings.json"
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"cannot keep results in {folder}: it is not a folder")
    if file.exists():
        text = read_text(file)
        with at(file):
            saved = parse_document(text, _FORMAT, list(settings))
        if changed := [name for name in settings if saved[name] != settings[name]]:
            raise ValueError(
                f"{folder} holds results with other settings (the {changed[0]} changed); "
                "repeat the first command, or name another folder"
            )
    elif any(not entry.name.startswith(".") for entry in folder.glob("*")):
        raise ValueError(f"{folder} is not empty, and has no settings.json; name another folder")
    else:
        folder.mkdir(parents=True, exist_ok=True)
        write_document(file, _FORMAT, settings)
    (folder / "finished").mkdir(exist_ok=True)
    paths = ((index, _run_path(folder, index)) for index in range(len(cells)))
    return {index: _read_run(path, cells[index]) for index, path in paths if path.exists()}


def save_run(folder: Path, index: int, row: Row) -> None:
    with atomic_write(_run_path(folder, index)) as file:
        file.write(json.dumps(row | {"digest": fingerprint(row)}).encode() + b"\n")


def save_table(table: pl.DataFrame, path: Path) -> None:
    with atomic_write(path) as file:
        file.write(table.write_csv().encode())


def _run_path(folder: Path, index: int) -> Path:
    return folder / "finished" / f"{index:06}.json"


def _read_run(path: Path, cell: Cell) -> Row:
    try:
        row = json.loads(path.read_bytes())
        if row.pop("digest") == fingerprint(row) and cell.labels.items() <= row.items():
            return row
    except (ValueError, TypeError, KeyError, AttributeError):
        pass
    raise ValueError(f"{path} is damaged; delete it, and its run will be made again")


def _settings(cells: Sequence[Cell]) -> dict[str, Any]:
    """Describe the grid, in the order in which a difference is best reported."""
    parts = {id(part): part for cell in cells for part in (cell.instance, cell.strategy)}
    digests = {key: fingerprint(part) for key, part in parts.items()}
    contents = [(cell.labels, digests[id(cell.instance)]) for cell in cells]
    return {
        "release": version("anticipo"),
        "strategies": {cell.labels["strategy"]: digests[id(cell.strategy)] for cell in cells},
        "budgets": sorted({repr(cell.budget) for cell in cells}),
        "instances": {cell.labels["instance"]: digests[id(cell.instance)] for cell in cells},
        "seeds": sorted({cell.seed for cell in cells}),
        "grid": {"runs": len(cells), "digest": fingerprint(contents)},
    }
