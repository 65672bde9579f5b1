import polars as pl
import pytest

from anticipo.instances.orders import read_orders
from anticipo.instances.routing import street_travel
from anticipo.studies import backtest
from routing_cases import TINY
from street_cases import FIRST_ID, town

NODES, EDGES = town()
VISITED = [3, 12, 40, 63, 20, 33]
ORDERS = pl.DataFrame(
    {
        "id": list("abcdefg"),
        "placed": [f"2026-03-0{2 + number % 2} {9 + number}:00" for number in range(7)],
        "lat": [*(NODES["y"][VISITED] + 0.001), 48.4],
        "lon": [*(NODES["x"][VISITED] - 0.001), 16.4],
    }
)
FLEET = {"vehicles": 1, "depot": (48.17, 16.30), "shift": "08:00-18:00"}


def test_orders_are_served_from_the_nearest_node_and_far_ones_are_reported(tmp_path):
    NODES.write_csv(tmp_path / "nodes.csv")
    EDGES.write_csv(tmp_path / "edges.csv")
    with pytest.warns(UserWarning, match="left out 1 row of 7.*more than 1 km from the network"):
        log = read_orders(ORDERS, **FLEET, network=tmp_path)
    assert log.skipped["id"].to_list() == ["g"]
    assert "streets of 64 nodes and 224 arcs" in log.description
    result = backtest(log, ["best"], TINY)
    assert result.days["faults"].sum() == 0
    served = result.legs.drop_nulls("request").sort("request")
    assert served["place"].to_list() == [FIRST_ID + node for node in VISITED]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"strict": True}, "row 7, column 'lat': '48.4' puts it more than 1 km"),
        ({"depot": (16.30, 48.17)}, "--depot.*more than 1 km"),
        ({"durations": [[0]]}, "give --network or matrices"),
        ({"speed": 30}, "has its speed"),
        (
            {"network": street_travel(NODES.with_columns(pl.col("x", "y") * 1e5), EDGES)},
            "the network is projected",
        ),
    ],
)
def test_what_does_not_suit_the_network_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        read_orders(ORDERS, **FLEET | {"network": street_travel(NODES, EDGES)} | options)
