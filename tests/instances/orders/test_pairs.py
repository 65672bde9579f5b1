import pickle
from datetime import date

import numpy as np
import polars as pl
import pytest

from anticipo.instances.orders import Limits, Units, read_orders
from anticipo.kernels.routing.records import FROM_DEPOT, ON_BOARD, PAIR, TO_DEPOT

pytestmark = pytest.mark.filterwarnings("ignore:.*most orders")

PAIRS = "placed,pickup_x,pickup_y,x,y"
ROADS = "place,hub,a,b\nhub,0,5,6\na,5,0,7\nb,6,7,0\n"
SITES = "site_id,name,x,y\nhub,Yard,0,0\na,Mill,3,4\nb,Shop,6,8\n"


def first(log, *names):
    return log.days[0].problem.requests[list(names)].tolist()


@pytest.mark.parametrize(
    "titles",
    [
        "pickup_lat,pickup_lon,dropoff_lat,dropoff_lon",
        "Origin Latitude,Origin Longitude,Destination Latitude,Destination Longitude",
        "SenderLat,SenderLng,RecipientLat,RecipientLng",
        "lat_from,lon_from,lat_to,lon_to",
        "Origin Y,Origin X,y,x",
    ],
)
def test_the_usual_titles_of_two_places_make_a_pair(read, titles):
    log = read(f"placed,{titles}\n09:00,0.2,0.3,0.1,0.15\n")
    assert first(log, "goods", "pickup_y", "pickup_x", "y", "x") == [(PAIR, 0.2, 0.3, 0.1, 0.15)]
    assert "picks the goods up" in log.description


@pytest.mark.parametrize("titles", ["pickup_id,delivery_id", "from,to", "sender,recipient"])
@pytest.mark.parametrize("option", ["durations", "places"])
def test_both_places_may_be_labels(read, saved, titles, option):
    table = saved(ROADS if option == "durations" else SITES, "other.csv")
    log = read(f"placed,{titles}\n09:00,b,a\n", **{option: table}, depot="hub")
    assert first(log, "pickup_place", "place", "closes") == [(2, 1, np.inf)]
    assert log.days[0].problem.ids == (0,)


def test_a_table_of_places_gives_the_coordinates(read, saved):
    sites = saved(SITES, "sites.csv")
    log = read("placed,origin,destination\n09:00,b,a\n", places=sites, depot="1,2")
    assert first(log, "pickup_x", "pickup_y", "x", "y") == [(6, 8, 3, 4)]
    assert log.days[0].problem.fleet[["x", "y"]].tolist() == [(1, 2)] * 2
    with pytest.raises(ValueError, match=r"row 2.*'c' is not a label of the table of places"):
        read("placed,place\n09:00,c\n", places=sites)


def test_titles_that_only_look_like_a_pickup_make_none(read, saved):
    options = {"durations": saved(ROADS, "roads.csv"), "depot": "hub"}
    log = read("placed,source,place,from,to\n09:00,web,a,10:00,11:00\n", **options)
    assert first(log, "goods", "opens", "closes") == [(ON_BOARD, 120, 180)]
    log = read(f"{PAIRS},ready\n09:00,1,1,2,2,10:00\n", columns={"pickup_x": ""})
    assert first(log, "goods", "opens") == [(ON_BOARD, 120)]


def test_each_stop_has_its_own_times_and_single_stops_mix_in(read):
    log = read(
        f"{PAIRS},ready time,pickup by,due,load time (s),unload time (s),max ride\n"
        "09:00,1,1,2,2,09:30,10:00,12:00,120,180,45\n09:00,1,1,2,2,,,,,,\n09:00,,,2,2,09:30,,,0,,\n",
        service=5,
        limits=Limits(longest_ride="1 h"),
    )
    assert first(log, "goods", "pickup_opens", "pickup_closes", "opens", "closes") == [
        (PAIR, 90, 120, 0, 240),
        (PAIR, 0, np.inf, 0, np.inf),
        (ON_BOARD, 0, np.inf, 90, np.inf),
    ]
    times = first(log, "pickup_service", "service", "longest_ride")
    assert times == [(2, 3, 45), (5, 5, 60), (0, 5, np.inf)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1,,2,2,,,", "'pickup_y'.*only one coordinate"),
        ("1,1,,,,,", "'x'.*must be a number"),
        (",,2,2,09:00-10:00,,", "'pickup window'.*no place to be picked up at"),
        (",,2,2,,,5", "'load time'.*no place to be picked up at"),
        ("1,1,2,2,11:00-12:00,10:00,", "'due'.*closes the delivery before its pickup opens"),
    ],
)
def test_half_a_pair_is_a_bad_row(read, row, cause):
    text = f"{PAIRS},pickup window,due,load time\n09:00,{row}\n" + "09:00,1,1,2,2,,,\n" * 5
    with pytest.warns(UserWarning, match=f"left out 1 row of 6: row 2 .*{cause}"):
        assert len(read(text).days[0].problem.requests) == 5


def test_half_a_place_in_the_header_is_refused(read):
    with pytest.raises(ValueError, match="--column pickup_y=NAME"):
        read("placed,pickup_x,x,y\n09:00,1,2,2\n")


def test_a_whole_day_runs_on_past_midnight_only_where_goods_are_carried(read):
    late = read(f"{PAIRS},ready,due\n23:50,1,1,2,2,00:10,03:50\n", shift=None)
    assert first(late, "pickup_opens", "closes") == [(24 * 60 + 10, 27 * 60 + 50)]
    assert late.days[0].add_vehicle("extra", ready="13:00")[1]["closes"] == 32 * 60
    assert "runs on for 8 hours" in late.description
    plain, short = read("placed,x,y\n23:50,1,1\n", shift=None), read(f"{PAIRS}\n09:00,1,1,2,2\n")
    closes = [log.days[0].problem.fleet["closes"][0] for log in (late, plain, short)]
    assert closes == [32 * 60, 24 * 60, 9 * 60]


def test_a_pair_belongs_to_the_day_of_its_pickup(read):
    log = read(f"{PAIRS},ready\n2026-03-02 09:00,1,1,2,2,2026-03-04 10:00\n", due_within=60)
    assert log.days[0].date == date(2026, 3, 4)
    assert first(log, "reveal", "pickup_opens", "closes") == [(0, 120, 180)]


def test_goods_from_the_depot_are_loaded_once_ready(read):
    text = "placed,x,y,ready time,type\n09:00,1,1,10:00,\n09:00,1,1,10:00,Collection\n"
    log = read(text, goods="from-depot", reload=10, units=Units(time="s"))
    assert first(log, "goods", "dispatch_opens", "opens") == [
        (FROM_DEPOT, 120, 0),
        (TO_DEPOT, 0, 120),
    ]
    assert log.days[0].problem.fleet["reload"].tolist() == [10, 10]
    assert first(read(text), "goods", "opens") == [(ON_BOARD, 120)] * 2
    with pytest.warns(UserWarning, match="--reload has no effect"):
        read(text, reload=10)


def test_an_order_too_large_is_split_into_full_loads_on_request(read):
    text = "id,placed,x,y,demand,service,penalty\n7,09:00,1,1,40,8,80\n8,09:00,1,1,15,1,\n"
    with pytest.warns(UserWarning, match="weighed against a cost of 1"):
        whole, split = (read(text, capacity=15, split=split) for split in (False, True))
    assert first(whole, "demand") == [(40,), (15,)]
    assert split.days[0].problem.ids == ("7/1", "7/2", "7/3", 8)
    parts = [(15, 3, 30), (15, 3, 30), (10, 2, 20), (15, 1, np.inf)]
    assert first(split, "demand", "service", "value") == parts
    assert split.days[0].request((1, 1), "09:00", demand=30)["demand"].tolist() == [15, 15]


def test_a_live_order_is_the_row_that_the_log_would_give(read):
    log = read(
        f"{PAIRS},pickup window,window,load time,max ride,priority\n"
        "2026-03-02 09:00,1,1,2,2,09:30-10:00,10:00-11:00; 14:00-15:00,4,50,high\n"
    )
    live = (
        pickle.loads(pickle.dumps(log))
        .new_day("2026-03-09")
        .request(
            (2, 2),
            "09:00",
            pickup=(1, 1),
            pickup_opens="09:30",
            pickup_closes="10:00",
            window=[("10:00", "11:00"), "2-3 pm"],
            pickup_service=4,
            longest_ride="50 min",
            priority=2,
        )
    )
    assert live.tobytes() == log.days[0].problem.requests.tobytes()
    with pytest.raises(ValueError, match=r"pickup_closes.*no place to be picked up at"):
        log.days[0].request((2, 2), "09:00", pickup_closes="10:00")
    with pytest.raises(TypeError, match="pick_up"):
        log.days[0].request((2, 2), "09:00", pick_up=(1, 1))


def test_seconds_without_a_unit_are_pointed_out(read, saved):
    roads = saved("from,to,distance,time\nhub,a,5,600\na,hub,5,600\n", "roads.csv")
    text = "placed,pickup,dropoff,load_time\n09:00,hub,a,120\n"
    with pytest.warns(UserWarning) as caught:
        read(text, durations=roads, depot="hub")
    said = " ".join(str(warning.message) for warning in caught)
    assert "they mean 0.5 km/h" in said
    assert "'load_time' states no unit" in said


def test_the_freight_log_is_read_as_published(data):
    folder = data / "logs" / "freight"
    log = read_orders(
        sorted(folder.glob("300_*.csv")),
        folder / "vehicle_info_20.csv",
        places=folder / "factory_info.csv",
        durations=folder / "route_info.csv",
        depot=pl.read_csv(folder / "factory_info.csv").item(0, 0),
        units=Units(time="s"),
    )
    assert [len(day.problem.requests) for day in log.days] == [300] * 5
    requests = np.concatenate([day.problem.requests for day in log.days])
    assert requests["closes"] - requests["reveal"] == pytest.approx(240)
    assert requests["pickup_service"] == pytest.approx(4 * requests["demand"])
    assert (requests["goods"] == PAIR).all()
