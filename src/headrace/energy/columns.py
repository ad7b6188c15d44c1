"""The columns of a table of designs. Compiled code holds these numbers: edit kernels.py if they change."""

FLOW = 0  # design flow of all units together, cfs
UNITS = 1
CURVE = 2  # which part-load curve
PEAK = 3  # best efficiency
DEDUCTION = 4  # taken off the efficiency at every load
MIN_LOAD = 5  # a unit's least share of its own design flow
LOSS = 6  # share of head lost at design flow; it falls with the square of flow
RATED_HEAD = 7  # gross ft below which the turbines pass less water; 0 for no such limit
MIN_HEAD = 8  # gross ft below which they stop
CAPACITY = 9  # kW
KW_PER_CFS_FT = 10  # with the generator's efficiency
COUNT = 11
