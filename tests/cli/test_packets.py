import pytest

from anticipo.instances.packets import draw_trace, reference_problem
from anticipo.online.packets import simulate


def test_json_has_the_api_s_losses_in_the_order_named(cli):
    options = "--steps", 500, "--optimizations", 8, "--seed", 2, "--json"
    records = cli("packets", "--strategy", "r-h,hindsight,greedy,exact-e", *options).records
    problem = reference_problem(2)
    trace = draw_trace(problem, 500, 2)
    assert [(record["strategy"], record["loss"]) for record in records] == [
        (name, simulate(problem, trace, name, optimizations=8, seed=2).loss)
        for name in ("regret_hedging", "hindsight", "greedy", "exact_expectation")
    ]


def test_a_recorded_trace_gives_a_table(cli, tmp_path):
    (tmp_path / "trace.csv").write_text("time,class\n0,bulk\n2,bulk\n2,voice\n3,voice\n")
    done = cli("packets", "trace.csv", "--weights", "voice=10,bulk=1", "--deadline", 1)
    rows = [line.replace("│", " ").split()[:3] for line in done.stdout.splitlines()]
    assert ["greedy", "0.500", "0%"] in rows
    assert ["hindsight", "0.000", "100%"] in rows


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [("--optimizations", 0, "optimizations must be"), ("--weights", "a=1,2", "name every class")],
)
def test_bad_input_ends_with_one_line(cli, option, value, cause):
    done = cli("packets", "--steps", 10, option, value)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr.splitlines()[-1]
