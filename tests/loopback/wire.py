"""Requests and replies as the fake services see them."""

import json
from dataclasses import dataclass, field


@dataclass
class Call:
    """A request. The filters of a CQL2 body are among `params`, joined with commas."""

    method: str
    path: str
    params: dict
    headers: dict

    @property
    def page(self):
        """1 for a first page. The fake services use page numbers as their cursors."""
        return int(self.params.get("cursor") or self.params.get("page") or 1)

    @property
    def gages(self):
        ids = self.params.get("monitoring_location_id") or self.params.get("id") or ""
        return [name.removeprefix("USGS-") for name in ids.split(",") if name]

    def wants(self, name, value):
        return name not in self.params or value in self.params[name].split(",")

    def window(self, rows, asked, page_size):
        """The rows of the page asked for, and the size of a full page."""
        size = min(int(asked), page_size)
        return rows[(self.page - 1) * size : self.page * size], size


@dataclass
class Reply:
    """`body` is bytes, text, or anything else to be sent as JSON."""

    body: object = b""
    status: int = 200
    headers: dict = field(default_factory=dict)

    def content(self):
        if isinstance(self.body, bytes):
            return self.body
        return (self.body if isinstance(self.body, str) else json.dumps(self.body)).encode()


NOT_FOUND = Reply({"message": "Not found", "incidentIdentifier": "1", "details": {}}, 404)
