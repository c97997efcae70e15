"""The default method: Tomezzoli's definitions, IAU positions, and a search that misses nothing.

Every crossing is bracketed before it is refined. A bare iteration on the hour angle loses or
invents events where the body only grazes the level, and fails near the poles, where altitude
follows declination instead.
"""

from collections.abc import Sequence
from functools import cached_property
from math import atan2, ceil, cos, floor, radians, sin

import erfa
import numpy as np

from sunical.base.arrays import Floats, Intervals, interleave, midpoints
from sunical.base.units import DAY_S
from sunical.sky.crossings import Crossings, Level, level_crossings, roots_between
from sunical.sky.ephemeris import SUN, Body, Position, track

_SPARE_S = 9 * DAY_S  # Bearings are asked for at offsets of up to a week from an event.


class Precise:
    """A body as seen from one place, over a run of mean solar days."""

    def __init__(
        self, latitude: float, longitude: float, first_day: int, last_day: int, body: Body = SUN
    ) -> None:
        self._body = body
        self._longitude_radians = radians(longitude)
        self._sin_latitude, self._cos_latitude = sin(radians(latitude)), cos(radians(latitude))
        # The observer's offset from the Earth's centre gives parallax: Sun 8.8″, Moon 1°.
        metres, _ = erfa.ufunc.gd2gc(erfa.WGS84, 0.0, radians(latitude), 0.0)
        self._outward_au, _, self._northward_au = (metres / erfa.DAU).tolist()
        self._track = track(body, first_day * DAY_S - _SPARE_S, last_day * DAY_S + _SPARE_S)
        first, last = (
            ((day + 0.5) * DAY_S - body.mean_transit_s) / body.mean_day_s
            for day in (first_day, last_day)
        )
        turns = np.arange(floor(first), ceil(last) + 1, dtype=np.float64) - longitude / 360
        self._mean_transits_s = body.mean_transit_s + turns * body.mean_day_s

    @cached_property
    def transits_s(self) -> Floats:
        instants_s = self._mean_transits_s
        for _ in range(2):  # Each pass divides the Sun's error, at first 17 minutes, by 3,000.
            turns = self._hour_angle_radians(self._track.at(instants_s)) / (2 * np.pi)
            late = turns - turns.round()
            if not self._body.radius_au:  # Precession can swing a star by a pole half a turn.
                late = np.unwrap(late, period=1)
            instants_s = instants_s - late * self._body.mean_day_s
        return instants_s

    def crossings(self, level: Level) -> Crossings:
        if not level.upper_limb:
            return self.crossings_of_centre([level.degrees])[0]

        def clearance(instants_s: Floats) -> Floats:
            sine, distance_au = self._sine_and_distance(instants_s)
            centre_radians = radians(level.degrees) - self._body.radius_au / distance_au
            return np.asarray(sine - np.sin(centre_radians))

        return level_crossings(clearance, [0], self._culminations_s, self._body.drift_radians)[0]

    def crossings_of_centre(self, altitudes_degrees: Sequence[float]) -> list[Crossings]:
        """The centre's crossings of each altitude. One search is much faster than several."""
        sines = [sin(radians(degrees)) for degrees in altitudes_degrees]
        knots_s, slack = self._culminations_s, self._body.drift_radians
        return level_crossings(lambda at_s: self._sine_and_distance(at_s)[0], sines, knots_s, slack)

    def clockwise_of(self, bearing_degrees: float) -> Intervals:
        """The intervals in which the azimuth is up to 180° clockwise of a bearing."""
        sine, cosine = sin(radians(bearing_degrees)), cos(radians(bearing_degrees))

        def sideways(instants_s: Floats) -> Floats:
            east, north, up = self._east_north_up_au(instants_s)
            distance_au = np.sqrt(east * east + north * north + up * up)
            return np.asarray(east / distance_au * cosine - north / distance_au * sine)

        # In hour angle H and declination δ, `sideways` is a sinusoid plus a near constant:
        #     cos δ (sin b sin φ cos H − cos b sin H) − sin b cos φ sin δ
        crest_turns = atan2(-cosine, sine * self._sin_latitude) / (2 * np.pi)
        crests_s = self.transits_s + crest_turns * self._body.mean_day_s
        knots_s = interleave(crests_s, midpoints(crests_s))
        return level_crossings(sideways, [0], knots_s, self._body.drift_radians)[0].above

    def azimuth_degrees(self, instants_s: Floats) -> Floats:
        east, north, _up = self._east_north_up_au(instants_s)
        return _azimuth_degrees(east, north)

    def altitude_degrees(self, instants_s: Floats) -> Floats:
        return self.position_degrees(instants_s)[0]

    def position_degrees(self, instants_s: Floats) -> tuple[Floats, Floats]:
        """The altitude of the centre, without refraction, and its azimuth."""
        east, north, up = self._east_north_up_au(instants_s)
        altitudes = np.arctan2(up, np.sqrt(east * east + north * north))
        return np.degrees(altitudes), _azimuth_degrees(east, north)

    def shadow_times_s(self, heights: float) -> Floats:
        """When a stick's afternoon shadow is longer than at noon by `heights` times its height.

        Days on which the Sun is down at noon have none.
        """
        noons_s = self.transits_s[:-1]
        at_noon_degrees = self.altitude_degrees(noons_s)
        # A shadow is cot(altitude) heights long: cot h = cot h₀ + N.
        sine, cosine = np.sin(np.radians(at_noon_degrees)), np.cos(np.radians(at_noon_degrees))
        wanted_degrees = np.degrees(np.arctan2(sine, cosine + heights * sine))

        def still_to_sink_degrees(instants_s: Floats) -> Floats:
            latest_noon = noons_s.searchsorted(instants_s, "right") - 1
            return self.altitude_degrees(instants_s) - wanted_degrees[latest_noon]

        is_up = at_noon_degrees > 0
        midnights_s = midpoints(self.transits_s)
        return roots_between(still_to_sink_degrees, noons_s[is_up], midnights_s[is_up])

    def view_degrees(self, instants_s: Floats) -> tuple[Floats, Floats]:
        """The azimuth of the centre, and the geometric altitude of the upper limb."""
        east, north, up = self._east_north_up_au(instants_s)
        distance_au = np.sqrt(east * east + north * north + up * up)
        limb = np.arcsin(np.clip(up / distance_au, -1, 1)) + self._body.radius_au / distance_au
        return _azimuth_degrees(east, north), np.degrees(limb)

    @cached_property
    def _culminations_s(self) -> Floats:
        """Upper and lower culminations in turn. Any extreme of altitude is near one of them."""
        return interleave(self.transits_s, midpoints(self.transits_s))

    def _sine_and_distance(self, instants_s: Floats) -> tuple[Floats, Floats]:
        """sin(altitude), which unlike the altitude is smooth at the zenith, and the distance."""
        position = self._track.at(instants_s)
        outward, north = self._in_meridian_au(position)
        # outward² + east², by the law of cosines, which saves computing a sine.
        across = position.off_axis_au**2 - self._outward_au * (2 * outward + self._outward_au)
        distance_au = np.sqrt(across + north * north)
        up = outward * self._cos_latitude + north * self._sin_latitude
        return up / distance_au, distance_au

    def _east_north_up_au(self, instants_s: Floats) -> tuple[Floats, Floats, Floats]:
        """The vector from the observer to the body: east, north and up."""
        position = self._track.at(instants_s)
        outward, north = self._in_meridian_au(position)
        east = -position.off_axis_au * np.sin(self._hour_angle_radians(position))
        up = outward * self._cos_latitude + north * self._sin_latitude
        return east, north * self._cos_latitude - outward * self._sin_latitude, up

    def _in_meridian_au(self, position: Position) -> tuple[Floats, Floats]:
        """The vector from the observer to the body: away from the Earth's axis, and along it."""
        outward = position.off_axis_au * np.cos(self._hour_angle_radians(position))
        return outward - self._outward_au, position.north_au - self._northward_au

    def _hour_angle_radians(self, position: Position) -> Floats:
        return position.hour_angle_radians + self._longitude_radians


def _azimuth_degrees(east: Floats, north: Floats) -> Floats:
    """From 0 to 360. Turning both axes round is much faster than a remainder."""
    return np.degrees(np.arctan2(-east, -north) + np.pi)
