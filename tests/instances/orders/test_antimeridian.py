import json

import polars as pl
import pytest

from anticipo.instances.orders import write_legs


@pytest.mark.parametrize(
    ("ends", "kind", "coordinates"),
    [
        ((179, 0, -177, 8), "MultiLineString", [[[179, 0], [180, 2]], [[-180, 2], [-177, 8]]]),
        ((-177, 8, 179, 0), "MultiLineString", [[[-177, 8], [-180, 2]], [[180, 2], [179, 0]]]),
        ((180, 0, -179, 1), "LineString", [[-180, 0], [-179, 1]]),
        ((179, 0, -180, 1), "LineString", [[179, 0], [180, 1]]),
        ((180, 0, -180, 1), "LineString", [[-180, 0], [-180, 1]]),
        ((-1, 0, 1, 1), "LineString", [[-1, 0], [1, 1]]),
    ],
)
def test_a_leg_is_drawn_the_short_way_round(tmp_path, ends, kind, coordinates):
    names = ["from_longitude", "from_latitude", "longitude", "latitude"]
    write_legs(pl.DataFrame([ends], names, orient="row").cast(float), tmp_path / "legs.geojson")
    (feature,) = json.loads((tmp_path / "legs.geojson").read_text())["features"]
    assert feature["geometry"] == {"type": kind, "coordinates": coordinates}
