"""Tables of sites, gages and designs as analysts bring them."""

import datetime
from pathlib import Path

import openpyxl
import pytest

SITES = "sites: sites.csv"
DATA = Path(__file__).parent / "data"


@pytest.fixture
def sites(load):
    return lambda table: load(SITES, sites=table).study.sites


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("Head (m)", "3.048", "head_ft", 10),
        ("HEAD FT", "10", "head_ft", 10),
        ("Gross head in meters", "3.048", "head_ft", 10),
        ("Drainage area (km2)", "2589.988", "drainage_area_sqmi", 1000),
        ("Catchment Area [km²]", "2589.988", "drainage_area_sqmi", 1000),
        ("Drainage area (acres)", "6400", "drainage_area_sqmi", 10),
        ("DrainageAreaSqMi", '"12,500"', "drainage_area_sqmi", 12500),
        ("Flow (m3/s)", "28.316847", "flow", 1000),
        ("flow_kcfs", "2", "flow", 2000),
        ("Lat", "45.2", "latitude", 45.2),
        ("USGS gage", "5331000", "gage", "05331000"),
        ("Gage ID", '="05331000"', "gage", "05331000"),
        ("gage", "n/a", "gage", None),
        ("State", "ND", "state", "ND"),
        ("Powered", "Yes", "powered", True),
    ],
)
def test_headings_and_units(sites, heading, cell, key, value):
    (site,) = sites(f"Site ID,{heading}\na,{cell}\n")
    assert getattr(site, key) == pytest.approx(value)


def test_nested_keys(load, tmp_path):
    (site,) = load(
        SITES,
        sites="id,Installed capacity (MW),present-day.line_miles,generation.file,generation.where.Plant\n"
        "a,1.5,2,eia.csv,010\n",
        eia="",
    ).study.sites
    assert (site.existing.capacity_kw, site.assumptions) == (1500, {"present-day": {"line_miles": 2}})
    assert (site.generation.file, site.generation.where) == (str(tmp_path / "eia.csv"), {"Plant": "010"})


def test_a_row_of_units_counts(sites):
    (site,) = sites("id,flow,headwater,tailwater\n,m3/s,m,m\na,28.316847,30.48,3.048\n")
    assert (site.flow, site.headwater, site.tailwater) == pytest.approx((1000, 100, 10))


@pytest.mark.parametrize(
    "table",
    [
        "id,head_ft,drainage_area_sqmi\n010,16.5,12500\n1e3,8,980\n",
        "Dams to assess\n\nSite ID;Head (ft);Drainage area (sq mi)\n010;16,5;12.500,0\n;;\n1e3;8;980\n",
        'ID,Head_ft,Notes,drainage_area_sqmi\r\n010,16.5,"two\nlines","12,500"\r\n\r\n'
        "1e3, 8 ft,,980\r\n,,,\r\n",
        "id\thead_ft\tdrainage_area_sqmi\n010\t16,5\t12 500\n1e3\t8\t980\nTotal\t\t13 480\n".encode("utf-16"),
    ],
)
def test_the_same_table_written_another_way(sites, table):
    found = [(site.id, site.head_ft, site.drainage_area_sqmi) for site in sites(table)]
    assert found == [("010", 16.5, 12500), ("1e3", 8, 980)]


def make_xlsx(path):
    book = openpyxl.Workbook()
    book.active.append(["Read me: the dams are on the next sheet"])
    sheet = book.create_sheet("Sites")
    for row in (
        ["Dams to assess"],
        [],
        ["Site ID", "Name", "Head\n(m)", "Gage", "Comments"],
        [101, "Côte Dam", 3.048, 5331000, "ask the owner"],
        [],
        [102.0, "Mill", 1524, 4024000.0],
    ):
        sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_workbook_with_a_title_and_numeric_ids(load, tmp_path, kind):
    """The xls was written by xlwt, and the ods by odfpy with a million empty rows, as office programs do."""
    path = make_xlsx(tmp_path / "sites.xlsx") if kind == "xlsx" else DATA / f"sites.{kind}"
    found = [(site.id, site.name, site.head_ft, site.gage) for site in load(f"sites: {path}").study.sites]
    assert found == [
        ("101", "Côte Dam", pytest.approx(10), "05331000"),
        ("102", "Mill", pytest.approx(5000), "04024000"),
    ]


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        ("hed_ft", "head_ft?"),
        ("Head", "head_ft?"),
        ("Haed (m)", "head (m)?"),
        ("Net head (m)", "head (m)?"),
        ("Area (km2)", "drainage_area (km2)?"),
        ("Capacity (MW)", "existing.capacity (MW)?"),
        ("Lattitude", "latitude?"),
        ("gaeg", "gage?"),
        ("existing.capacty_kw", "existing.capacity_kw?"),
        ("discount_rate", "present-day.discount_rate?"),
        ("present-day.energy_price_usd_per_kwh", "present-day.energy_price_usd_per_mwh? Convert the value"),
    ],
)
def test_a_misspelt_column_is_a_mistake(refusal, heading, meant):
    (line,) = refusal(SITES, sites=f"id,{heading}\na,1\n")
    assert line.startswith(f"sites.csv: unknown column {heading!r}. Did you mean {meant}")


def test_other_columns_get_a_warning_and_notes_none(load):
    others = ["Owner", "Status", "Dam height (ft)", "Storage (acre-ft)", "Mean flow (cfs)", "Net head (ft)"]
    loaded = load(SITES, sites=f"id,head_ft,Note on head,{','.join(others)}\na,9,x{',1' * len(others)}\n")
    assert loaded.study.sites[0].model_dump(exclude_unset=True) == {"id": "a", "head_ft": 9}
    ((_, severity, message),) = loaded.notes
    assert (severity, message.partition("ignored: ")[2]) == ("warning", ", ".join(map(repr, others)))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("id,head_ft,Head (m)\na,10,3\n", "'head_ft' and 'Head (m)' both give head_ft"),
        ("id,head_ft,head_ft\na,10,3\n", "2 columns named 'head_ft'"),
        ("Dam,head_ft\nMill,10\n", "has no id. Add a filled column"),
        ("id,head_ft\n", "has no rows"),
        ("id,head_ft\n,10\nb,9\n", "sites.csv, line 2: sites[1].id: is missing"),
        ("id,head_ft\na,1,200\n", "sites.csv, line 2 has 3 cells"),
        ("id;head_ft\na;1.200\nb;980\n", "line 2: sites[a].head_ft: '1.200' is ambiguous"),
        ("id,head_ft\na,3 m\n", "line 2: sites[a].head_ft: '3 m' is not a number"),
        ("id,present-day.line_miles\na,#DIV/0!\n", "line_miles: '#DIV/0!' is not a number"),
        ("id,flow,Head (m)\na,10,3\n", "'flow' would be read in cfs, but others are metric"),
        ("id,Headwater (ft NGVD29),Tailwater (ft NAVD88)\na,9,1\n", "on NAVD88 and NGVD29"),
        ("id,flow,flow.file\na,10,sites.csv\n", "line 2: flow is given both as a value and by its keys"),
    ],
)
def test_what_would_be_misread_is_refused(refusal, table, message):
    (line,) = refusal(SITES, sites=table)
    assert message in line


@pytest.mark.parametrize(
    ("name", "encoding", "warned"),
    [("Лиро", "cp1251", True), ("芳川浆", "gbk", True), ("Лиро", "utf-8", False), ("Côté", "cp1252", False)],
)
def test_another_code_page_gets_a_warning(load, name, encoding, warned):
    loaded = load(
        f"description: {name}\n{SITES}".encode(encoding), sites=f"id,name\na,{name}".encode(encoding)
    )
    assert [note.id for note in loaded.notes] == ["study.yaml", "sites.csv"] * warned
    assert (loaded.study.sites[0].name == name) != warned


def test_gages_from_a_usgs_site_file_or_a_bare_list(load):
    study = "gages: gages.csv\nsites: [{id: a}]"
    rdb = "# USGS\nsite_no\tstation_nm\tdec_lat_va\tdrain_area_va\n15s\t50s\t16s\t8s\n"
    rdb += "04024000\tScanlon\t46.7\t3430\n"
    (gage,) = load(study, gages=rdb).study.gages
    assert (gage.id, gage.name, gage.latitude, gage.drainage_area_sqmi) == ("04024000", "Scanlon", 46.7, 3430)
    gages = load(study, gages="Gage ID\n5331000\n4024000\n").study.gages
    assert [gage.id for gage in gages] == ["05331000", "04024000"]


def test_sites_share_a_table_of_designs(load, refusal):
    study = "sites: [{id: a, designs: d.csv}, {id: b, designs: d.csv}]"
    table = "Site,Capacity (MW),Energy (GWh/yr)\na,4,3.5\nb,1,2\na,8,6\n"
    found = [
        [(d.capacity_kw, d.energy_mwh) for d in site.designs] for site in load(study, d=table).study.sites
    ]
    assert found == [[(4000, 3500), (8000, 6000)], [(1000, 2000)]]
    assert (
        "sites[b].designs: d.csv has no rows for this site" in refusal(study, d=table.replace("b,", "B,"))[0]
    )
    assert "d.csv, line 4: the site id is blank" in refusal(study, d=table.replace("a,8", ",8"))[0]


def test_dates_of_gaugings(load, refusal):
    study = "sites: [{id: a, gaugings: g.csv}]"
    (site,) = load(study, g="Date,Flow (cfs)\n3/4/2024,5\n3/14/2024,6\n").study.sites
    assert [gauging.date for gauging in site.gaugings] == [datetime.date(2024, 3, day) for day in (4, 14)]
    assert refusal(study, g="date,flow_cfs\n3/4/2024,5\n")[0].endswith("Write dates as 2024-01-31.")
    assert "has no day" in refusal(study, g="date,flow_cfs\n2024-03,5\n")[0]


def test_a_misspelt_level_of_a_curve_is_not_dropped(refusal):
    curves = "exceedance_pct,flow_cfs,haed_ft\n100,1,9\n0,5,8\n"
    assert "unknown column 'haed_ft'" in refusal("sites: [{id: a, curves: c.csv}]", c=curves)[0]
