"""What `headrace check` says of files like those that once gave a wrong number or a refusal with no cause."""

from pathlib import Path

import pytest

from headrace import assess, read_series
from headrace.cli.check import check_study
from headrace.errors import InputError

YEAR = "2019-10-01 to 2020-09-30 (366 days, daily); mean 1,001 cfs"
# For each case, how a line starts and what else it holds. Every warning and mistake is listed.
SAID = {
    "cdss-export": {
        "Read: no-key": YEAR,
        "Read: formula": YEAR,
        "contradicted": "in cfs, but `unit` says acre-ft",
    },
    "clock-forms": {"Read: hec": YEAR, "Read: dssvue": YEAR, "Read: tva": "mean 1,081 cfs"},
    "hydromet-no-record": {"Read: dam": "(364 days, daily); mean 1,004 cfs"},
    "inventory-area-header": {"Read: inventory": "drainage areas from 'Drain_Area' in sq mi"},
    "level-outlier": {
        "Warning: mark": "998877 on 1 day (2020-04-18); left out",
        "Warning: typo": "8,500.2 ft beside 849.71; left out",
        "Warning: dss: headwater: A": "on 40 days",
        "Warning: dss: headwater: Gaps": "40 of 366",
    },
    "measurement-headers": {"Read: dam: tailwater": "'manual_stage(ft)' in ft, flow from 'discharge(cfs)'"},
    "month-grids": {
        "Read: grid: headwater": "2001-01-01 to 2020-12-31 (7,305 days, monthly); mean 850.55 ft",
        "Read: eia: generation": f"mean {12_000 / 365.25:.1f} MWh a day",
        "Read: day-by-month": YEAR,
    },
    "parameters-merged": {
        "wsc": "several series: column 'PARAM'",
        "usgs-monthly": "several series: column 'parameter_cd'",
        "water-class": "several series: column 'Water Class'",
        "Read: control": "mean 998 cfs",
        "Warning: control": "Monthly flows",
    },
    "report-formats": {
        "Read: pasted": YEAR,
        "Read: preamble": "(366 days, daily); mean 850.91 ft",
        "Read: rating: tailwater": "32 points, 2.00 to 9.75 ft, 85 to 3,395 cfs",
    },
    "reversing-flow": {
        "Read: dam": "(3 days, daily); mean 1,000 cfs",
        "Read: brief": "mean 1,000 cfs",
        "Warning: dam": "reverses",
        "Warning: brief": "reverses",
    },
    "stations-as-headers": {"Read: dam": "mean 2,002 cfs"},
    "step-in-record": {
        "Warning: unit-step": "step on 2020-04-01",
        "Warning: datum-step": "step on 2020-04-01",
    },
    "storage-read-as-flow": {"Read: as-given": f"column 'abc_qd', in cfs; {YEAR}"},
    "usgs-iv-clock-change": {"Read: dam": "(3 days, daily); mean 1,346 cfs"},
    "usgs-iv-five-digit-id": {"Read: dam": "mean 1,200 cfs", "two-series": "'654321_00060'. Set `column`"},
    "usgs-multi-site-rdb": {"Read: 05000001": YEAR},
}


@pytest.mark.parametrize("case", SAID)
def test_check_gives_each_case_its_right_answer(shared, capsys, monkeypatch, case):
    monkeypatch.chdir(shared / "cases/files" / case)
    mistakes = []
    try:
        check_study(Path("study.yaml"))
    except InputError as error:
        mistakes = str(error).splitlines()[1:]
    lines = capsys.readouterr().out.splitlines()
    for start, text in SAID[case].items():
        assert [text in line for line in lines + mistakes if line.startswith(start)] == [True], start
    for line in [line for line in lines if line.startswith("Warning")] + mistakes:
        assert line.startswith(tuple(SAID[case]))


def test_a_marker_or_a_slip_in_the_pool_leaves_the_plant_as_it_was(shared):
    folder = shared / "cases/files/level-outlier"
    flow, site = (
        read_series(folder / "flow.csv"),
        {"tailwater": 820, "state": "MN", "assumptions": {"draws": 0}},
    )
    blank, *faulty = (
        assess(flow, headwater={"file": str(folder / f"pool_{name}.csv")}, **site)["ranking"].iloc[0]
        for name in ("blank", "998877", "typo")
    )
    for row in faulty:
        assert (row.capacity_kw, row.energy_mwh) == (blank.capacity_kw, blank.energy_mwh)


def test_a_step_shows_beside_its_site(shared):
    flow = {"file": str(shared / "cases/files/step-in-record/flow_step.csv")}
    ranking = assess(flow, head_ft=30, state="MN", assumptions={"draws": 0})["ranking"]
    assert "A lasting step on 2020-04-01" in ranking.doubt.iloc[0]
