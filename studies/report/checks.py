"""What can be refused before a long backtest. It needs none of the report's libraries."""

from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

from ...instances.files.atomic import check_destination


def check_report(path: str | Path, strategies: Sequence[str], tiles: str | None) -> None:
    """Say why no report on these strategies can be written there."""
    if not (find_spec("plotly") and find_spec("jinja2")):
        raise ValueError(
            "a report needs Plotly and Jinja: install anticipo with its `report` extra"
        )
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"cannot write {path}: a report's name must end in .html")
    check_destination(path)
    if len(set(strategies)) < len(strategies):
        raise ValueError(f"a report cannot show {max(strategies, key=strategies.count)} twice")
    if tiles is not None:
        tile_server(tiles)


def tile_server(tiles: str) -> str:
    """Return the origin of the addresses of a map's tiles.

    >>> tile_server("https://tiles.example/{z}/{x}/{y}.png")
    'https://tiles.example'
    """
    parts = urlsplit(tiles)
    is_plain = (
        parts.netloc.isascii() and parts.netloc.translate({ord(c): "" for c in ".-:"}).isalnum()
    )
    if parts.scheme in ("http", "https") and is_plain and all(f"{{{n}}}" in tiles for n in "zxy"):
        return f"{parts.scheme}://{parts.netloc}"
    raise ValueError(f"--tiles takes https://HOST/{{z}}/{{x}}/{{y}}.png or the like, not {tiles!r}")
