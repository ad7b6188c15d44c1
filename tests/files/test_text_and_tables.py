import datetime
import gzip
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pytest

from headrace.errors import InputError
from headrace.sources.files import grid
from headrace.sources.files.table import normalise, read_table
from headrace.sources.files.text import read_text

SITES = 'id,name,area,head_ft\n0533,"Lac, Côté",3426,18.5\nmill,Old Mill,310,\n'


def table_of(tmp_path, content, **keywords):
    path = tmp_path / "t.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(path, **keywords)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_text_is_the_same_however_it_was_saved(tmp_path, encoding, end, pack):
    (tmp_path / "f").write_bytes(pack(SITES.replace("\n", end).encode(encoding)))
    assert read_text(tmp_path / "f") == SITES


def test_a_stray_windows_byte_leaves_the_utf8_round_it_alone(tmp_path):
    (tmp_path / "f").write_bytes("Côté".encode() + b"\x92s")
    assert read_text(tmp_path / "f") == "Côté’s"


def test_water_data_zip_gives_its_series_and_other_zips_are_not_guessed_at(tmp_path):
    for name, members in (
        ("a.zip", ["x/primary-time-series.csv", "x/meta.csv"]),
        ("b.zip", ["1.csv", "2.csv"]),
    ):
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            for member in members:
                archive.writestr(member, member)
    assert read_text(tmp_path / "a.zip") == "x/primary-time-series.csv"
    with pytest.raises(InputError, match="holds 2 files"):
        read_text(tmp_path / "b.zip")


def test_missing_files_and_folders_are_named(tmp_path):
    with pytest.raises(InputError, match=r"none\.csv does not exist"):
        read_text(tmp_path / "none.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


def test_size_limit_holds_before_and_after_unpacking(tmp_path):
    (tmp_path / "plain").write_bytes(b"a" * 5001)
    (tmp_path / "gz").write_bytes(gzip.compress(b"a" * 10**6))
    with zipfile.ZipFile(tmp_path / "zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", "a" * 10**6)
    for name in ("plain", "gz", "zip"):
        with pytest.raises(InputError, match="limit of 5,000 bytes"):
            read_text(tmp_path / name, limit_bytes=5000)
    assert len(read_text(tmp_path / "plain", limit_bytes=5001)) == 5001


@pytest.mark.parametrize(
    "content",
    [
        SITES,
        "sep=;\nid;name;area;head_ft\n0533;Lac, Côté;3.426;18,5\nmill;Old Mill;310;NA\n",
        "id\tname\tarea\thead_ft\n0533\tLac, Côté\t3,426\t18.5\nmill\tOld\xa0Mill\t310\n",
        "|id|name|area|head_ft|\n|---|---|---|---|\n|0533|Lac, Côté|3 426|18.5 ft|\n|mill|Old Mill|310|-|\n",
        'id name area head_ft\n0533  "Lac, Côté" 3426 18.5\nmill "Old Mill"   310 n/a\n',
        "Our sites,,,\nChecked,2024\n\n"
        + SITES
        + ",,,\nTotal,,3736,\nSource: county files, 2019\n* estimated\n",
        '# 5" pipe\n' + SITES.replace("\nmill", "\n\nid,name,area,head_ft\n# old,Gone,1,1\nmill"),
        SITES.replace("head_ft\n", "head_ft\n,,sq mi,ft\n"),
        SITES.replace("head_ft\n", "head_ft\n,,-,-\n"),
        SITES.replace("\n", ",\n").replace("3426", '"3,426"'),
        "```csv\n" + SITES + "```\n",
    ],
)
@pytest.mark.parametrize("expect", [(), ("id", "name")])
def test_layouts_give_the_clean_table(tmp_path, content, expect):
    table = table_of(tmp_path, content, expect=expect)
    assert table.names == ["id", "name", "area", "head_ft"]
    assert table.text("id") == ["0533", "mill"]
    assert table.text("name") == ["Lac, Côté", "Old Mill"]
    np.testing.assert_array_equal(table.numbers("area"), [3426, 310])
    np.testing.assert_array_equal(table.numbers("head_ft"), [18.5, np.nan])


def test_lines_are_those_of_the_source(tmp_path):
    table = table_of(tmp_path, '# note\n\nid,name\n1,"two\nlines"\n\n2,b\n')
    assert (table.lines, table.comments, table.text("name")) == ([4, 7], ["# note"], ["two\nlines", "b"])


def test_tables_of_one_column_or_only_words_keep_every_row(tmp_path):
    assert table_of(tmp_path, "Gage id\n05331000\n04024000\n").text("Gage id") == ["05331000", "04024000"]
    assert table_of(tmp_path, "id,file\na,a.csv\nb,2\n#1 Dam,c\n").text("id") == ["a", "b", "#1 Dam"]


def test_short_rows_are_padded_with_a_note(tmp_path):
    table = table_of(tmp_path, "id,a,b\nx,1,2\ny,3\n")
    assert table.text("b") == ["2", ""]
    assert "line 3" in table.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,q\na,980\nb,1,200\nc,3\n", "line 3 has 3 cells"),
        ("id,q,flag\na,980,\nb,1,200,\nc,3,\n", "line 3 has 4 cells"),
        ("id p q\na 1 2\nb 3\nc 4 5\nd 1 1\n", "line 3 has 2 cells"),
        ('id,q\n"a,1\nb,2\nc,3\n', "line 2: a quotation mark"),
        ('id,q\na,1\n"b,2\n', "line 3: a quotation mark"),
        ("id;q\na;1.200\nb;980\n", r"line 2: '1\.200'.*ambiguous"),
        ("id\tq\na\t1,234\n", "line 2: '1,234'.*ambiguous"),
        ("id,q\na,1.200\nb,980\n", "ambiguous"),
        ("id;q\na;1,5\nb;2,5\nc;2.5\n", "line 4.*decimal mark"),
        ("id,q\na,1\nb,about 5\n", "line 3: 'about 5' in column 'q' is not a number. Correct it"),
        ("id,q\na,1\nb,5 m\n", "not a number"),
        ("id,q\na,1\nb,inf\n", "not a number"),
        ("id,q\na,1\nb,1_0\n", "not a number"),
        ("id,q\na,1\nb,1e999\n", "too large"),
        ("id,q,q\na,1,2\n", "2 columns named 'q'"),
        ("id,q,h_ft\n,cfs,m\na,1,2\n", "has the unit 'm' under it"),
        ("id,no,q\na,1,2\nid,no,h\nb,3,4\n", "line 3 starts a second table"),
        ("", "is empty"),
        ("<!DOCTYPE html><p>Busy", "web page"),
        (b"%PDF-1.7 id,q", "not a text file"),
        (b"id,q\na,1\nb,\x002\n", "line 3: a zero byte"),
        (gzip.compress(SITES.encode(), mtime=0)[:-12], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "not a workbook"),
        pytest.param("a," * 2500 + "\n" + "1," * 2500, "limit of 2,000 columns", id="wide"),
        pytest.param("q\n" + "1" * 100_001, "longer than the limit", id="long line"),
        pytest.param("q" + "\n" * (grid.MAX_ROWS + 1), "limit of 5,000,000 rows", id="long"),
    ],
)
def test_what_cannot_be_read_safely_is_refused_with_its_place(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        table_of(tmp_path, content).numbers("q")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234,5", "2.000"], [1234.5, 2000]),
        (["1,234.5", "2,000"], [1234.5, 2000]),
        (["0,125", "2,000"], [0.125, 2]),
        (["1.234.567", "2.000"], [1234567, 2000]),
        (["(5)", "−6", "7-", "1'200", "$3", "1E3"], [-5, -6, -7, 1200, 3, 1000]),
    ],
)
def test_decimal_mark_comes_from_the_column(tmp_path, cells, expected):
    table = table_of(tmp_path, "id;q\n" + "".join(f"a;{cell}\n" for cell in cells))
    assert table.numbers("q").tolist() == expected


def test_names_match_whatever_their_case_and_punctuation(tmp_path):
    assert normalise(" Existing.Capacity (kW) ") == "existing.capacity_kw"
    table = table_of(tmp_path, "NID ID,Dam Height (m)\na,1\n")
    assert (table.find("x", "nidid"), table.find("x")) == ("NID ID", None)
    assert table.find_measure("dam_height") == "Dam Height (m)"


def test_workbook_sheet_is_found_by_its_headers_or_asked_for(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    for name in ("A", "B"):
        sheet = book.create_sheet(name)
        for row in (
            ["Title"],
            [],
            [name, "when", "q"],
            [5331000, datetime.date(2020, 1, 2), 1.2],
            [1, None, 980],
        ):
            sheet.append(row)
    book.save(path := tmp_path / "b.xlsx")
    table = read_table(path, expect=["b"])
    assert (table.text("B"), table.text("when")[0], table.lines) == (["5331000", "1"], "2020-01-02", [4, 5])
    assert read_table(path, sheet="a").numbers("q").tolist() == [1.2, 980]
    with pytest.raises(InputError, match="sheets 'A', 'B'"):
        read_table(path)
    with pytest.raises(InputError, match="no sheet 'C'"):
        read_table(path, sheet="C")


def test_a_far_cell_in_a_workbook_is_refused_before_it_is_loaded(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["ZZ100000"] = "id", 1
    book.save(tmp_path / "b.xlsx")
    with pytest.raises(InputError, match="limit of 40,000,000 cells"):
        read_table(tmp_path / "b.xlsx")


def test_an_edited_file_is_read_again(tmp_path):
    assert table_of(tmp_path, "id,q\na,1\n").text("q") == ["1"]
    assert table_of(tmp_path, "id,q\na,2\n").text("q") == ["2"]


def test_tables_and_series_do_not_import_pandas():
    code = "import sys, headrace.sources.files.series; print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
