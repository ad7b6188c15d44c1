"""The map: state outlines and sites on an Albers projection, with insets for what lies far off."""

import csv
from functools import cache
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from headrace.layout import RESOURCES

WIDTH = 4000
_TALLEST, _FLATTEST = 0.9, 0.6  # height over width
_INSET_WIDTH, _INSET_HEIGHT = 780, 520
_LEAST_SPAN = np.radians(3)  # a lone site is shown with enough land to recognise
_MARGIN = 1.1
_ELSEWHERE = ""
# West, east, south, north. Longitudes run on past -180, so that the Aleutians and Guam lie to the west.
_REGIONS = {
    "Contiguous states": (-126, -66, 24, 50),
    "Alaska": (-190, -129, 50, 72),
    "Hawaii": (-161, -154, 18, 23),
    "Puerto Rico": (-68.5, -64, 17, 19),
    "Guam": (-216, -213, 13, 16),
}


class Atlas(NamedTuple):
    outlines: Markup
    height: int
    x: np.ndarray  # by site; NaN where it is not on the map
    y: np.ndarray


def _western(longitude: np.ndarray) -> np.ndarray:
    return np.where(longitude > 0, longitude - 360, longitude)


@cache
def _outlines() -> list[tuple[str, np.ndarray, np.ndarray]]:
    """State, longitudes and latitudes of each ring."""
    with (RESOURCES / "map/states.csv").open(encoding="utf-8") as stream:
        rings = [(row["state"], np.array(row["outline"].split(), float)) for row in csv.DictReader(stream)]
    return [(state, _western(ring[::2]), ring[1::2]) for state, ring in rings]


def _region(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    inside = [
        (longitude >= west) & (longitude <= east) & (latitude >= south) & (latitude <= north)
        for west, east, south, north in _REGIONS.values()
    ]
    return np.select(inside, list(_REGIONS), _ELSEWHERE)


class _View:
    """Albers's equal-area projection of the sphere (Snyder 1987, ch. 14), fitted around the given points."""

    def __init__(self, longitude: np.ndarray, latitude: np.ndarray, width: int, height: int | None) -> None:
        self._meridian = (longitude.min() + longitude.max()) / 2
        low, high = np.sin(np.radians(latitude.min() + np.ptp(latitude) * np.array([1, 5]) / 6))
        self._cone = (low + high) / 2 if abs(low + high) > 1e-3 else 1e-3  # a cone of 0 is a cylinder
        self._constant = 1 - low**2 + 2 * self._cone * low
        x, y = self._project(longitude, latitude)
        across, down = (_MARGIN * max(np.ptp(values), _LEAST_SPAN) for values in (x, y))
        self.height = height or round(width * float(np.clip(down / across, _FLATTEST, _TALLEST)))
        self._scale = min(width / across, self.height / down)
        self._left = width / 2 - self._scale * (x.min() + x.max()) / 2
        self._top = self.height / 2 - self._scale * (y.min() + y.max()) / 2

    def _project(self, longitude: np.ndarray, latitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        radius = np.sqrt(np.abs(self._constant - 2 * self._cone * np.sin(np.radians(latitude)))) / self._cone
        angle = self._cone * np.radians(longitude - self._meridian)
        return radius * np.sin(angle), radius * np.cos(angle)

    def __call__(self, longitude: np.ndarray, latitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        x, y = self._project(longitude, latitude)
        return self._left + self._scale * x, self._top + self._scale * y


def _panel(
    region: str, longitude: np.ndarray, latitude: np.ndarray, states: set[str], width: int, height: int | None
) -> tuple[_View, str]:
    """A view of the sites and the whole of their states, and the outlines that show in it."""
    rings = [ring for ring in _outlines() if _region(ring[1][:1], ring[2][:1])[0] == region]
    own = [ring for ring in rings if ring[0] in states]
    view = _View(
        np.concatenate([longitude, *(ring[1] for ring in own)]),
        np.concatenate([latitude, *(ring[2] for ring in own)]),
        width,
        height,
    )
    paths = []
    for state, *place in rings:
        x, y = view(*place)
        if x.max() > 0 and x.min() < width and y.max() > 0 and y.min() < view.height:
            points = " ".join(map(str, np.column_stack([x, y]).round().astype(int).ravel().tolist()))
            kind = "state" if state in states or not own else "state other"
            paths.append(f'<path class="{kind}" d="M{points}z"><title>{state}</title></path>')
    return view, "".join(paths)


def draw(longitude: np.ndarray, latitude: np.ndarray, states: np.ndarray) -> Atlas | None:
    """None if no site has a position. A stray site outside the United States is left off."""
    longitude, placed = _western(longitude), np.isfinite(longitude + latitude)
    if not placed.any():
        return None
    regions = _region(longitude, latitude)
    members = {name: placed & (regions == name) for name in (*_REGIONS, _ELSEWHERE)}
    main = max(members, key=lambda name: members[name].sum())
    insets = [name for name in _REGIONS if name != main and members[name].any()]
    x, y = np.full((2, len(placed)), np.nan)
    parts, left, top = [], 0, 0
    for name in (main, *insets):
        some = members[name]
        width, height = (WIDTH, None) if name == main else (_INSET_WIDTH, _INSET_HEIGHT)
        view, paths = _panel(name, longitude[some], latitude[some], set(states[some]), width, height)
        x[some], y[some] = np.add(view(longitude[some], latitude[some]), [[left], [top]])
        if name != main:
            paths += f'<rect width="{width}" height="{height}"/><text x="20" y="64">{name}</text>'
        parts.append(f'<svg x="{left}" y="{top}" width="{width}" height="{view.height}">{paths}</svg>')
        left, top = (0, view.height) if name == main else (left + width + 20, top)
    return Atlas(Markup("".join(parts)), top + _INSET_HEIGHT * bool(insets), x, y)
