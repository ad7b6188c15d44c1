"""NHDPlus V2 reaches from USGS's Fabric service, and the reach of each dam and gage from Geoconnex.

Unverified: of Geoconnex only the lists of fields were recorded; of Fabric no second page and no error.
"""

import json
from datetime import date
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from headrace.hydrology.geo import position_km
from headrace.sources.services import bulk
from headrace.sources.services.http import Client
from headrace.sources.services.limits import check_paging
from headrace.sources.services.orders import Answer, Order

PAGE_SIZE = 1000
BOX_DEGREES = 0.01  # each way from a point: about a kilometre
USGS = "https://waterdata.usgs.gov"
_REACHES = "nhdflowline_network"
_REACH_FIELDS = {"totdasqkm": "area_sqkm", "levelpathi": "level_path"}


def _features(
    client: Client, setting: str, collection: str, params: dict[str, Any], **body: Any
) -> list[Any]:
    """Every page. The links of a reply omit a posted filter, so the request is repeated with an offset."""
    service = client.services.service(setting)
    url = f"{service.url.partition('/collections')[0]}/collections/{collection}/items"
    features: list[Any] = []
    pages = 0
    while True:
        page = {"f": "json", "limit": PAGE_SIZE, "offset": len(features)}
        reply = client.listing(service, url, "features", params=params | page, **body)
        features += reply["features"]
        pages += 1
        matched = reply.get("numberMatched")
        if matched is not None and len(features) < matched and not reply["features"]:
            raise ValueError(f"{len(features)} of {matched} features")
        if len(reply["features"]) < PAGE_SIZE if matched is None else len(features) >= matched:
            return features
        check_paging(service, pages, len(features))


def _having(field: str, values: list[Any]) -> dict[str, Any]:
    query = {"op": "in", "args": [{"property": field}, values]}
    headers = {"Content-Type": "application/query-cql-json"}
    return {"method": "POST", "headers": headers, "data": json.dumps(query)}


def _indexed(collection: str, area_field: str, client: Client, ids: list[str]) -> pd.DataFrame:
    """Each place's reach, and whether Geoconnex checked the match by drainage area."""
    params = {"filter-lang": "cql-json", "sortby": "uri", "skipGeometry": "true"}
    features = _features(client, "geoconnex_url", collection, params, **_having("provider_id", ids))
    wanted = set(ids)
    rows = [
        row | {"comid": str(row.get("nhdpv2_comid")).rpartition("/")[2]}  # a dam's is an address
        for row in (feature["properties"] for feature in features)
        if row["provider_id"] in wanted and (collection == "dams" or str(row["provider"]).startswith(USGS))
    ]
    names = [row["provider_id"] for row in rows]
    table = bulk.table_of(rows, names, {"comid": "comid", area_field: "area_sqkm"})
    return table.assign(index_type=[str(row.get("index_type") or "") for row in rows])[table.comid > 0]


def _reach_table(rows: list[Any]) -> pd.DataFrame:
    table = bulk.table_of(rows, [str(int(row["comid"])) for row in rows], _REACH_FIELDS)
    return table.assign(river=[str(row.get("gnis_name") or "").strip() for row in rows])


def _reaches(client: Client, ids: list[str]) -> pd.DataFrame:
    fields = ",".join(("comid", "gnis_name", *_REACH_FIELDS))
    params = {"skipGeometry": "true", "sortby": "comid", "properties": fields}
    features = _features(client, "fabric_url", _REACHES, params, **_having("comid", list(map(int, ids))))
    table = _reach_table([feature["properties"] for feature in features])
    return table[table.id.isin(ids)]


def _distance_km(point: np.ndarray, geometry: dict[str, Any]) -> float:
    """From a point in space to the nearest place on a line, or on any of several."""
    lines = geometry["coordinates"] if geometry["type"] == "MultiLineString" else [geometry["coordinates"]]
    distances = []
    for line in map(np.array, lines):
        corners = position_km(line[:, 1], line[:, 0]) - point
        starts, steps = corners[:-1], np.diff(corners, axis=0)
        along = np.clip(-(starts * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-12), 0, 1)
        distances.append(np.linalg.norm(starts + along[:, None] * steps, axis=1).min())
    return round(float(min(distances)), 3)


def _near(client: Client, ids: list[str]) -> pd.DataFrame:
    """The reaches around one "longitude latitude", each with its distance."""
    east, north = map(float, ids[0].split())
    box = (east - BOX_DEGREES, north - BOX_DEGREES, east + BOX_DEGREES, north + BOX_DEGREES)
    features = _features(client, "fabric_url", _REACHES, {"bbox": ",".join(f"{side:.5f}" for side in box)})
    point = position_km(np.array([north]), np.array([east]))[0]
    distances = np.array([_distance_km(point, feature["geometry"]) for feature in features], dtype=float)
    table = _reach_table([feature["properties"] for feature in features])
    return table.assign(comid=table.id.astype(float), id=ids[0], distance_km=distances)


_KINDS: dict[str, tuple[str, bulk.Ask]] = {
    "dam-reaches": ("geoconnex_url", partial(_indexed, "dams", "drainage_area_sqkm_nhdpv2")),
    "gage-reaches": ("geoconnex_url", partial(_indexed, "gages", "nhdpv2_totdasqkm")),
    "reaches": ("fabric_url", _reaches),
    "reaches-near": ("fabric_url", _near),
}


def fetch(client: Client, orders: list[Order], last_day: date) -> list[Answer]:
    """Any of the four kinds above."""
    setting, ask = _KINDS[orders[0].request.kind]
    return [bulk.answer(client, client.services.service(setting), ask, order) for order in orders]
