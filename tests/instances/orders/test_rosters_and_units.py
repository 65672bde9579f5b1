import pickle
import warnings

import numpy as np
import pytest

from anticipo.instances.orders import Units

TWO_DAYS = "placed,x,y\n2026-03-02 09:00,1,1\n2026-03-03 09:00,1,1\n"  # Monday and Tuesday


@pytest.fixture
def with_fleet(read, saved):
    return lambda orders, fleet, **options: read(
        orders, fleet=saved(fleet, "fleet.csv"), depot=(0, 0), **options
    )


@pytest.mark.parametrize(
    "fleet",
    [
        "id,date,shift\na,2026-03-02,8am-4pm\nb,2026-03-02,8am-4pm\nb,2026-03-03,8am-noon\n",
        "id,days,shift\na,Mon,8am-4pm\nb,Sat-Mon,8am-4pm\nb,Tue-Fri,8am-noon\n",
        "id,date,shift\na,Mar 2,8am-4pm\na,Mar 3,off\nb,Mar 2,8am-4pm\nb,Mar 3,8-12pm\nc,Mar 3,\n",
        "id,start,end\na,2026-03-01 08:00,2026-03-02 16:00\nb,2026-03-02 08:00,2026-03-02 16:00\n"
        "b,2026-03-03 08:00,2026-03-03 12:00\n",
    ],
)
def test_a_roster_gives_each_day_its_own_vehicles(with_fleet, fleet):
    log = pickle.loads(pickle.dumps(with_fleet(TWO_DAYS, fleet)))
    assert [day.vehicle_ids for day in log.days] == [("a", "b"), ("b",)]
    assert [day.problem.fleet["closes"].tolist() for day in log.days] == [[480, 480], [240]]
    assert log.new_day("2026-03-03").vehicle_ids == ("b",)


@pytest.mark.parametrize("days", [("1", "2"), ("Mon", "Tue")])
def test_a_roster_may_use_the_labels_of_the_log(with_fleet, days):
    orders = "day,placed,x,y\n{},09:00,1,1\n{},09:00,1,1\n".format(*days)
    log = with_fleet(orders, "id,day\na,{}\nb,{}\nc,\n".format(*days))
    assert [day.vehicle_ids for day in log.days] == [("a", "c"), ("b", "c")]


def test_an_order_after_its_own_days_shift_waits_for_the_next(with_fleet):
    log = with_fleet(TWO_DAYS, "id,day,shift\na,Mon,06:00-08:00\na,Tue,06:00-16:00\n")
    assert [(day.name, day.problem.ids) for day in log.days] == [("2026-03-03", (0, 1))]


def test_a_day_that_the_roster_lacks_is_reported(with_fleet):
    with pytest.warns(UserWarning, match="no vehicle on 1 day with orders, first on 2026-03-03"):
        log = with_fleet(TWO_DAYS, "id,date\na,2026-03-02\n")
    with pytest.raises(ValueError, match="no vehicle"):
        log.new_day("2026-03-04")


@pytest.mark.parametrize(
    ("orders", "fleet", "cause"),
    [
        (TWO_DAYS, "id,day\na,Mon-Fri\na,Tue\n", "row 3.*duplicate of row 2, on 2026-03-03"),
        (TWO_DAYS, "id,date\na,someday\n", "row 2.*not a date"),
        ("placed,x,y\n09:00,1,1\n", "id,date\na,2026-03-02\n", "the orders have no dates"),
        ("placed,x,y,weight (kg)\n9,1,1,1\n", "id,capacity (m³)\na,9\n", "m3.*kg"),
    ],
)
def test_a_fleet_that_does_not_fit_the_orders_is_refused(with_fleet, orders, fleet, cause):
    with pytest.raises(ValueError, match=rf"fleet\.csv.*{cause}"):
        with_fleet(orders, fleet)


def test_capacities_by_weight_without_demands_are_reported(with_fleet):
    with pytest.warns(UserWarning, match="in kg, but the orders have no demands"):
        with_fleet(TWO_DAYS, "id,capacity (kg)\na,900\n")


def test_a_blank_capacity_takes_the_option_or_is_reported(with_fleet):
    fleet = "id,capacity\na,10\nb,\nc,unlimited\n"
    with pytest.warns(UserWarning, match="row 3.*no capacity is given for 1 vehicle,"):
        with_fleet(TWO_DAYS, fleet)
    capacities = with_fleet(TWO_DAYS, fleet, capacity=7).days[0].problem.fleet["capacity"]
    assert capacities.tolist() == [10, 7, np.inf]


@pytest.mark.parametrize(
    ("demand", "capacity"),
    [
        ("weight (kg)|400", "capacity (t)|1.2"),
        ("weight_g|500", "payload_kg|1.5"),
        ("WeightLbs|1000", "capacity [tons]|1.5"),
        ("weight (lb)|1000", "capacity (kg)|1360.77711"),
        ("volume (l)|500", "capacity_m3|1.5"),
        ("weight|400 kg", "capacity|1.2 t"),
        ("weight (kg)|0.4 t", "capacity|1200"),
    ],
)
def test_capacities_are_converted_to_the_unit_of_the_demands(with_fleet, demand, capacity):
    orders = "placed,x,y,{}\n09:00,1,1,{}\n".format(*demand.split("|"))
    problem = with_fleet(orders, "id,{}\na,{}\n".format(*capacity.split("|"))).days[0].problem
    assert problem.fleet["capacity"][0] / problem.requests["demand"][0] == pytest.approx(3)


@pytest.mark.parametrize(
    ("text", "options", "hint"),
    [
        ("placed,x,y\n09:00,2200,1900\n", {}, "--distance-unit m"),
        ("placed,lat,lon\n09:00,40.7,-73.9\n", {"depot": "40.7,73.9"}, "signs"),
        ("placed,place\n09:00,1\n", {"durations": [[0, 600], [600, 0]]}, "--matrix-time-unit s"),
        ("placed,x,y,weight\n09:00,1,1,400\n", {"capacity": 1.2}, "same unit"),
        ("placed,x,y,service\n09:00,1,1,600\n", {}, "--time-unit s"),
        ("placed,x,y\n19:00,1,1\n", {}, "--shift"),
    ],
)
def test_orders_that_are_mostly_out_of_reach_get_their_likely_cause(read, text, options, hint):
    with pytest.warns(UserWarning, match=f"most orders.*{hint}"):
        read(text, **options)


def test_a_log_that_is_in_reach_and_names_one_place_gets_no_warning(read):
    text = "placed,x,y,delivery address\n09:00,2200,1900,Elm St\n09:00,9e6,0,Far Rd\n"
    with warnings.catch_warnings(action="error"):
        log = read(text, units=Units(distance="m"), vehicles=1)
    assert "1 vehicle," in log.description
    assert "without going back for its goods" in log.description


@pytest.mark.parametrize("titles", ["lat,lon,lat2,lon2", "lat,lon,dest_lat,dest_lng"])
def test_a_second_place_that_may_not_be_a_pickup_is_reported(read, titles):
    with pytest.warns(UserWarning, match="second place"):
        read(f"placed,{titles}\n09:00,0.2,0.2,0.1,0.1\n")


@pytest.mark.parametrize(
    ("titles", "columns", "advice"),
    [
        ("Eingang am,lat,lon", {}, "--column 'placed=Eingang am'"),
        ("placed,cust_lat,cust_lon", {}, "--column latitude=cust_lat.*--column longitude=cust_lon"),
        ("Eingang,lat,lon", {"placed": "Eingnag"}, "--column placed=Eingang"),
    ],
)
def test_a_missing_column_is_met_with_the_likeliest_titles(read, titles, columns, advice):
    others = [f"note {n}" for n in range(12)]
    text = f"id,{','.join(others)},{titles}\n1,{'a,' * 12}09:00,52.5,13.4\n"
    with pytest.raises(ValueError, match=advice) as refusal:
        read(text, columns=columns)
    assert str(refusal.value).count("note") <= 4
