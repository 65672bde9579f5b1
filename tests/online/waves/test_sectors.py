import numpy as np
import pytest

from anticipo.instances.routing import make_fleet, make_requests, plane_travel
from anticipo.instances.waves import WaveDay, Waves
from anticipo.online.waves import decide, sectors, simulate

WAVES = Waves([0, 60, 120], make_fleet(1, 0, 0, closes=600), plane_travel())


@pytest.fixture(autouse=True)
def _small_sectors(monkeypatch):
    monkeypatch.setattr(sectors, "LARGEST_WHOLE", 50)
    monkeypatch.setattr(sectors, "SECTOR", 30)


def orders(seed, now, revealed=None):
    rng = np.random.default_rng(seed)
    opens, (x, y) = now + 60 * rng.integers(1, 4, 100), rng.uniform(-30, 30, (2, 100))
    return make_requests(x, y, reveal=now + 60, opens=opens, closes=opens + 90, service=5)


@pytest.mark.parametrize("policy", ["all", "c", "best"])
def test_a_day_in_sectors_serves_all_and_passes_the_audit(policy):
    requests = np.concatenate([orders(seed, now) for seed, now in enumerate((-60, 0, 60))])
    run = simulate(WaveDay(WAVES, requests, orders), policy, iterations=10_000)
    assert (run.faults, run.unserved) == ([], [])


def test_each_known_and_each_sampled_request_falls_into_one_sector():
    known, seen = orders(0, -60), []

    def sampler(seed, now, revealed):
        seen.append(len(revealed))
        return orders(seed, now)

    parts = sectors.sectors_of(WAVES, known, sampler)
    assert [len(rows) for rows, _ in parts] == [25] * 4
    assert sorted(np.concatenate([rows for rows, _ in parts])) == list(range(100))
    drawn = np.concatenate([sample(7, 0, known[rows])["x"] for rows, sample in parts])
    assert sorted(drawn) == sorted(orders(7, 0)["x"])
    assert seen == [100] * 4


def test_a_bad_future_is_named():
    with pytest.raises(ValueError, match="the sampler drew a bad future"):
        decide(WAVES, 0, orders(0, -60), lambda *_: [1, 2], iterations=100)
