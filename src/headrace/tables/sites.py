"""The sites assessed, and the dams that were screened."""

from headrace.tables.common import COMMON, common
from headrace.tables.declare import YEAR, Place, Table, flag, number, text, whole

TITLE = "Sites"

TABLES = [
    Table(
        "sites",
        "Sites",
        "A row per site that has what a method needs.",
        [
            *common("site_id name state river county basin latitude longitude drainage_area_sqmi"),
            text("area_source", "Where the drainage area came from"),
            *common("mean_flow_cfs flow_source"),
            COMMON["gage_id"].means("The gage whose record gives the site's flow or its timing"),
            number("flow_years", "The length of that record", "Length of record"),
            number("flow_log_sd", "Standard deviation of ln flow", "Spread of ln flow"),
            number("q30_cfs", "The flow exceeded 30 % of the time", "Q30"),
            number("q30_low_cfs", "Its 10th percentile, by `flow_log_sd`", "Q30, P10"),
            number("q30_high_cfs", "Its 90th percentile", "Q30, P90"),
            text("flow_note", "Why the estimate of flow is poor; blank if it is not", "Caution on flow"),
            *common("precip_mm temp_c elevation_m basin_figures flow_class regulated"),
            number("gage_distance_km", "How far off the site's gages are"),
            *common("height_ft head_ft head_source"),
            number("head_log_sd", "Standard deviation of ln head", "Spread of ln head"),
            number(
                "pool_ft", "Where the tailwater is estimated, the pool above it at no flow", "Estimated pool"
            ),
            text(
                "plant_class",
                "The built plants that it is like, as in `energy_skill`",
                "Built plants like it",
            ),
            number(
                "model_log_sd", "Standard deviation of ln energy, beyond flow and head", "Spread of the model"
            ),
            flag("has_plant", "A plant already runs there"),
            *common("data_rating development_status dam_owner"),
            text("owner_type", "The kind of the dam's owner, by the inventory", "Kind of owner"),
            whole("comid", "The dam's reach in NHDPlus V2, if it was looked up", "NHDPlus reach", YEAR),
        ],
        note="Where each site's flow and head came from.",
        place=Place.ANSWER,
        closed=True,
        group="water",
    ),
    Table(
        "screening",
        "Screening",
        "A row per dam of the inventory; see [Screening](../screening.md).",
        [
            *common("site_id name state river latitude longitude drainage_area_sqmi height_ft head_ft"),
            *common("head_source mean_flow_cfs"),
            number("potential_kw", "Power of the mean flow"),
            text("region", "`A` (good), `B` or `C`"),
            flag("kept", "The dam was assessed"),
            text("reason", "Why it was kept or dropped"),
            flag("powered", "It already has power"),
            *common("development_status dam_owner"),
        ],
        note="Why each dam of the inventory was kept or dropped.",
        place=Place.LONG,
        leading="site_id name head_ft mean_flow_cfs potential_kw region kept reason",
        group="water",
    ),
]
