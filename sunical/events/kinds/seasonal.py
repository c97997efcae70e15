"""The Moonsighting Committee's seasonal Fajr and Isha, by the formulas in adhan 4.4.6."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sunical.base.arrays import Floats, Ints
from sunical.base.units import MINUTE_S
from sunical.days.observer import HORIZON
from sunical.events.facts import Facts
from sunical.events.kinds.sun import Crossing
from sunical.events.node import Node, Scene
from sunical.events.times import Instants

# The minutes at the equator, and how many more at latitude 55° on four days from winter to summer.
_CURVES = {
    "fajr": (75, (28.65, 19.44, 32.74, 48.10)),
    "isha": (75, (25.60, 2.05, -9.21, 6.14)),
    "isha-ahmer": (62, (17.40, -7.16, 5.12, 19.44)),
    "isha-abyad": (75, (25.60, 7.16, 36.84, 81.84)),
}
_KNOT_DAYS = (0, 91, 137, 183, 229, 275, 366)  # From the winter solstice, to summer and back.


@dataclass(frozen=True)
class Seasonal(Node):
    """Some minutes before sunrise or after sunset, which depend on the latitude and the date."""

    curve: str
    horizon: Node

    @property
    def canonical(self) -> str:
        return f"moonsighting-{self.curve}"

    @cached_property
    def facts(self) -> Facts:
        return self.horizon.facts._replace(is_derived=True)

    def solve(self, scene: Scene) -> Instants:
        found, latitude = scene.instants(self.horizon), scene.solved.observer.latitude
        base, points = _CURVES[self.curve]
        days = _days_since_winter_solstice(found.days, latitude)
        extra: Floats = np.interp(days, _KNOT_DAYS, [*points, *points[-2::-1]])
        offsets_s = (base + extra * abs(latitude) / 55) * MINUTE_S
        return found.moved_to(found.times_s + (-offsets_s if self.curve == "fajr" else offsets_s))


def seasonal(curve: str) -> Seasonal:
    return Seasonal(curve, Crossing(curve == "fajr", HORIZON))


def _days_since_winter_solstice(days: Ints, latitude: float) -> Ints:
    years = days.astype("datetime64[D]").astype("datetime64[Y]")
    first, after = (each.astype("datetime64[D]").astype(np.int64) for each in (years, years + 1))
    day_of_year, length = days - first + 1, after - first
    solstice = -10 if latitude >= 0 else 172 + (length - 365)
    return np.asarray((day_of_year - solstice) % length)
