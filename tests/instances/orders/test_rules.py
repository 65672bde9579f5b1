import numpy as np
import pytest

from anticipo.instances.orders import Limits, Prices, Units
from anticipo.kernels.routing.fields import is_plain, loads
from anticipo.kernels.routing.records import ALWAYS, NEVER

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*most orders")

ROADS = [[0, 10], [10, 0]]


@pytest.fixture
def firm(read, saved):
    """Read one order and one vehicle, each given as "titles|cells"."""

    def read_firm(order="note|", vehicle="note|", **options):
        orders = "placed,x,y,place,{}\n09:00,1,1,1,{}\n".format(*order.split("|"))
        fleet = saved("id,{}\nv,{}\n".format(*vehicle.split("|")), "fleet.csv")
        usual = {"depot": 0 if "durations" in options else (0, 0), "shift": "08:00-17:00"}
        return read(orders, fleet=fleet, **usual | options)

    return read_firm


def rows(log):
    return log.days[0].problem.requests[0], log.days[0].problem.fleet[0]


@pytest.mark.parametrize(
    ("order", "vehicle", "options", "expected"),
    [
        (
            "weight (kg),volume (l)|400,50",
            "capacity (m3),capacity (t)|2,1.2",
            {},
            {400: 1200, 50: 2000},
        ),
        (
            "Weight,Volume,Pallets|4,5,6",
            "MaxPallets,max_volume,payload|60,50,40",
            {},
            {4: 40, 5: 50, 6: 60},
        ),
        ("demand_frozen,demand_dry|2,3", "dry capacity,frozen capacity|30,20", {}, {2: 20, 3: 30}),
        ("weight,volume|4,5", "capacity,max volume|40,50", {}, {4: 40, 5: 50}),
        ("weight,volume|4,5", "capacity_m3|50", {}, {5: 50}),
        (
            "weight|4",
            "capacity,max weight|9,40",
            {"columns": {"fleet.capacity_weight": ""}},
            {4: 9},
        ),
        ("kg,volume|4,", "note|", {"capacity": "0.04 t, 8 m3"}, {4: 40, 0: 8}),
        ("weight,volume|4,5", "max_weight|40", {"capacity": {"volume": 50}}, {4: 40, 5: 50}),
        (
            "Gewicht,Kisten|4,5",
            "max_weight,max_parcels|40,50",
            {"columns": {"demand_parcels": "Kisten"}},
            {4: 40, 5: 50},
        ),
        ("weight|4", "capacity,max load|9,40", {}, {4: 9}),
        ("demand,weight,pallet|2,400,EUR", "capacity,battery capacity|20,60", {}, {2: 20}),
    ],
)
def test_loads_meet_the_capacities_of_their_name_and_unit(firm, order, vehicle, options, expected):
    request, van = rows(firm(order, vehicle, **options))
    pairs = zip(loads(request, "demand"), loads(van, "capacity"), strict=True)
    assert dict(list(pairs)[: request["loads"]]) == expected


def test_loads_that_only_one_side_states_are_reported(firm):
    with pytest.warns(UserWarning, match="'demand_2' is not used"):
        firm("demand_1,demand_2|4,5", "capacity_1|40")
    with pytest.warns(UserWarning, match="'max volume' is not used.*demand_volume"):
        firm("weight|4", "max weight,max volume|40,50")


def test_skills_go_by_name_and_reasons_use_the_names(firm):
    with pytest.warns(UserWarning, match="no vehicle has the skill 'crane'"):
        log = firm(
            "weight,volume,required skills|1,1,Crane; tail-lift",
            'max weight,max volume,skills|9,9,"Tail Lift, fridge"',
        )
    day, (request, van) = log.days[0], rows(log)
    lift = day.request((1, 1), "09:00", skills=["tail lift"], demand={"volume": 2})
    assert request["skills"] & van["skills"] == lift["skills"] != 0
    assert loads(lift, "demand").tolist() == [[0, 2, 0, 0]]
    assert day.explain("skill", request) == "skill:crane"
    assert day.explain("too_large:1", request) == "too_large:volume"
    with pytest.raises(ValueError, match="'ramp', which is not among the log's skills"):
        day.request((1, 1), "09:00", skills="ramp")
    with pytest.raises(ValueError, match=r"demand must name the log's loads \(weight, volume\)"):
        day.request((1, 1), "09:00", demand=[1, 2, 3])


@pytest.mark.parametrize(
    ("vehicle", "options", "field", "value"),
    [
        ("max hours|7.5", {}, "longest_time", 450),
        ("max working time|7:30", {}, "longest_time", 450),
        (
            "note|",
            {"limits": Limits(longest_time=450), "units": Units(time="s")},
            "longest_time",
            450,
        ),
        (
            "max driving time (h)|unlimited",
            {"limits": Limits(longest_drive=60)},
            "longest_drive",
            np.inf,
        ),
        ("range (miles)|100", {}, "longest_distance", 160.9344),
        ("max_km|100", {"units": Units(distance="m")}, "longest_distance", 100_000),
        ("max stops|", {"limits": Limits(most_stops=12)}, "most_stops", 12),
        ("max trips|3", {"goods": "from-depot"}, "reloads", 2),
        ("speed (km/h)|15", {"speed": 30}, "pace", 2),
        ("speed_mph|25", {}, "pace", 40 / 25 / 1.609344),
        ("speed factor|0.5", {"durations": ROADS}, "pace", 2),
        ("return to depot|No", {}, "returns", NEVER),
        ("end place|last stop", {"durations": ROADS}, "returns", NEVER),
        ("open route|no", {}, "returns", ALWAYS),
        ("note|", {"limits": Limits(returns=False)}, "returns", NEVER),
        ("start x,start y,depot x,depot y|1,1,5,6", {}, "depot_y", 6),
        ("start x,start y|1,1", {"depot": (5, 6)}, "depot_y", 6),
        ("fixed cost|€ 80", {}, "fixed_cost", 80),
        ("cost per mile|1.609344", {}, "distance_cost", 1),
        ("Cost (per hour)|30", {}, "time_cost", 0.5),
        ("note|", {"prices": Prices(hour=30)}, "time_cost", 0.5),
    ],
)
def test_a_vehicle_s_rules_come_from_their_usual_titles(firm, vehicle, options, field, value):
    assert rows(firm(vehicle=vehicle, **options))[1][field] == pytest.approx(value)


def test_a_skill_is_the_same_however_its_accents_are_stored(firm):
    request, van = rows(firm("skills|Ku\u0308hlung", "skills|k\u00fchlung"))
    assert request["skills"] == van["skills"] != 0


def test_a_vehicle_may_drive_by_its_own_matrix(firm):
    options = {"durations": ROADS, "profiles": {"Bike": [[0, 25], [30, 0]]}}
    problem = firm(vehicle="vehicle type|bike", **options).days[0].problem
    assert problem.travel.duration.reshape(2, 2, 2)[problem.fleet["profile"][0], 1, 0] == 30
    with pytest.raises(ValueError, match="--profile Bike: no vehicle has it"):
        firm(vehicle="vehicle type|bicycle", **options)


@pytest.mark.parametrize(
    ("vehicle", "options", "breaks"),
    [
        ("break|30 min 11:30-13:30", {}, [(30, 210, 330)]),
        ("breaks|15:00-15:15; 12:00-12:30", {}, [(30, 240, 240), (15, 420, 420)]),
        ("break|12:00 - 12:30", {}, [(30, 240, 240)]),
        ("break|12 - 1 pm", {}, [(60, 240, 240)]),
        ("break_minutes,break_earliest,break_latest|45,12:00,14:00", {}, [(45, 240, 360)]),
        (
            "break 1 start,break 1 end,break 2 start,break 2 end|10:00,10:15,13:00,13:30",
            {},
            [(15, 120, 120), (30, 300, 300)],
        ),
        ("lunch (min)|30", {}, [(30, 0, 510)]),
        ("break|", {"limits": Limits(breaks="1 h 12:00-13:30")}, [(60, 240, 330)]),
        ("shift,break|22:00-06:00,30 min 01:00-02:00", {}, [(30, 180, 240)]),
    ],
)
def test_breaks_are_read_from_a_cell_or_from_columns(firm, vehicle, options, breaks):
    found = rows(firm(vehicle=vehicle, **options))[1]["breaks"]
    assert [tuple(each) for each in found if each[0]] == breaks


@pytest.mark.parametrize(
    "order",
    [
        'window|"09:00-11:00, 14:00-16:00"',
        "time windows|2-4 pm or 9-11 am",
        "window 1,window 2,window 3|09:00-11:00,14:00-16:00,",
        "tw1_start,tw1_end,tw2_start,tw2_end|09:00,11:00,14:00,16:00",
        "opens,closes,opens 2,closes 2|14:00,16:00,09:00,11:00",
    ],
)
def test_several_windows_are_read_from_a_cell_or_from_columns(firm, order):
    request = rows(firm(order))[0]
    assert (request["opens"], *request["gaps"][0], request["closes"]) == (60, 180, 360, 480)


def test_lateness_has_a_price_up_to_its_limit(firm):
    log = firm(prices=Prices(wait=0.1, late=2), limits=Limits(most_late="1 h"))
    assert rows(log)[0][["wait_cost", "late_cost", "most_late"]].tolist() == (0.1, 2, 60)
    assert "0.1 for a minute's wait, 2 for a minute late" in log.description
    assert rows(firm(prices=Prices(late=2)))[0]["most_late"] == np.inf


def test_a_column_that_adds_a_rule_is_named_and_can_be_left_out(firm):
    tables = "priority,value|3,20", "max stops,cost per km|5,0.4"
    log = firm(*tables)
    assert rows(log)[0][["priority", "value"]].tolist() == (3, 20)
    rules = next(line for line in log.description.splitlines() if line.startswith("Rules"))
    assert all(repr(title) in rules for title in ("priority", "value", "max stops", "cost per km"))
    fields = ("priority", "value", "fleet.most_stops", "fleet.distance_cost")
    problem = firm(*tables, columns=dict.fromkeys(fields, "")).days[0].problem
    assert is_plain(problem.requests) and is_plain(problem.fleet)
    assert problem.requests["required"].all()


def test_a_price_is_no_value_unless_the_user_says_so(firm):
    log = firm("price,cost|20,5", "cost|100", prices=Prices(distance=0.3))
    assert (rows(log)[0]["value"], rows(log)[1]["fixed_cost"]) == (np.inf, 0)
    assert "--column value=price" in log.description


@pytest.mark.parametrize(
    ("order", "vehicle", "options"),
    [
        ("priority|P1", "note|", {}),
        ("skills|crane", "note|", {}),
        ("note|", "break|yes", {}),
        ("note|", "speed|30", {"durations": ROADS}),
        ("note|", "max km|30", {"durations": ROADS}),
    ],
)
def test_a_usual_title_that_cannot_apply_is_left_out_with_a_warning(firm, order, vehicle, options):
    with pytest.warns(UserWarning, match="is not used, because"):
        problem = firm(order, vehicle, **options).days[0].problem
    assert is_plain(problem.requests) and is_plain(problem.fleet)


@pytest.mark.parametrize(
    ("order", "vehicle", "options", "cause"),
    [
        ("note|", "break|30 min 18:00-19:00", {}, "row 2.*does not fit within the vehicle's shift"),
        ("note|", "break|12:00-13:00; 12:30-12:45", {}, "overlap"),
        ("note|", "break start|12:00", {}, "has no length"),
        ("note|", "max working time|8", {}, "may be hours"),
        ("note|", "speed|0", {}, "'speed'.*above 0"),
        ("note|", "max stops|2.5", {}, "whole number"),
        ("priority|1001", "note|", {}, "from 0 to 1000"),
        ("window|9-10am; 11-12pm; 1-2pm; 3-4pm; 5-6pm", "note|", {}, "more than 4 windows"),
        ("weight (kg),volume|1,1", "max weight (m3),max volume|1,1", {}, "m3.*kg"),
        ("note|", "note|", {"prices": Prices(wait=-1)}, "--wait-cost.*from 0"),
        ("note|", "note|", {"goods": "depot"}, "--goods must be one of"),
        ("note|", "note|", {"prices": Prices(distance=1), "durations": ROADS}, "needs distances"),
    ],
)
def test_rules_that_contradict_or_cannot_be_are_refused(firm, order, vehicle, options, cause):
    with pytest.raises(ValueError, match=cause):
        firm(order, vehicle, **options)


def test_a_vehicle_that_joins_is_read_as_a_row_of_the_fleet(firm):
    options = {"prices": Prices(fixed=50), "capacity": {"volume": 8}}
    log = firm(
        "weight (kg),volume|1,1",
        "x,y,shift,max weight (t),skills,speed,break|3,4,12:00-17:00,1.2,crane,20,14:00-14:30\n"
        "early,0,0,08:00-17:00,1,,,",
        **options,
    )
    day, row = log.days[0].add_vehicle(
        "extra",
        (3, 4),
        ready="12:00",
        capacity={"weight": "1.2 t"},
        skills={"crane"},
        speed=20,
        breaks="14:00-14:30",
    )
    assert row.tobytes() == log.days[0].problem.fleet[:1].tobytes()
    assert (day.vehicle_number("extra"), log.days[0].vehicle_ids) == (2, ("v", "early"))
    with pytest.raises(ValueError, match="already has a vehicle 'v'"):
        day.add_vehicle("v")
