"""Seeded flow records for the benchmarks. They are not hydrology, only the right size and shape."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from headrace.arrays import Floats

DAYS = pd.date_range("1990-10-01", "2020-09-30")


def flows_cfs(mean_cfs: float, generator: np.random.Generator) -> Floats:
    """Thirty years of lognormal daily flow with a season and a memory of some weeks."""
    noise = lfilter([0.17], [1, -0.97], generator.normal(size=len(DAYS)))
    season = 0.6 * np.sin(2 * np.pi * (DAYS.day_of_year.to_numpy() / 365.25 + generator.uniform(-0.1, 0.1)))
    flow = np.exp(generator.uniform(0.8, 1.4) * (noise + season))
    return flow * mean_cfs / flow.mean()


def write_gages(folder: Path, places: pd.DataFrame, seed: int = 1) -> Path:
    """A file of flows near each place, wetter in the east, and the table that lists them."""
    generator, dates = np.random.default_rng(seed), DAYS.strftime("%Y-%m-%d")
    (folder / "flows").mkdir(parents=True, exist_ok=True)
    rows = []
    for i, place in enumerate(places.itertuples()):
        area = float(np.exp(generator.uniform(np.log(20), np.log(20_000))))
        runoff = np.interp(
            place.longitude, [-124, -115, -100, -88], [1.5, 0.3, 0.1, 1.3]
        ) * generator.lognormal(0, 0.2)
        flow = flows_cfs(area * runoff, generator)
        pd.DataFrame({"date": dates, "discharge_cfs": flow}).to_csv(
            folder / f"flows/{i}.csv", index=False, float_format="%.2f"
        )
        rows.append(
            (
                f"G{i:04d}",
                place.latitude + 0.05,
                place.longitude + 0.05,
                round(area, 1),
                place.state,
                f"flows/{i}.csv",
            )
        )
    columns = ["id", "latitude", "longitude", "drainage_area_sqmi", "basin", "file"]
    pd.DataFrame(rows, columns=columns).to_csv(folder / "gages.csv", index=False)
    return folder / "gages.csv"
