from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest

from anticipo.instances.routing import Timing, fit_timing


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *(("reliability", value) for value in (0, 1, 95, -0.5, np.nan, "0.9")),
        *(("padding", value) for value in (0, -1, np.inf)),
        ("travel_noise", -0.1),
        ("service_noise", np.nan),
        ("shared", 1.5),
        ("travel_bias", 0),
    ],
)
def test_a_timing_names_the_value_that_is_out_of_range(field, value):
    with pytest.raises(ValueError, match=field.replace("_", " ") + " must be"):
        Timing(**{field: value})


def test_a_fit_recovers_the_bias_noise_and_shared_part():
    rng, day = np.random.default_rng(0), np.arange(400).repeat(25)
    planned, variance = rng.uniform(5, 30, len(day)), np.log(1 + 0.3**2)
    logs = rng.normal(0, (0.4 * variance) ** 0.5, 400)[day]
    logs += rng.normal(-variance / 2, (0.6 * variance) ** 0.5, len(day))
    drives = {"planned_drive": planned, "drive": 1.15 * planned * np.exp(logs)}
    services = {"planned_service": planned, "service": 0.8 * planned}
    fitted = fit_timing(pl.DataFrame({"day": day.astype(str), **drives, **services}))
    assert (fitted.travel_bias, fitted.travel_noise) == pytest.approx((1.15, 0.3), rel=0.03)
    assert fitted.shared == pytest.approx(0.4, abs=0.05)
    assert (fitted.service_bias, fitted.service_noise) == pytest.approx((0.8, 0), abs=1e-6)


def test_a_fit_reads_moments_and_skips_the_legs_without_them():
    def moments(minutes):
        return [m and datetime(2026, 3, 2, 8) + timedelta(minutes=m) for m in minutes]

    times = {"planned_depart": [5] * 12, "planned_arrive": [15] * 12, "depart": [9] * 12}
    times["arrive"] = [24] * 11 + [None]
    fitted = fit_timing(pl.DataFrame({name: moments(each) for name, each in times.items()}))
    assert (fitted.travel_bias, fitted.travel_noise) == pytest.approx((1.5, 0), abs=1e-6)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"minutes": [1]}, "needs the columns"),
        ({"planned_drive": [1]}, "no real ones"),
        ({"planned_drive": [1], "drive": [2]}, "needs 10"),
        ({"planned_drive": [1, 1], "drive": [2, -2]}, "row 1: its drive is negative"),
        ({"planned_drive": [1], "drive": ["slow"]}, "must hold numbers or times"),
    ],
)
def test_a_log_that_cannot_be_fitted_is_refused(columns, message):
    with pytest.raises(ValueError, match=message):
        fit_timing(pl.DataFrame(columns))
