import numpy as np
import pytest

from anticipo.strategies import packets
from anticipo.strategies.packets import PacketPool, PacketState

STATE = PacketState(0, np.array([1.0, 5.0, 3.0]), np.ones((3, 1), np.int32), np.ones((3, 1)))
TABLE = np.array([[0, 4, 3], [0, 4, 3], [7, 0, 3.0]])
POOL = PacketPool(
    np.zeros((3, 0, 3)), np.array([[0], [0], [1]]), np.array([2, 2, 5.0]), TABLE, TABLE, TABLE
)


@pytest.mark.parametrize(
    ("name", "choice"),
    {"greedy": 1, "consensus": 1, "regret": 0, "regret_hedging": 2, "hedging": 0}.items(),
)
def test_each_rule_on_a_worked_pool(name, choice):
    assert getattr(packets, name)(STATE, POOL) == choice


def test_ties_go_to_the_heaviest():
    assert packets.regret(STATE, POOL._replace(regrets=np.zeros((1, 3)))) == 1


def test_malformed_records_never_reach_a_kernel():
    with pytest.raises(ValueError, match="each of 3 classes"):
        packets.regret(STATE, POOL._replace(regrets=np.zeros((2, 9))))
    with pytest.raises(ValueError, match="not waiting"):
        packets.consensus(STATE, POOL._replace(first_actions=np.full((3, 1), 99)))
    with pytest.raises(ValueError, match="negative count"):
        packets.local_optimal(STATE._replace(waiting=-STATE.waiting), POOL)
