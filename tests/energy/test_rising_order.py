import numpy as np
import pytest

from headrace.arrays import rising_order


@pytest.mark.parametrize("days", [0, 1, 2, 50, 11_000])
@pytest.mark.parametrize("decimals", [0, 2, 15])
def test_equal_flows_keep_the_order_of_their_days(days, decimals):
    flow_cfs = np.random.default_rng(days).lognormal(size=days).round(decimals)
    assert rising_order(flow_cfs).tolist() == sorted(range(days), key=flow_cfs.__getitem__)
