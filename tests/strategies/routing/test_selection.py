"""The price of fleet time, on markets small enough to work out."""

import numpy as np
import pytest

from anticipo.instances.routing import make_fleet, make_requests
from anticipo.kernels.routing.searches.needs import NEED
from anticipo.strategies.routing.selection import (
    Market,
    declines,
    displaced,
    expected_costs,
    price_of_time,
)


def needs(times, fits):
    """Two scenarios that agree. Driving takes a minute for each unit of distance."""
    rows = np.zeros((2, len(times)), NEED)
    rows["time"], rows["distance"], rows["fits"] = times, times, fits
    return rows


def market(times, served, fits=False, rivals=None, **requests):
    """Rivals need 10, 20, 30 and 40 minutes, and their own plan serves `served` of them."""
    return Market(
        make_requests(np.zeros(len(times)), 0, **requests),
        needs(times, fits),
        make_requests(np.zeros(4), 0, **rivals or {}),
        needs([10, 20, 30, 40], np.arange(4) < served),
        np.zeros(4, int),
    )


@pytest.mark.parametrize(("served", "price"), [(0, 1 / 10), (2, 1 / 30), (3, 1 / 40), (4, 0)])
def test_the_first_rival_left_over_sets_the_price(served, price):
    assert price_of_time(market([5], served)) == pytest.approx(price)


def test_a_request_that_needs_more_than_the_marginal_rival_is_declined():
    overloaded = market([15, 45], served=2)
    assert displaced(overloaded) == pytest.approx([0.5, 1.5])
    assert declines(overloaded).tolist() == [False, True]


def test_nothing_is_declined_while_the_plans_have_room_for_it():
    assert not declines(market([500], served=2, fits=True)).any()


def test_a_value_pays_for_a_long_detour():
    priced = market([45, 45], served=2, rivals={"value": 6}, value=[6, 20])
    assert declines(priced).tolist() == [True, False]


def test_time_goes_to_the_rivals_that_pay_most_for_it():
    # There are 30 minutes. The third rival pays 3 for each and takes them all, before the first.
    assert price_of_time(market([5], 2, rivals={"value": [20, 20, 90, 20]})) == pytest.approx(2)


@pytest.mark.parametrize(
    ("rivals", "own"), [({}, {"priority": 1}), ({"required": False}, {"required": True})]
)
def test_a_request_that_outranks_its_rivals_is_never_declined(rivals, own):
    assert not declines(market([500], served=0, rivals=rivals, **own)).any()


def test_a_quote_adds_the_value_displaced_to_the_detour():
    fleet = make_fleet(1, 0, 0, distance_cost=2)
    priced = market([15, np.inf], served=2, rivals={"value": 6}, value=6)
    assert expected_costs(priced, fleet) == pytest.approx([33, np.inf])
    assert expected_costs(market([15], served=2), fleet) == pytest.approx([30])
