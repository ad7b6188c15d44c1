"""Stage: existing plants simulated from their records and compared with their meters."""

from typing import Any

import numpy as np
import pandas as pd

from headrace.energy.days import Days, Plant, existing_kw
from headrace.energy.verification import Months, common_months
from headrace.methods.ledger import Ledger
from headrace.records import Record
from headrace.stages import periods
from headrace.stages.water import Waters
from headrace.study.model import Calibration, Study
from headrace.workflow.tables import Table

POOR_BIAS_PCT = 15


def _months(days: Days, plant: Plant, meter: Record) -> Months:
    assert days.dates is not None
    return common_months(days.dates, existing_kw(days, plant) * 24 / 1000, meter.dates, meter.values)


def _calibrated(months: Months, plant: Plant, how: Calibration) -> dict[str, Any]:
    """Scale the efficiency so that the early years' total is met, and judge the later years by it."""
    years = np.unique(months.year)
    through = how.through or int(years[max(len(years) // 2 - 1, 0)])
    early, late = months.where(months.year <= through), months.where(months.year > through)
    if not early.simulated_mwh.sum() > 0 or not len(late.month):
        raise ValueError(f"it needs generation both up to {through} and after it")
    factor = float(early.recorded_mwh.sum() / early.simulated_mwh.sum())
    judged = late._replace(simulated_mwh=factor * late.simulated_mwh)
    return {
        "calibrated_through": through,
        "calibration_factor": factor,
        "calibrated_efficiency": factor * plant.efficiency,
        "holdout_months": len(late.month),
        "holdout_bias_pct": judged.bias_pct,
        "holdout_nse": judged.nse,
    }


def verify_plants(study: Study, sites: pd.DataFrame, waters: Waters) -> dict[str, Table]:
    out = Ledger()
    metered = sites[("generation/" + sites.site_id).isin(list(waters.whole))] if len(sites) else sites
    for key in (
        waters.flows.keys() & waters.whole.keys()
    ):  # every recorded day counts here, not just complete years
        waters.flows[key] = periods.within(waters.whole[key], study.water_years)
    for site_id, build in waters.sites(metered, study.sites):
        try:
            site, meter = build(), waters.whole[f"generation/{site_id}"]
            if site.days is None or site.days.dates is None or site.existing is None:
                raise ValueError("it has no dated record of flow")
            months = _months(site.days, site.existing, meter)
            if not len(months.month):
                raise ValueError("its flow and its generation share no whole month")
            totals = {"simulated_mwh": months.simulated_mwh.sum(), "recorded_mwh": months.recorded_mwh.sum()}
            row = {
                "site_id": site_id,
                "months": len(months.month),
                **totals,
                "bias_pct": months.bias_pct,
                "monthly_nse": months.nse,
            }
            out.add(
                "verification_months",
                site_id=site_id,
                **months._replace(month=months.month.astype(str))._asdict(),
            )
            if abs(months.bias_pct) > POOR_BIAS_PCT:
                gap = f"simulated generation is {months.bias_pct:+.0f} % off the record"
                out.note(site_id, "warning", f"{gap}. Check head and efficiency")
            try:
                row |= _calibrated(months, site.existing, study.calibration) if study.calibration else {}
            except ValueError as reason:
                out.note(site_id, "warning", f"not calibrated: {reason}")
            out.add("verification", **row)
        except ValueError as reason:
            out.note(site_id, "warning", f"not verified: {reason}")
    return out.tables()
