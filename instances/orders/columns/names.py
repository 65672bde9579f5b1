"""The titles under which people keep each field of an order or a vehicle."""

from ....kernels.routing.records import BREAKS, WINDOWS


def _joined(firsts: str, seconds: str) -> str:
    """Return each word of one list beside each of the other, in both orders."""
    pairs = [(first, second) for second in seconds.split() for first in firsts.split()]
    return " ".join([*(a + b for a, b in pairs), *(b + a for a, b in pairs)])


def _numbered(names: dict[str, str], most: int) -> dict[str, str]:
    """Add the fields of a second, third and further window or break, as `opens_2`."""

    def nth(field: str, number: int) -> str:
        return " ".join(f"{name}{number}" for name in names[field].split())

    further = {f"{field}_{n}": nth(field, n) for n in range(2, most + 1) for field in names}
    return {field: f"{names[field]} {nth(field, 1)}" for field in names} | further


def _place_names(roles: str) -> dict[str, str]:
    names = {axis: _joined(roles, words) for axis, words in _AXES.items()}
    return names | {"place": f"{_joined(roles, _PLACE)} {roles}"}


_AXES = {"latitude": "latitude lat", "longitude": "longitude lon lng long", "x": "x", "y": "y"}
_PLACE = "place placeid location locationid site siteid node label id code address name zone"
PICKUP_ROLES = (
    "pickup origin sender collection shipper source from start orig src collect loading pick pu"
)
DROPOFF_ROLES = (
    "dropoff delivery destination recipient receiver consignee to end dest dst unloading drop do"
)
_OPENS = "opens open windowstart windowfrom twstart earliest earliesttime after"
_CLOSES = "closes close windowend windowto twend latest latesttime deadline due before by until"
_MOST = "max maximum longest most limit"

PICKUP_PLACE, DROPOFF_PLACE = _place_names(PICKUP_ROLES), _place_names(DROPOFF_ROLES)
READY = (
    "ready readytime readyat readyfrom readyby pickupready pickupreadytime readyforpickup "
    "goodsready availableat requestedpickuptime scheduledpickuptime pickuptime pickupat"
)
LOAD_FIELDS = ("demand", "capacity")  # found together, and not by their titles alone

# The usual names of each field, most telling first, as `name_key` reduces them.
_STOP = {
    "id": "id orderid ordernumber orderno ordernr order requestid jobid deliveryid shipmentid "
    "taskid reference ref request job uniquekey",
    "placed": "placed placedat timeplaced placedtime orderplaced orderedat ordered ordertime "
    "orderdatetime ordertimestamp createdat created createdtime creationtime receivedat received "
    "requestedat requesttime bookedat reveal revealtime releasetime release timestamp datetime "
    "time arrivaltime arrival",
    "date": "date orderdate dateplaced placedon createddate createdon",
    "day": "day workday workingday deliverydate deliveryday servicedate shiftdate",
    "latitude": "latitude lat deliverylatitude deliverylat dropofflatitude dropofflat",
    "longitude": "longitude lon lng long deliverylongitude deliverylon deliverylng "
    "dropofflongitude dropofflon dropofflng",
    "x": "x xcoord xcoordinate easting",
    "y": "y ycoord ycoordinate northing",
    "place": "place placeid location locationid locationindex matrixindex label node site stop "
    "address customer customerid",
    "opens": "opens open windowstart windowopen windowopens windowfrom timewindowstart twstart "
    "twopen twearly earliest earliesttime earlieststart readytime ready notbefore slotstart "
    "deliverafter deliverfrom starttime start from",
    "closes": "closes close windowend windowclose windowcloses windowto timewindowend twend "
    "twclose twlate latest latesttime lateststart deadline duetime dueat due duedate notafter "
    "slotend deliverby deliverbefore endtime end until to",
    "window": "window timewindow deliverywindow slot timeslot",
    "service": "service servicetime serviceduration stoptime dwelltime dwell duration",
    "demand": "demand quantity qty load weight volume size parcels packages units",
}
_WINDOW = {field: _STOP[field] for field in ("opens", "closes", "window")}
_DELIVERY = {
    "opens": _joined("delivery dropoff", _OPENS),
    "closes": f"{_joined('delivery dropoff', _CLOSES)} committedcompletiontime promisedby "
    "promisedtime",
    "window": "deliverywindow dropoffwindow deliverytimewindow windows timewindows",
    "service": "unloadtime unloadingtime unload unloading "
    + _joined("delivery dropoff", "service servicetime"),
}
# Each of these adds a rule, so a description points them out.
ORDER_RULES = {
    "goods": "goods direction stoptype ordertype jobtype type",
    "skills": "skills skill requiredskills requiredskill skillsrequired skillrequired "
    "requires needs",
    "priority": "priority orderpriority prio",
    "value": "value penalty unservedcost unservedpenalty rejectioncost rejectionpenalty prize",
    "wait_cost": "waitcost waitingcost waitcostpermin waitcostperminute waitcostperhour",
    "late_cost": "latecost latenesscost latecostpermin latecostperminute latecostperhour",
    "most_late": _joined(_MOST, "late lateness"),
}
PICKUP_NAMES = {
    **{f"pickup_{field}": names for field, names in PICKUP_PLACE.items()},
    **_numbered(
        {
            "pickup_opens": f"{_joined('pickup collection', _OPENS)} pickupfrom pickupstart "
            + READY,
            "pickup_closes": f"{_joined('pickup collection', _CLOSES)} pickupto pickupend",
            "pickup_window": _joined("pickup collection", "window windows timewindow slot"),
        },
        WINDOWS,
    ),
    "pickup_service": "loadtime loadingtime loadduration loadingduration "
    + _joined("pickup collection", "service servicetime duration"),
    "longest_ride": _joined(_MOST, "ride ridetime rideduration transit transittime timeonboard"),
}
ORDER_NAMES = {
    **_STOP,
    **{axis: f"{_STOP[axis]} {DROPOFF_PLACE[axis]}" for axis in _AXES},
    "place": f"{_STOP['place']} destination dropoff "
    + _joined("delivery dropoff destination", "place location"),
    **_numbered({field: f"{_STOP[field]} {_DELIVERY[field]}" for field in _WINDOW}, WINDOWS),
    "service": f"{_STOP['service']} {_DELIVERY['service']}",
    **ORDER_RULES,
}
# Beside a pickup, the places come first: `delivery_id` is then a place, and `ready` the pickup's.
PAIR_NAMES = {
    **{name: PICKUP_NAMES[name] for name in (f"pickup_{field}" for field in PICKUP_PLACE)},
    **{field: f"{names} {_STOP[field]}" for field, names in DROPOFF_PLACE.items()},
    **PICKUP_NAMES,
    "service": f"{_DELIVERY['service']} {_STOP['service']}",
}
PAIR_NAMES |= {field: names for field, names in ORDER_NAMES.items() if field not in PAIR_NAMES}

FLEET_RULES = {
    **{f"depot_{axis}": _joined("depot", words) for axis, words in _AXES.items()},
    "depot_place": "depotplace depot depotid homedepot",
    "returns": "returns return returntodepot returnstodepot returntostart roundtrip",
    "open_route": "openroute openend openended endatlaststop endsatlaststop",
    "reload": "reload reloadtime reloadduration loadingtime turnaround turnaroundtime",
    "reloads": f"reloads {_joined(_MOST, 'reloads')}",
    "trips": _joined(_MOST, "trips"),
    "skills": "skills skill capabilities equipment qualifications",
    "speed": "speed speedkmh speedkm speedkph speedmph averagespeed avgspeed",
    "speed_factor": "speedfactor",
    "profile": "profile matrix travelprofile routingprofile vehicletype type mode",
    "longest_time": _joined(
        _MOST,
        "time hours minutes duration work worktime workhours workingtime workinghours shift "
        "shifthours shiftlength shiftduration routetime routeduration hoursperday",
    ),
    "longest_drive": _joined(_MOST, "drive drivetime driving drivingtime drivinghours traveltime"),
    "longest_distance": f"{_joined(_MOST, 'distance km miles range routelength')} range",
    "most_stops": _joined(_MOST, "stops tasks jobs visits"),
    **_numbered(
        {
            "break": "break breaks lunch lunchbreak "
            + _joined("break lunch", "duration length minutes"),
            "break_window": _joined("break lunch", "window time"),
            "break_opens": _joined("break lunch", f"{_OPENS} start from earlieststart"),
            "break_closes": _joined("break lunch", f"{_CLOSES} end to lateststart"),
        },
        BREAKS,
    ),
    "fixed_cost": "fixedcost costfixed fixedcosts costperday dailycost daycost dayrate dailyrate",
    "distance_cost": "distancecost costperdistance "
    + _joined("cost costper rate rateper priceper", "km kilometre kilometer mile mi"),
    "time_cost": "timecost hourlycost hourlyrate hourlywage "
    + _joined("cost costper rateper priceper wageper", "hour hr h minute min"),
}
FLEET_NAMES = {
    "id": "id vehicleid vehicle van vanid truck plate name driver truckid carid carnum",
    "count": "count",
    "day": "date shiftdate workdate day days weekday weekdays workday workingday workingdays",
    "latitude": "latitude lat startlatitude startlat depotlatitude depotlat",
    "longitude": "longitude lon lng long startlongitude startlon startlng depotlongitude "
    "depotlon depotlng",
    "x": "x startx depotx",
    "y": "y starty depoty",
    "place": "place startplace startlocation location depot base depotid homedepot",
    "end_latitude": "endlatitude endlat",
    "end_longitude": "endlongitude endlon endlng",
    "end_x": "endx",
    "end_y": "endy",
    "end_place": "endplace endlocation enddepot",
    "shift": "shift hours workinghours",
    "ready": "ready shiftstart shiftfrom starttime availablefrom twstart opens start from",
    "closes": "closes shiftend shiftto endtime availableuntil twend end until to",
    "capacity": "capacity cap maxload payload",
    **FLEET_RULES,
}
PLACE_NAMES = {
    "id": "id place placeid location locationid site siteid label code node name",
    **{axis: _STOP[axis] for axis in _AXES},
}
# By their names in `Dialect.columns`
FIELDS = {
    **ORDER_NAMES,
    **PICKUP_NAMES,
    **{f"fleet.{field}": names for field, names in FLEET_NAMES.items()},
    **{f"places.{field}": names for field, names in PLACE_NAMES.items()},
}
