"""The shipped example against the printed projects B-1 and B-2."""

from dataclasses import replace

import numpy as np
import pytest
from methods.worked_cases import assess, curve_site, example, said

from headrace.hydrology.duration import class_table_duration
from headrace.hydrology.gauging import float_gauging, weir_flow_cfs
from headrace.hydrology.transfer import spot_ratios

METHOD = "microhydro-1983"


def test_project_b1():
    _, spec, given = example(METHOD, "b1-stream")
    drift = spec.gaugings[0].drift
    sections = [(each.width_in, each.mark_in, each.depths_in) for each in drift.sections]
    flow = float_gauging(sections, drift.reach_ft, drift.drift_s, drift.correction).flow_cfs
    found = assess(METHOD, curve_site(flow, flow, spec.head_ft, (flow,)), **given)
    row = found["microhydro"].iloc[0]
    assert (row.capacity_kw, row.capital_usd, row.penstock_material, row.penstock_diameter_in) == (
        14,
        24e3,
        "pvc",
        10,
    )
    assert [row.net_head_ft, row.own_use_kwh] == pytest.approx([186.6, 22_000], rel=1e-3)
    assert row.diesel_payback_years == pytest.approx(12.17, rel=2e-3)
    assert found["problems"].empty


def test_project_b2():
    study, spec, given = example(METHOD, "b2-mill")
    flows = [weir_flow_cfs(each.weir_width_in, each.weir_depth_in) for each in spec.gaugings]
    lowest = spot_ratios(flows, [each.gage_cfs for each in spec.gaugings]).lowest
    place, table = curve_site(0, 1, spec.head_ft, tuple(flows)), study.gages[0].classes
    percent = np.maximum(place.curve.exceedance_pct, 0.1)
    curve = replace(
        place.curve, flow_cfs=lowest * class_table_duration(table.flow_cfs, table.days, percent, "lower")
    )
    found = assess(METHOD, replace(place, curve=curve), **given)
    row = found["microhydro"].iloc[0]
    assert row.capacity_kw == pytest.approx(0.01692577 * 6476.429 * 12.5 * 0.6 / 11.81)
    # The same energy by classes, with each class's days spread evenly between its bounds.
    flow = lowest * np.linspace(table.flow_cfs[:-1], table.flow_cfs[1:], 1001)
    taken = np.where(flow < 0.2 * row.design_flow_cfs, 0, np.minimum(flow, row.design_flow_cfs)).mean(axis=0)
    mean_cfs = np.average([*taken, row.design_flow_cfs], weights=table.days)
    assert row.potential_kwh == pytest.approx(8760 * mean_cfs * 12.5 * 0.6 / 11.81, rel=1e-3)
    quoted = assess(METHOD, replace(place, curve=curve), **given, capacity_kw=70, plant_factor=0.52)
    assert quoted["cash_flow"].benefit_usd[1] == pytest.approx(17_537.52)
    assert row.capital_usd == 60_000 and row.screening_cost_usd_per_yr == pytest.approx(11_718.92)
    assert row.passes_screen and "highest gauging" in said(found, "warning")
