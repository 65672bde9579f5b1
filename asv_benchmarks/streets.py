"""Opening a search on streets, once its paths are known and for a place that is new."""

import numpy as np

from anticipo.instances.routing import make_fleet, make_requests, street_travel
from anticipo.instances.routing.streets.places import move_to_stand_ins
from anticipo.kernels.routing.opening import open_blank

SIDE = 127  # about as many nodes as Vienna has


def grid_city():
    cells = np.arange(SIDE * SIDE).reshape(SIDE, SIDE)
    one, other = np.append(cells[:, :-1], cells[:-1]), np.append(cells[:, 1:], cells[1:])
    edges = {"u": np.append(one, other), "v": np.append(other, one)}
    edges["length"] = np.random.default_rng(0).uniform(100, 200, 2 * len(one))
    return street_travel({"id": cells.ravel()}, edges, speed_kph=20)


class Streets:
    params, param_names, timeout = [300, 1300], ["requests"], 180

    def setup(self, requests):
        self.travel, self.fleet = grid_city(), make_fleet(20, place=0, closes=600)
        self.rng = np.random.default_rng(1)
        self.requests = make_requests(place=self.rng.integers(SIDE * SIDE, size=requests)).copy()
        move_to_stand_ins(self.requests[requests // 3 :], self.travel)
        self.time_open_search(requests)

    def time_open_search(self, _):
        open_blank(self.requests, self.fleet, self.travel)

    def time_open_search_with_a_new_place(self, requests):
        self.requests["place"][0] = self.rng.integers(SIDE * SIDE)
        self.time_open_search(requests)

    def peakmem_open_search(self, requests):
        self.time_open_search(requests)
