"""Every constant of the routing strategies that was tuned, and what it was tuned on.

No reported day was used, unless docs/benchmarks.md says so beside the figure.
"""

# Rehearsals, on generated courier days and on new draws from the sites of time-window class 6

FUTURES = 48  # that candidates are played through, unless the pool has more
SEARCHED, FEWEST_SEARCHED = 0.35, 8  # the newest share of the plans. The others are only repaired.
SHORTEST_EFFORT = 5  # times `Budget.iterations`, for the candidate that ignores the future
MOST_PLANS = 20
HEAT = 0.25  # the share of the futures that every candidate plays
FINALISTS, ONE_IN = 2, 4  # at least so many others, and one in so many, play the rest
# What a missed request counts for, in mean costs of a request. Less drives less and misses more.
MISSED_ON_PLAIN_DAYS = 8.0  # without windows
MISSED_WITH_WINDOWS = 16.0  # where a wrong wait cannot be made up for later
RESERVES = (0.1, 0.25, 0.5, 1.0, 3.0)  # to choose from, as shares of the time that a route takes
WAITS = (0.3, 0.7)  # other departures to try, as shares of the longest wait that is possible
RELOCATIONS = 3  # to try for each vehicle
MOST_OPTIONS = 2  # taken at once, since each was rated with the other vehicles unchanged
DOUBT = 1.0  # standard errors by which an option must be cheaper
SHORTEST_WAIT = 0.01  # of the time in which requests come, since every wait ends in a decision
CALM = 0.1  # with this share of the day in hand, a waiting vehicle needs no new decision

# Accepting by value, on generated days on Vienna's streets and on January of the New York log

QUOTED = 12  # the newest scenarios, in which needs are measured
RIVALS = 10  # the soonest requests of each
CROWDED = 0.5  # the full price holds once this share of the plans has no room for a request
LIMITS = (0.7, 0.9, 1.2, 1.6)  # on a rollout's time for a request, in the plans' mean times

# Large days, on a generated courier day of 800 customers

FOCUS = 40  # requests around the deciding vehicles, where a search mostly works
MENDING = 40  # iterations around a new promise for which a plan had no room

# Patient consensus, on generated courier and time-window days

QUANTILE = 0.35  # the share of the plans that may run out of time first
# Each plan knows its own future, so it needs less time than the day will. A vehicle keeps in hand
PATIENT_RESERVE = 0.2  # this share of the time that its route takes
SHORTEST_PATIENCE = 0.005  # as SHORTEST_WAIT
CLOSER = 0.6  # a relocation must cut the mean distance to the plans' first stops to this share
PATIENT_CALM = 0.04  # as CALM
CLOSING_RUSH = 0.1  # see `Policy`
VOTING_EFFORT = 0.3  # the share of the budget's iterations that a kept plan gets on a plain day
NEW_VOTING_EFFORT = 0.5  # and a new one
TAIL_SWAPS = 0.2  # the share of those iterations that swap the tails of two routes

# Rollouts with goods, on generated days with pairs and of same-day delivery

AHEAD, FEWEST, MOST = 0.4, 12, 24  # requests in a future: for each open one, and within these
WEIGHT = 5  # for `Budget.full_size`, an open request takes as long as so many in a scenario
VARIED = 0.4  # plans that are varied, for each future
WALK_HEAT, WALK = 1.0, 0.15  # of the walk that varies one: temperature, and share of the iterations
MISSED = 5.0  # as MISSED_ON_PLAIN_DAYS
RESERVE = 0.05  # of the time that a typical request allows, which a waiting vehicle keeps in hand
SHORTEST_HOLD = 0.25  # of that reserve, since every wait ends in another decision
OUTLAY = 0.3  # of a request's mean cost, which one wait may cost
