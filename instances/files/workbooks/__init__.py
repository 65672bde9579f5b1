"""Workbooks as grids of the text that their CSV would hold."""

from .reading import WORKBOOK_MARKS, sheet_grids

__all__ = ["WORKBOOK_MARKS", "sheet_grids"]
