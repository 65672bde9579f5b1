import numpy as np
import pytest

from anticipo.strategies import generic
from anticipo.strategies.generic import Pool


def voting_pool(first_actions, values):
    first_actions, nothing = np.array(first_actions), np.zeros((0, 0))
    decisions = np.unique(first_actions, axis=0)
    return Pool(decisions, 0, first_actions, np.array(values), nothing, nothing, len(values))


def test_pointwise_consensus_finds_agreement_that_tuples_hide():
    pool = voting_pool([[0, 1], [0, 2], [3, 2], [4, 5]], [10, 10, 10, 11])
    assert generic.consensus(None, pool).tolist() == [4, 5]
    assert generic.pointwise_consensus(None, pool).tolist() == [0, 2]


def test_a_vote_for_a_closed_decision_is_ignored():
    pool = voting_pool([[-1], [-1], [0], [1]], [5, 5, 1, 2])._replace(
        decisions=np.array([[0], [1]])
    )
    assert generic.consensus(None, pool).tolist() == [1]
    assert generic.pointwise_consensus(None, pool).tolist() == [1]


@pytest.mark.parametrize(
    ("name", "choice"),
    {"expectation": 1, "hedging": 1, "exact_expectation": 0, "exact_hedging": 2}.items(),
)
def test_e_and_h_see_only_their_share(name, choice):
    table = np.array([[7, 0, 3], [0, 4, 3], [0, 4, 3]])
    pool = voting_pool([[0], [1], [2]], [1, 1, 1])._replace(deviations=table)
    assert getattr(generic, name)(None, pool).tolist() == [choice]


def test_a_malformed_table_never_reaches_a_kernel():
    with pytest.raises(ValueError, match="each of 2 decisions"):
        generic.regret(None, voting_pool([[0], [1]], [1, 1])._replace(regrets=np.zeros((1, 9))))
