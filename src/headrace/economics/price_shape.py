"""How the value of energy moves through the year."""

import numpy as np

from headrace.arrays import Floats


def monthly_shape(state: str, county: str) -> Floats:
    """Each month's price over the year's, January first."""
    return np.ones(12)
