"""Drives under speed factors, against the audit's stepping through the periods."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from anticipo.instances.routing import plane_travel
from anticipo.instances.routing.traffic import arrival, departure, driven, in_periods
from anticipo.offline.audit.traffic import Speeds

periods = st.lists(st.tuples(st.floats(0.5, 90), st.floats(0.05, 5)), min_size=1, max_size=8)
travels = periods.map(
    lambda rows: in_periods(
        plane_travel(), np.cumsum([0, *(row[0] for row in rows)]), [row[1] for row in rows]
    )
)
times = st.floats(0, 2000)


def test_a_worked_drive_through_a_jam_and_into_the_next_lap():
    travel = in_periods(plane_travel(), [0, 10, 30, 40], [1, 0.5, 2])
    assert arrival(travel, 5, np.array([0, 5, 10, 17, 38])).tolist() == [5, 10, 20, 31, 43]
    assert Speeds(travel).time_at_wheel(5, 38) == 38
    assert Speeds(travel).time_at_wheel(5, 9, [(10, 30)]) == 5 + 2
    assert arrival(travel, 5, np.inf) == departure(travel, np.inf, 5) == np.inf


@given(travels, times, times)
def test_the_kernels_and_the_audit_agree(travel, depart, drive):
    stepped = depart + Speeds(travel).time_at_wheel(depart, drive)
    assert arrival(travel, depart, drive) == pytest.approx(stepped, abs=1e-7)


@given(travels, times)
def test_leaving_later_never_arrives_earlier(travel, drive):
    assert (np.diff(arrival(travel, np.linspace(0, 800, 4001), drive)) > 0).all()


@given(travels, times, times)
def test_the_departure_and_the_drive_follow_from_the_arrival(travel, depart, drive):
    there = arrival(travel, depart, drive)
    assert departure(travel, there, drive) == pytest.approx(depart, abs=1e-7)
    assert driven(travel, depart, there) == pytest.approx(drive, abs=1e-7)
