"""Accepting by value: a request uses fleet time that later ones could have had.

Its rivals are the sampled requests that come next. The scenarios' plans say how many of them there
is time for, and the first one left over sets the price of that time.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array
from . import tuning


class Market(NamedTuple):
    """What N new requests and P rivals need of the plans of S scenarios."""

    requests: Array  # (N,) REQUEST
    needs: Array  # (S, N) NEED
    rivals: Array  # (P,) REQUEST
    rival_needs: Array  # (S, P) NEED
    owner: Array  # (P,) the scenario that each is from, whose plan was made with it in mind


def declines(market: Market) -> Array:
    """Mark the requests (N,) that are expected to displace more value than they bring."""
    return displaced(market) > worth(market.requests, market.rivals)


def displaced(market: Market) -> Array:
    """Return the value (N,) of later requests that each is expected to crowd out.

    That is the price of its mean time, or less if most scenarios still have room for it.
    """
    times, full = _finite_mean(market.needs["time"]), 1 - market.needs["fits"].mean(axis=0)
    price = price_of_time(market) * np.minimum(full / tuning.CROWDED, 1)
    return np.where(times < np.inf, times, 0.0) * price


def expected_costs(market: Market, fleet: Array) -> Array:
    """Return each request's mean detour (N,) at the fleet's mean rates, with what it displaces.

    Displaced requests count only if they have values, as a number of them is no cost.
    """
    needs, names = market.needs, ("distance_cost", "time_cost", "driving_cost")
    times = _finite_mean(needs["time"])
    distances = _finite_mean(np.where(needs["time"] < np.inf, needs["distance"], np.inf))
    rates = [fleet[name].sum() / max(len(fleet), 1) for name in names]
    passes = times < np.inf
    times, distances = np.where(passes, times, 0.0), np.where(passes, distances, 0.0)
    driving = times - market.requests["service"] - market.requests["pickup_service"]
    costs = rates[0] * distances + rates[1] * times + rates[2] * driving
    is_priced = (market.rivals["value"] < np.inf).any()
    return np.where(passes, costs + is_priced * displaced(market), np.inf)


def price_of_time(market: Market) -> float:
    """Return the value that the marginal rival brings for each unit of time, or 0 if all fit."""
    is_own = market.owner == np.arange(len(market.needs))[:, None]
    fits, values = market.rival_needs["fits"].T[is_own.T], worth(market.rivals, market.rivals)
    # A rival is measured as a new request is: against plans that were made without it.
    times = _finite_mean(np.where(is_own, np.inf, market.rival_needs["time"]))
    possible = (times > 0) & (times < np.inf) & (values < np.inf)
    times, values = times[possible], values[possible]
    available = np.sort(times)[: np.count_nonzero(fits[possible])].sum()
    order = np.argsort(-values / times, kind="stable")
    left_over = order[times[order].cumsum() > available * (1 + 1e-9)]
    return float(values[left_over[0]] / times[left_over[0]]) if len(left_over) else 0.0


def worth(requests: Array, rivals: Array) -> Array:
    """Return each request's value, which is 1 where none is given, or inf if it outranks rivals."""
    priced = (rivals["value"] < np.inf).any()
    outranks = requests["priority"] > rivals["priority"].min(initial=np.iinfo(int).max)
    outranks |= requests["required"] & ~rivals["required"].all()
    return np.where(outranks, np.inf, requests["value"] if priced else 1.0)


def _finite_mean(needs: Array) -> Array:
    """Average columns (S, n) over the scenarios in which a route passes in time; inf if none."""
    known = np.isfinite(needs)
    count = known.sum(axis=0)
    return np.where(count > 0, np.where(known, needs, 0).sum(axis=0) / np.maximum(count, 1), np.inf)
