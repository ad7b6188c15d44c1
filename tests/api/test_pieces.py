"""Reading a series, its duration curve and a rating, alone."""

import numpy as np
import pandas as pd
import pytest
from runs import river

import headrace
from headrace import HeadraceError


def test_a_file_is_read_in_cfs_with_its_gaps_unknown(tmp_path):
    (tmp_path / "flow.csv").write_text("Date;Q (m3/s)\n2020-01-01;1,5\n2020-01-02;\n2020-01-04;2,5\n")
    with pytest.warns(UserWarning, match="2 of 4 days are missing"):
        flow = headrace.read_series(tmp_path / "flow.csv")
    assert flow.name == "flow_cfs" and flow.index.day.tolist() == [1, 2, 3, 4]
    assert flow.to_numpy() == pytest.approx([52.972, np.nan, np.nan, 88.287], rel=1e-4, nan_ok=True)


def test_monthly_energy_stays_monthly(tmp_path):
    months = pd.date_range("2020-01-01", periods=24, freq="MS", name="date")
    pd.Series(np.arange(100.0, 124), months, name="energy_mwh").to_csv(tmp_path / "meter.csv")
    energy = headrace.read_series(tmp_path / "meter.csv", "energy")
    assert (energy.index == months).all() and energy.to_numpy() == pytest.approx(np.arange(100, 124))


def test_a_duration_curve_is_on_weibull_positions():
    curve = headrace.duration_curve([*range(1, 100), np.nan], [10, 50, 90])
    assert curve.to_dict() == pytest.approx({10: 90, 50: 50, 90: 10})


def test_a_dated_curve_is_the_one_that_a_study_uses():
    flow = river(2, first="2010-06-01")
    assessed = headrace.assess(flow, head_ft=20)["duration"].set_index("exceedance_pct").flow_cfs
    pd.testing.assert_series_equal(headrace.duration_curve(flow), assessed, rtol=1e-8)
    with pytest.warns(UserWarning, match="lacks some months"):
        assert headrace.duration_curve(flow[:99], [50]).item() == flow[:99].median()


def test_a_rating_recovers_its_power_law():
    stage = pd.Series(np.linspace(2, 9, 20))
    rating = headrace.fit_rating(stage, 40 * (stage - 1) ** 1.7)
    assert np.interp(5, rating.stage_ft, rating.flow_cfs) == pytest.approx(40 * 4**1.7, rel=2e-3)
    assert rating.attrs["segments"] == 1 and rating.attrs["rms_log"] < 1e-4 and rating.extrapolated.iloc[-1]


def test_a_fitted_rating_serves_as_a_tailwater():
    depths_ft = np.linspace(1, 3, 9)
    rating = headrace.fit_rating(100 + depths_ft, 200 * depths_ft**2)
    tables = headrace.assess(river(1), headwater=130, tailwater=rating, state="IA")
    heads = tables["head_by_flow"].query("200 < flow_cfs < 1700")
    assert len(heads) > 5
    assert heads.head_ft.to_numpy() == pytest.approx(30 - np.sqrt(heads.flow_cfs.to_numpy() / 200), abs=0.02)
    assert tables["rating_fits"].extrapolated_days_pct.max() > 20


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: headrace.read_series("absent.csv"), "absent.csv"),
        (lambda: headrace.read_series("a.csv", colum="x"), "Did you mean column"),
        (lambda: headrace.read_series("a.csv", "stage"), "unknown quantity"),
        (lambda: headrace.duration_curve([5, -9999]), "zero or more"),
        (lambda: headrace.duration_curve([5, 6], [120]), "from 0 to 100"),
        (lambda: headrace.fit_rating([1, 2], [3]), "one stage and one flow"),
    ],
)
def test_bad_input_is_a_headrace_error(call, said):
    with pytest.raises(HeadraceError, match=said):
        call()
