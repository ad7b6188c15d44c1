import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from headrace.hydraulics.ratings import rating_from_table


def test_a_plain_table_is_straight_between_its_points_in_any_order():
    rating = rating_from_table([12, 10, 11], [900, 100, 400], max_flow_cfs=900)
    assert rating.elevation([100, 250, 650]) == pytest.approx([10, 10.5, 11.5])
    assert rating.elevation(0) == pytest.approx(10 - 1 / 3)
    assert rating.extrapolated([99, 100, 900, 901, np.nan]).tolist() == [True, False, False, True, False]
    assert np.isnan(rating.elevation(np.nan))


def test_a_plain_table_is_extended_by_the_power_law_of_its_top():
    depth = np.arange(6.0)
    rating = rating_from_table(700 + depth, 50 * depth**2, max_flow_cfs=20_000)
    assert rating.elevation([5000, 20_000]) == pytest.approx([710, 720], abs=0.01)


def test_a_regulated_pool_stays_level():
    assert rating_from_table([90, 90], [10, 500], max_flow_cfs=9000).elevation([0, 9000]).tolist() == [90, 90]


def test_stages_that_share_a_rounded_flow_are_merged():
    rating = rating_from_table([1, 1.1, 1.2, 1.3, 2], [0, 0, 1, 1, 30], max_flow_cfs=30)
    assert rating.elevation([0, 1]) == pytest.approx([1.1, 1.25])


def test_a_logarithmic_table_recovers_its_power_law_beyond_both_ends():
    stage = np.array([3.0, 6, 12])
    rating = rating_from_table(
        stage, 40 * (stage - 2) ** 2, logarithmic=True, offsets_ft=[2], max_flow_cfs=1e5
    )
    flow = np.array([0, 3, 100, 2000, 1e5])
    assert rating.elevation(flow) == pytest.approx(2 + np.sqrt(flow / 40), abs=0.01)


def test_each_offset_applies_on_its_side_of_the_breakpoint():
    # Q = 10 (h - 1)^2 up to 5 ft, then 20 (h - 3)^3.
    rating = rating_from_table(
        [2, 5, 9], [10, 160, 4320], logarithmic=True, offsets_ft=[1, 3], breakpoints_ft=[5], max_flow_cfs=5000
    )
    assert rating.elevation([40, 1280]) == pytest.approx([3, 7], abs=0.01)


def test_elevations_without_an_offset_do_not_fall_to_sea_level_at_zero_flow():
    rating = rating_from_table([701, 702, 704], [100, 300, 900], logarithmic=True, max_flow_cfs=900)
    assert rating.elevation(0) == pytest.approx(700.5)


def test_a_shift_moves_the_levels_and_says_so():
    rating = rating_from_table([1, 2], [0, 100], max_flow_cfs=100).shifted(690.5)
    assert rating.elevation(50) == 692
    assert "+690.5 ft" in rating.equation


@pytest.mark.parametrize(
    ("stage", "flow", "options", "message"),
    [
        ([1, 3, 2], [10, 20, 30], {}, "falls from 3 ft at 20 cfs"),
        ([1], [10], {}, "two different flows"),
        ([1, np.nan], [10, 20], {}, "both a stage and a flow"),
        ([1, 2], [-10, 20], {}, "negative"),
        ([1, 2], [10, 20], {"logarithmic": True, "offsets_ft": [0, 0.5]}, "1 breakpoints"),
    ],
)
def test_a_bad_table_is_refused(stage, flow, options, message):
    with pytest.raises(ValueError, match=message):
        rating_from_table(stage, flow, max_flow_cfs=100, **options)


@given(
    st.lists(st.tuples(st.floats(0.1, 3), st.floats(1.3, 5)), min_size=2, max_size=8),
    st.booleans(),
    st.floats(0.5, 10),
)
def test_any_rising_table_passes_through_its_points_and_reaches_the_flow_asked(steps, logarithmic, reach):
    stage, flow = np.cumsum([s[0] for s in steps]), np.cumprod([s[1] for s in steps])
    reach = flow[-1] * reach ** (0.2 if logarithmic else 1)
    rating = rating_from_table(stage, flow, logarithmic=logarithmic, max_flow_cfs=reach)
    assert rating.elevation(flow) == pytest.approx(stage, abs=1e-6)
    assert rating.flow_cfs[-1] >= reach
