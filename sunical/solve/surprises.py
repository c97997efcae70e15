"""Runs the checks of `events/surprises.py` on a request's events."""

from sunical.base.units import to_date, year_days
from sunical.days.place_sky import PlaceSky, SolarDays
from sunical.events import surprises
from sunical.events.facts import Follows, Gives
from sunical.events.lists import Event
from sunical.events.node import Scene
from sunical.model.request import Request
from sunical.model.solution import EarlyStart, IdleChoice, Series


def find_early_starts(series: Series, request: Request, sky: PlaceSky) -> list[EarlyStart]:
    """The periods that a day filter loses, as `daylight in jun` loses a midnight sun from May."""
    event = series.event
    # Other periods, such as a season, are expected to last for days.
    is_expected = series.days.size and Follows.SUN_ALTITUDE not in event.facts.follows
    if event.facts.gives is not Gives.PERIODS or is_expected or event.facts.needs_plans:
        return []
    if not (periods := surprises.filtered_periods(event.node, request.days)):
        return []

    def solve(solved: SolarDays) -> list[EarlyStart]:
        scene, found = Scene(sky, solved, step_s=1), dict[int, int]()
        for period in periods:
            for start_day, covered_day in surprises.lost_periods(period, request.days, scene):
                found.setdefault(start_day, covered_day)
        return [EarlyStart(event, *days) for days in sorted(found.items())]

    return sky.with_enough_margin(solve, request.span, event.facts.shift_s)


def find_idle_choices(event: Event, request: Request, sky: PlaceSky) -> list[IdleChoice]:
    """Checks the request's span or, if that is under a year, the year in which it begins."""
    if event.membership or not (choices := surprises.choices_in(event.node)):
        return []

    def solve(solved: SolarDays) -> list[IdleChoice]:
        scene = Scene(sky, solved, step_s=1)
        return [
            IdleChoice(event, choice, winner, *surprises.missing_pm(choice, scene))
            for choice in choices
            if (winner := surprises.sole_winner(choice, scene))
        ]

    year = year_days(to_date(request.span.first_day).year)
    span = request.span if len(request.span.days) >= len(year.days) else year
    return sky.with_enough_margin(solve, span, event.facts.shift_s)
