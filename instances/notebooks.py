"""The short summaries that results show in a notebook."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape


def table_html(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a table whose rows start with their names. All that it is given stays text."""
    left = ' style="text-align: left"'
    head = "".join(f"<th>{escape(cell)}</th>" for cell in header)
    body = "".join(
        f"<tr><th{left}>{escape(name)}</th>"
        + "".join(f"<td{'' if header else left}>{escape(cell)}</td>" for cell in cells)
        + "</tr>"
        for name, *cells in rows
    )
    return f"<p><b>{escape(title)}</b></p><table><thead><tr>{head}</tr></thead>{body}</table>"


def facts_html(title: str, facts: Mapping[str, str]) -> str:
    """Return a line for each fact that is not empty."""
    return table_html(title, (), [fact for fact in facts.items() if fact[1]])


def some(items: Sequence[object], most: int = 8) -> str:
    """Count items and name the first.

    >>> some("abc", 2), some([])
    ('3: a, b, …', 'none')
    """
    shown = [*map(str, items[:most]), *["…"] * (len(items) > most)]
    return f"{len(items):,}: {', '.join(shown)}" if items else "none"
