"""What a column is called in print, and its unit. Both follow from its name unless they are listed here."""

from functools import cache

_UNITS = {
    "usd_per_kw_yr": "$/kW-yr", "usd_per_mwh": "$/MWh", "usd_per_kwh": "$/kWh", "usd_per_kw": "$/kW",
    "usd_per_yr": "$/yr", "usd_per_ft": "$/ft", "mills_per_kwh": "mills/kWh", "usd": "$",
    "acre_ft": "acre-ft", "sqmi": "sq mi", "cfs": "cfs", "kw": "kW", "mwh": "MWh", "kwh": "kWh/yr",
    "ft": "ft", "in": "in", "fps": "ft/s", "psi": "psi", "pct": "%", "km": "km", "tonnes": "t/yr",
    "years": "years",
}  # fmt: skip
# Energy is a yearly mean, except in these tables.
_ENERGY_OF_A_PERIOD = ("monthly_energy", "yearly_energy", "verification", "verification_months", "outages")
_LABELS = {
    "id": "Id",
    "site_id": "Site id",
    "gage_id": "Gage",
    "npv_usd": "Net present value",
    "irr": "Rate of return",
    "benefit_cost_ratio": "Benefit-cost ratio",
    "lcoe_usd_per_mwh": "Levelised cost",
    "break_even_usd_per_mwh": "Break-even price",
    "incremental_usd_per_mwh": "Cost of the step's energy",
    "co2e_tonnes": "CO₂e avoided",
    "probability_feasible": "Chance that it pays",
    "capital_usd_per_kw": "Capital per kW",
    "om_usd_per_yr": "Operation and maintenance",
    "pv_benefit_usd": "Present benefit",
    "pv_cost_usd": "Present cost",
    "cumulative_pv_usd": "Cumulative present value",
    "cost_against_published": "Cost per kW against the published range",
    "best_ratio_kw": "Size with the best ratio",
    "best_npv_kw": "Size with the best net value",
    "min_feasible_kw": "Smallest feasible size",
    "potential_capacity_kw": "Largest size tried",
    "potential_co2e_tonnes": "CO₂e avoided at the largest size",
    "flow_log_sd": "Spread of ln flow",
    "head_log_sd": "Spread of ln head",
    "flow_years": "Length of record",
    "years_used": "Years used",
    "monthly_nse": "Monthly Nash-Sutcliffe efficiency",
    "holdout_nse": "Nash-Sutcliffe efficiency in later years",
    "holdout_bias_pct": "Bias in later years",
    "holdout_months": "Later months",
    "loo_error_pct": "Leave-one-out error",
    "area_regression_error_pct": "Median error of the basin regression alone",
    "band_coverage_pct": "Gages inside P10–P90",
    "low_cfs": "P10",
    "high_cfs": "P90",
    "rms_log": "RMS of the log residual",
    "rms_log_all": "The same with points set aside",
    "extrapolated_days_pct": "Days extrapolated",
    "shift_ft": "Shift to the dam's datum",
    "huc": "Hydrologic unit",
    "usd_per_ft": "Price",
    "hydro_usd_per_kwh": "Cost of hydropower",
    "diesel_usd_per_kwh": "Cost of diesel power",
    "utility_usd_per_kwh": "Cost of utility power",
    "equity_ratio": "Ratio on equity",
    "handbook_ratio": "Handbook's ratio",
    "no_loan_ratio": "Ratio without a loan",
    "load_factor_kw": "Capacity at the load factor",
    "site_capacity_usd_per_kw_yr": "Capacity value at the site",
    "site_energy_mills_per_kwh": "Energy value at the site",
    "market_capacity_usd_per_kw_yr": "Capacity value at the market",
    "market_energy_mills_per_kwh": "Energy value at the market",
    "critical_start": "Critical period begins",
    "critical_end": "Critical period ends",
}
_WORDS = {
    "npv": "NPV",
    "pv": "present",
    "om": "O&M",
    "co2e": "CO₂e",
    "p10": "P10",
    "p50": "P50",
    "p90": "P90",
}


def split_time(column: str) -> tuple[str, str]:
    """`energy_mwh_before` is `energy_mwh`, before."""
    stem, _, when = column.rpartition("_")
    return (stem, when) if stem and when in ("before", "after") else (column, "")


def _suffix(column: str) -> str:
    return next((suffix for suffix in _UNITS if f"_{column}".endswith(f"_{suffix}")), "")


@cache
def label(column: str) -> str:
    column, when = split_time(column)
    words = (column.removesuffix(_suffix(column)) or column).replace("_", " ").split()
    text = _LABELS.get(column) or " ".join(_WORDS.get(word, word) for word in words)
    return f"{text[:1].upper()}{text[1:]} {when}".strip()


@cache
def unit(column: str, dollar_year: int | None = None, table: str = "") -> str:
    text = _UNITS.get(_suffix(split_time(column)[0]), "")
    if text == "MWh" and table not in _ENERGY_OF_A_PERIOD:
        return "MWh/yr"
    return f"{dollar_year} {text}" if dollar_year and text.startswith(("$", "mills")) else text


def is_money(column: str) -> bool:
    return unit(column).startswith(("$", "mills"))


def heading(column: str, dollar_year: int | None = None, table: str = "") -> str:
    text = unit(column, dollar_year, table)
    return f"{label(column)} ({text})" if text else label(column)
