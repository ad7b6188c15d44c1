"""The shipped example against the printed Example A and the constructed reservoir."""

import numpy as np
import pandas as pd
import pytest
from methods.worked_cases import assess, example

from headrace.economics.allocation import allocate
from headrace.methods.recipe import Site
from headrace.records import Record

METHOD = "multipurpose-1960"


def test_example_a_is_within_the_papers_rounding():
    _, spec, given = example(METHOD, "example-a")
    found = assess(METHOD, Site(spec, "", np.nan, "none"), **given)
    charges, unit = found["annual_charges"].iloc[0], found["deferred_units"]
    assert charges.investment_usd == 440e6
    assert [charges.annual_charges_usd, charges.annual_benefit_usd] == pytest.approx(
        [18.6e6, 45.376e6], rel=2e-3
    )
    assert round(found["ranking"].benefit_cost_ratio[0], 2) == 2.44
    assert unit.incremental_ratio.tolist() == pytest.approx([1.96, 1.04, 0.83, 0.58], abs=0.006)
    assert unit.overall_ratio[0] == pytest.approx((45_376 + 2300) / (18_600 + 1173), rel=1e-3)
    assert round(unit.break_even_year[0]) == 31 and found["problems"].empty

    amounts = [
        (p.benefit_usd, p.alternative_cost_usd, p.separable_cost_usd) for p in spec.allocation.purposes
    ]
    shares = allocate(spec.allocation.annual_cost_usd, *np.transpose(amounts))
    assert shares.allocated_cost_usd.round(-5).tolist() == [14.9e6, 3.2e6, 0.5e6]


def test_the_reservoir_is_the_constructed_case():
    _, spec, given = example(METHOD, "reservoir")
    rows = pd.read_csv(spec.inflow.file)
    inflow = Record("flow", np.array(rows.date, "datetime64[D]"), rows.inflow_cfs.to_numpy(float))
    place = Site(
        spec, "", np.nan, "daily", inflow=inflow, tailwater_ft=lambda flow: 0 * flow + spec.tailwater
    )
    found = assess(METHOD, place, **given)
    row = found["storage"].iloc[0]
    assert [row.firm_flow_cfs, row.prime_power_kw, row.load_factor_kw] == pytest.approx(
        [326.5278, 2484.81, 4969.62]
    )
    assert found["problems"].empty
