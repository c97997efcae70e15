"""The year graph's SVG paths. Across: two units a day. Down: minutes on the local clock."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sunical.base.arrays import Floats, Ints, differs_from_previous
from sunical.base.units import DAY_S, MINUTE_S, Span
from sunical.days.observer import HORIZON, TWILIGHTS
from sunical.days.place_sky import SolarDays
from sunical.pages.tables import spaced

_DAY_MINUTES = DAY_S // MINUTE_S
_SPELLS_A_DAY = 4  # Of sun, on average. More are too fine to see, and slow to draw.


class YearGraph(NamedTuple):
    width: int
    layers: list[tuple[str, str]]  # A class and a path, to be painted in order over the night.
    noon: str
    grid: str


def year_graph(solved: SolarDays, span: Span) -> YearGraph:
    dates, year = solved.dates, span.days
    drawn = (year.start <= dates) & (dates < year.stop) & differs_from_previous(dates)
    days, noons_s = dates[drawn], solved.noons_s[drawn]
    # One offset for each date makes a clock change a step between two columns.
    offsets_s = solved.local.offset_s(noons_s)
    midnights_s = days * DAY_S - offsets_s
    centres = 2 * (days - year.start) + 1

    stretches = [(name, solved.above(altitude).edges_s) for name, altitude in TWILIGHTS.items()]
    if solved.observer.skyline:
        stretches.append(("shade", solved.above(HORIZON).edges_s))
    stretches.append(("day", solved.sun.above.edges_s))
    layers = [(name, _bounded_area(above_s, midnights_s, centres)) for name, above_s in stretches]

    noon = np.round((noons_s - midnights_s) / MINUTE_S).astype(np.int64) % _DAY_MINUTES
    wraps = np.flatnonzero(np.abs(noon[1:] - noon[:-1]) > _DAY_MINUTES / 2) + 1
    pieces = [slice(*ends) for ends in pairwise([0, *wraps.tolist(), len(noon)])]
    line = "".join(_path(centres[piece], noon[piece]) for piece in pieces)
    grid = [f"M0 {y}H{2 * len(year)}" for y in range(180, _DAY_MINUTES, 180)]
    grid += [f"M{2 * (month.start - year.start)} 0V{_DAY_MINUTES}" for month in span.months[1:]]
    return YearGraph(2 * len(year), layers, line, "".join(grid))


def _bounded_area(above_s: Floats, midnights_s: Ints, centres: Ints) -> str:
    """A layer's path. Behind a jagged skyline, drop the briefest sun and shade."""
    shortest_s = MINUTE_S
    while len(above_s) > 2 * _SPELLS_A_DAY * len(centres):
        for first in (1, 0):  # The spells of shade, then those of sun.
            brief = np.flatnonzero(np.diff(above_s)[first::2] < shortest_s) * 2 + first
            above_s = np.delete(above_s, np.concatenate([brief, brief + 1]))
        shortest_s *= 2
    return _area(above_s, midnights_s, centres)


def _area(above_s: Floats, midnights_s: Ints, centres: Ints) -> str:
    """Cut the stretches at each midnight, and join days with the same pattern into polygons."""
    firsts = above_s.searchsorted(midnights_s, "right")
    counts = above_s.searchsorted(midnights_s + DAY_S, "right") - firsts
    starts_above = firsts % 2
    pattern = 2 * counts + starts_above
    breaks = (pattern[1:] != pattern[:-1]).nonzero()[0] + 1
    polygons = []
    for start, stop in pairwise([0, *breaks.tolist(), len(firsts)]):
        run = slice(start, stop)
        edges_s = (above_s[firsts[run] + at] - midnights_s[run] for at in range(counts[start]))
        edges = [(each_s / MINUTE_S).round().astype(np.int64) for each_s in edges_s]
        if starts_above[start]:
            edges.insert(0, np.zeros(stop - start, dtype=np.int64))
        if len(edges) % 2:
            edges.append(np.full(stop - start, _DAY_MINUTES))
        # Each end reaches out to the side of its column, to meet the next polygon.
        xs = np.concatenate([centres[run][:1] - 1, centres[run], centres[run][-1:] + 1])
        there_and_back = np.concatenate([xs, xs[::-1]])
        for top, bottom in zip(edges[::2], edges[1::2], strict=True):
            ys = np.concatenate([top[:1], top, top[-1:], bottom[-1:], bottom[::-1], bottom[:1]])
            polygons.append(_path(there_and_back, ys) + "z")
    return "".join(polygons)


def _path(xs: Ints, ys: Ints) -> str:
    if len(xs) < 2:
        return ""
    points, is_corner = xs + 1j * ys, np.ones(len(xs), dtype=bool)
    steps = points[1:] - points[:-1]
    is_corner[1:-1] = steps[1:] != steps[:-1]  # Equal steps in a row are one straight line.
    corners = points[is_corner].view(np.float64).astype(np.int64)  # x, y, x, y...
    return f"M{xs[0]} {ys[0]}l" + spaced(corners[2:] - corners[:-2])
