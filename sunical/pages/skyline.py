"""The skyline with the Sun's paths over it. Units are degrees, with the horizon at y = 0."""

from collections.abc import Iterator
from math import ceil, floor
from typing import Any, NamedTuple

import numpy as np

from sunical.base.arrays import Floats
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S
from sunical.days.place_sky import PlaceSky
from sunical.model.request import Request
from sunical.pages.facts import wording_of
from sunical.sky.ephemeris import SUN
from sunical.sky.skyline import path_degrees
from sunical.text.language import language_of

_STEP_S = 5 * MINUTE_S
# The plot's least width and height in pixels, on a phone and on anything wider: see skyline.css.
_SIZES_PX = {"phone": (260, 272), "desktop": (660, 368)}
_LETTER_PX, _LINE_PX, _DOT_PX = 9, 18, 7  # Generous, for 12 px text in any usual font.


class _Dot(NamedTuple):
    """The Sun at a whole hour, with y upwards."""

    way: int  # Which path it is on.
    x: float
    y: float
    run: float  # With `rise`, the direction of its path.
    rise: float
    hour: int
    text: str


def skyline_figure(request: Request, sky: PlaceSky) -> dict[str, Any]:
    """The view towards the equator, so that each day's path is in one piece."""
    year, language = sky.days(request.span), language_of(request)
    seasons = wording_of("seasons", request, sky)
    left_degrees = 0 if year.observer.latitude >= 0 else 180
    azimuths, altitudes = np.array(year.observer.skyline).T
    xs = np.union1d((azimuths - left_degrees) % 360, [0, 360])
    ridge = np.interp(xs + left_degrees, azimuths, altitudes, period=360)
    outline = _line(xs, ridge, decimals=2)
    highest, bottom = ridge.max(), min(floor(ridge.min()), 0) - 4

    paths, dots = [], []
    for way, season in enumerate((1, 0, 3), 1):  # June, March and December.
        # One day, from the whole hour nearest to its solar midnight.
        noon_s = year.noons_s[year.row_on(seasons.series.days[[season]])]
        start_s = year.local.rounded_s(noon_s - DAY_S / 2, HOUR_S)
        instants_s = start_s + np.arange(0, DAY_S + 1, _STEP_S)
        azimuths, ys = path_degrees(year.view_of(SUN), instants_s.astype(np.float64))
        xs, marks = (azimuths - left_degrees) % 360, ""
        runs, rises = np.gradient(np.unwrap(xs, period=360)), np.gradient(ys)
        hours = (year.local.wall_s(instants_s) // HOUR_S % 24).tolist()
        for at in range(0, len(hours) - 1, HOUR_S // _STEP_S):
            # To save room, AM and PM are said only at noon and midnight.
            short = language.twelve_hour and hours[at] % 12
            text = str(short) if short else language.hour(hours[at])
            if ys[at] > bottom:
                dots.append(_Dot(way, xs[at], ys[at], runs[at], rises[at], hours[at], text))
                marks += f"M{xs[at]:.1f} {-ys[at]:.1f}h0"
        wraps = np.flatnonzero(np.abs(np.diff(xs)) > 180) + 1  # From one side to the other.
        pieces = map(_line, np.split(xs, wraps), np.split(ys.clip(min=bottom - 1), wraps))
        paths.append({"name": seasons.event[season], "line": "".join(pieces), "hours": marks})
        highest = max(highest, ys.max())

    top = ceil(highest / 10 + 0.9) * 10  # With room for a label.
    compass = [(left_degrees + 45 * at) % 360 for at in range(9)]
    return {
        "top": top,
        "bottom": bottom,
        "ridge": f"{outline}V{-bottom}H0z",
        "paths": paths,
        "compass": [(language.compass_points[azimuth // 45 * 2], azimuth) for azimuth in compass],
        "labels": {name: [*_labels(dots, top, bottom, *size)] for name, size in _SIZES_PX.items()},
        "credit": request.place.skyline_credit,
    }


def _line(xs: Floats, ys: Floats, decimals: int = 1) -> str:
    pairs = np.column_stack([xs, -ys]).round(decimals) + 0  # Adding turns −0 into 0.
    return "M" + " ".join(f"{x:g} {y:g}" for x, y in pairs.tolist())


def _labels(
    dots: list[_Dot], top: int, bottom: int, width_px: int, height_px: int
) -> Iterator[tuple[_Dot, float, float, int, int]]:
    """Each dot with room for a label: its position in percent, and the label's offset in pixels."""
    plot = np.array([width_px, height_px])
    scale = plot / (360, top - bottom)  # Pixels to a degree.
    # The centre and size of each dot, and then of each label that has been placed.
    centres = [scale * (dot.x, top - dot.y) for dot in dots]
    labels: list[tuple[int, int]] = []
    # Multiples of three hours are placed first, then even hours.
    risen = (dot for dot in dots if dot.y >= 0)
    for dot in sorted(risen, key=lambda dot: (dot.hour % 3 > 0, dot.hour % 2 > 0, -dot.y)):
        mark, size = centres[dots.index(dot)], (_LETTER_PX * len(dot.text) + 2, _LINE_PX)
        # A label that touched another path's dot could be read as that dot's.
        sizes = [(_DOT_PX + 10 * (other.way != dot.way),) * 2 for other in dots] + labels
        # Move square to the path until clear by half of both widths, or of both heights. Use whole
        # pixels, because a half would round either way with floating-point noise.
        above = (scale * (dot.run, dot.rise))[::-1] * (-1 if dot.run >= 0 else 1)
        above /= (abs(above) / (np.ceil(np.add(size, _DOT_PX) / 2) + 1)).max()
        for offset in (above.round(), -above.round()):
            is_inside = (2 * abs(mark + offset - plot / 2) <= plot - size).all()
            overlaps = (2 * abs(mark + offset - centres) < np.add(sizes, size)).all(axis=1)
            if is_inside and not overlaps.any():
                centres.append(mark + offset)
                labels.append(size)
                x_percent, y_percent = (100 * mark / plot).round(1).tolist()
                yield dot, x_percent, y_percent, int(offset[0]), int(offset[1])
                break
