"""Runs in HydroGenerate's own environment. For each site number read, prints its Kaplan energy and times."""

import json
import sys
import time

import numpy as np
import pandas as pd
from HydroGenerate.hydropower_potential import calculate_hp_potential


def main(sites_file: str) -> None:
    sites = dict(np.load(sites_file))
    index = pd.DatetimeIndex(sites["dates"], name="dateTime", tz="UTC")
    for i in map(int, sys.stdin):
        energy_mwh, seconds = [], []
        for design_cfs in sites["design_cfs"][i]:
            flow = pd.DataFrame({"cfs": sites["flow_cfs"][i]}, index=index)
            start = time.process_time()
            plant = calculate_hp_potential(
                flow=flow,
                flow_column="cfs",
                head=float(sites["head_ft"][i]),
                design_flow=float(design_cfs),
                hydropower_type="DIVERSION",
                turbine_type="Kaplan",
                annual_caclulation=True,
            )
            seconds.append(time.process_time() - start)
            energy_mwh.append(float(np.mean(plant.power)) * 8.76)
        print(json.dumps([energy_mwh, seconds]), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
