"""The almanac's two drawings in SVG: the year's light, and the skyline with the Sun's paths."""

from math import ceil, floor, gcd
from typing import Any, NamedTuple

import numpy as np

from sunical.base.arrays import Floats, Ints
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S, Span
from sunical.days.observer import HORIZON, TWILIGHTS
from sunical.days.place_sky import SolarDays
from sunical.sky.ephemeris import SUN
from sunical.sky.skyline import path_degrees
from sunical.text.columns import Lookup
from sunical.text.language import Language
from sunical.text.schedule import Wording

_DAY_MINUTES = DAY_S // MINUTE_S
_MOST_SPELLS = 6  # Of sun in a day. More are too fine to see, and slow to draw.
_NOON_S = (-150, 150)  # Noon is drawn as a thin band.
# From one day's middle to the next one's. A jump, as when the clocks change, is a step.
_MOVES = Lookup(
    lambda down: f"l1{down: d}" if abs(down) < 30 else f"h.5v{down}h.5",
    range(-_DAY_MINUTES, _DAY_MINUTES + 1),
)

_STEP_S = 5 * MINUTE_S
# The plot's least width and height in pixels, on a phone and on anything wider: see skyline.css.
_SIZES_PX = {"phone": (255, 272), "desktop": (660, 368)}
_LETTER_PX, _LINE_PX = 9, 18  # Generous, for 12 px text in any usual font.


def year_graph(solved: SolarDays, year: Span) -> dict[str, str]:
    """Each layer's class and path, to be painted in order over the night.

    Across is a unit a day, and down are the minutes on the local clock.
    """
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


class _Hour(NamedTuple):
    """The Sun at a whole hour, with y upwards."""

    rank: int  # The roundest hours come first, and so get their labels.
    way: int  # Which path it is on.
    x: float
    y: float
    text: str
    aside_px: int  # Its label is above it, and this far out from the middle of the view.


def skyline_figure(seasons: Wording, language: Language) -> dict[str, Any]:
    """In degrees from the horizon. It faces the equator, so that each day's path is one piece."""
    year = seasons.series.solved
    left_degrees = 0 if year.observer.latitude >= 0 else 180
    azimuths, altitudes = np.array(year.observer.skyline).T
    xs = np.union1d((azimuths - left_degrees) % 360, [0, 360])
    ridge = np.interp(xs + left_degrees, azimuths, altitudes, period=360)
    outline = _line(xs, ridge, decimals=2)
    highest, bottom = ridge.max(), floor(min(ridge.min(), 0) / 5 - 0.8) * 5

    paths, hours = [], []
    for way, season in enumerate((1, 0, 3), 1):  # June, March and December.
        # One day, from the whole hour nearest to its solar midnight.
        noon_s = year.noons_s[year.row_on(seasons.series.days[[season]])]
        start_s = year.local.rounded_s(noon_s - DAY_S / 2, HOUR_S)
        instants_s = start_s + np.arange(0, DAY_S + 1, _STEP_S)
        azimuths, ys = path_degrees(year.view_of(SUN), instants_s.astype(np.float64))
        xs, clock = (azimuths - left_degrees) % 360, year.local.wall_s(instants_s) // HOUR_S % 24
        for x, y, hour in list(zip(xs, ys, clock.tolist(), strict=True))[: -1 : HOUR_S // _STEP_S]:
            # To save room, AM and PM are said only at noon and midnight.
            text = str(hour % 12) if language.twelve_hour and hour % 12 else language.hour(hour)
            rank, aside_px = -gcd(hour, 12), round(14 * np.tanh((x - 180) / 60))
            hours += [_Hour(rank, way, x, y, text, aside_px)] * int(y >= 0)
        wraps = np.flatnonzero(np.abs(np.diff(xs)) > 180) + 1  # From one side to the other.
        pieces = map(_line, np.split(xs, wraps), np.split(ys.clip(min=bottom - 1), wraps))
        paths.append((seasons.event[season], "".join(pieces)))
        highest = max(highest, ys.max())

    top = ceil(highest / 10 + 0.9) * 10  # With room for a label.
    compass = [(left_degrees + 45 * at) % 360 for at in range(9)]
    return {
        "top": top,
        "bottom": bottom,
        "ridge": f"{outline}V{-bottom}H0z",
        "paths": paths,
        "hours": hours,
        "compass": [(language.compass_points[azimuth // 45 * 2], azimuth) for azimuth in compass],
        "labels": {name: _with_room(hours, top - bottom, *px) for name, px in _SIZES_PX.items()},
    }


def _line(xs: Floats, ys: Floats, decimals: int = 1) -> str:
    pairs = np.column_stack([xs, -ys]).round(decimals) + 0  # Adding turns −0 into 0.
    return "M" + " ".join(f"{x:g} {y:g}" for x, y in pairs.tolist())


def _with_room(hours: list[_Hour], degrees: int, width_px: int, height_px: int) -> list[_Hour]:
    """Those whose labels are within a plot so many degrees high, and touch no earlier one."""
    boxes: dict[_Hour, tuple[float, float, float]] = {}
    for hour in sorted(hours):
        x, y = hour.x * width_px / 360 + hour.aside_px, hour.y * height_px / degrees
        half = _LETTER_PX * len(hour.text) / 2 + 1
        is_clear = all(abs(x - a) > half + c or abs(y - b) > _LINE_PX for a, b, c in boxes.values())
        if is_clear and half <= x <= width_px - half:
            boxes[hour] = x, y, half
    return list(boxes)
