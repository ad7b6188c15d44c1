"""Each kind of rating that a study can give, as one table of elevation by flow."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from headrace.errors import InputError
from headrace.hydraulics.channels import manning_rating
from headrace.hydraulics.rating_fit import Fit, fit_rating
from headrace.hydraulics.ratings import Rating, rating_from_table
from headrace.hydraulics.weirs import weir_rating
from headrace.sources.downloads.lock import Entry
from headrace.sources.downloads.store import Store
from headrace.sources.files import ratings as files
from headrace.study import series
from headrace.workflow.wanted import Receipt, series_request


class Built(NamedTuple):
    rating: Rating
    kind: str
    datum: str | None = None
    notes: tuple[str, ...] = ()
    shift_ft: float = 0.0
    fit: Fit | None = None
    measurements: files.Measurements | None = None


def _download(source: Any, receipt: Receipt) -> Entry:
    request = series_request(source, "tailwater")
    assert request is not None
    entry = receipt.entries[request.key]
    if entry.failure:
        raise InputError(entry.failure)
    return entry


def _from_table(table: files.RatingTable, max_flow_cfs: float) -> Built:
    shape: dict[str, Any] = {
        key: getattr(table, key) for key in ("logarithmic", "offsets_ft", "breakpoints_ft")
    }
    rating = rating_from_table(table.stage_ft, table.flow_cfs, max_flow_cfs=max_flow_cfs, **shape)
    return Built(rating, "rating table", table.datum, table.notes)


def _fitted(points: files.Measurements, segments: int | None, max_flow_cfs: float) -> Built:
    fit = fit_rating(
        points.stage_ft, points.flow_cfs, ice=points.ice, sigma_cfs=points.sigma_cfs, segments=segments
    )
    return Built(
        fit.rating(max_flow_cfs), "fitted rating", points.datum, points.notes, fit=fit, measurements=points
    )


def _at_gage(source: Any, max_flow_cfs: float, receipt: Receipt, store: Store) -> Built:
    units = {key: getattr(source, key, None) for key in series.FileUnits.model_fields}
    match source:
        case series.RatingFile():
            return _from_table(files.read_rating(Path(source.rating), **units), max_flow_cfs)
        case series.UsgsRating():
            text = store.text(_download(source, receipt))
            return _from_table(files.parse_rating(text, f"the rating of {source.usgs_rating}"), max_flow_cfs)
        case series.MeasurementsFile():
            return _fitted(
                files.read_measurements(Path(source.measurements), **units), source.segments, max_flow_cfs
            )
        case series.UsgsMeasurements():
            points = files.pair_measurements(
                store.table(_download(source, receipt)), f"gage {source.usgs_measurements}"
            )
            return _fitted(points, source.segments, max_flow_cfs)
    flow_cfs, stage_ft = np.array(source.table).T
    return _from_table(files.RatingTable(stage_ft, flow_cfs), max_flow_cfs)


def build_rating(source: series.RatingSource, max_flow_cfs: float, receipt: Receipt, store: Store) -> Built:
    """The rating at the dam, reaching at least `max_flow_cfs`."""
    if isinstance(source, series.WeirRating):
        return Built(
            weir_rating(source.weir.crest_ft, source.weir.length_ft, source.weir.coefficient, max_flow_cfs),
            "weir",
        )
    if isinstance(source, series.ManningRating):
        c = source.manning
        measured: Any = None if c.roughness else (c.measured_flow_cfs, c.measured_elevation_ft)
        shape: dict[str, Any] = {
            key: getattr(c, key) for key in ("width_ft", "side_slope", "section", "roughness")
        }
        return Built(
            manning_rating(c.bed_ft, c.slope, measured=measured, max_flow_cfs=max_flow_cfs, **shape),
            "Manning channel",
        )
    built = _at_gage(source, max_flow_cfs, receipt, store)
    shift_ft = source.datum_ft + source.slope * source.distance_ft
    datum = source.datum or (None if source.datum_ft else built.datum)
    return built._replace(rating=built.rating.shifted(shift_ft), shift_ft=shift_ft, datum=datum)
