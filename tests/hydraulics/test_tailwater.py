import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from headrace.hydraulics.tailwater import drowning_cfs, pool_level_ft, tailwater_table


def test_the_rise_is_the_stated_power_law():
    flow_cfs, rise_ft = tailwater_table(16_000.0)
    assert np.interp([0, 16_000, 64_000], flow_cfs, rise_ft) == pytest.approx([0, 3.34, 8.573], abs=0.001)


@given(st.floats(1, 99), st.floats(0.01, 5e5), st.floats(0, 1.5))
def test_the_head_is_kept_at_the_median_flow_and_falls_beyond(head_ft, mean_cfs, share):
    mean, median = np.array([mean_cfs]), np.array([share * mean_cfs])
    pool_ft = pool_level_ft(head_ft, median, mean)
    flow_cfs, rise_ft = tailwater_table(mean_cfs)
    assert pool_ft - np.interp(median, flow_cfs, rise_ft) == pytest.approx(head_ft)
    assert (np.diff(rise_ft) > 0).all()
    drowned_ft = np.interp(drowning_cfs(pool_ft, mean), flow_cfs, rise_ft)
    assert drowned_ft == pytest.approx(np.minimum(pool_ft, rise_ft[-1]))
