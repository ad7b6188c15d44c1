"""One invented water year, written as agencies and their users write it."""

import calendar
import datetime

import numpy as np
import openpyxl
import pytest

from headrace.errors import InputError
from headrace.hydrology.checks import check_record
from headrace.sources.files.series import read_series

DAYS = [datetime.date(2019, 10, 1) + datetime.timedelta(day) for day in range(366)]
FLOWS = [round(1000 - 550 * np.cos(day / 58.3) + 50 * np.sin(day / 3)) for day in range(366)]
FLOW_ON = dict(zip(DAYS, FLOWS, strict=True))
WATER_MONTHS = [(2019, month) for month in (10, 11, 12)] + [(2020, month) for month in range(1, 10)]
MONTH_HEADS = [calendar.month_abbr[month] for _, month in WATER_MONTHS]


@pytest.fixture
def read(tmp_path):
    def checked(text, quantity="flow", **keys):
        (tmp_path / "s.csv").write_text(text, encoding="utf-8")
        return check_record(read_series(tmp_path / "s.csv", quantity, **keys))

    return checked


def rows(header, template, days=DAYS):
    """In the template d is the day, q the flow, n the row's number, and big another series."""
    lines = [template.format(d=d, q=FLOW_ON[d], n=n, big=30 * FLOW_ON[d] + 7) for n, d in enumerate(days, 1)]
    return "\n".join([header, *lines] if header else lines) + "\n"


def cell(year, month, day, blank):
    return (
        str(FLOW_ON[datetime.date(year, month, day)]) if day <= calendar.monthrange(year, month)[1] else blank
    )


def day_by_month(title, separator=",", blank="", heads=MONTH_HEADS):
    lines = [[str(day), *(cell(*month, day, blank) for month in WATER_MONTHS)] for day in range(1, 32)]
    totals = [[name, *["1234"] * 12] for name in ("TOTAL", "MEAN", "AC-FT")]
    return "\n".join([title, *map(separator.join, [["Day", *heads], *lines, *totals])]) + "\n"


def month_by_day(header):
    lines = [[f"{y},{m}", *(cell(y, m, day, "") for day in range(1, 32))] for y, m in WATER_MONTHS]
    return "\n".join([",".join(["YEAR,MONTH", *map(header.format, range(1, 32))]), *map(",".join, lines)])


def rdb(columns, template, station="05000001"):
    formats = "\t".join(["5s", "15s", "20d", *["14n"] * len(columns.split())])
    header = "\t".join(["agency_cd", "site_no", "datetime", *columns.split()])
    return rows(f"# Data for site {station}\n{header}\n{formats}", f"USGS\t{station}\t{{d}}\t{template}")


CFS = {"unit": "cfs"}
STATIONS = rdb("9_00065_00003 8_00060_00003", "3.1\t{big}", "05000002") + rdb("11_00060_00003", "{q}")
CANADA = "Daily Discharge (cfs) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)\n ID,PARAM,Date,Value,SYM"
READ = {
    "hydrofunctions": (rows("datetimeUTC,USGS:05000001:00060:00003", "{d},{q}"), {}),
    "dataretrieval": (
        rows("datetime,00010_Mean,00060_Max,00060_Mean,00060_Mean_cd", "{d},9,{big},{q},A"),
        {},
    ),
    "R": (rows('"","site_no","Date","X_00060_00003"', '"{n}","05000001",{d},{q}'), {}),
    "short series id": (rdb("62614_00060 62614_00060_cd 7_00065", "{q}\tA\t3"), {}),
    "codes as values": (rows("date,parm_cd,stat_cd,value", "{d},60,3,{q}"), {}),
    "second station": (STATIONS, {"station": "05000001"}),
    "its own column": (STATIONS, {"where": {"site_no": "05000001"}, "column": "11_00060_00003"}),
    "stations across": (rows("date,05000002,05000001", "{d},{big},{q}"), {"station": "5000001", **CFS}),
    "under a blank": (rows(",5000002,5000001", "{d},{big},{q}"), {"column": "5000001", **CFS}),
    "among names": (rows("When,Alder,12345", "{d:%m/%d/%Y},{big},{q}"), {"column": "12345", **CFS}),
    "own units": (
        rows("Date Time,GAGE_HT Value,GAGE_HT Units,DISCHRG Value,DISCHRG Units", "{d},3,ft,{q},cfs"),
        {},
    ),
    "camel case": (
        rows("abbrev,measType,measDate,value,measUnit,modified", "A,Streamflow,{d},{q},cfs,{d}"),
        {},
    ),
    "formulas": (rows("site,date,q_cfs", '="0500",="{d:%m/%d/%Y} 00:00",="{q}"'), {}),
    "HEC": (rows("Date,Flow (cfs)", "{d:%d%b%Y} 2400,{q}").upper(), {}),
    "HEC, comma": (rows("Date / Time\tFlow (cfs)", "{d:%d %b %y}, 24:00\t{q}"), {}),
    "HEC, clock apart": (rows("Date,Time,Flow (cfs)", "{d:%d%b%Y},2400,{q}"), {}),
    "SAS": (rows("Date,Flow (cfs)", "{d:%d%b%Y}:00:00:00,{q}"), {}),
    "DSSVue": (
        rows(
            "Ordinate\tDate\tTime\tDAM FLOW\nUnits\t\t\tCFS\nType\t\t\tPER-AVER",
            "{n}\t{d:%d %b %Y}\t24:00\t{q}",
        ),
        {},
    ),
    "DSSVue to Excel": (
        rows(
            "A,,BASIN,BASIN\nB,,DAM,DAM\nC,,STOR,FLOW\nE,,1DAY,1DAY\nF,,OBS,OBS\n"
            "Units,,AC-FT,CFS\nType,,INST-VAL,PER-AVER",
            "{n},{d:%d%b%Y},{big},{q}",
        ),
        {},
    ),
    "Hydromet": (rows("DateTime,abc_af,abc_fb,abc_qd", "{d},{big},4100.5,{q}"), {}),
    "Hydromet page": (
        rows("<HTML><PRE>\nA notice, in words\nBEGIN DATA\nDATE      ,  ABC QD", "{d:%m/%d/%Y},  {q}.00")
        + "END DATA\n</PRE>",
        {},
    ),
    "Canada": (
        rows(CANADA, "05ZZ001,1,{d:%Y/%m/%d},{q},\n05ZZ001,2,{d:%Y/%m/%d},3.1,"),
        {"where": {"PARAM": 1}},
    ),
    "Canada, bilingual": (
        rows(" ID,Date,Parameter/Paramètre,Value/Valeur,Symbol/Symbole", "05Z,{d},discharge/débit,{q},"),
        CFS,
    ),
    "units under names": (rows(",Storage,Outflow\nDate,af,cfs", "{d},{big},{q}"), {}),
    "preamble": (rows("Series on file, for one site:\nQ 1990-2020 Flow\n----\n", "{d:%m/%d/%Y}\t{q}"), CFS),
    "preamble, spaces": (rows("Alder River at the mill dam\nDaily flow in cfs\n", "{d}  {q}"), {}),
    "lined up": (rows("Date          Mean flow (cfs)    Pool level (ft)", "{d}    {q:6}     850.1"), {}),
    "spaces and a clock": (rows("datetime flow_cfs", "{d} 00:00 {q}"), {}),
    "mean and extremes": (rows("Date,Min flow (cfs),Mean flow (cfs),Max (cfs)", "{d},1,{q},{big}"), {}),
    "CDEC page": (rows("DATE / TIME (PST),OUTFLOW CFS,,STORAGE AF,", "{d:%m/%d/%Y},{q},e,{big},"), {}),
    "a creek's name": (rows("Date,Snow Creek flow (cfs)", "{d},{q}"), {}),
    "a new sensor": (rows("Date,Flow (cfs),Sensor,Data type", "{d},{q},S{d.year},T{d.year}"), {}),
    "a plain unit": (rows("Date,cfs,observer", "{d},{q},7"), {}),
    "row numbers": (rows("id,date,Alder", "{n},{d},{q}"), CFS),
    "a place as heading": (rows("date,Alder Dam", "{d},{q}"), CFS),
    "renamed": (rows("date,site_id,site_name,q_cfs", "{d},7,Mill {d.year},{q}"), {}),
    "calendar columns": (rows("date,water_year,season,source,q_cfs", "{d},2020,{d:%b},{d.year}x,{q}"), {}),
    "day by month": (day_by_month("Water year 2020 discharge (cfs)"), {}),
    "annual report": (
        day_by_month(
            "DISCHARGE, CUBIC FEET PER SECOND, WATER YEAR OCTOBER 2019 TO SEPTEMBER 2020", "   ", "---"
        ),
        {},
    ),
    "years in headings": (
        day_by_month("", heads=[f"{calendar.month_abbr[m]}-{y % 100}" for y, m in WATER_MONTHS]),
        CFS,
    ),
    "month by day": (month_by_day("FLOW{}"), CFS),
    "month by bare day": (month_by_day("{}"), CFS),
    "hours across": (
        rows(",".join(["Date", *(f"HE{h:02}" for h in range(1, 25))]), "{d}" + ",{q}" * 24),
        CFS,
    ),
}


@pytest.mark.parametrize("layout", READ)
def test_layouts_give_the_clean_record_with_no_warning(read, layout):
    text, keys = READ[layout]
    checked = read(text, **keys)
    assert checked.record.dates.tolist() == DAYS
    assert checked.record.values == pytest.approx(FLOWS)
    assert {severity for severity, _ in checked.findings} <= {"info"}


def two(key, first, second, header="date,{},value,units"):
    """Two series that share no date."""
    return rows(header.format(key), f"{{d}},{first},{{q}},cfs", DAYS[:40]) + rows(
        "", f"{{d}},{second},{{q}},cfs", DAYS[40:80]
    )


REFUSED = {
    "mean beside max": (rows("Date,Mean,Max (cfs)", "{d},{q},{big}"), "'Mean', 'Max (cfs)'. Set `column`"),
    "total beside spill": (
        rows("Date,Total,Spill (cfs)", "{d},{q},3"),
        "'Total', 'Spill (cfs)'. Set `column`",
    ),
    "turbines beside spill": (rows("Date,Turbines,Spillway", "{d},{q},3"), "'Turbines', 'Spillway'"),
    "river beside gate": (rows("Date,River,Gate flow (cfs)", "{d},{q},3"), "'River', 'Gate flow (cfs)'"),
    "labels": ("date,what,value\n2020-01-01,Inflow,5\n2020-01-02,Outflow,3\n", "column 'what'"),
    "a unit is no name": (rows("Date,River,Gate 1 (cfs)", "{d},{q},3"), "'River', 'Gate 1 (cfs)'"),
    "silent beside volume": (rows("Date,lake_af,x1", "{d},{big},{q}"), "'lake_af', 'x1'"),
    "value beside flow": (rows("Date,Value,Flow (cfs)", "{d},3,{q}"), "'Value', 'Flow (cfs)'"),
    "two series of flow": (rdb("54321_00060 654321_00060", "{q}\t80"), "'54321_00060', '654321_00060'"),
    "a bare volume": (rows("Date,Alder (acre-ft)", "{d},{big}"), "nothing says that they are a flow"),
    "storage by its title": (rows("Reservoir storage\nDate,Value (af)", "{d},{big}"), "holds storage"),
    "temperature by code": (rows("date,parameter_cd,value", "{d},00010,9"), "holds USGS parameter 00010"),
    "stage by its rows": (rows("date,variable,value", "{d},Gage height,9"), "holds 'Gage height'"),
    "flow and storage": (rows("date,value,uom", "{d},{q},cfs\n{d},{big},af"), "column 'uom' has 'cfs', 'af'"),
    "overlap": (rows("date,which,q_cfs", "{d},a,{q}") + rows("", "{d},b,{big}", DAYS[:9]), "column 'which'"),
    "dates across": ("site," + ",".join(map(str, DAYS[:9])) + "\nA" + ",5" * 9, "dates across the columns"),
    "years across": ("Day,2019,2020\n01-Jan,5,6\n02-Jan,5,6\n", "years as columns"),
    "statistics": ("site_no,month_nu,day_nu,mean_va\n5,1,1,30\n5,1,2,31\n", "no year"),
    "yearly": ("year,flow_cfs\n2019,30\n2020,31\n", "one value a year"),
    "grid with no year": (day_by_month("Discharge (cfs)"), "such as 'Water year 2020'"),
    "grid of the wrong year": (day_by_month("Water year 2021 (cfs)"), "'2021-02-29' is not a real date"),
    "grid with a lost day": (day_by_month("WY 2020 (cfs)").replace("\n7,", "\n,"), "is no day or year"),
    "July to June": ("Year,Jul,Aug,Sep,Jan,Feb\n2019,1,2,3,4,5\n", "their years are unclear"),
    "blank among spaces": (day_by_month("Water year 2020 (cfs)", " "), "Only spaces part its columns"),
    "multiplier alone": (rows("Date,Flow x 100,Units", "{d},{q},cfs"), "multiplier in its heading"),
}


@pytest.mark.parametrize("layout", REFUSED)
def test_what_is_unclear_is_named(read, layout):
    text, cause = REFUSED[layout]
    with pytest.raises(InputError) as error:
        read(text)
    assert cause in str(error.value)


@pytest.mark.parametrize(
    "key",
    [
        "PARAM",
        "parameter_cd",
        "Water Class",
        "Variable",
        "STATION NUMBER",
        "ID",
        "Reservoir",
        "measType",
        "SiteName",
    ],
)
def test_series_that_share_no_date_are_not_merged(read, key):
    text = two(key, "00060", "00061")
    with pytest.raises(InputError, match=f"column '{key}' has.*`where"):
        read(text)
    assert read(text, where={key: "00061"}).record.values.tolist() == FLOWS[40:80]


def test_a_volume_is_a_flow_once_the_file_or_the_study_says_so(read):
    expected = pytest.approx(np.array(FLOWS) / 1.983471)
    assert read(rows("Date,Alder (af)", "{d},{q}"), column="Alder (af)").record.values == expected
    assert read(rows("Daily releases\nDate,Alder (af)", "{d},{q}")).record.values == expected
    assert read(rows("date,value,units", "{d},{q},af")).findings[0][0] == "doubt"


@pytest.mark.parametrize(
    ("heading", "keys", "cause"),
    [
        ("Max flow (cfs)", {}, "holds extremes"),
        ("Spill (cfs)", {"role": "flow"}, "does not look like the site's flow"),
        ("Tailwater (ft)", {"role": "headwater", "quantity": "level"}, "the site's headwater"),
    ],
)
def test_an_only_column_that_looks_wrong_is_doubted_until_it_is_named(read, heading, keys, cause):
    text = rows(f"Date,{heading}", "{d},{q}", DAYS[:3])
    assert [cause in message for severity, message in read(text, **keys).findings if severity == "doubt"] == [
        True
    ]
    assert read(text, column=heading, **keys).findings == []


@pytest.mark.parametrize(
    ("heading", "factor"),
    [
        *(
            (f"Flow ({unit})", 100)
            for unit in ("cfs x 100", "x100 cfs", "100 cfs", "cfs, 100s", "hundreds of cfs")
        ),
        *((heading, 100) for heading in ("flow_100cfs", "flow_cfs_x100", "Flow (cfs) × 10²", "Q (cfs*100)")),
        *((f"Flow ({unit})", 1000) for unit in ("10^3 cfs", "cfs '000s", "1e3 cfs", "cfs in thousands")),
        ("Flow (tens of cfs)", 10),
        ("Flow (0.1 cfs)", 0.1),
        *((heading, 1) for heading in ("Unit 100 cfs", "Thousand Springs flow (cfs)", "Flow 10 (cfs)")),
    ],
)
def test_multipliers_are_applied(read, heading, factor):
    assert read(f"Date\t{heading}\n2020-01-01\t3\n").record.values == pytest.approx([3 * factor])


def test_multipliers_that_could_mean_two_things_are_refused(read):
    with pytest.raises(InputError, match="times or over 100"):
        read("Date,Pool (ft x 100)\n2020-01-01,85002\n", "level")
    with pytest.raises(InputError, match="is in 100 cfs, but `unit` says cfs"):
        read("Date,Flow (cfs x 100)\n2020-01-01,3\n", unit="cfs")
    assert read("Date,Flow x 100\n2020-01-01,3\n", unit="100 cfs").record.values == [300]
    assert read("Releases in 1000 cfs\nDate,Flow\n2020-01-01,3\n", unit="cfs").findings[0][0] == "doubt"


@pytest.mark.parametrize("word", ["NO RECORD", "Not Available", "MISSING", "NR", "#VALUE!", "*****", "Bkw"])
def test_words_in_place_of_values_are_missing_days(read, word):
    for separator in (",", "    "):
        text = rows("date,q_cfs", "{d},{q}").replace(f"10-06,{FLOWS[5]}", f"10-06,{word}")
        assert read(text.replace(",", separator)).record.values.tolist() == FLOWS[:5] + FLOWS[6:]


def test_an_unknown_word_is_a_mistake_once_and_a_code_when_repeated(read):
    with pytest.raises(InputError, match="line 3: 'shut'"):
        read("date,q_cfs\n2020-01-01,5\n2020-01-02,shut\n")
    checked = read("date,q_cfs\n2020-01-01,5\n" + "".join(f"2020-01-0{day},shut\n" for day in (2, 3, 4)))
    assert (checked.record.values.tolist(), "'shut' were taken as missing" in checked.findings[0][1]) == (
        [5],
        True,
    )


@pytest.mark.parametrize("clock", ["{h12} {half} EST", "{h12}:00 {half} (CT)", "{h:02}00", "{h}"])
def test_hours_of_the_day(read, clock):
    hours = [clock.format(h=h, h12=h % 12 or 12, half="AM" if h < 12 else "PM") for h in range(24)]
    text = "Day,Time,AverageHourlyDischarge\n" + "".join(
        f"01/13/2020,{t},{n}\n" for n, t in enumerate(hours, 1)
    )
    assert read(text, unit="cfs").record.values == [12.5]


def test_grids_of_months(read):
    heads, levels = ",".join(MONTH_HEADS), ",".join(str(850 + month) for _, month in WATER_MONTHS)
    by_year = read(f"WY,{heads},Annual\n2020,{levels},856\nMean,{levels},856\n", "level", unit="ft").record
    by_month = "Pool in ft\nMonth,2020,2021\n" + "".join(
        f"{calendar.month_name[month]},{850 + month},\n" for _, month in WATER_MONTHS
    )
    for record in (by_year, read(by_month, "level").record):
        assert (record.dates.tolist(), record.step) == (DAYS, "monthly")
        assert record.values.tolist() == [850 + day.month for day in DAYS]


def test_grids_of_several_years_one_below_another(read):
    later = day_by_month("Water year 2024").replace(",1234", ",9")
    record = read(day_by_month("Water year 2020 (cfs)") + "\n" + later).record
    assert (record.values.tolist(), str(record.dates[366])) == (FLOWS * 2, "2023-10-01")


def test_eia_923(read):
    def months(stem):
        return ",".join(f'"{stem}\n{month}"' for month in calendar.month_name[1:])

    text = (
        "U.S. Department of Energy\nEIA-923 Monthly Generation and Fuel Consumption Time Series File, 2020\n"
        f"Plant Id,Plant Name,Reported Prime Mover,Physical Unit Label,"
        f"{months('Quantity')},{months('Netgen')},"
        "Net Generation (Megawatthours),YEAR\n"
    )
    for plant, mover, mwh in ((1, "HY", '"1,200"'), (2, "HY", 50), (2, "PS", -9)):
        text += f"{plant},Plant {plant},{mover},megawatthours{',0' * 12},.{f',{mwh}' * 11},999,2020\n"
    record = read(text, "energy", where={"Plant Id": 1}).record
    assert (str(record.dates[0]), record.values.sum()) == ("2020-02-01", pytest.approx(11 * 1200))
    with pytest.raises(InputError, match="column 'Plant Id'"):
        read(text, "energy")
    with pytest.raises(InputError, match="column 'Reported Prime Mover'"):
        read(text, "energy", where={"Plant Id": 2})


@pytest.mark.parametrize("separator", ["\t", "    ", ","])
def test_a_text_file_pasted_into_one_column_of_a_workbook(tmp_path, separator):
    book = openpyxl.Workbook()
    for line in rdb("11_00060_00003 11_00060_00003_cd", "{q}\tA").splitlines()[:40]:
        book.active.append([line.replace("\t", separator)])
    book.save(tmp_path / "b.xlsx")
    assert read_series(tmp_path / "b.xlsx", "flow").value.tolist() == FLOWS[:37]


def test_a_unit_after_a_comma_in_the_title_is_taken(read):
    assert read(rows("Mean daily discharge, cfs\nDate,Value", "{d},{q}")).record.values.tolist() == FLOWS


def test_a_file_of_something_else_is_not_offered_as_the_flow(read):
    with pytest.raises(InputError, match=r"no column of flow: it has 'Contents \(AF\)'. Use a file of flow"):
        read(rows("Date,Contents (AF)", "{d},{big}"))
