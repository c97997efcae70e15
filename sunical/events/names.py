"""The table of named events. A new kind of event needs a row here."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from sunical.base import N_
from sunical.days.observer import HORIZON, NADIR, ZENITH
from sunical.events.kinds import bodies, dated
from sunical.events.kinds.logic import And, Plans
from sunical.events.kinds.shifts import Seasonal
from sunical.events.node import Node
from sunical.sky.ephemeris import GALAXY, MOON, SUN, Body


class Name(NamedTuple):
    """One event, such as `sunset`."""

    node: Node
    title: str
    about: str  # For `sunical events`.
    noun: str = ""  # The title after a preposition, so that a translation has its article and case.
    on_skyline: tuple[str, str] | None = None  # The title and noun if the place has a skyline.


class Number(NamedTuple):
    word: str
    low: float
    high: float
    default: float | None = None  # Only the last may have one.


class Family(NamedTuple):
    """Events that take numbers, such as `rising:-18`."""

    make: Callable[..., Node]
    numbers: tuple[Number, ...]
    about: str
    takes_body: bool = False  # Before the numbers.


_ANGLE = Number("angle", -90, 90)
_ALTITUDES = (Number("low", -90, 90), Number("high", -90, 90))
_BEARINGS = (Number("from", 0, 360), Number("to", 0, 360))
_PERCENTS = (Number("low", 0, 100), Number("high", 0, 100))
_rising, _setting = partial(bodies.Crossing, "rising"), partial(bodies.Crossing, "setting")
_band = partial(bodies.Band, SUN)
_SUNRISE, _SUNSET, _DARK = _rising(HORIZON), _setting(HORIZON), _band(NADIR, -18.0)
_FIRST_SUN = N_("First direct sun"), N_("the first direct sun")
_LAST_SUN = N_("Last direct sun"), N_("the last direct sun")
_DIRECT_SUN = N_("Direct sun"), N_("the hours of direct sun")
_LANDMARK = (
    Number("lat", -90, 90), Number("lon", -180, 180), Number("metres", -9000, 9000),
    Number("within", 0.01, 90, default=0.5),
)  # fmt: skip


def _of_any(kind: Callable[..., Node], *fields: str, **own: str) -> Callable[..., Node]:
    """Makes a node for a body. `own` names the row of each body that has a node of its own."""

    def make(body: Body, *numbers: float) -> Node:
        if row := NAMED.get(own.get(body.name, "")):
            return row.node if isinstance(row, Name) else row.make(*numbers)
        return kind(body, *fields, *numbers)

    return make


# fmt: off
NAMED: dict[str, Name | Family] = {
    "sunrise": Name(_SUNRISE, N_("Sunrise"),
        "The Sun's upper edge rises", N_("sunrise"), _FIRST_SUN),
    "sunset": Name(_SUNSET, N_("Sunset"), "The Sun's upper edge sets", N_("sunset"), _LAST_SUN),
    "noon": Name(bodies.Noon(), N_("Solar noon"), "The Sun crosses the meridian", N_("solar noon")),
    "solar-midnight": Name(bodies.SolarMidnight(), N_("Solar midnight"),
        "The Sun is lowest, half a day after noon", N_("solar midnight")),
    "civil-dawn": Name(_rising(-6.0), N_("Civil dawn"),
        "The Sun rises through -6°", N_("civil dawn")),
    "civil-dusk": Name(_setting(-6.0), N_("Civil dusk"),
        "The Sun sets through -6°", N_("civil dusk")),
    "nautical-dawn": Name(_rising(-12.0), N_("Nautical dawn"),
        "The Sun rises through -12°", N_("nautical dawn")),
    "nautical-dusk": Name(_setting(-12.0), N_("Nautical dusk"),
        "The Sun sets through -12°", N_("nautical dusk")),
    "astronomical-dawn": Name(_rising(-18.0), N_("Astronomical dawn"),
        "The Sun rises through -18°", N_("astronomical dawn")),
    "astronomical-dusk": Name(_setting(-18.0), N_("Astronomical dusk"),
        "The Sun sets through -18°", N_("astronomical dusk")),
    "rising": Family(_rising, (_ANGLE,), "The Sun's centre rises through any angle"),
    "setting": Family(_setting, (_ANGLE,), "The Sun's centre sets through any angle"),
    "shadow": Family(bodies.Shadow, (Number("heights", 0.01, 100),),
        "In the afternoon, a stick's shadow is its noon length plus so many heights"),
    "moonsighting-fajr": Name(Seasonal(_SUNRISE, "fajr"), N_("Seasonal dawn"),
        "The Moonsighting Committee's earliest Fajr for the latitude and season",
        N_("the seasonal dawn")),
    "moonsighting-isha": Name(Seasonal(_SUNSET, "isha"), N_("Seasonal dusk"),
        "Its latest Isha", N_("the seasonal dusk")),
    "moonsighting-isha-ahmer": Name(Seasonal(_SUNSET, "isha-ahmer"), N_("Seasonal dusk (ahmer)"),
        "The same, by the red twilight", N_("the seasonal dusk (ahmer)")),
    "moonsighting-isha-abyad": Name(Seasonal(_SUNSET, "isha-abyad"), N_("Seasonal dusk (abyad)"),
        "The same, by the white twilight", N_("the seasonal dusk (abyad)")),
    "moonrise": Name(bodies.MoonAtHorizon(MOON, "rise"), N_("Moonrise"),
        "The Moon's upper edge rises", N_("moonrise")),
    "moonset": Name(bodies.MoonAtHorizon(MOON, "set"), N_("Moonset"),
        "The Moon's upper edge sets", N_("moonset")),
    "moon-transit": Name(bodies.Transit(MOON), N_("Moon transit"),
        "The Moon crosses the meridian", N_("the Moon’s transit")),
    "new-moon": Name(dated.MoonPhase(0), N_("New moon"),
        "The instant of new moon", N_("the new moon")),
    "full-moon": Name(dated.MoonPhase(2), N_("Full moon"),
        "The instant of full moon", N_("the full moon")),
    "rise": Family(_of_any(bodies.AtHorizon, "rise", sun="sunrise", moon="moonrise"), (),
        "A body rises. B is sun, moon, mercury, venus, mars, jupiter, saturn, galaxy, or "
        "star(RA, DEC) in J2000, as in star(83.82, -5.39) or star(5h35m17s, -5d23m)", True),
    "set": Family(_of_any(bodies.AtHorizon, "set", sun="sunset", moon="moonset"), (),
        "It sets", True),
    "transit": Family(_of_any(bodies.Transit, sun="noon"), (), "It crosses the meridian", True),
    "behind": Family(bodies.Behind, _LANDMARK,
        "It crosses the bearing of a landmark so many metres above your eye, within 0.5° of the "
        "top, or within a fifth argument", True),

    "daylight": Name(_band(HORIZON, ZENITH), N_("Daylight"),
        "The Sun is up", N_("the day"), _DIRECT_SUN),
    "night": Name(_band(NADIR, HORIZON), N_("Night"), "The Sun is down", N_("the night")),
    "dark": Name(_DARK, N_("Full darkness"), "The Sun is below -18°", N_("full darkness")),
    "golden-hour": Name(_band(-4.0, 6.0), N_("Golden hour"),
        "The Sun is from -4° to 6°", N_("the golden hour")),
    "blue-hour": Name(_band(-6.0, -4.0), N_("Blue hour"),
        "The Sun is from -6° to -4°", N_("the blue hour")),
    "civil-twilight": Name(_band(-6.0, HORIZON), N_("Civil twilight"),
        "The Sun is from -6° to the horizon", N_("civil twilight")),
    "nautical-twilight": Name(_band(-12.0, -6.0), N_("Nautical twilight"),
        "The Sun is from -12° to -6°", N_("nautical twilight")),
    "astronomical-twilight": Name(_band(-18.0, -12.0), N_("Astronomical twilight"),
        "The Sun is from -18° to -12°", N_("astronomical twilight")),
    "sun-altitude": Family(_band, _ALTITUDES, "The Sun's centre is between two altitudes"),
    "sun-bearing": Family(partial(bodies.BearingRange, SUN), _BEARINGS,
        "The Sun is clockwise from one bearing to another, up or not"),
    "moon-up": Name(bodies.UpOrDown(MOON, "up"), N_("Moon up"), "From moonrise to moonset"),
    "moon-down": Name(bodies.UpOrDown(MOON, "down"), N_("Moon down"), "From moonset to moonrise"),
    "moon-lit": Family(partial(bodies.Lit, MOON), _PERCENTS,
        "The Moon's disc is between two percentages lit"),
    "moon-altitude": Family(partial(bodies.AltitudeRange, MOON), _ALTITUDES,
        "The Moon's centre is between two altitudes"),
    "moon-bearing": Family(partial(bodies.BearingRange, MOON), _BEARINGS,
        "The Moon is clockwise from one bearing to another, up or not"),
    "moon-elongation": Family(partial(bodies.Elongation, MOON), _BEARINGS,
        "The Moon is so many degrees east of the Sun. A tithi is 12°"),
    "up": Family(_of_any(bodies.UpOrDown, "up", sun="daylight"), (), "A body is up", True),
    "altitude": Family(_of_any(bodies.AltitudeRange, sun="sun-altitude"), _ALTITUDES,
        "Its centre is between two altitudes", True),
    "bearing": Family(bodies.BearingRange, _BEARINGS,
        "It is clockwise from one bearing to another, up or not", True),
    "milky-way": Name(And(bodies.AltitudeRange(GALAXY, 10.0, ZENITH), _DARK), N_("Milky Way"),
        "The galactic centre is above 10° in full darkness", N_("the hours of the Milky Way")),
    "eclipses": Name(dated.Eclipses((SUN, MOON)), N_("Eclipse"),
        "Each that can be seen from the place", N_("an eclipse")),
    "solar-eclipse": Name(dated.Eclipses((SUN,)), N_("Solar eclipse"),
        "Those of the Sun", N_("a solar eclipse")),
    "lunar-eclipse": Name(dated.Eclipses((MOON,)), N_("Lunar eclipse"),
        "Those of the Moon", N_("a lunar eclipse")),
    "plans": Name(Plans(), N_("Plans"), "Each of your own plans, from --plans"),

    "day": Name(dated.DayLine(), N_("Day"),
        "One line with sunrise, sunset and the day's length", on_skyline=_DIRECT_SUN),
    "seasons": Name(dated.SEASONS, N_("Equinox or solstice"),
        "The equinoxes and solstices", N_("an equinox or a solstice")),
    "cross-quarters": Name(dated.CROSS_QUARTERS, N_("Cross-quarter day"),
        "The four points halfway between the equinoxes and solstices", N_("a cross-quarter day")),
    "moon-phases": Name(dated.MOON_PHASES, N_("Moon phase"),
        "New moon, full moon and the quarters", N_("a phase of the Moon")),
    "meteor-showers": Name(dated.MeteorShowers(), N_("Meteor shower"),
        "The peak of each that can be seen from the place", N_("a meteor shower’s peak")),
    "extremes": Name(dated.Extremes(), N_("Extremes"),
        "The year's earliest and latest sunrise and sunset, and its longest and shortest day"),
}
# fmt: on

BY_NODE = {row.node: row for row in NAMED.values() if isinstance(row, Name)}
row_of = BY_NODE.get  # A node's row, however it was typed: `rising:-6` finds `civil-dawn`.


def spelling(key: str) -> str:
    """A name with placeholders for its numbers, as in `rising:ANGLE`."""
    row = NAMED[key]
    if isinstance(row, Name):
        return key
    words = ["B"] * row.takes_body + [e.word.upper() for e in row.numbers if e.default is None]
    return f"{key}({', '.join(words)})" if row.takes_body or words[1:] else f"{key}:{words[0]}"
