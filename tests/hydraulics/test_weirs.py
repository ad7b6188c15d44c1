import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from headrace.hydraulics.weirs import weir_rating


def test_four_feet_over_a_hundred_foot_crest():
    assert weir_rating(850, 100, 3.3, 5000).elevation([0, 2640]) == pytest.approx([850, 854], abs=0.005)


@given(st.floats(20, 2000), st.floats(2.5, 4), st.floats(1, 1e5))
def test_the_table_is_within_a_hundredth_of_a_foot_of_the_formula(length, coefficient, top):
    flow = top * np.linspace(0, 1, 500) ** 3
    expected = 100 + (flow / (coefficient * length)) ** (2 / 3)
    assert weir_rating(100, length, coefficient, top).elevation(flow) == pytest.approx(expected, abs=0.01)


def test_a_weir_needs_a_length():
    with pytest.raises(ValueError, match="length_ft must be above 0"):
        weir_rating(100, 0, 3.3, 1000)
