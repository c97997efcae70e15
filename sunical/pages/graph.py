"""The year graph's SVG paths. Across: a unit a day. Down: minutes on the local clock."""

import numpy as np

from sunical.base.arrays import Floats, Ints
from sunical.base.units import DAY_S, MINUTE_S, Span
from sunical.days.observer import HORIZON, TWILIGHTS
from sunical.days.place_sky import SolarDays
from sunical.text.columns import Lookup

_DAY_MINUTES = DAY_S // MINUTE_S
_MOST_SPELLS = 6  # Of sun in a day. More are too fine to see, and slow to draw.
_NOON_S = (-150, 150)  # Noon is drawn as a thin band.
# From one day's middle to the next one's. A jump, as when the clocks change, is a step.
_MOVES = Lookup(
    lambda down: f"l1{down: d}" if abs(down) < 30 else f"h.5v{down}h.5",
    range(-_DAY_MINUTES, _DAY_MINUTES + 1),
)


def year_graph(solved: SolarDays, year: Span) -> dict[str, str]:
    """Each layer's class and path, to be painted in order over the night."""
    days = np.arange(year.first_day, year.last_day + 1)
    midnights_s = days * DAY_S - solved.local.offset_s(solved.noons_s[solved.row_on(days)])
    layers = {name: solved.above(altitude).edges_s for name, altitude in TWILIGHTS.items()}
    if solved.observer.skyline:
        layers["shade"] = solved.above(HORIZON).edges_s
    layers["day"] = solved.sun.above.edges_s
    layers["noon"] = np.add.outer(solved.noons_s, _NOON_S).ravel()
    return {name: _area(edges_s, midnights_s) for name, edges_s in layers.items()}


def _area(edges_s: Floats, midnights_s: Ints, briefest_s: int = MINUTE_S) -> str:
    """A shape for each day's first edge, one for its second, and so on, each down to the bottom.

    They overlap, so by SVG's even-odd rule only the spells from a start to an end are filled.
    """
    firsts = edges_s.searchsorted(midnights_s) // 2 * 2  # Begin each day with a start.
    count = (edges_s.searchsorted(midnights_s + DAY_S) - firsts).max()
    if count > 2 * _MOST_SPELLS:  # Behind a jagged skyline, drop the briefest shade and then sun.
        for first in (1, 0):
            brief = np.flatnonzero(np.diff(edges_s)[first::2] < briefest_s) * 2 + first
            edges_s = np.delete(edges_s, np.concatenate([brief, brief + 1]))
        return _area(edges_s, midnights_s, 2 * briefest_s)
    daily_s = np.append(edges_s, np.inf).take(firsts + np.arange(count)[:, None], mode="clip")
    minutes = ((daily_s - midnights_s) / MINUTE_S).clip(0, _DAY_MINUTES).round().astype(np.int64)
    edges = (f"V{ys[0]}h1{''.join(_MOVES(ys[1:] - ys[:-1]))}h1" for ys in minutes)
    return "".join(f"M-1 {_DAY_MINUTES}{edge}V{_DAY_MINUTES}z" for edge in edges)
