"""Dams with a plant among the national leaders: python benchmarks/plant_status.py [SHARED]

Ranks the 2013 inventory on real gage records, with and without HILARRI, and compares the leaders with ORNL's
2024 list of operating plants: by the ids that it gives, and by position.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import headrace
from headrace.screening.matching import points_miles

HERE = Path(__file__).parent
LEADERS = (50, 200)
NEAR_MILES = 1.0


def write_gages(national: Path, folder: Path) -> None:
    columns = ["id", "latitude", "longitude", "drainage_area_sqmi", "precip_mm", "temp_c", "elevation_m"]
    gages = pd.read_csv(national / "gages.csv", dtype={"id": str}).filter(columns)
    (folder / "flows").mkdir(parents=True, exist_ok=True)
    for gage, days in pd.read_parquet(national / "daily.parquet").groupby("site_no"):
        days[["date", "discharge_cfs"]].to_csv(folder / "flows" / f"{gage}.csv", index=False)
    gages.assign(file="flows/" + gages.id + ".csv").to_csv(folder / "gages.csv", index=False)


def report(tables: dict[str, pd.DataFrame], plants: pd.DataFrame) -> None:
    linked = set(pd.concat([plants.nid_ids, plants.nid_2013_ids]).dropna().str.split(r"\W+").explode())
    screening = tables["screening"].set_index("site_id")
    known = screening[screening.index.isin(linked)]
    print(
        f"  {(~known.powered).sum()} of the {len(known):,} dams linked to a plant are not marked as powered"
    )
    for count in LEADERS:
        leaders = screening.loc[tables["ranking"].site_id.head(count)]
        miles = np.nanmin(
            np.linalg.norm(points_miles(leaders)[:, None] - points_miles(plants), axis=2), axis=1
        )
        by_id = leaders.index.isin(linked)
        near = leaders["name"][(miles <= NEAR_MILES) & ~by_id]
        print(
            f"  top {count}: {by_id.sum()} linked to a plant; within {NEAR_MILES:g} mile of one: {list(near)}"
        )
    print("  status of all dams:", screening.development_status.value_counts().to_dict())


def main() -> None:
    shared = Path(sys.argv[1] if sys.argv[1:] else HERE.parents[1] / "shared").resolve()
    folder = HERE / ".work" / "plant-status"
    if not (folder / "gages.csv").exists():
        write_gages(shared / "real" / "national", folder)
    plants = pd.read_csv(shared / "real" / "plants" / "plants.csv")
    hilarri = {"plants": str(shared / "recorded" / "ornl" / "HILARRI_v3.csv")}
    for title, listed in (("Without a list", {}), ("With HILARRI 3", hilarri)):
        inventory = {"file": str(shared / "real" / "dams" / "nid_2013_national.csv.gz")} | listed
        study = {"inventory": inventory, "gages": str(folder / "gages.csv"), "report": {"site_pages": 0}}
        print(title)
        report(headrace.run(study, out=folder / "results", cores=1, offline=True), plants)


if __name__ == "__main__":
    main()
