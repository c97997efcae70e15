"""The skyline with the Sun's paths over it. Units are degrees, with the horizon at y = 0."""

from math import ceil, floor
from typing import NamedTuple

import numpy as np

from sunical.base.arrays import Floats
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S
from sunical.days.place_sky import PlaceSky, SolarDays
from sunical.model.request import Request
from sunical.pages.almanac.facts import wording_of
from sunical.pages.almanac.skyline_labels import Dot, Label, hour_labels
from sunical.text.language import Language, language_of

_STEP_S = 5 * MINUTE_S
_THINNING_DEGREES = 0.09  # With the rounding to 0.01°, the ridge is drawn within 0.1°.
# The plot's least width and height in pixels, on a phone and on anything wider: see skyline.css.
_SIZES_PX = {"phone": (260, 272), "desktop": (660, 368)}


class SunPath(NamedTuple):
    name: str
    line: str
    hours: str  # A dot on each hour of the clock.


class SkylineFigure(NamedTuple):
    top: int
    bottom: int
    ridge: str
    paths: list[SunPath]
    points: list[str]  # Compass points, from left to right.
    azimuths: list[int]  # One for each compass point.
    labels: dict[str, list[Label]]  # Hour labels, for each size of screen.
    credit: str


def skyline_figure(request: Request, sky: PlaceSky) -> SkylineFigure:
    """The view towards the equator, so that each day's path is in one piece."""
    year, language = sky.days(request.span), language_of(request)
    seasons = wording_of("seasons", request, sky)
    left_degrees = 0 if year.observer.latitude >= 0 else 180
    azimuths, altitudes = np.array(year.observer.skyline).T
    xs = np.union1d((azimuths - left_degrees) % 360, [0, 360])
    xs, ridge = thinned(xs, np.interp(xs + left_degrees, azimuths, altitudes, period=360))
    highest, bottom = ridge.max(), min(floor(ridge.min()), 0) - 4

    paths, dots = [], []
    for number, at in enumerate((1, 0, 3), 1):  # June, March and December.
        instants_s = _instants_s(year, int(seasons.series.days[at]))
        azimuths, ys = year.sun_path_degrees(instants_s)
        path_xs = (azimuths - left_degrees) % 360
        hours = (year.local.wall_s(instants_s.astype(np.int64)) // HOUR_S % 24).tolist()
        visible = [dot for dot in _dots(number, hours, path_xs, ys, language) if dot.y > bottom]
        marks = "".join(f"M{dot.x:.1f} {-dot.y:.1f}h0" for dot in visible)
        paths.append(
            SunPath(seasons.event[at], _wrapped_line(path_xs, np.maximum(ys, bottom - 1)), marks)
        )
        dots += visible
        highest = max(highest, ys.max())

    top = ceil(highest / 10 + 0.9) * 10  # With room for a label.
    compass = [(left_degrees + 45 * at) % 360 for at in range(9)]
    return SkylineFigure(
        top=top,
        bottom=bottom,
        ridge=f"{_line(xs, ridge, decimals=2)}V{-bottom}H0z",
        paths=paths,
        points=[language.compass_points[azimuth // 45 * 2] for azimuth in compass],
        azimuths=compass,
        labels={name: hour_labels(dots, top, bottom, *size) for name, size in _SIZES_PX.items()},
        credit=request.place.skyline_credit,
    )


def thinned(xs: Floats, ys: Floats) -> tuple[Floats, Floats]:
    """Drop the points that lie close to a straight line (Douglas and Peucker, 1973)."""
    kept = np.zeros(len(xs), dtype=bool)
    kept[[0, -1]] = True
    pieces = [(0, len(xs) - 1)]
    while pieces:
        first, last = pieces.pop()
        ends, piece = [first, last], slice(first, last + 1)
        errors = np.abs(ys[piece] - np.interp(xs[piece], xs[ends], ys[ends]))
        if errors.max() > _THINNING_DEGREES:
            worst = first + int(errors.argmax())
            kept[worst] = True
            pieces += [(first, worst), (worst, last)]
    return xs[kept], ys[kept]


def _instants_s(year: SolarDays, day: int) -> Floats:
    """Instants through one day, from the whole hour nearest to its solar midnight."""
    noon_s = year.noons_s[year.row_on(np.array([day]))]
    start_s = int(year.local.rounded_s(noon_s - DAY_S / 2, HOUR_S)[0])
    return start_s + np.arange(0.0, DAY_S + 1, _STEP_S)


def _dots(path: int, hours: list[int], xs: Floats, ys: Floats, language: Language) -> list[Dot]:
    runs, rises = np.gradient(np.unwrap(xs, period=360)), np.gradient(ys)
    return [
        Dot(path, xs[at], ys[at], runs[at], rises[at], hours[at], _hour_text(hours[at], language))
        for at in range(0, len(hours) - 1, HOUR_S // _STEP_S)
    ]


def _hour_text(hour: int, language: Language) -> str:
    """To save room, AM and PM are said only at noon and midnight."""
    return str(hour % 12) if language.twelve_hour and hour % 12 else language.hour(hour)


def _wrapped_line(xs: Floats, ys: Floats) -> str:
    """An SVG path, broken where it leaves one side of the figure for the other."""
    wraps = np.flatnonzero(np.abs(np.diff(xs)) > 180) + 1
    return "".join(map(_line, np.split(xs, wraps), np.split(ys, wraps)))


def _line(xs: Floats, ys: Floats, decimals: int = 1) -> str:
    pairs = np.column_stack([xs, -ys]).round(decimals) + 0  # Adding turns −0 into 0.
    return "M" + " ".join(f"{x:g} {y:g}" for x, y in pairs.tolist())
