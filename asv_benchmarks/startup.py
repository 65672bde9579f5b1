"""What a user waits for before any work is done."""

import os
import subprocess
import sys
import tempfile
import time

from .release import cold_route

TINY_DAY = """
from anticipo.instances.routing import CourierModel, courier_day
from anticipo.online.routing import Budget, simulate
simulate(courier_day(CourierModel(customers=4)), "best", Budget(2, 1, 1, 2, 1))
"""


def timeraw_import_routing():
    return "import anticipo.online.routing"


def timeraw_import_command_line():
    return "import anticipo.cli.app"


class FirstDay:
    params, param_names = ["cold", "warm"], ["cache"]

    def setup_cache(self):
        seconds = {}
        with tempfile.TemporaryDirectory() as folder:
            settings = os.environ | {"NUMBA_CACHE_DIR": folder}
            for cache in self.params:
                began = time.perf_counter()
                subprocess.run([sys.executable, "-c", TINY_DAY], env=settings, check=True)
                seconds[cache] = time.perf_counter() - began
        return seconds

    def track_seconds(self, seconds, cache):
        return seconds[cache]

    track_seconds.unit = "seconds"


class FirstCommand:
    timeout = 600

    def track_seconds_of_cold_route(self):
        with tempfile.TemporaryDirectory() as cache:
            return cold_route(None, cache)[1]

    track_seconds_of_cold_route.unit = "seconds"
