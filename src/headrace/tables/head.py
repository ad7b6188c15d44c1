"""Water levels by flow."""

from headrace.tables.common import common
from headrace.tables.declare import Place, Table, flag, number, text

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
        "measurements",
        "Measurements behind the ratings",
        "A row per measurement behind a fitted rating.",
        [*_SIDE, *_LEVEL, flag("used", "It was not set aside")],
        place=Place.LONG,
        group="water",
    ),
]
