"""Files as people save them: text, tables, workbooks and JSON, and writing one whole."""

__all__: list[str] = []
