"""The columns of a table of designs, in the order of the fields of `equations.Design`."""

FLOW, UNITS, CURVE, PEAK, DEDUCTION, MIN_LOAD, LOSS, RATED_HEAD, MIN_HEAD, CAPACITY, KW_PER_CFS_FT = range(11)
COUNT = 11
