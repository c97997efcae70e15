"""Check the points of a skyline, and convert their azimuths to count clockwise from north."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from sunical.base import N_, limits, values
from sunical.base.errors import Message, dual, log
from sunical.base.findings import InputError, located, show
from sunical.days.observer import Skyline
from sunical.places.place import Place

LOWEST_DEGREES, HIGHEST_DEGREES = -10, 90
WALL_DEGREES = 0.001  # The width given to an upright edge. The Sun crosses it within a second.
_FEWEST_POINTS = 3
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
_ANTICLOCKWISE_FROM_NORTH = Compass(0, -1)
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

    def least_metres_from(self, latitude: float, longitude: float) -> float:
        """The same, if the writer may have left out the signs, and cut digits off."""
        loose = self._replace(rounding_degrees=2 * self.rounding_degrees)
        mirrored = product((latitude, -latitude), (longitude, -longitude))
        return min(loose.metres_from(*point) for point in mirrored)


class Profile(NamedTuple):
    points: Skyline  # Azimuths run from 0 to 360, but not yet from north.
    first_signed: Point | None = None  # The first point with a negative azimuth.
    source: str = ""  # The file's name, for messages.
    # The rest is what the file's header and comments state, if anything.
    compass: Compass | None = None
    origin: Origin | None = None
    credit: str = ""
    unclear_line: str = ""  # A line that seems to contradict `compass`.


def make_profile(given: Sequence[Point], is_outline: bool = False) -> Profile:
    """Check and sort points. In an outline, two neighbours at one azimuth make an upright wall."""
    limits.check(len(given), limits.SKYLINE_POINTS, "points")
    pairs = [_numbers(point) for point in given]
    azimuths = [azimuth for azimuth, _ in pairs]
    fewest = 2 if is_outline else _FEWEST_POINTS  # N.I.N.A. may give only 0 and 360.
    if len(set(azimuths)) >= fewest and max(map(abs, azimuths)) <= round(math.tau, 1):
        raise InputError(
            N_(
                "no azimuth is over 6.3, so the profile seems to be in radians. Give both columns "
                "in degrees: multiply them by 57.296."
            )
        )
    if is_outline:
        pairs = _with_walls(pairs)

    found: dict[float, tuple[float, str]] = {}
    for point, (azimuth, altitude) in zip(given, pairs, strict=True):
        earlier, there = found.setdefault(azimuth % 360, (altitude, point.where))
        if earlier != altitude:
            raise dual(
                f"{point.where}: azimuth {show(point.azimuth)} has altitude {altitude:g}, but "
                f"{earlier:g} at {there}. Keep one; for a cliff, move one by 0.1°.",
                Message(
                    N_("The bearing {value} has two heights. Keep one."),
                    {"value": show(point.azimuth)},
                ),
            )
    count = len(set(azimuths) if is_outline else found)
    if count < fewest:
        where = given[-1].where if given else "line 1"
        raise dual(
            f"{where}: too few points ({count}). Give at least {fewest} azimuths.",
            Message(N_("Give at least {count} points."), {"count": fewest}),
        )
    signed = (point for point, azimuth in zip(given, azimuths, strict=True) if azimuth < 0)
    points = tuple((azimuth, found[azimuth][0]) for azimuth in sorted(found))
    return Profile(points, next(signed, None))


def _numbers(point: Point) -> tuple[float, float]:
    where, azimuth, altitude = (
        each.strip().removesuffix("°") if isinstance(each, str) else each for each in point
    )
    with located(str(where)):
        return (
            values.number(azimuth, "the azimuth", -180, 360),
            values.number(altitude, "the altitude", LOWEST_DEGREES, HIGHEST_DEGREES),
        )


def _with_walls(pairs: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Where two neighbours share an azimuth, move the first a little back along the outline."""
    azimuths = [azimuth for azimuth, _ in pairs]
    if azimuths not in (sorted(azimuths), sorted(azimuths, reverse=True)) or not pairs:
        return pairs
    back_degrees = math.copysign(WALL_DEGREES, azimuths[0] - azimuths[-1])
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
        _check_origin(profile, place)
        compass = _compass(profile, place.latitude, zero)
    if profile.unclear_line and not zero:
        log.warning(
            "%s: %s is passed over. If it says how azimuths count, write it as in "
            "'# 0 = S, 90 = W'. If not, remove it or give --horizon-zero.",
            profile.source, show(profile.unclear_line),
        )  # fmt: skip
    if compass == FROM_NORTH:
        return profile.points
    return tuple(sorted((compass.bearing(azimuth), height) for azimuth, height in profile.points))


def _check_origin(profile: Profile, place: Place) -> None:
    if not profile.origin:
        return
    latitude, longitude = place.latitude, place.longitude
    metres = profile.origin.metres_from(latitude, longitude)
    made_for = f"made for {profile.origin.latitude},{profile.origin.longitude}"
    limit_metres = _TOWN_METRES if place.zone else _FAR_METRES  # Only a named place has a zone.
    if profile.origin.least_metres_from(latitude, longitude) > limit_metres:
        raise InputError(
            f"it was {made_for}, another place {metres / 1000:,.1f} km from "
            f"{latitude},{longitude}. Give those coordinates as the place, or get this place's "
            "own skyline with --horizon auto."
        )
    if metres > _NEAR_METRES:
        log.warning(
            "%s was %s, about %.1f km from %s,%s. That can move the Sun by many minutes.",
            profile.source, made_for, metres / 1000, latitude, longitude,
        )  # fmt: skip


def _compass(profile: Profile, latitude: float, zero: str | None) -> Compass:
    is_southern = latitude < 0
    # PVsyst's zero faces the equator, and its east is negative in both hemispheres.
    from_equator = _ANTICLOCKWISE_FROM_NORTH if is_southern else FROM_SOUTH
    chosen = {"north": FROM_NORTH, "south": FROM_SOUTH, "equator": from_equator}.get(zero or "")
    hint = " For PVsyst's, whose 0 is north and whose east is −90, give --horizon-zero equator."
    if profile.compass:
        if chosen and chosen.zero_degrees != profile.compass.zero_degrees:
            raise InputError(
                f"it says where its azimuths count from, and that is not the {zero}. "
                "Leave out --horizon-zero."
            )
        return profile.compass
    if profile.first_signed and not chosen:
        where, azimuth, _ = profile.first_signed
        raise dual(
            f"{where}: the azimuth {show(azimuth)} is signed, and nothing says where 0 is. Give "
            "--horizon-zero south|north (horizon_zero in a site file). Solar software mostly "
            f"counts from the south, with east at −90.{hint if is_southern else ''}",
            Message(N_("Some bearings are negative. Choose where they count from.")),
            key="horizon_zero",
        )
    if profile.first_signed and is_southern and chosen == FROM_NORTH:
        log.warning("the skyline is read clockwise, with east at +90.%s", hint)
    return chosen or FROM_NORTH
