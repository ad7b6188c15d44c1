"""Damaged files give a result or an InputError, and nothing else."""

import contextlib
import gzip
import io
import random

import numpy as np
import openpyxl
import pytest

from headrace.errors import InputError
from headrace.hydrology.checks import check_record
from headrace.sources.files.curves import read_curves
from headrace.sources.files.inventory import read_inventory
from headrace.sources.files.ratings import read_measurements, read_rating
from headrace.sources.files.series import read_series

ROUNDS = 150
PIECES = [
    *(bytes([byte]) for byte in b'\n\r\t,;|"#.-:/ 0913e%(\x00\xff'),
    *(
        text.encode()
        for text in ("Ice", "NaN", "1e308", "99999", "²", "٣", "\ufeff", "Total", "9" * 40, "cfs")
    ),
]


def read_and_check(path):
    readings = read_series(path, "flow")
    try:
        record = check_record(readings).record
    except ValueError as error:
        assert "record" in str(error)
    else:
        assert np.isfinite(record.values).all()
        assert (np.diff(record.dates).astype(int) > 0).all()


def workbook():
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["date", "flow_cfs"])
    book.active.append(["2020-01-01", 5])
    book.save(data)
    return data.getvalue()


SAMPLES = [
    (read_and_check, b"date,flow_cfs\n2020-01-01,5\n2020-01-02,0\n2020-01-03,7.5\n"),
    (
        read_and_check,
        b'Title\nSite;Date;Time;Q (m3/s);flag\n1;"1/13/20";7:00;1,5;e\n1;1/13/20;19:00;2;P\n* note\n',
    ),
    (
        read_and_check,
        b"# c\nsite_no\tdatetime\t1_00060_00003\n5s\t9d\t4n\n01\t2020-01-01\t5\n01\t2020-01-02\t6\n",
    ),
    (read_and_check, b"year,month,value,units\n2020,1,310,af\n2020,2,290,af\n"),
    (read_and_check, b"05331000 2020 01 01 5.00 A\n05331000 2020 01 02 6.00 A:e\n"),
    (read_and_check, b"Water year 2020 (cfs)\nDay,Oct,Nov,Dec,Jan\n1,5,6,7,8\n31,5,,7,8\nMean,5,6,7,8\n"),
    (
        read_and_check,
        b"N,Date,Time,Q\nUnits,,,CFS\nType,,,PER-AVER\n1,01Oct2019,2400,5\n2,02Oct2019,2400,6\n",
    ),
    (read_and_check, gzip.compress(b"date,flow_cfs\n2020-01-01,5\n", mtime=0)),
    (read_and_check, workbook()),
    (
        read_inventory,
        b"NID ID,Dam Name,Latitude,Dam Height (Ft),purposes\nMN00001,A,45.1,9,HR\nMN00001,B,4,3,C\n",
    ),
    (read_rating, b'# //RATING EXPANSION="log"\n# //RATING OFFSET1=1.0\nINDEP\tDEP\n2.0\t10\n3.0\t50\n'),
    (read_measurements, b"stage,q,q_sigma\n1.5,10,1\n2.5,30,2\n"),
    (
        read_measurements,
        b"field_visit_id,reading_type,parameter_code,value,unit_of_measure\n"
        b"a,Discharge,00060,9,cfs\na,MeanGageHeight,00065,2,ft\n",
    ),
    (read_curves, b"id,exceedance_pct,flow_cfs,head_ft\na,100,1,9\na,50,3,8\na,0,9,7\n"),
]


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize("sample", range(len(SAMPLES)))
def test_damage_never_gives_a_traceback(tmp_path, sample):
    reader, clean = SAMPLES[sample]
    path, chance = tmp_path / "f", random.Random(sample)
    path.write_bytes(clean)
    reader(path)
    for _ in range(ROUNDS):
        data = clean
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(data) + 1)
            piece = chance.choice([b"", chance.choice(PIECES), chance.choice(PIECES), data[at // 2 : at]])
            data = data[:at] + piece + data[at + chance.choice([0, 0, 1, 1, 5, 30]) :]
        path.write_bytes(data)
        with contextlib.suppress(InputError):
            reader(path)


@pytest.mark.parametrize("piece", ["1", "1,", "1 ", '"', "(", "-", "1.", "a ", "in ", "1:"])
def test_very_long_cells_are_refused(tmp_path, piece):
    cell = piece * 15_000
    for text in (
        f"date\tflow_cfs\n2020-01-01\t{cell}x\n",
        f"date\tflow_cfs\n{cell}x\t1\n",
        f"{cell}\tb\n1\t2\n",
    ):
        (tmp_path / "f").write_text(text)
        with pytest.raises(InputError):
            read_series(tmp_path / "f", "flow")
