import pytest

from anticipo.instances.packets import packet_suite, read_packets, write_packets


@pytest.fixture
def version_1(root):
    return root / "tests" / "instances" / "fixtures" / "packets-v1.json"


def test_a_version_1_file_is_read(version_1):
    problem, trace = read_packets(version_1)
    assert (problem.weights.tolist(), problem.deadline) == ([10, 1], 1)
    assert problem.models[0].transition.tolist() == [[0.9, 0.1], [0.2, 0.8]]
    assert problem.models[1].emission.tolist() == [[0.25, 0.5, 0.25]]
    assert trace.tolist() == [[1, 2], [1, 0], [0, 0], [0, 1]]


def test_the_suite_never_drifts():
    problem, trace = packet_suite(2, 1000, seed=7)["packets-01"]
    assert trace.sum(axis=0).tolist() == [232, 533, 241, 50, 76, 280, 216]
    assert round(problem.models[0].transition[0, 0], 10) == 0.9694701584


def test_a_file_restores_the_problem_and_its_trace(tmp_path):
    ((problem, trace),) = packet_suite(1, 100).values()
    write_packets(problem, trace, tmp_path / "packets.json")
    restored, again = read_packets(tmp_path / "packets.json")
    assert again.tolist() == trace.tolist()
    for first, second in zip(problem.models, restored.models, strict=True):
        assert all((vars(second)[name] == table).all() for name, table in vars(first).items())


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 2', "newer"),
        ("[2, 0, 0, 1]", "[2, 0, 0]", r"arrivals\[1\] has 3 steps, not 4"),
        ("[2, 0, 0, 1]", "[2, 0, -1, 1]", r"arrivals\[1, 2\] must be from 0"),
        ("[2, 0, 0, 1]", "[2, 0, 0.5, 1]", "must be a whole number"),
        ("[1, 1, 0, 0],", "", "arrivals has 1 classes, not 2"),
        ("[0.2, 0.8]", "[0.2, 0.7]", "model 0: probabilities must sum to 1"),
        ("  ]\n}", "", "cut short"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(version_1, tmp_path, old, new, cause):
    (tmp_path / "packets.json").write_text(version_1.read_text().replace(old, new))
    with pytest.raises(ValueError, match=rf"packets\.json: .*{cause}"):
        read_packets(tmp_path / "packets.json")
