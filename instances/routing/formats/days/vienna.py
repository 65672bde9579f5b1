"""Reading the Vienna days of Zhang, Luo, Florio and Van Woensel."""

import re
from pathlib import Path

from ....files.documents import at
from ...generators.vienna import KINDS, ViennaModel, on_vienna_fleet, vienna_requests
from ...problem import Day
from ...streets.folders import VIENNA_KPH, NetworkSource, open_network, spaced_table
from ...streets.tables import read_amounts, read_nodes_among

_FIRST_ROW = re.compile(r"\s*[\d.]+[ \t]+\d+[ \t]+[\d.]+[ \t]*(\n|$)", re.ASCII)
_ARRIVALS = re.compile(rf"(\d+(?:\.\d+)?)-({'|'.join(KINDS)})", re.ASCII | re.IGNORECASE)


def is_vienna(text: str, path: str | Path) -> bool:
    return Path(path).suffix.lower() == ".req" or bool(_FIRST_ROW.match(text))


def parse_vienna(
    text: str,
    path: str | Path,
    vehicles: int | None,
    network: NetworkSource | None,
    arrivals: str | None,
) -> Day:
    """Parse a day. Its sampler gets the rate and kind in its name, and none of its rows."""
    name = Path(path).name
    if vehicles is None:
        raise ValueError(f"{path}: a Vienna day states no fleet; give --vehicles")
    stated = _ARRIVALS.search(name) if arrivals is None else _ARRIVALS.fullmatch(str(arrivals))
    if not stated:
        fault = "its name does not say" if arrivals is None else f"{arrivals!r:.40} does not say"
        raise ValueError(
            f"{path}: {fault} how requests come; give --arrivals RATE-KIND, such as 0.4-UTI, "
            f"with one of {', '.join(KINDS)}"
        )
    minute, node, service = spaced_table(text, path, "minute", "node", "service").columns
    travel = open_network(Path(path).parent if network is None else network, None, VIENNA_KPH)
    places = read_nodes_among(node, travel.streets.ids)
    requests = vienna_requests(travel, read_amounts(minute), places, read_amounts(service))
    with at(path):
        model = ViennaModel(travel, float(stated[1]), stated[2].upper())
        return on_vienna_fleet(requests, model, vehicles, name)
