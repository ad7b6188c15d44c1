import numpy as np
import pytest

from headrace.hydraulics.rating_fit import fit_rating
from headrace.hydraulics.ratings import rating_from_table
from headrace.sources.files.ratings import read_measurements, read_rating


def measurements(shared, gage):
    return read_measurements(next((shared / "real/ratings").glob(f"{gage}_measurements.*")))


def fitted(shared, gage):
    points = measurements(shared, gage)
    return fit_rating(points.stage_ft, points.flow_cfs, ice=points.ice, sigma_cfs=points.sigma_cfs)


@pytest.fixture
def patuxent(shared):
    table = read_rating(shared / "real/ratings/01594440_base_rating.rdb")
    return rating_from_table(
        table.stage_ft,
        table.flow_cfs,
        logarithmic=table.logarithmic,
        offsets_ft=table.offsets_ft,
        breakpoints_ft=table.breakpoints_ft,
        max_flow_cfs=40_000,
    )


def test_green_river_needs_two_segments_and_every_point(shared):
    fit = fitted(shared, "09261000")
    assert (fit.segments, fit.used.sum()) == (2, 36)
    assert fit.rms_log_all <= 0.022


def test_green_river_in_one_segment_matches_an_independent_least_squares_fit(shared):
    points = measurements(shared, "09261000")
    fit = fit_rating(points.stage_ft, points.flow_cfs, segments=1)
    assert fit.flow([3, 5, 10]) == pytest.approx([2400, 6179, 22_104], rel=0.001)
    assert fit.rms_log_all == pytest.approx(0.0352, abs=0.0001)


@pytest.mark.parametrize("gage", ["05330000", "01594440", "09185600", "10131000", "10154200"])
def test_a_real_fit_keeps_most_points_and_the_largest_flood(shared, gage):
    fit = fitted(shared, gage)
    assert fit.used.mean() >= 0.9
    assert fit.known_cfs[1] == np.nanmax(measurements(shared, gage).flow_cfs)


def test_the_base_rating_is_expanded_logarithmically(patuxent):
    # Halfway in ln(flow) between the rows at 9 and 13 ft, with the offset of 2 ft.
    assert patuxent.elevation(np.sqrt(1175 * 4350)) == pytest.approx(2 + np.sqrt(7 * 11), abs=0.01)


def test_the_base_rating_agrees_with_the_measurements_and_with_our_fit(shared, patuxent):
    points, fit = measurements(shared, "01594440"), fitted(shared, "01594440")
    assert np.nanmedian(np.abs(patuxent.elevation(points.flow_cfs) - points.stage_ft)) < 0.2
    flows = np.geomspace(100, 4000, 20)
    assert fit.rating(4000).elevation(flows) == pytest.approx(patuxent.elevation(flows), abs=0.5)
