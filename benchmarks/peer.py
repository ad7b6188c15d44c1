"""Runs in HydroGenerate's own environment: its Kaplan energy by site and design flow, and the time taken."""

import sys
import time

import numpy as np
import pandas as pd
from HydroGenerate.hydropower_potential import calculate_hp_potential


def main(sites_file: str, answer_file: str) -> None:
    sites = np.load(sites_file)
    index = pd.DatetimeIndex(sites["dates"], name="dateTime", tz="UTC")
    energy_mwh, seconds = np.zeros(sites["design_cfs"].shape), np.zeros(sites["design_cfs"].shape)
    for i, (flow_cfs, head_ft) in enumerate(zip(sites["flow_cfs"], sites["head_ft"], strict=True)):
        for j, design_cfs in enumerate(sites["design_cfs"][i]):
            flow = pd.DataFrame({"cfs": flow_cfs}, index=index)
            start = time.perf_counter()
            plant = calculate_hp_potential(
                flow=flow,
                flow_column="cfs",
                head=float(head_ft),
                design_flow=float(design_cfs),
                hydropower_type="DIVERSION",
                turbine_type="Kaplan",
                annual_caclulation=True,
            )
            seconds[i, j] = time.perf_counter() - start
            energy_mwh[i, j] = np.mean(plant.power) * 8.76
    np.savez(answer_file, energy_mwh=energy_mwh, seconds=seconds)


if __name__ == "__main__":
    main(*sys.argv[1:])
