"""One dam in memory, against the workflow."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from runs import river, succeeded, table, with_environment, write_study

import headrace
from headrace import HeadraceError
from headrace.study.methods import METHODS

FLOW = river(3)


def seeded_site(seed):
    """A dam with a random choice of the ways in which flow, head and an old plant can be given."""
    random = np.random.default_rng(seed)
    flow = river(seed, random.uniform(50, 20_000))
    flow = flow[random.random(len(flow)) > 0.01]
    head_ft, mean_cfs = round(random.uniform(12, 150), 1), float(flow.mean())
    heads = [
        {"head_ft": head_ft},
        {"headwater": 500 + head_ft, "tailwater": {"table": [[0, 500], [9 * mean_cfs, 506]]}},
        {"headwater": (500 + head_ft + flow / mean_cfs).round(2), "tailwater": 500},
    ]
    site = {"id": f"dam-{seed}", "state": random.choice(["IA", "PA", "WA"]).item(), **heads[seed % 3]}
    site["flow"] = round(mean_cfs) if seed % 4 == 3 else flow
    if seed % 2:
        site["existing"] = {"capacity_kw": round(mean_cfs * head_ft / 40)}
    price = {"present-day": {"energy_price_usd_per_mwh": random.integers(40, 200).item()}}
    return site | ({"assumptions": price} if seed % 5 < 2 else {})


def as_files(site, folder):
    saved = dict(site)
    for key, value in site.items():
        if isinstance(value, pd.Series):
            saved[key] = {"file": f"{site['id']}-{key}.csv"}
            heading = "flow_cfs" if key == "flow" else "elevation_ft"
            value.rename_axis("date").rename(heading).to_csv(folder / saved[key]["file"])
    return saved


def test_assess_and_the_workflow_agree(tmp_path):
    sites = [seeded_site(seed) for seed in range(8)]
    study = write_study(tmp_path, methods=list(METHODS), sites=[as_files(site, tmp_path) for site in sites])
    whole = headrace.run(study, out=tmp_path / "out", offline=True)
    assert set(whole["ranking"].method) >= {"present-day", "minnesota-1983", "usace-2013", "reclamation-2010"}
    for site in sites:
        alone = headrace.assess(**site, method=METHODS)
        for name, rows in whole.items():
            key = next((key for key in ("site_id", "id") if key in rows), None)
            if key is None or name in ("assumptions", "problem_kinds"):
                continue
            # These tell of the other sites, or of where a series came from.
            rows = rows[rows[key] == site["id"]].drop(columns=["rank", "source"], errors="ignore")
            own = alone.get(name, rows.head(0))
            if name == "problems":  # those of its state stand under the state's code
                own = own[own.id != site["state"]].reset_index(drop=True)
            assert len(own) == len(rows), (site["id"], name)
            if len(rows):
                rows = rows.dropna(axis="columns", how="all").reset_index(drop=True)
                pd.testing.assert_frame_equal(own[rows.columns], rows, rtol=1e-7, check_dtype=False)


@pytest.mark.slow
def test_one_dam_has_every_table_and_column_of_its_run(tmp_path):
    site = seeded_site(6) | {"name": "Mill"}
    price = {"present-day": site.pop("assumptions")["present-day"]}
    whole = headrace.run(
        write_study(tmp_path, sites=[as_files(site, tmp_path)], assumptions=price), out=tmp_path / "out"
    )
    alone = headrace.assess(**site, assumptions=price["present-day"])
    assert alone.keys() == whole.keys()
    for name in whole.keys() - {"records"}:
        pd.testing.assert_frame_equal(alone[name], table(tmp_path / "out", name), obj=name)


def test_it_writes_no_file(tmp_path):
    program = """if True:
        import os, sys, headrace
        def watch(event, details):
            writes = event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR) and details[0] != os.devnull
            assert not (writes or event == "os.mkdir"), details
        sys.addaudithook(watch)
        print(headrace.assess(900, head_ft=30, state="IA")._repr_html_())
    """
    environment = with_environment(PYTHONDONTWRITEBYTECODE=1, NUMBA_CACHE_DIR=tmp_path)
    line = [sys.executable, "-c", program]
    done = succeeded(subprocess.run(line, cwd=tmp_path, env=environment, capture_output=True, text=True))
    assert "<svg" in done.stdout and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "same",
    [
        FLOW.tz_localize("America/Chicago"),
        FLOW.to_period("D"),
        FLOW.set_axis(FLOW.index.strftime("%Y-%m-%d")),
        FLOW.iloc[::-1].astype("Float64"),
        FLOW.to_frame("discharge"),
        {"series": FLOW / 1000, "unit": "kcfs"},
    ],
    ids=["zone", "periods", "text", "reversed", "frame", "unit"],
)
def test_the_form_of_a_series_does_not_matter(same):
    found, expected = (headrace.assess(flow, head_ft=30, state="IA")["ranking"] for flow in (same, FLOW))
    pd.testing.assert_frame_equal(found, expected)


def test_a_missing_day_is_unknown_and_the_series_is_left_alone():
    holed = FLOW.mask(np.arange(len(FLOW)) % 50 == 0)
    kept = holed.copy()
    found, dropped = (headrace.assess(flow, head_ft=30)["ranking"] for flow in (holed, holed.dropna()))
    assert found.energy_mwh[0] == dropped.energy_mwh[0] and holed.equals(kept)


def test_a_series_named_for_another_unit_is_doubted():
    problems = headrace.assess(FLOW.rename("flow_m3s"), head_ft=30)["problems"]
    assert problems.message.str.contains("named flow_m3s but taken in cfs").any()


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"head_ft": -3}, "head_ft: must be above 0, but is -3"),
        ({"head_ft": float("nan")}, "head_ft: 'nan' should be a finite number"),
        ({"head_ft": None}, "it has no head. Give head_ft"),
        ({"head_m": 9}, "Did you mean head_ft. Convert the value too"),
        ({"state": "Narnia"}, "not a US state"),
        ({"method": "present"}, "unknown choice"),
        ({"assumptions": {"discount_rate": 5}}, "Write a share as a fraction"),
        ({"flow": FLOW.reset_index(drop=True)}, "flow has no dates"),
        ({"flow": FLOW.astype(str) + " cfs"}, "should hold numbers"),
        ({"flow": FLOW[:0]}, "flow is empty"),
        ({"flow": FLOW[:100]}, "no day in February"),
        ({"flow": FLOW * np.nan}, "flow"),
        ({"flow": {"usgs": "05331000"}}, "needs a download"),
        ({"flow": None, "gage": "05331000"}, "needs a download"),
        ({"flow": object()}, "flow: a object cannot be used"),
    ],
)
def test_bad_input_gets_the_study_files_message(keys, said):
    with pytest.raises(HeadraceError, match=said):
        headrace.assess(**{"flow": FLOW, "head_ft": 30} | keys)
