"""A courier firm that carries parcels from door to door: from its CSV files to a live day."""

from pathlib import Path

import polars as pl

from anticipo.instances.orders import Prices, convert_legs, read_orders
from anticipo.online import routing

HERE = Path(__file__).parent

log = read_orders(
    HERE / "parcels.csv",
    HERE / "couriers.csv",
    depot=(52.52, 13.40),
    service=3,
    prices=Prices(wait=0.02),  # A customer's minute is worth 2 cents.
)

SHOP, OFFICE, LAB = (52.525, 13.41), (52.51, 13.38), (52.54, 13.35)
INCOMING = [  # in production, your queue of events
    ("A-1", "08:10", SHOP, OFFICE, {"demand": 4, "closes": "09:10"}),
    ("A-2", "08:20", OFFICE, LAB, {"demand": 2, "skills": "chilled", "longest_ride": 30}),
    ("A-3", "09:00", SHOP, LAB, {"demand": "0.6 t", "pickup_opens": "09:30"}),
    ("A-4", "11:50", LAB, SHOP, {"demand": 60, "window": "12:00-12:30, 15:00-16:00"}),
]


def work(day, incoming, budget=routing.Budget()):
    """Answer each order as it comes. Return the answers, and the legs that were driven."""
    state, answers = routing.start(day.problem.fleet, day.problem.travel), {}
    for order_id, placed, pickup, dropoff, details in incoming:
        now = day.to_minutes(placed)
        while (due := routing.next_decision(state)) < now:  # in production, a timer
            state = routing.dispatch(routing.advance(state, due), day.sampler, budget=budget)
        request = day.request(dropoff, placed, pickup=pickup, **details)
        state, (answer,) = routing.offer(routing.advance(state, now), request, [order_id])
        answers[order_id] = "accepted" if answer.accepted else day.explain(answer.reason, request)
        state = routing.dispatch(state, day.sampler, budget=budget)
    return answers, convert_legs(routing.begun_legs(routing.finish(state)), day)


if __name__ == "__main__":
    print(log.description)
    answers, legs = work(log.new_day("2026-03-09"), INCOMING)
    print(answers)
    with pl.Config(tbl_rows=-1):
        print(legs["vehicle", "request", "stop", "pause", "start", "loaded"])
