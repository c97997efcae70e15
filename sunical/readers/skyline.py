"""A skyline's points: checking them, turning them to count from north, and adding obstacles."""

import math
from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from sunical.base import N_, limits, values
from sunical.base.findings import InputError, located, show, warn
from sunical.days.observer import Skyline
from sunical.places.place import Place

_WALL_DEGREES = 0.001  # The width given to an upright edge. The Sun crosses it within a second.
# How far from the place a file may have been made: with no warning, and at all. A town's name gives
# only its centre.
_NEAR_METRES, _FAR_METRES, _TOWN_METRES = 200, 1000, 25_000
_DEGREE_METRES = 111_200


class Point(NamedTuple):
    where: str  # Such as "line 3".
    azimuth: object
    altitude: object


class Compass(NamedTuple):
    """How azimuths are counted."""

    zero_degrees: int  # Clockwise from north.
    turn: int  # 1 is clockwise.

    def bearing(self, azimuth: float) -> float:
        return (self.zero_degrees + self.turn * azimuth) % 360


FROM_NORTH, FROM_SOUTH = Compass(0, 1), Compass(180, 1)
ZEROS = ("south", "north", "equator")


class Origin(NamedTuple):
    """The place that a file says it was made for."""

    latitude: float
    longitude: float
    rounding_degrees: float

    def metres_from(self, latitude: float, longitude: float) -> float:
        """Return the shortest distance to a place that the rounding allows."""
        north = abs(latitude - self.latitude)
        east = abs((longitude - self.longitude + 180) % 360 - 180)
        north, east = (max(each - self.rounding_degrees, 0) for each in (north, east))
        return _DEGREE_METRES * math.hypot(north, east * math.cos(math.radians(latitude)))


class Obstacle(NamedTuple):
    start_degrees: float  # Clockwise from true north.
    width_degrees: float  # Clockwise from the start.
    altitude_degrees: float


class Profile(NamedTuple):
    points: Skyline  # Azimuths run from 0 to 360, but not yet from north.
    signed_at: str = ""  # Where the first negative azimuth is.
    # The rest is a file's name, and what its header and comments state, if anything.
    source: str = ""
    compass: Compass | None = None
    origin: Origin | None = None
    credit: str = ""
    unclear_line: str = ""  # A line that seems to contradict `compass`.


def altitude_degrees(value: object) -> float:
    return degrees(value, "the altitude", -10, 90)


def degrees(value: object, what: str, low: float, high: float) -> float:
    bare = value.strip().removesuffix("°") if isinstance(value, str) else value
    return values.number(bare, what, low, high)


def make_profile(given: Sequence[Point], is_outline: bool = False) -> Profile:
    """Check and sort points. In an outline, two neighbours at one azimuth make an upright wall."""
    limits.check(len(given), limits.SKYLINE_POINTS, "points")
    pairs = []
    for where, text, angle in given:
        with located(where):
            pairs.append((degrees(text, "the azimuth", -180, 360), altitude_degrees(angle)))
    azimuths = {azimuth for azimuth, _ in pairs}
    fewest = 2 if is_outline else 3  # N.I.N.A. may give only 0 and 360.
    if len(azimuths) >= fewest and max(map(abs, azimuths)) <= round(math.tau, 1):
        raise InputError(
            N_(
                "no azimuth is over 6.3, so the profile seems to be in radians. Give both columns "
                "in degrees: multiply them by 57.296."
            )
        )
    found: dict[float, tuple[float, str]] = {}
    for point, (azimuth, altitude) in zip(
        given, _walled(pairs) if is_outline else pairs, strict=True
    ):
        earlier, there = found.setdefault(azimuth % 360, (altitude, point.where))
        if earlier != altitude:
            raise InputError(
                N_("The bearing {value} has two heights. Keep one."),
                value=show(point.azimuth),
                hint=f"The other is at {there}. For a cliff, move one by 0.1°.",
            ).at(point.where)
    if len(azimuths if is_outline else found) < fewest:
        raise InputError(N_("Give at least {count} points."), count=fewest)
    signed = (point.where for point, pair in zip(given, pairs, strict=True) if pair[0] < 0)
    return Profile(tuple((at, found[at][0]) for at in sorted(found)), next(signed, ""))


def _walled(pairs: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Where two neighbours share an azimuth, move the first a little back along the outline."""
    azimuths = [azimuth for azimuth, _ in pairs]
    if azimuths not in (sorted(azimuths), sorted(azimuths, reverse=True)) or not pairs:
        return pairs
    back_degrees = math.copysign(_WALL_DEGREES, azimuths[0] - azimuths[-1])
    moved = []
    for (azimuth, altitude), (next_azimuth, next_altitude) in zip(
        pairs, [*pairs[1:], pairs[0]], strict=True
    ):
        is_wall = (azimuth - next_azimuth) % 360 == 0 and altitude != next_altitude
        moved.append((azimuth + back_degrees * is_wall, altitude))
    return moved


def skyline_at(profile: Profile, place: Place, zero: str | None) -> Skyline:
    """Return the points clockwise from north. `zero` is one of `ZEROS`, if the user gave it."""
    with located(profile.source):
        if profile.origin:
            _check_origin(profile.origin, place, profile.source)
        compass = _compass(profile, place.latitude < 0, zero)
    return tuple(sorted((compass.bearing(azimuth), height) for azimuth, height in profile.points))


def _check_origin(origin: Origin, place: Place, source: str) -> None:
    latitude, longitude = place.latitude, place.longitude
    metres = origin.metres_from(latitude, longitude)
    made = f"made for {origin.latitude},{origin.longitude}, {metres / 1000:,.1f} km from"
    # The writer may have left out the signs, and cut digits off.
    loose = origin._replace(rounding_degrees=2 * origin.rounding_degrees)
    mirrored = product((latitude, -latitude), (longitude, -longitude))
    limit_metres = _TOWN_METRES if place.zone else _FAR_METRES  # Only a named place has a zone.
    if min(loose.metres_from(*point) for point in mirrored) > limit_metres:
        raise InputError(
            f"it was {made} {latitude},{longitude}, which is another place. Give its coordinates "
            "as the place, or get this place's own skyline with --horizon auto."
        )
    if metres > _NEAR_METRES:
        warn(f"{source} was {made} {latitude},{longitude}. That can move the Sun by many minutes.")


def _compass(profile: Profile, is_southern: bool, zero: str | None) -> Compass:
    # PVsyst's zero faces the equator, and its east is negative in both hemispheres.
    from_equator = Compass(0, -1) if is_southern else FROM_SOUTH
    chosen = {"north": FROM_NORTH, "south": FROM_SOUTH, "equator": from_equator}.get(zero or "")
    pvsyst = "For PVsyst's, whose 0 faces the equator, give --horizon-zero equator."
    if profile.unclear_line and not chosen:
        raise InputError(
            f"{show(profile.unclear_line)} may say how azimuths count. Write that as in "
            "'# 0 = S, 90 = W', or remove the line, or give --horizon-zero."
        )
    if profile.compass and chosen and chosen.zero_degrees != profile.compass.zero_degrees:
        raise InputError(
            f"it says where its azimuths count from, and that is not the {zero}. "
            "Leave out --horizon-zero."
        )
    if profile.signed_at and not profile.compass and not chosen:
        raise InputError(
            N_("Some bearings are negative. Choose where they count from."),
            hint="Give --horizon-zero south|north (horizon_zero in a site file). Solar software "
            f"mostly counts from the south, with east at −90. {pvsyst}",
        ).at(profile.signed_at, "horizon_zero")
    if profile.signed_at and not profile.compass and is_southern and chosen == FROM_NORTH:
        warn(f"the skyline is read clockwise, with east at +90. {pvsyst}")
    return profile.compass or chosen or FROM_NORTH


def raised(skyline: Skyline, obstacle: Obstacle) -> Skyline:
    """The higher of a skyline and an obstacle, at every azimuth."""
    start, width, top = obstacle
    first_azimuth, first_altitude = skyline[0]
    sides = pairwise([*skyline, (first_azimuth + 360, first_altitude)])
    # The outline bends at the obstacle's edges, and wherever the skyline crosses its top.
    edges = [start - _WALL_DEGREES, start, start + width, start + width + _WALL_DEGREES]
    crossings = [
        left + (right - left) * (top - at_left) / (at_right - at_left)
        for (left, at_left), (right, at_right) in sides
        if (at_left - top) * (at_right - top) < 0
    ]
    crossings = [each for each in crossings if (each - start) % 360 < width]
    old_azimuths, old_altitudes = np.array(skyline).T
    azimuths = np.unique((np.array([*old_azimuths, *edges, *crossings]) % 360).round(6) % 360)
    altitudes = np.interp(azimuths, old_azimuths, old_altitudes, period=360)
    slack = _WALL_DEGREES / 2  # So that rounding cannot put an edge outside.
    is_behind = (azimuths - start + slack) % 360 <= width + 2 * slack
    altitudes[is_behind] = altitudes[is_behind].clip(min=top)
    return tuple(zip(azimuths.tolist(), altitudes.tolist(), strict=True))
