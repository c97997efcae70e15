"""The shadows that a skyline casts between a day's first and last direct sun."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from sunical.base.arrays import Ints, count_earlier_equals
from sunical.days.place_sky import SolarDays
from sunical.text.cells import by_day
from sunical.text.language import Language

_LISTED_A_DAY = 3  # Only the longest are listed: a row of bare trees could make hundreds.
_TABLE_CHARACTERS = 8000  # If a year's shadows take more, its tables give only each day's total.


class Shadows(NamedTuple):
    starts_s: Ints
    ends_s: Ints
    shorter: dict[int, str]  # By day: how many are not listed, in words.
    notes: dict[int, str]  # By day, for the tables.


def shadows_of(solved: SolarDays, language: Language) -> Shadows:
    rounded_s = solved.local.rounded_s(solved.sun.above.edges_s[1:-1], language.step_s)
    starts_s, ends_s = rounded_s[::2], rounded_s[1::2]
    days = solved.solar_day(starts_s)
    inside = (days == solved.solar_day(ends_s)) & solved.in_span(days) & (starts_s < ends_s)
    starts_s, ends_s, days = starts_s[inside], ends_s[inside], days[inside]

    totals_s: Counter[int] = Counter()
    for day, length_s in zip(days.tolist(), (ends_s - starts_s).tolist(), strict=True):
        totals_s[day] += length_s

    by_day_then_longest = np.lexsort((starts_s - ends_s, days))
    is_listed = count_earlier_equals(days) < _LISTED_A_DAY
    listed = np.sort(by_day_then_longest[is_listed])
    starts_s, ends_s = starts_s[listed], ends_s[listed]
    shorter = {
        day: language.say("and {count} shorter ones", count=count)
        if count > 1
        else language.say("and 1 shorter one")
        for day, count in Counter(days[~is_listed].tolist()).items()
    }

    clocks = (language.clocks(solved.local.day_and_second(at_s)[1]) for at_s in (starts_s, ends_s))
    periods = by_day(days[listed].tolist(), list(map(" – ".join, zip(*clocks, strict=True))))
    texts = {day: f"{times} {shorter.get(day, '')}".strip() for day, times in periods.items()}
    if sum(map(len, texts.values())) > _TABLE_CHARACTERS:
        texts = {day: language.length(total_s) for day, total_s in totals_s.items()}
    notes = {day: language.say("Shadow {times}", times=text) for day, text in texts.items()}
    return Shadows(starts_s, ends_s, shorter, notes)
