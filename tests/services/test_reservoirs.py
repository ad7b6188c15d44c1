import numpy as np
import pandas as pd
import pytest
from loopback import Reply, daily

from headrace.errors import ServiceError
from headrace.sources.downloads.request import Request


def cwms(server, name, values, **options):
    server.add_cwms(name, values, **options)
    return Request("cwms", name, office="MVP")


def stamped(values):
    return pd.Series(list(values.values()), index=pd.to_datetime(list(values)))


@pytest.mark.parametrize(
    ("ending", "stamp_utc", "local"),
    [
        ("Inst.1Hour.0", "2023-07-02 05:00", "2023-07-02 00:00"),
        ("Ave.1Hour.1Hour", "2023-07-02 05:00", "2023-07-01 23:00"),
        ("Ave.1Day.1Day", "2023-07-02 05:00", "2023-07-01"),
        ("Ave.~1Day.1Day", "2023-07-02 12:00", "2023-07-01"),  # 7 a.m. to 7 a.m.
        ("Ave.1Day.1Day", "2023-01-02 05:00", "2023-01-01"),  # 11 p.m. in winter
        ("Ave.1Day.1DayBOP", "2023-07-02 05:00", "2023-07-02"),
        ("Total.1Month.1Month", "2023-03-01 06:00", "2023-02-01"),
        ("Ave.1Day.1Day", "2023-10-01 05:00", "2023-09-30"),  # the last day of the water year
    ],
)
def test_cwms_values_fall_in_their_local_period(server, study, ending, stamp_utc, local):
    request = cwms(server, f"Lock 2.Flow-Out.{ending}.rev", stamped({stamp_utc: 5.0}))
    assert study.values(request).to_dict() == {pd.Timestamp(local): 5}


@pytest.mark.parametrize(("ending", "combined"), [("Ave.1Hour.1Hour", 15), ("Total.1Hour.1Hour", 30)])
def test_the_repeated_autumn_hour_is_one_row(server, study, ending, combined):
    values = stamped({"2022-11-06 07:00": 10.0, "2022-11-06 08:00": 20.0})
    request = cwms(server, f"Dam.Energy.{ending}.rev", values)
    assert study.values(request).to_dict() == {pd.Timestamp("2022-11-06 01:00"): combined}


def test_cwms_quality_bits_and_the_missing_marker(server, study):
    values = daily("2023-01-01", "2023-01-06", [1, 2, 3, np.nan, -3.4028234663852886e38, 6])
    request = cwms(
        server, "Dam.Elev.Inst.1Day.0.rev", values, quality=[0, 9, 17, 5, 0, -2147483645], datum="X"
    )
    table = study.table(request)
    np.testing.assert_array_equal(table["value"], [1, 2, np.nan, np.nan, np.nan, 6])
    assert table["qualifier"].tolist() == ["", "QUESTIONABLE", "REJECTED", "", "", ""]
    assert study.entry(request).meta["datum"] == "X"


def test_cwms_rows_short_of_their_total_are_refused(server, study):
    server.answer("timeseries", lambda call: Reply({"total": 9, "values": [[1672531200000, 1.0, 0]]}))
    entry = study.entry(Request("cwms", "Dam.Elev.Inst.1Day.0.rev", office="MVP"))
    assert "sent 1 of the 9 values" in entry.failure


def test_a_web_page_with_status_404_is_a_wrong_address_not_a_missing_series(server, study):
    server.inject(404, body="<html>Not Found</html>", times=None)
    with pytest.raises(ServiceError, match=r"Check services\.cwms_url"):
        study.entry(Request("cwms", "Dam.Elev.Inst.1Day.0.rev", office="MVP"))


def test_rise_days_are_utc_dates_and_repeats_are_settled(server, study):
    stamps = ["01 07:00", "01 19:00", "02 06:00", "02 19:00", "03 07:00", "04 07:00"]
    levels = pd.Series([6000, 6000, 6001, 6002, 0, 6003], pd.to_datetime([f"2023-01-{s}" for s in stamps]))
    server.add_rise(341, levels, unit="ft", name="Lake/Reservoir Elevation")
    request = Request("rise", "341")
    values = study.values(request)
    assert list(values.index) == list(pd.date_range("2023-01-01", "2023-01-04"))
    np.testing.assert_array_equal(values, [6000, np.nan, np.nan, 6003])
    assert "different values" in study.entry(request).meta["notes"][0]


def test_a_release_of_zero_is_a_value(server, study):
    server.add_rise(4314, daily("2023-01-01", "2023-01-02", [0, 5]))
    assert study.values(Request("rise", "4314")).tolist() == [0, 5]


def test_nldi_lists_gages_both_ways(server, study):
    server.add_reach(-93.4, 45.2, upstream=["05288500", "05270700"], downstream=["05288500", "05331000"])
    table = study.table(Request("nldi", "-93.4,45.2", distance_km=80))
    directions = dict(zip(table["id"], table["direction"], strict=True))
    assert directions == {"05270700": "upstream", "05288500": "upstream", "05331000": "downstream"}
    assert server.log[-1].params == {"distance": "80"}
    server.add_reach(-94, 46)
    assert study.table(Request("nldi", "-94,46", distance_km=80)).empty
