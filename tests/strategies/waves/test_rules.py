import numpy as np
import pytest

from anticipo.strategies.waves import WavePool, WaveState, progressive_hedging, threshold_consensus


def state_of(pool, progress=0.0):
    count = pool.sends.shape[1]
    return WaveState(np.zeros(count, bool), progress, np.full(pool.sends.shape, 100.0), 10.0)


def test_consensus_fixes_what_half_send_and_what_under_a_fifth_send():
    votes = np.array([10, 5, 4, 2, 1, 0])
    pool = WavePool(np.arange(10)[:, None] < votes, np.zeros((0, 6), bool))
    decision = threshold_consensus(state_of(pool), pool)
    assert decision.send.tolist() == [True, True, False, False, False, False]
    assert decision.fixed.tolist() == [True, True, False, False, True, True]


def test_a_price_moves_only_where_a_scenario_differs_from_the_proposals():
    pool = WavePool(np.array([[1, 1, 0, 0]], bool), np.array([[1, 0, 1, 0]], bool))
    early, late = (progressive_hedging(state_of(pool, share), pool) for share in (0.1, 0.9))
    assert np.sign(early.prices - 100).tolist() == [[0, 1, -1, 0]]
    assert early.send.tolist() == [True, False, True, False]
    assert early.prices[0, 1] > late.prices[0, 1]
    assert early.pull < late.pull


def test_hedging_refuses_a_pool_without_proposals():
    pool = WavePool(np.ones((2, 3), bool), np.zeros((0, 3), bool))
    with pytest.raises(ValueError, match="priced=True"):
        progressive_hedging(state_of(pool), pool)
