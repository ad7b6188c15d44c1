"""The fake USGS Water Data API: rows in no order, and a next link after every full page."""

import json
import re
from datetime import UTC, datetime
from urllib.parse import urlencode

import numpy as np

from loopback.wire import NOT_FOUND, Reply

FILTERS = ("id", "monitoring_location_id", "parameter_code", "statistic_id", "state_name")


def items(server, call):
    collection = call.path.split("/")[-2]
    rows = _daily_rows(server, call) if collection == "daily" else _other_rows(server, call, collection)
    if collection == "daily" and len(rows) > server.most_rows:
        return Reply("<html>Gateway Time-out</html>", 504)
    order = np.random.default_rng(0).permutation(len(rows))
    chosen, size = call.window(order, call.params.get("limit", 10), server.page_size)
    render = _daily_feature if collection == "daily" else lambda row: _feature(call, row)
    features = [render(rows[index]) for index in chosen.tolist()]
    links = []
    if len(features) == size:
        query = urlencode({**call.params, "cursor": call.page + 1})
        links.append({"rel": "next", "href": f"{server.url}{call.path}?{query}"})
    return Reply(
        f'{{"type":"FeatureCollection","features":[{",".join(features)}],"links":{json.dumps(links)}}}'
    )


def _passes(call, row):
    return all(call.wants(name, row[name]) for name in FILTERS if name in row)


def _daily_rows(server, call):
    first, _, last = call.params.get("time", "../..").partition("/")
    first, last = first.strip(".")[:10], (last or first).strip(".")[:10] or "9"
    since = call.params.get("last_modified", "")[:19]
    rows = []
    for series in server.series:
        fields = dict(series.metadata)
        if _passes(call, fields) and call.wants("time_series_id", fields["id"]):
            names = ("monitoring_location_id", "parameter_code", "statistic_id", "unit_of_measure")
            shared = json.dumps({"time_series_id": fields["id"], **{name: fields[name] for name in names}})[
                1:-1
            ]
            rows += [
                (shared, day, row)
                for day, row in series.rows.items()
                if first <= day <= last and row[3] >= since
            ]
    return rows


def _daily_feature(entry):
    shared, day, (value, approval, qualifier, modified) = entry
    return (
        f'{{"type":"Feature","id":"{day}","geometry":null,"properties":{{{shared},"time":"{day}",'
        f'"value":{value},"approval_status":"{approval}","qualifier":{qualifier},"last_modified":"{modified}"}}}}'
    )


def _other_rows(server, call, collection):
    listed = [series.describe() for series in server.series if series.listed]
    sites = {f"USGS-{gage}": fields for gage, fields in server.gages.items()}
    rows = {
        "monitoring-locations": [{"id": name, **fields} for name, fields in sites.items()],
        "time-series-metadata": listed,
        "combined-metadata": [{**sites.get(row["monitoring_location_id"], {}), **row} for row in listed],
        "field-measurements": server.measurements,
    }[collection]
    return [row for row in rows if _passes(call, row)]


def _feature(call, row):
    properties = {name: value for name, value in row.items() if call.wants("properties", name)}
    properties.pop("geometry", None)
    geometry = None if call.params.get("skipGeometry", "").lower() == "true" else row.get("geometry")
    return json.dumps({"type": "Feature", "id": row["id"], "properties": properties, "geometry": geometry})


def search(server, call):
    wanted = call.params["filter"]
    features = [
        {
            "id": f"USGS-{gage}.{file_type}.rdb",
            "properties": {"file_type": file_type, "monitoring_location_id": f"USGS-{gage}"},
            "assets": {"data": {"href": f"{server.url}/stac-files/ratings/USGS.{gage}.{file_type}.rdb"}},
        }
        for gage, file_type in server.ratings
        if f"'USGS-{gage}'" in wanted and f"'{file_type}'" in wanted
    ]
    return Reply({"features": features, "links": []})


def rating(server, call):
    text = server.ratings.get(re.search(r"USGS\.(\d+)\.(\w+)\.rdb", call.path).groups())
    return NOT_FOUND if text is None else Reply(f"# //RETRIEVED: {datetime.now(UTC)}\n{text}")
