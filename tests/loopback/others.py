"""The fake NLDI, CWMS, RISE and dam inventory."""

import hashlib
import math
import re

import pandas as pd

from loopback.wire import NOT_FOUND, Reply


def position(server, call):
    point = tuple(map(float, re.fullmatch(r"POINT\((\S+) (\S+)\)", call.params["coords"]).groups()))
    for comid, reach in enumerate(server.reaches, 1):
        if math.dist(point, reach["point"]) < 1e-3:
            return Reply({"features": [{"properties": {"identifier": str(comid), "comid": str(comid)}}]})
    return NOT_FOUND


def navigation(server, call):
    *_, comid, _, mode, _ = call.path.split("/")
    gages = server.reaches[int(comid) - 1][mode]
    found = [
        {"properties": {"identifier": f"USGS-{gage}", "name": f"RIVER AT GAGE {gage}"}} for gage in gages
    ]
    return Reply({"type": "FeatureCollection", "features": found})


def cwms_series(server, call):
    if "version=2" not in call.headers.get("Accept", ""):
        return Reply({"message": "Unknown format"}, 406)
    if (key := (call.params.get("office"), call.params["name"])) not in server.cwms:
        return NOT_FOUND
    heading, rows = server.cwms[key]
    begin, end = (pd.Timestamp(call.params[name]).timestamp() * 1000 for name in ("begin", "end"))
    rows = [row for row in rows if begin <= row[0] <= end]
    if (end - begin) / 86_400_000 > server.most_rows:  # as if it looked at a row a day, filled or not
        return Reply({"message": "System Error", "incidentIdentifier": "1", "details": {}}, 500)
    known = [index for index, row in enumerate(rows) if row[1] is not None]
    if call.params.get("trim") != "false":
        rows = rows[known[0] : known[-1] + 1] if known else []
    values, size = call.window(rows, call.params.get("page-size", 500), server.page_size)
    more = {"next-page": str(call.page + 1)} if call.page * size < len(rows) else {}
    return Reply({**heading, "total": len(rows), "values": values, **more})


def cwms_catalog(server, call):
    entries = [
        {
            "name": name,
            "extents": [{"earliest-time": f"{ends[0]:%FT%TZ}", "latest-time": f"{ends[1]:%FT%TZ}"}]
            if ends
            else [],
        }
        for name, ends in server.cwms_periods.items()
        if re.search(call.params["like"], name)
    ]
    return Reply({"entries": entries})


def rise_item(server, call):
    item_id = call.params["id[]"]
    return Reply({"data": [{"attributes": server.rise[item_id][0]}] if item_id in server.rise else []})


def rise_results(server, call):
    _, rows = server.rise.get(call.params["itemId"], (None, []))
    rows = [row for row in rows if row["dateTime"] >= call.params.get("dateTime[after]", "")]
    page, size = call.window(rows, call.params.get("itemsPerPage", 25), server.page_size)
    meta = {"totalItems": len(rows), "itemsPerPage": size, "currentPage": call.page}
    return Reply({"meta": meta, "data": [{"attributes": row} for row in page]})


def inventory(server, call):
    if server.nid is None:
        return NOT_FOUND
    if server.nid_building:
        server.nid_building -= 1
        return Reply("The export is being built. Please try again in a few minutes.")
    if server.nid_moved and not call.path.startswith("/bucket/"):
        storage = server.url.replace("127.0.0.1", "localhost")
        return Reply(status=302, headers={"Location": f"{storage}/bucket/nation.csv?signature=secret"})
    content = Reply(server.nid).content()
    tag = f'"{hashlib.sha256(content).hexdigest()[:12]}"'
    if call.headers.get("If-None-Match") == tag:
        return Reply(status=304)
    return Reply(content, headers={"ETag": tag, "Content-Type": "text/csv"})
