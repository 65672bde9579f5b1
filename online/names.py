"""Finding a policy by its name."""

from collections.abc import Mapping
from typing import Any, TypeVar

Named = TypeVar("Named", bound=Any)

HINDSIGHT = "hindsight"  # no policy, as it sees the future; `simulate` accepts it by name


def look_up(name: str, policies: Mapping[str, Named]) -> Named:
    if not isinstance(name, str):
        raise ValueError(f"give a strategy's name or a policy, not {name!r}")
    for short, known in policies.items():
        if name.lower().replace("_", "-") in (short, known.name.replace("_", "-")):
            return known
    names = ", ".join(f"{known.name} ({short})" for short, known in policies.items())
    raise ValueError(f"unknown strategy {name!r}; choose from {names}, or {HINDSIGHT} for a day")
