"""present-day's sizes and costs against plants that were built or proposed.

python benchmarks/built_sizes.py ../shared/real [--folder DIR]

Each dam is assessed as one of the 2013 inventory with no plant, by the defaults, and again with the cost and
price of release 0.1. Flow is the dam's own releases if they are recorded, or else borrowed from the gages.
"""

import argparse
from pathlib import Path

import pandas as pd
from built_plants import MOST_MW, study_of
from real_plants import plant_table

import headrace
from headrace.methods.rates import inflation

RELEASE_01 = {"energy_price_usd_per_mwh": 60, "cost_curve": "ornl", "cost_index": "consumer"}
_CASES = {"base": "today", "old": "as 0.1"}


def built_plants(real: Path) -> pd.DataFrame:
    """Retrofits of any size, and run-of-river plants up to 30 MW that are alone at their dam."""
    retrofits = plant_table(real, "retrofits.csv").assign(kind="retrofit")
    others = pd.concat(plant_table(real, name) for name in ("plant_energy.csv", "plant_heads.csv"))
    wanted = (
        (others["mode"] == "Run-of-river") & (others.capacity_mw <= MOST_MW) & (others.plants_at_dam == 1)
    )
    plants = pd.concat([retrofits, others[wanted].assign(kind="run-of-river")]).drop_duplicates("site_id")
    heads = (
        others.dropna(subset="rated_head_ft").drop_duplicates("site_id").set_index("site_id").rated_head_ft
    )
    return plants[["site_id", "kind", "capacity_mw"]].join(heads, on="site_id")


def costed_plants(real: Path) -> pd.DataFrame:
    """A row per dam. A project at several dams shares its capacity among them as they were built."""
    costs = pd.read_csv(real / "plants/retrofit_costs.csv")
    dams = costs.assign(nid_id=costs.nid_id.str.split(";")).explode("nid_id")
    built = plant_table(real, "retrofits.csv").set_index("nid_id")
    dams = dams.join(built[["site_id"]].assign(built_mw=built.capacity_mw), on="nid_id").reset_index(
        drop=True
    )
    dams["capacity_mw"] *= dams.built_mw / dams.groupby("project").built_mw.transform("sum")
    return dams.assign(reported_usd=dams.cost_usd * [inflation(year, 2025) for year in dams.year_stated])


def assessed(plants: pd.DataFrame, real: Path, folder: Path, *, at_their_size: bool) -> pd.DataFrame:
    """The plants that got a size, with their row of the ranking and each case's capacity and capital."""
    study = study_of(plants, real, folder) | {
        "scenarios": {"old": {"assumptions": {"present-day": RELEASE_01}}}
    }
    for site in () if at_their_size else study["sites"]:
        del site["assumptions"]
    tables = headrace.run(study, out=folder / "out", store=folder / "store", cores=1, offline=True)
    cases = tables["scenarios"].pivot(
        index="site_id", columns="scenario", values=["capacity_kw", "capital_usd"]
    )
    cases.columns = [f"{name} {_CASES[case]}" for name, case in cases.columns]
    rows = plants.merge(tables["ranking"].query("capacity_kw > 0"), on="site_id").join(cases, on="site_id")
    print(f"\n{len(rows)} of {len(plants)} dams got a size.")
    return rows.assign(own_flow=rows.site_id.isin([site["id"] for site in study["sites"] if "flow" in site]))


def _sizes(rows: pd.DataFrame) -> dict[str, float]:
    ratio = rows.capacity_kw / 1000 / rows.capacity_mw
    return {
        "dams": len(rows),
        "median": ratio.median(),
        "lower quartile": ratio.quantile(0.25),
        "upper quartile": ratio.quantile(0.75),
        "at rated head": (ratio * rows.rated_head_ft / rows.design_head_ft).median(),
        "30 % plant": (rows.usual_capacity_kw / 1000 / rows.capacity_mw).median(),
        "as 0.1": (rows["capacity_kw as 0.1"] / 1000 / rows.capacity_mw).median(),
        "exceedance": rows.exceedance_pct.median(),
    }


def print_sizes(rows: pd.DataFrame) -> None:
    built = rows[rows.kind != "proposed"]
    small = built[built.capacity_mw <= MOST_MW]
    groups = {
        "Retrofits and run-of-river plants up to 30 MW": small,
        "  with their own releases": small[small.own_flow],
        "Retrofits of any size": built[built.kind == "retrofit"],
        "Proposed plants": rows[rows.kind == "proposed"],
    }
    print("Chosen over built or proposed capacity")
    print(pd.DataFrame({name: _sizes(group) for name, group in groups.items()}).T.round(2).to_string())
    shown = ["name", "capacity_mw", "capacity_kw", "design_head_ft", "proposed_gwh", "energy_mwh"]
    print(groups["Proposed plants"][shown].round(1).to_string(index=False))


def print_costs(rows: pd.DataFrame) -> None:
    projects = rows.groupby("project", sort=False)
    ratios = {
        case: projects[f"capital_usd {case}"].sum() / projects.reported_usd.first()
        for case in _CASES.values()
    }
    table = pd.DataFrame(ratios).assign(
        mw=projects.capacity_kw.sum() / 1000, ft=projects.design_head_ft.mean()
    )
    print("Modelled over reported cost, at the built size")
    print(pd.concat([table, table.median().to_frame("Median").T]).round(2).to_string())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("real", type=Path)
    parser.add_argument("--folder", type=Path, default=Path(__file__).parent / ".work" / "built-sizes")
    arguments = parser.parse_args()
    real, folder = arguments.real.resolve(), arguments.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    proposed = pd.read_csv(real / "plants/proposed_sizes.csv").assign(kind="proposed")
    proposed = proposed.rename(columns={"nid_2013_id": "site_id", "proposed_mw": "capacity_mw"})
    print_sizes(assessed(pd.concat([built_plants(real), proposed]), real, folder, at_their_size=False))
    print_costs(assessed(costed_plants(real), real, folder, at_their_size=True))


if __name__ == "__main__":
    main()
