"""Unit conversions. Inside the package everything is in US customary units."""

M_PER_FT = 0.3048
M3S_PER_CFS = M_PER_FT**3
KM_PER_MILE = 1.609344
ACRE_FT_PER_CFS_DAY = 86_400 / 43_560
LB_PER_TONNE = 2204.62262
HOURS_PER_YEAR = 8760.0
DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)

# Flow times head that makes one kilowatt at full efficiency, with water at 62.4 lb/ft3.
CFS_FT_PER_KW = 11.81
