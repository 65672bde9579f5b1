import pytest

from anticipo.instances.packets import draw_trace, reference_problem
from anticipo.instances.routing import PairModel, SameDayModel, courier_day, courier_suite, read_day
from anticipo.online.packets import simulate


def test_a_file_gets_the_day_that_route_draws(cli, tmp_path):
    cli("generate", "courier", "--out", "day.json", "--seed", 3, "--vrplib")
    requests = read_day(tmp_path / "day.json").problem.requests
    assert requests["x"].tolist() == courier_day(seed=3).problem.requests["x"].tolist()
    assert "TYPE: VRPTW" in (tmp_path / "day.vrp").read_text()


def test_a_folder_gets_the_suite(cli, tmp_path):
    cli("generate", "courier", "--out", "sets/courier", "--days", 1)
    names = sorted(path.stem for path in (tmp_path / "sets" / "courier").iterdir())
    assert names == list(courier_suite(days=1))


def test_a_time_window_day_needs_no_solomon_file(cli, tmp_path):
    cli("generate", "time-windows", "--out", "day.json", "--class", 6, "--vehicles", 9)
    problem, sampler = read_day(tmp_path / "day.json")
    assert (len(problem.fleet), len(sampler.sites)) == (9, 100)
    assert problem.requests["reveal"].min() > 0


def test_days_with_goods_are_written_with_their_distribution(cli, tmp_path):
    cli("generate", "pairs", "--out", "set", "--days", 2, "--requests", 9, "--vehicles", 2)
    problem, sampler = read_day(tmp_path / "set" / "pairs-01.json")
    assert (len(problem.fleet), sampler) == (2, PairModel(9))
    cli("generate", "same-day", "--out", "day.json", "--due-within", 90, "--reload", 5)
    assert read_day(tmp_path / "day.json").sampler == SameDayModel(due_within=90, reload=5)


def test_a_day_that_vrplib_cannot_hold_writes_nothing(cli, tmp_path):
    done = cli("generate", "same-day", "--out", "day.json", "--vrplib")
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "cannot hold a reload that takes time" in done.stderr


def test_packets_reads_a_generated_file_back(cli):
    cli("generate", "packets", "--out", "p.json", "--steps", 400, "--seed", 3)
    (record,) = cli("packets", "p.json", "--strategy", "c", "--json").records
    problem = reference_problem(3)
    assert record["loss"] == simulate(problem, draw_trace(problem, 400, 3), "c").loss


@pytest.mark.parametrize(
    ("option", "cause"), [("--days=3", "name a folder"), ("--dynamism=a", "takes")]
)
def test_bad_input_writes_nothing(cli, tmp_path, option, cause):
    done = cli("generate", "courier", "--out", "day.json", option)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert cause in done.stderr
