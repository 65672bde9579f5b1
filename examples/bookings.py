"""Selling 20 seats over 40 days. Each day one party asks, and must be answered that day."""

import numpy as np

from anticipo.online.generic import Problem, hindsight, simulate
from anticipo.strategies.generic import ARRIVAL, IDLE, WEIGHT, consensus, greedy, regret

SEATS, DAYS = 20, 40
PARTY = 3  # Our own column, after arrival, deadline and weight: the seats wanted.


def bookings(rng, first_day=0):
    days = np.arange(first_day, DAYS)
    party = rng.integers(1, 4, len(days))
    fare = rng.choice([50, 120, 400], len(days), p=[0.6, 0.3, 0.1])
    return np.column_stack([days, days, party * fare, party])


def sample(rng, state):
    return bookings(rng, state.now + 1)


def free_seats(state):
    return SEATS - int(state.served[:, PARTY].sum())


def solve(state, requests):
    """The offline problem is a knapsack. best[i, s] is what i requests earn with s seats."""
    seats, sizes = free_seats(state), requests[:, PARTY].astype(int)
    best = np.zeros((len(requests) + 1, seats + 1))
    for row, size in enumerate(sizes):
        best[row + 1] = best[row]
        best[row + 1, size:] = np.maximum(
            best[row, size:], best[row, :-size] + requests[row, WEIGHT]
        )
    schedule = np.full(DAYS - state.now, IDLE)
    for row in reversed(range(len(requests))):
        if best[row + 1, seats] > best[row, seats]:
            schedule[int(requests[row, ARRIVAL]) - state.now] = row
            seats -= sizes[row]
    return schedule


def swap_regret(state, requests, schedule, decision):
    """What a quick repair of the optimal schedule loses, if today's answer is the other one."""
    booked = schedule[schedule != IDLE]
    spare = free_seats(state) - requests[booked, PARTY].sum()
    if decision[0] == IDLE:  # Turn today's party away, and offer its seats to those left out.
        today = requests[schedule[0, 0]]
        spare, loss = spare + today[PARTY], today[WEIGHT]
        for request in by_fare(np.delete(requests, booked, axis=0))[::-1]:
            if request[PARTY] <= spare:
                spare, loss = spare - request[PARTY], loss - request[WEIGHT]
        return loss
    today = requests[decision[0]]  # Take it, and cancel the lowest fares until it fits.
    spare, loss = spare - today[PARTY], -today[WEIGHT]
    for request in by_fare(requests[booked]):
        if spare < 0:
            spare, loss = spare + request[PARTY], loss + request[WEIGHT]
    return loss


def by_fare(requests):
    return requests[np.argsort(requests[:, WEIGHT] / requests[:, PARTY])]


problem = Problem(sample, solve, swap_regret, least_commitment=True)

if __name__ == "__main__":
    seasons = [bookings(np.random.default_rng(1000 + season)) for season in range(10)]
    for strategy in greedy, consensus, regret:
        revenue = [simulate(problem, season, strategy).weight for season in seasons]
        print(f"{strategy.__name__:10} {np.mean(revenue):.0f}")
    print(f"{'hindsight':10} {np.mean([hindsight(problem, each).weight for each in seasons]):.0f}")
