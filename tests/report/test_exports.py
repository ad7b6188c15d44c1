"""The workbook and the map layer."""

import json

import openpyxl
import pandas as pd
import pytest
from report import made_up

from headrace.report import workbook
from headrace.report.geojson import write_geojson
from headrace.report.results import Results


def column(sheet, title):
    return next(cells[1:] for cells in sheet.iter_cols() if cells[0].value == title)


def test_the_workbook_has_the_tables_with_units_formats_and_frozen_headers(example):
    out = example("present-day")
    book, ranking = openpyxl.load_workbook(out / "report.xlsx"), pd.read_parquet(out / "ranking.parquet")
    results = Results([out])
    tables = {title for title in book.sheetnames if not title.startswith("pro-forma ")}
    assert tables == {"contents", *filter(results.length, results.files)}
    capital = column(book["ranking"], "Capital ($)")
    assert [cell.value for cell in capital] == ranking.capital_usd.tolist()
    assert capital[0].number_format == "#,##0"
    assert column(book["ranking"], "Rate of return")[0].number_format == "0.0%"
    assert book["ranking"].freeze_panes == "E2"
    assert {cell.value for cell in column(book["costs"], "Dollar year")} == {2025}


def test_the_same_tables_give_the_same_bytes(example, tmp_path):
    out = example("present-day")
    for write, name in ((workbook.write_workbook, "report.xlsx"), (write_geojson, "sites.geojson")):
        write(Results([out]), tmp_path / name)
        assert (tmp_path / name).read_bytes() == (out / name).read_bytes()


def test_hostile_names_stay_text(hostile, tmp_path):
    workbook.write_workbook(hostile, tmp_path / "report.xlsx")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    cells = column(book["ranking"], "Name")
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells] == [
        (name, "s", None) for name in made_up.HOSTILE
    ]
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    write_geojson(hostile, tmp_path / "sites.geojson")
    features = json.loads((tmp_path / "sites.geojson").read_bytes())["features"]
    assert [feature["properties"]["name"] for feature in features] == made_up.HOSTILE


def test_a_long_table_is_never_cut_silently(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "RANKING_CELLS", 5000)
    monkeypatch.setattr(workbook, "OTHER_CELLS", 1000)
    ids = [f"s{i}" for i in range(300)]
    rows = pd.concat([made_up.ranking(ids), made_up.ranking(ids[:5], "other")], ignore_index=True)
    workbook.write_workbook(made_up.results(tmp_path / "out", rows), tmp_path / "report.xlsx")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert book.sheetnames == ["contents", "totals", "ranking, first 100"]
    assert [cell.value for cell in column(book["ranking, first 100"], "Rank")] == [
        *range(1, 101),
        *range(1, 6),
    ]
    listed = {row[0]: row[1:3] for row in book["contents"].iter_rows(min_row=6, values_only=True)}
    assert listed["ranking"] == (305, "Only the first 100 of each method: all are in ranking.csv")
    assert listed["sites"] == (300, "Too long for this workbook: open sites.csv")


def test_the_map_layer_has_one_point_a_site(example):
    out = example("minnesota-1983")
    features = {each["id"]: each for each in json.loads((out / "sites.geojson").read_bytes())["features"]}
    ranking = pd.read_parquet(out / "ranking.parquet").set_index(["site_id", "method"]).loc["MN00507"]
    assert len(features) == 65
    assert features["MN00507"]["geometry"]["coordinates"] == pytest.approx([-93.31, 45.14], abs=0.02)
    own = features["MN00507"]["properties"]
    assert own["capacity_kw"] == ranking.capacity_kw["minnesota-1983"]
    assert own["usace_2013_verdict"] == ranking.verdict["usace-2013"]
    assert all((out / each["properties"]["page"]).is_file() for each in features.values())


def test_a_site_without_a_position_has_no_geometry(tmp_path):
    results = made_up.results(
        tmp_path / "out", made_up.ranking(["a", "b"], has_page=False), places={"latitude": [None, 45.0]}
    )
    write_geojson(results, tmp_path / "sites.geojson")
    first, second = json.loads((tmp_path / "sites.geojson").read_bytes())["features"]
    assert (first["geometry"], first["properties"]["page"]) == (None, None)
    assert second["geometry"] == {"type": "Point", "coordinates": [-93, 45]}
