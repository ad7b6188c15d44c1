"""Each mistake gets one short line with its file, line, key and cure."""

import pytest

from headrace.cli.check import check_study
from headrace.errors import InputError
from headrace.study.load import examine_study

SITE = "sites:\n  - id: a\n    "
FLOWS = "date,flow_cfs\n" + "".join(f"2020-01-{day:02},{100 + day}\n" for day in range(1, 29))


@pytest.mark.parametrize(
    ("study", "place", "cure"),
    [
        (SITE + "haed_ft: 3", "line 3: sites[a].haed_ft: unknown key", "Did you mean head_ft?"),
        (SITE + "head_m: 3", "line 3: sites[a].head_m", "head_ft? Convert the value too."),
        (SITE + "existing: {capacity_kw: 5, unit: 2}", "line 3: sites[a].existing.unit", "mean units?"),
        (SITE + "head_ft: -3", "line 3: sites[a].head_ft: must be above 0, but is -3", "Correct"),
        (SITE + "head_ft: 1,500", "line 3: sites[a].head_ft: '1,500'", "no unit or commas"),
        (SITE + "head_ft: nan", "line 3: sites[a].head_ft", "finite number"),
        (SITE + "headwater: 5\n    tailwater: 6", "line 2: sites[a]: the head is not positive", "Put"),
        (SITE + "head_ft: 3\n    head_ft: 4", "line 4: head_ft is already given on line 3", "Keep one"),
        (SITE + "flow: {file: no.csv}", "line 3: sites[a].flow.file: there is no file no.csv", "Correct"),
        (SITE + "flow: {file: ~nobody7/x}", "line 3: sites[a].flow.file: there is no file", "Correct"),
        (SITE + "flow: 2020.csv", "line 3: sites[a].flow", "{file: flows.csv}"),
        (SITE + "gage: mill", "line 3: sites[a].gage: mill is not under gages", "Add it"),
        (SITE + "state: Minesota", "line 3: sites[a].state", "two letters"),
        (SITE + "monthly_flow_cfs: [1, 2]", "line 3: sites[a].monthly_flow_cfs", "at least 12"),
        (SITE + "existing: {capacity_kw: 5, efficiency: 85}", "line 3: sites[a].existing", "fraction"),
        (SITE + "tailwater: {table: [[0, 5], [9, 4]]}", "line 3: sites[a].tailwater", "falls at 9 cfs"),
        (SITE + "designs: [{capacity_kw: 4, energy_mwh: 3701}]", "line 2: sites[a]", "is in kW"),
        (SITE + "assumptions: {present-day: {discount: 0}}", "line 3: sites[a].assum", "discount_rate?"),
        (SITE + "\n  - id: a", "line 4: sites[a]: this id is also on line 2", "Remove one"),
        (SITE + "\n  -\n", "line 4: sites[2]: is empty", "remove it"),
        (SITE + "\ngages: [05331000, 5331000]", "line 4: gages[2]: this id is also", "Remove one"),
        (SITE + "\ngages: [5.331E+06]", "line 4: gages[1]", "not a USGS station number"),
        (SITE + "\nmethods: [presentday]", "line 4: methods[1]", "Did you mean present-day?"),
        (SITE + "\nassumptions: {discount_rate: 0}", "line 4: assumptions.discount_rate", "by method"),
        (SITE + "\nwater_years: [2020, 1991]", "line 4: water_years", "Write [1991, 2020]"),
        (SITE + "\nname: ../x", "line 4: name: '../x'", "start with a letter or digit"),
        (SITE + "\nscenarios: {a/b: {}}", "line 4: scenarios.a/b", "letters, digits"),
        ("sites: [{id: a, head_ft: 1,500}]", "line 1: sites[a].500: stray text", "without commas"),
        ("sites: [{id: a, head_ft 15}]", "line 1: sites[a].head_ft 15: stray text", "a colon and a space"),
        ("sites: [{id: a, name: Mill, Anoka}]", "line 1: sites[a].Anoka: stray text", "quote text"),
        ("sites: [{head_ft: 3}]", "line 1: sites[1].id: is missing", "Add it"),
        ("sites: no.csv", "line 1: sites: no.csv does not exist", "relative to"),
        ("gages: no.csv\nsites: [{id: a, gage: mill}]", "line 1: gages: no.csv does not", "relative to"),
        ("inventory: {nid: Minesota}", "line 1: inventory.nid", "two letters"),
        ("name: x", "line 1: there is nothing to assess", "Add sites"),
        ("sites:\n\t- id: a", "line 2: not valid YAML", "spaces, not tabs"),
        ('sites: "C:\\Users\\x.csv"', "line 1: not valid YAML", "path with /"),
        ("```yaml\nsites: x\n```", "line 1: not valid YAML", "Remove the line"),
    ],
)
def test_one_mistake_one_line(refusal, study, place, cure):
    (line,) = refusal(study)
    assert line.startswith(f"study.yaml, {place}")
    assert cure in line
    assert len(line) < 200


@pytest.mark.parametrize("study", ["", "- a", "name: a\n---\nname: b"])
def test_what_is_no_study(refusal, study):
    assert "study.yaml is not a study" in refusal(study)[0]


def test_each_unordered_curve_is_named(refusal):
    curves = "site_id,exceedance_pct,flow_cfs\na,100,5\na,0,4\nb,100,1\nb,0,2\nc,100,9\nc,0,1\n"
    lines = refusal("curves: curves.csv\nsites: [{id: a}]", curves=curves)
    assert [line.partition(": the flow")[0] for line in lines] == [
        "curves.csv, line 3, site a: the curve is not ordered",
        "curves.csv, line 7, site c: the curve is not ordered",
    ]


def test_check_reports_everything_at_once(write, tmp_path):
    study = write(
        "method: x\nname: a\nname: b\ncurves: curves.csv\ninventory: {file: dams.csv}\n"
        "assumptions: {present-day: {discount_rate: 5}}\ngages: [{id: g, file: flow.csv}]\nsites: sites.csv",
        sites="id,head_ft,lattitude,flow.file\na,-3,45,\nb,tbd,45,\nb,4,45,\nc,5,45,no.csv\nd,high,45,\n",
        curves="site_id,exceedance_pct,flow_cfs\na,100,5\na,0,4\n",
        flow=FLOWS.replace("flow_cfs", "flow"),
        dams="colour\nred\n",
    )
    with pytest.raises(InputError) as error:
        check_study(study)
    count, *lines = str(error.value).replace(f"{tmp_path}/", "").split("\n")
    starts = [
        "study.yaml, line 1: method: unknown key",
        "study.yaml, line 3: name is already given",
        "study.yaml, line 6: assumptions.present-day.discount_rate",
        "sites.csv: unknown column 'lattitude'",
        "sites.csv, line 2: sites[a].head_ft: must be above 0",
        "sites.csv, line 3: sites[b].head_ft: 'tbd' is not a number",
        "sites.csv, line 4: sites[b]: this id is also on line 3",
        "sites.csv, line 5: sites[c].flow.file: there is no file",
        "sites.csv, line 6: sites[d].head_ft: 'high' is not a number",
        "curves.csv, line 3, site a",
        "g: flow.csv",
        "inventory: dams.csv",
    ]
    assert count == "12 mistakes found."
    assert [start for start in starts if not any(line.startswith(start) for line in lines)] == []


def test_check_passes_a_good_study_and_shows_its_warnings(write, capsys):
    sites = "id,head_ft,gage,owner\na,12,g,City\n"
    check_study(write("gages: [{id: g, file: flow.csv}]\nsites: sites.csv", sites=sites, flow=FLOWS))
    printed = capsys.readouterr().out
    assert "were ignored: 'owner'" in printed
    assert "no mistakes in the study or its files (sites: 1, gages: 1)" in printed


def test_a_bad_record_or_a_bare_site_is_left_for_the_run_to_report(write):
    found = examine_study(write("gages: [{id: g, file: flow.csv}]\nsites: [{id: bare}]", flow="nonsense"))
    assert (found.mistakes, [site.id for site in found.sites]) == ([], ["bare"])


def test_a_run_shows_the_first_twenty(refusal):
    lines = refusal("sites: sites.csv", sites="id,head_ft\n" + "".join(f"s{i},-1\n" for i in range(25)))
    assert (len(lines), lines[-1]) == (21, "and 5 more; `headrace check` lists them.")


def test_the_command_fails_plainly_and_keeps_earlier_results(headrace, write, tmp_path):
    earlier = tmp_path / "out" / "ranking.csv"
    earlier.parent.mkdir()
    earlier.write_text("earlier")
    done = headrace("run", write(SITE + "head_ft: -3"), "--out", earlier.parent, "--offline")
    assert (done.returncode, earlier.read_text()) == (1, "earlier")
    assert "study.yaml, line 3: sites[a].head_ft: must be above 0" in done.stderr
