"""Refit the head estimates to the published heads and print their leave-one-out error.

python benchmarks/head_error.py NATIONAL_INVENTORY.csv [--write]
"""

import argparse
from pathlib import Path

import numpy as np

from headrace.layout import RESOURCES
from headrace.screening.heads import refit_head_models
from headrace.screening.structures import one_row_per_dam
from headrace.sources.files.inventory import read_inventory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inventory", type=Path)
    parser.add_argument("--write", action="store_true", help="replace resources/inventory/head_models.csv")
    arguments = parser.parse_args()

    models, errors = refit_head_models(one_row_per_dam(read_inventory(arguments.inventory)))
    errors["error_pct"] = 100 * np.abs(np.expm1(errors["log_error"]))
    by_model = errors.groupby(["dam_kind", "height"], as_index=False)["error_pct"].median().round(1)
    print(models.merge(by_model).rename(columns={"error_pct": "median_error_pct"}).to_string(index=False))
    # Each dam's first row is the model that it would be given: hydraulic height, if it has one.
    for label, rows in (
        ("Best height", errors.drop_duplicates("site_id")),
        ("Inventory height alone", errors[errors["height"] == "inventory"]),
    ):
        median, high = rows["error_pct"].quantile([0.5, 0.9])
        print(f"{label}: {len(rows)} dams, median error {median:.1f} %, 90th percentile {high:.0f} %")
    if arguments.write:
        models.to_csv(RESOURCES / "inventory" / "head_models.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    main()
