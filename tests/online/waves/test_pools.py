import numpy as np
import pytest

from anticipo.instances.routing import make_fleet, make_requests, plane_travel
from anticipo.instances.waves import Waves
from anticipo.online.waves import WavePolicy, decide
from anticipo.online.waves.question import Question, sample_future
from anticipo.strategies.waves import WaveDecision

WAVES = Waves([0, 30, 60, 90], make_fleet(1, 0, 0, closes=400), plane_travel())
# The first must go. The second lies on its way, and the third far off, where more will come.
REQUESTS = make_requests([20, 19, -20], 0, closes=[25, 300, 300])


def westward(seed, now, revealed):
    return make_requests([-20], [1], reveal=30)


def test_best_weighs_the_stakes_where_a_majority_would_not():
    """Sending adds 6. Holding adds under 1 in 7 futures of 10, but 41 in the rest."""

    def sampler(seed, now, revealed):
        return make_requests([20], [6], reveal=30)[: int(seed % 10 < 7)]

    requests = make_requests([20, 20], [0, 5.3], closes=[25, 300])
    for seed in range(2):
        held = [
            decide(WAVES, 0, requests, sampler, name, iterations=600_000, seed=seed).held
            for name in ("c", "best")
        ]
        assert held == [[1], []]


@pytest.mark.parametrize("priced", [False, True])
def test_every_plan_follows_what_a_strategy_has_fixed(priced):
    seen = []

    def contrary(state, pool):
        seen.append((state.progress, pool))
        return WaveDecision(np.array([False, False, True]), fixed=np.ones(3, bool))

    policy = WavePolicy("contrary", contrary, priced=priced)
    wave = decide(WAVES, 0, REQUESTS, westward, policy, iterations=40_000)
    progress, pool = seen[-1]
    assert (len(seen), progress, wave.held) == (4, 1, [1])
    assert pool.sends[:, :2].tolist() == [[True, False]] * len(pool.sends)
    assert (pool.proposals if priced else pool.sends)[:, 2].all()


@pytest.mark.parametrize(
    ("decision", "priced", "cause"),
    [
        (np.ones(3, bool), True, "must return a WaveDecision"),
        (WaveDecision(np.ones(2, bool)), True, "a `send` for each request"),
        (WaveDecision(np.ones(3, bool), fixed=np.ones(4, bool)), True, "`fixed` must have"),
        (WaveDecision(np.ones(3, bool), prices=np.full(3, np.nan)), True, "must be finite"),
        (WaveDecision(np.ones(3, bool), prices=np.ones(2)), True, "must be finite, as"),
        (WaveDecision(np.ones(3, bool), pull=-1.0), True, "pull"),
        (WaveDecision(np.ones(3, bool), prices=np.ones(3)), False, "priced=True"),
    ],
)
def test_a_bad_decision_is_named(decision, priced, cause):
    policy = WavePolicy("bad", lambda state, pool: decision, priced=priced)
    with pytest.raises(ValueError, match=cause):
        decide(WAVES, 0, REQUESTS, westward, policy, iterations=5000)


def test_a_fraction_of_lookahead_thins_the_last_wave_out():
    def sampler(seed, now, revealed):
        return make_requests(np.ones(1600), 1, reveal=np.repeat([0, 30, 45, 90], 400))

    question = Question(WAVES, 0, REQUESTS, np.zeros(3, bool), sampler)
    reveal = sample_future(question, 1.25, 0)["reveal"]
    assert set(reveal) == {30, 45}
    assert (reveal == 30).sum() == 400
    assert 70 < (reveal == 45).sum() < 130


@pytest.mark.parametrize("wave", [0, 1])
@pytest.mark.parametrize("stream", [(), (0,), (1,), (2,)])
def test_thinning_does_not_favour_what_a_sampler_drew_low(wave, stream):
    def sampler(seed, now, revealed):
        x = np.random.default_rng([seed, *stream]).uniform(0, 10, 2000)
        return make_requests(x, 0, reveal=now + 30)

    question = Question(WAVES, wave, REQUESTS, np.zeros(3, bool), sampler)
    kept = sample_future(question, 0.3, 2**61 + 7)["x"]
    assert kept.mean() == pytest.approx(5, abs=0.5)  # 4 standard errors of 600 uniform draws


@pytest.mark.parametrize("strategy", ["c", "best"])
def test_with_no_time_limit_at_all_everything_waits_for_the_last_wave(strategy):
    waves = Waves([0, 30], make_fleet(1, 0, 0), plane_travel())
    requests = make_requests([3, 3], [0, 4])
    assert decide(waves, 0, requests, westward, strategy, iterations=3000).held == [0, 1]
    assert decide(waves, 30, requests, westward, strategy, iterations=3000).cost == 12
