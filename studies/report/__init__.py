"""A backtest as one page for a browser. Its public name is in `anticipo.studies`."""

__all__: list[str] = []
