"""Events that an almanac lists by date: seasons, phases, eclipses, and summaries of the days."""

import numpy as np

from sunical.base import N_
from sunical.base.arrays import Floats, Intervals
from sunical.days.observer import ZENITH, LocalTime
from sunical.days.place_sky import LONGEST_DAY, SHORTEST_DAY, SolarDays, extremes
from sunical.events.facts import Facts, Follows, Gives
from sunical.events.kinds.bodies import Noon, OfBody
from sunical.events.node import Details, Instants, Node, Scene, Stretches
from sunical.sky import phases
from sunical.sky.crossings import Function
from sunical.sky.ephemeris import MOON, SUN, Body, star
from sunical.sky.phases import QUARTERS_DEGREES, Eclipse, lunar_elongation, passes, solar_longitude

_ECLIPSES = {
    (SUN, "partial"): N_("Partial solar eclipse"),
    (SUN, "annular"): N_("Annular solar eclipse"),
    (SUN, "total"): N_("Total solar eclipse"),
    (MOON, "partial"): N_("Partial lunar eclipse"),
    (MOON, "total"): N_("Total lunar eclipse"),
}
_MAXIMUM = {
    SUN: N_(
        "Maximum at {time:second}: {share:percent} of the Sun covered, "
        "at an altitude of {altitude:angle}."
    ),
    MOON: N_(
        "Maximum at {time:second}: {share:percent} of the Moon covered, "
        "at an altitude of {altitude:angle}."
    ),
}
_CENTRAL = {
    "annular": N_("Annular from {start:second} to {end:second} ({length:length})."),
    "total": N_("Total from {start:second} to {end:second} ({length:length})."),
}
_SAFETY = N_("Never look at the Sun without eclipse glasses: it can damage your eyes for good.")


class Passes(OfBody):
    """The instants at which an angle has each of some values. Their day is the clock's date."""

    key: str
    angle: Function
    degrees: tuple[float, ...]
    variants: tuple[str, ...] = ()  # A name for each, as in the north.
    by_hemisphere: bool = False

    form = "{key}"
    gives = Gives.MOMENTS
    cross_quarter = N_("Cross-quarter day")  # Goes before a name that is not translated.

    def find_facts(self) -> Facts:
        return super().find_facts()._replace(all_day=True)

    def solve(self, scene: Scene) -> Instants:
        times_s, variants = passes(self.angle, self.degrees, *scene.solved.noons_s[[0, -1]])
        return Instants.at(times_s, scene.solved.local.clock_day(times_s), variants)


_SEASONS = N_("Spring equinox"), N_("Summer solstice"), N_("Autumn equinox"), N_("Winter solstice")
_FEASTS = tuple(f"{{cross_quarter}} ({e})" for e in ("Beltane", "Lughnasadh", "Samhain", "Imbolc"))
_PHASES = N_("New moon"), N_("First quarter"), N_("Full moon"), N_("Last quarter")
SEASONS = Passes(SUN, "seasons", solar_longitude, QUARTERS_DEGREES, _SEASONS, True)
CROSS_QUARTERS = Passes(SUN, "cross-quarters", solar_longitude, (45, 135, 225, 315), _FEASTS, True)
MOON_PHASES = Passes(MOON, "moon-phases", lunar_elongation, QUARTERS_DEGREES, _PHASES)


class MoonPhase(Node):
    quarter: int  # 0 is the new moon.

    form = "moon-phase:{quarter}"
    facts = Facts(Gives.MOMENTS, Follows.MOON, MOON)

    def solve(self, scene: Scene) -> Instants:
        found = scene.instants(MOON_PHASES)
        return scene.moments(self, found.times_s[found.variants == self.quarter])


# The Sun's J2000 longitude at the peak, and the radiant, from Stellarium's MeteorShowers.json.
_SHOWERS = {
    N_("Quadrantids"): (283.15, 230, 49),
    N_("Lyrids"): (32.32, 271, 34),
    N_("Eta Aquariids"): (45.5, 338, -1),
    N_("Southern Delta Aquariids"): (127, 340, -16),
    N_("Perseids"): (140.0, 48, 58),
    N_("Orionids"): (208.0, 95, 16),
    N_("Leonids"): (235.27, 152, 22),
    N_("Geminids"): (262.2, 112, 33),
    N_("Ursids"): (270.7, 217, 76),
}
_LOWEST_RADIANT_DEGREES = 10


class MeteorShowers(Node):
    """The peak of each shower whose radiant gets high enough at the place."""

    form = "meteor-showers"
    variants = tuple(_SHOWERS)
    facts = Facts(Gives.MOMENTS, Follows.STARS, None, all_day=True, shows_moon=True)._replace(
        variant_bodies=tuple(star(ra, dec) for _, ra, dec in _SHOWERS.values())
    )

    def solve(self, scene: Scene) -> Instants:
        solved, (longitudes, _, declinations) = scene.solved, zip(*_SHOWERS.values(), strict=True)
        times_s, variants = passes(phases.j2000_longitude, longitudes, *solved.noons_s[[0, -1]])
        highest_degrees = ZENITH - abs(solved.observer.latitude - np.array(declinations))
        found = Instants.at(times_s, solved.local.clock_day(times_s), variants)
        return found[highest_degrees[variants] >= _LOWEST_RADIANT_DEGREES]


class DayLine(Noon):
    form = "day"
    _follows = Follows.SUN | Follows.SUN_ALTITUDE | Follows.SKYLINE
    facts = Facts(Gives.SUMMARY, _follows, SUN, all_day=True, is_day_line=True)


class Extremes(Node):
    form = "extremes"
    variants = (
        N_("Earliest sunrise"), N_("Latest sunrise"), N_("Earliest sunset"), N_("Latest sunset"),
        N_("Shortest day"), N_("Longest day"),
    )  # fmt: skip
    _follows, _days = Follows.SUN | Follows.SKYLINE, (SHORTEST_DAY, LONGEST_DAY)
    facts = Facts(Gives.SUMMARY, _follows, SUN, all_day=True, is_yearly=True, length_variants=_days)

    def solve(self, scene: Scene) -> Instants:
        days, times_s, variants = extremes(scene.sky, scene.solved.span)
        return Instants.at(times_s, days, variants)


class Eclipses(Node):
    """From first contact to last, while the body is above the level horizon."""

    bodies: tuple[Body, ...]

    variants = tuple(_ECLIPSES.values())

    @property
    def canonical(self) -> str:
        return "eclipse:" + ":".join(body.name for body in self.bodies)

    def find_facts(self) -> Facts:
        follows = Follows.SUN | Follows.MOON if SUN in self.bodies else Follows.MOON
        by_variant = tuple(body for body, _ in _ECLIPSES)
        # In an eclipse of the Sun, the Moon is in the same direction.
        return Facts(Gives.PERIODS, follows, self.bodies[-1], variant_bodies=by_variant)

    def solve(self, scene: Scene) -> Stretches:
        solved, seen = scene.solved, self._seen(scene.solved)
        start_s, end_s = np.array([(each.start_s, each.end_s) for each in seen]).reshape(-1, 2).T
        variants = [list(_ECLIPSES).index((each.body, each.kind)) for each in seen]
        is_solar = np.array([each.body is SUN for each in seen], dtype=bool)
        days = np.where(is_solar, solved.solar_day(start_s), solved.local.clock_day(start_s))
        return Stretches.of(Intervals(start_s, end_s), days, np.array(variants, dtype=np.int64))

    def details(self, solved: SolarDays, starts_s: Floats) -> list[Details]:
        # The last eclipse to have started, because `and` can start an occurrence within one.
        seen = self._seen(solved)
        latest = np.searchsorted([each.start_s for each in seen], starts_s, "right") - 1
        return [_circumstances(seen[at], solved.local) for at in latest]

    def _seen(self, solved: SolarDays) -> list[Eclipse]:
        seen = (eclipse for body in self.bodies for eclipse in solved.eclipses(body))
        return sorted(seen, key=lambda each: each.start_s)


def _circumstances(seen: Eclipse, local: LocalTime) -> Details:
    instants_s = np.array([round(each) for each in (seen.greatest_s, *(seen.central_s or ()))])
    fields = dict(zip(("time", "start", "end"), local.wall_s(instants_s).tolist(), strict=False))
    # Only a total eclipse is shown as 100%, and no eclipse as 0%.
    fields["share"] = 1.0 if seen.kind == "total" else min(max(seen.covered_share, 0.01), 0.99)
    fields["altitude"] = round(seen.altitude_degrees)
    lines = [_MAXIMUM[seen.body]]
    if seen.central_s:
        fields["length"] = int(instants_s[2] - instants_s[1])
        lines.append(_CENTRAL[seen.kind])
    return Details([*lines, _SAFETY] if seen.body is SUN else lines, fields)
