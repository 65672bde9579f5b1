"""The paper's black box: solvers, the static solve, threads, and the check of routes.

Its public names are imported from `anticipo.online.routing`.
"""

__all__: list[str] = []
