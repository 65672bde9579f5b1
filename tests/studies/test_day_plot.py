import numpy as np
import pytest

from anticipo.instances.routing import Day, Problem, make_fleet, make_requests, plane_travel
from anticipo.online.routing import simulate
from anticipo.studies.day_measures import mean_wait
from anticipo.studies.plots import day_plot


def run_of(requests, fleet):
    return simulate(Day(Problem(requests, fleet, plane_travel()), None), "lo")


@pytest.fixture
def figure_of(monkeypatch):
    def draw(run):
        figures = []
        monkeypatch.setattr(day_plot, "save_figure", lambda figure, _: figures.append(figure))
        day_plot.plot_runs([run], "day.png")
        return figures[0]

    return draw


def test_each_kind_of_stay_is_named_and_drawn_at_its_length(figure_of):
    requests = make_requests(
        [10, 20],
        0,
        service=[3, 4],
        opens=[0, 100],
        goods=["from-depot", "on-board"],
        pickup_x=[np.nan, 15],
        pickup_y=[np.nan, 0],
        pickup_service=[0, 2],
    )
    fleet = make_fleet(3, 0, 0, closes=200, reload=7, breaks=[(11, 50, 60)])
    figure = figure_of(run_of(requests, fleet))
    labels = {text.get_text() for text in figure.legends[0].get_texts()}
    assert {"pickup", "delivery", "reload", "break"} <= labels
    timeline = figure.axes[1]
    stays = [bar.get_width() for bar in timeline.patches if bar.get_alpha() is None]
    assert sorted(stays) == pytest.approx([2, 3, 4, 7, 11])
    assert timeline.get_ylabel() == "vehicle (2 unused)"


@pytest.mark.parametrize("count", [0, 1])
def test_a_day_on_which_nobody_moves_is_drawn(figure_of, count):
    run = run_of(make_requests([9] * count, 0, closes=1), make_fleet(count, 0, 0))
    assert f"{count} rejected, distance 0" in figure_of(run).axes[1].get_title("left")
    assert mean_wait(run) is None


def test_a_wait_counts_from_the_reveal_the_window_or_the_shift():
    requests = make_requests([1, 3, 7, 900], 0, reveal=[0, 50, 60, 0], opens=[0, 0, 80, 0])
    run = run_of(requests, make_fleet(1, 0, 0, ready=20, closes=500))
    starts = run.requests["start"]
    assert mean_wait(run) == pytest.approx((1 + 2 + starts[2] - 80) / 3)
