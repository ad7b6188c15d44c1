"""Water levels by flow, and how energy from such heads compares with meters."""

from headrace.tables.common import common
from headrace.tables.declare import Place, Table, flag, number, text, whole

TITLE = "Head"
_SIDE = [*common("site_id"), text("side", "`headwater` or `tailwater`")]
_LEVEL = [*common("flow_cfs"), number("elevation_ft", "Water level")]

TABLES = [
    Table(
        "ratings",
        "Water level by flow",
        "A row per site, side of the dam and flow.",
        [
            *_SIDE,
            *_LEVEL,
            flag("extrapolated", "The flow is beyond what was measured or given"),
            flag("estimated", "The level is estimated, and measured from the tailwater at no flow"),
        ],
        place=Place.LONG,
        leading="site_id side flow_cfs elevation_ft extrapolated",
        group="water",
    ),
    Table(
        "head_by_flow",
        "Head against flow",
        "† The head that the method works with, by the exceedance of the flow that a plant could take.",
        [
            *common("method site_id exceedance_pct flow_cfs"),
            number("head_ft", "Gross head while that whole flow spills"),
        ],
        place=Place.LONG,
    ),
    Table(
        "rating_fits",
        "Ratings",
        "A row per site and side of the dam.",
        [
            *_SIDE,
            text("kind", "The kind of rating"),
            text("equation", "For a fit, a spreadsheet formula in the gage height h"),
            number("shift_ft", "Added to gage height to give the elevation", "Shift to the dam's datum"),
            number("extrapolated_days_pct", "Days with a flow beyond the rating", "Days extrapolated"),
            number("rms_log", "RMS residual of ln flow, of the points used", "RMS of the log residual"),
            number("rms_log_all", "The same of all points", "The same with points set aside"),
            number("stage_error_ft", "RMS residual of stage"),
        ],
        group="water",
    ),
    Table(
        "energy_skill",
        "Error of modelled energy at built plants",
        "A row per class of built plant that a site is like; with `present-day` only.",
        [
            text("plant_class", "The class, by where the head came from", "Class"),
            text("description", "Which built plants it holds"),
            whole("plants", "Their number"),
            number(
                "median_ratio", "Their median energy at the built size, over the meter", "Model over meter"
            ),
            number("median_error_pct", "Their median absolute error"),
            number(
                "within_band_pct",
                "Meters inside the P10-P90 band, which was calibrated on them",
                "Within the band",
            ),
            number(
                "model_log_sd", "Standard deviation of ln energy, beyond flow and head", "Spread of the model"
            ),
        ],
    ),
    Table(
        "measurements",
        "Measurements behind the ratings",
        "A row per measurement behind a fitted rating.",
        [*_SIDE, *_LEVEL, flag("used", "It was not set aside")],
        place=Place.LONG,
        group="water",
    ),
]
