"""Writing a figure to a file."""

from pathlib import Path
from typing import TYPE_CHECKING

from ...instances.files.atomic import atomic_write, check_destination

if TYPE_CHECKING:  # Matplotlib is slow to import.
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


def check_figure_path(path: str | Path) -> str:
    """Return the format that the suffix names, or say why no figure can be written there."""
    check_destination(path)
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _FORMATS:
        raise ValueError(f"cannot draw to {path}: its suffix must be one of {', '.join(_FORMATS)}")
    return suffix


def save_figure(figure: "Figure", path: str | Path) -> None:
    suffix = check_figure_path(path)
    with atomic_write(path) as file:
        figure.savefig(file, format=suffix, dpi=110)
