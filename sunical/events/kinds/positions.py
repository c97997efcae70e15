"""Periods in which a body is within a range of altitudes or bearings."""

from dataclasses import dataclass
from functools import cached_property

from sunical.base import N_
from sunical.base.intervals import ALWAYS, NEVER, Intervals
from sunical.days.observer import NADIR, ZENITH, Altitude
from sunical.events.facts import Facts, Follows, Gives
from sunical.events.node import Node, Scene, Words
from sunical.events.times import Stretches
from sunical.sky.ephemeris import GALAXY, MOON, SUN, Body
from sunical.sky.model import Level

_FOLLOWS = {SUN: Follows.SUN, MOON: Follows.MOON, GALAXY: Follows.STARS}
_NAMES = {SUN: N_("Sun"), MOON: N_("Moon"), GALAXY: N_("Galactic centre")}
_SUBJECTS = {SUN: N_("the Sun"), MOON: N_("the Moon"), GALAXY: N_("the centre of the Milky Way")}


@dataclass(frozen=True)
class AltitudeRange(Node):
    """A body's centre is between two unrefracted altitudes. The Sun uses `Band`, for any method."""

    body: Body
    low: float
    high: float

    @property
    def canonical(self) -> str:
        return f"{self.body.name}-altitude:{self.low!r}:{self.high!r}"

    @cached_property
    def facts(self) -> Facts:
        return Facts(Gives.PERIODS, _FOLLOWS[self.body], self.body)

    def solve(self, scene: Scene) -> Stretches:
        def above(degrees: float) -> Intervals:
            if degrees in (NADIR, ZENITH):
                return ALWAYS if degrees == NADIR else NEVER
            return scene.solved.view_of(self.body).crossings(Level(degrees)).above

        return scene.dated(self, above(self.low) & ~above(self.high))

    def describe(self, words: Words) -> str:
        return altitude_words(words.say(_NAMES[self.body]), self.low, self.high, words)

    def meaning(self, words: Words) -> str:
        return altitude_clause(self.body, self.low, self.high, words)


@dataclass(frozen=True)
class BearingRange(Node):
    """A body, up or not, is in the range clockwise from the first bearing to the second."""

    body: Body
    first: float
    second: float

    @property
    def canonical(self) -> str:
        return f"{self.body.name}-bearing:{self.first % 360!r}:{self.second % 360!r}"

    @cached_property
    def facts(self) -> Facts:
        return Facts(Gives.PERIODS, _FOLLOWS[self.body], self.body)

    def solve(self, scene: Scene) -> Stretches:
        view = scene.solved.view_of(self.body)
        past_first, short_of_second = view.clockwise_of(self.first), ~view.clockwise_of(self.second)
        # Each is a half circle. A range up to 180° is their intersection; a wider one, their union.
        if (self.second - self.first) % 360 <= 180:
            return scene.dated(self, past_first & short_of_second)
        return scene.dated(self, past_first | short_of_second)

    def describe(self, words: Words) -> str:
        return words.say(
            "{body} at a bearing of {first} to {second}",
            body=words.say(_NAMES[self.body]),
            first=words.angle(self.first),
            second=words.angle(self.second),
        )

    def meaning(self, words: Words) -> str:
        return words.say(
            "{body} is at a bearing of {first} to {second}",
            body=words.say(_SUBJECTS[self.body]),
            first=words.angle(self.first),
            second=words.angle(self.second),
        )


def altitude_words(body: str, low: Altitude, high: Altitude, words: Words) -> str:
    fields = {"body": body, "low": words.angle(low), "high": words.angle(high)}
    if high == ZENITH:
        return words.say("{body} above {low}", **fields)
    if low == NADIR:
        return words.say("{body} below {high}", **fields)
    return words.say("{body} between {low} and {high}", **fields)


def altitude_clause(body: Body, low: Altitude, high: Altitude, words: Words) -> str:
    subject = words.say(_SUBJECTS[body])
    fields = {"body": subject, "low": words.angle(low), "high": words.angle(high)}
    if high == ZENITH:
        return words.say("{body} is above {low}", **fields)
    if low == NADIR:
        return words.say("{body} is below {high}", **fields)
    return words.say("{body} is between {low} and {high}", **fields)
