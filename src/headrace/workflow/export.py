"""Stage: the result tables as users get them, in CSV and Parquet."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as pv
import pyarrow.parquet as pq

from headrace.workflow.publish import FORMAT_VERSION
from headrace.workflow.tables import Tables

DIGITS = 9
# Tables that are always written, with the columns that always lead them.
PROMISED = {
    "ranking": "method rank site_id name verdict feasible capacity_kw design_flow_cfs design_head_ft "
    "energy_mwh capital_usd benefit_cost_ratio npv_usd irr lcoe_usd_per_mwh co2e_tonnes dollar_year "
    "flow_source data_rating probability_feasible",
    "increments": "method site_id case exceedance_pct capacity_kw energy_mwh capital_usd pv_benefit_usd "
    "pv_cost_usd benefit_cost_ratio incremental_ratio chosen",
    "screening": "site_id name head_ft mean_flow_cfs potential_kw region kept reason",
    "duration": "kind id exceedance_pct flow_cfs",
    "regressions": "basin statistic exceedance_pct coefficient exponent lower_coefficient "
    "upper_coefficient gages pooled loo_error_pct",
    "ratings": "site_id side flow_cfs elevation_ft extrapolated",
    "verification": "site_id months simulated_mwh recorded_mwh bias_pct monthly_nse",
    "allocation": "site_id purpose allocated_cost_usd benefit_cost_ratio",
    "problems": "id severity message",
}
# Each group is written by a job of its own, so a new price does not rewrite the first.
GROUPS = {
    "water": "sites screening duration monthly_duration yearly_flow gages donors regressions left_out "
    "flow_skill ratings rating_fits measurements verification verification_months allocation",
    "sizes": "increments costs",
}
_INTERNAL = ("days", "curves", "dams", "candidates", "rating_tables", "facts")
_SITE_COLUMNS = (
    "site_id name state river county basin latitude longitude drainage_area_sqmi area_source mean_flow_cfs "
    "flow_source gage_id flow_years flow_log_sd gage_distance_km height_ft head_ft head_source "
    "head_log_sd has_plant data_rating"
)
_WHOLE_NUMBERS = (
    "dollar_year",
    "units",
    "calibrated_through",
    "holdout_months",
    "year",
    "rank_before",
    "rank_after",
)
_RANKED = ("ranking", "problems", "records")  # these replace the earlier stages' tables of their name


def _rounded(values: np.ndarray) -> np.ndarray:
    """To DIGITS significant figures, which hides the last-bit differences between processors."""
    with np.errstate(all="ignore"):
        places = np.clip(np.nan_to_num(DIGITS - 1 - np.floor(np.log10(np.abs(values))), posinf=0), 0, 22)
    scale = (10.0 ** np.arange(23))[places.astype(np.intp)]
    return np.round(values * scale) / scale + 0.0


def _tidy(name: str, column: pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    if not pa.types.is_floating(column.type):
        return column.cast(pa.float64()) if pa.types.is_null(column.type) else column
    values = _rounded(column.to_numpy())
    tidy = pa.array(values, mask=~np.isfinite(values))
    return tidy.cast(pa.int64()) if name in _WHOLE_NUMBERS else tidy


def _as_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """An apostrophe before any text that a spreadsheet would take for a formula."""
    if not (pa.types.is_string(column.type) or pa.types.is_large_string(column.type)):
        return column
    formula = r"^(\s*[=+@\t\r]|\s*-([^\d.]|[\d.]*[^\d.]))"
    if not pc.any(pc.match_substring_regex(pc.unique(column), formula)).as_py():
        return column
    return pc.replace_substring_regex(column, formula, r"'\1", max_replacements=1)


def write_table(folder: Path, name: str, table: pa.Table) -> None:
    names = (
        _SITE_COLUMNS.split()
        if name == "sites"
        else list(dict.fromkeys([*PROMISED.get(name, "").split(), *table.column_names]))
    )
    blank = pa.chunked_array([pa.nulls(len(table))])
    tidy = pa.table({key: _tidy(key, table[key] if key in table.column_names else blank) for key in names})
    texts = [field.name for field in tidy.schema if not pa.types.is_floating(field.type)]
    stamped = tidy.replace_schema_metadata({"headrace_format_version": str(FORMAT_VERSION)})
    pq.write_table(stamped, folder / f"{name}.parquet", use_dictionary=texts, write_statistics=False)
    with (folder / f"{name}.csv").open("wb") as stream:
        stream.write(",".join(names).encode() + b"\n")
        pv.write_csv(
            pa.table({key: _as_text(tidy[key]) for key in names}),
            stream,
            pv.WriteOptions(include_header=False, batch_size=8192),
        )


def _in_order(table: pa.Table, methods: list[str]) -> pa.Table:
    """By method and site, so that the number of batches does not show."""
    if not {"method", "site_id"} <= set(table.column_names) or {"rank", "rank_after"} & set(
        table.column_names
    ):
        return table
    ids = pc.dictionary_encode(table["site_id"].combine_chunks())
    site = pc.rank(ids.dictionary).to_numpy()[ids.indices.to_numpy()]
    method = pc.index_in(table["method"], pa.array(methods, table["method"].type)).to_numpy()
    return table.take(np.lexsort((site, method)))


def export(group: str, earlier: Tables, ranked: Tables, methods: list[str], folder: Path) -> None:
    """Write one of GROUPS, or for any other name the tables that are in none of them."""
    grouped = " ".join(GROUPS.values()).split()
    both = Tables([*earlier.folders, *ranked.folders])
    names: Iterable[str] = (
        GROUPS[group].split() if group in GROUPS else {*both.names(), *PROMISED} - {*grouped, *_INTERNAL}
    )
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        table = (ranked if name in _RANKED else both).arrow(name)
        if len(table) or name in (*PROMISED, "changes"):
            write_table(folder, name, _in_order(table, methods) if len(table) else table)
