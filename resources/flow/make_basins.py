"""Write basins.csv: python resources/flow/make_basins.py TABLE.csv...

Each table has a row per USGS gage, with its id, position, drainage area and GAGES-II basin means.
"""

import sys
from pathlib import Path

import pandas as pd

gages = pd.concat(pd.read_csv(name, dtype={"id": str}) for name in sys.argv[1:]).drop_duplicates("id")
basins = pd.DataFrame(
    {
        "latitude": gages.latitude.round(2),
        "longitude": gages.longitude.round(2),
        "drainage_area_sqmi": [float(f"{area:.2g}") for area in gages.drainage_area_sqmi],
        "precip_mm": gages.precip_mm.round(-1),
        "temp_c": gages.temp_c.round(1),
        "elevation_m": gages.elevation_m.round(-1),
    }
)
basins.dropna().sort_values(["longitude", "latitude"]).to_csv(
    Path(__file__).with_name("basins.csv"), index=False, float_format="%g"
)
