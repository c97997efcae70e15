"""How a page shows a `Timetable`: as the rows of a table, and as the data that its scripts read.

The rows are made here because a template would take ten times as long over 5,000 cells.
Optional end tags are left out.
"""

import html
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from sunical.base.arrays import Ints
from sunical.base.units import DAY_S, Span, to_date
from sunical.events.facts import Gives
from sunical.model import Request
from sunical.pages.rendering import script_json
from sunical.text.columns import SIGNED_SECONDS, Lookup, filled
from sunical.text.language import A_MONDAY, Language
from sunical.text.names import NOTHING
from sunical.text.schedule import Wording, second_heading
from sunical.text.timetable import Cells, Column, Timetable, in_order, source_of

_LATER_OCCURRENCES = 3  # Kept from beyond the days, so that a rare event still has its next dates.
_SHORT_LETTERS = 22  # A name and time so short are kept on one line.
_REMARK = re.compile(r" (?=\([^+−\u200e])")  # Before a festival's name, say.
_WEEK_DAYS = 7
_SPACED = Lookup("{: d}".format, SIGNED_SECONDS)  # The same few steps recur.


class Line(NamedTuple):
    day: int
    start_s: int
    name: str
    time: str


def date_range(language: Language, ends: tuple[int, int], style: str = "long") -> str:
    return " – ".join(dict.fromkeys(language.date(day, style) for day in sorted(ends)))


def escaped(texts: list[str]) -> list[str]:
    together = "".join(texts)  # One test is far quicker than one for each.
    return list(map(html.escape, texts)) if "<" in together or "&" in together else texts


@lru_cache(maxsize=256)  # All the places of a site have the same dates.
def row_openings(days: Sequence[int], language: Language, has_ids: bool = False) -> list[str]:
    """Each row up to the end of its date. That names the month only if the days have two."""
    dates, first_day = list(map(to_date, days)), _week_start(language.locale_name)
    is_one_month = dates[0].month == dates[-1].month
    weeks = pairwise((day - first_day) // _WEEK_DAYS for day in [days[0], *days])
    openings = []
    for day, date, (last_week, week) in zip(days, dates, weeks, strict=True):
        marks = f" id=d{date}" * has_ids + " class=week" * (week != last_week)
        text = date.day if is_one_month else language.date(day, "short")
        weekday = language.date(day, "short-weekday")
        openings.append(f"\n<tr{marks}><th><small>{weekday}</small> {text}")
    return openings


def cell_rows(columns: Sequence[Cells], days: Sequence[int], openings: Sequence[str]) -> list[str]:
    """Each day's opening and `escaped` cells. Words such as "Polar night" span their columns."""
    texts = [openings, *(column.texts for column in columns)]
    if any(column.under for column in columns):
        are_bases = (c.under in ("", c.heading.partition("\n")[0]) for c in columns)
        tags = ["<td>" if is_base else "<td class=extension>" for is_base in are_bases]
        rows = filled(["", *tags, ""], *texts)
    else:  # This is twice as quick.
        rows = list(map("<td>".join, zip(*texts, strict=True)))
    stand_ins = [column.source.stand_ins if column.source else {} for column in columns]
    for at in {days.index(day) for each in stand_ins for day in each if day in days}:
        rows[at] = openings[at]
        cells = ((s.get(days[at]), c.texts[at]) for s, c in zip(stand_ins, columns, strict=True))
        for words, run in groupby(cells, itemgetter(0)):
            plain = [f"<td>{text}" for _, text in run]
            # An empty <template> is no cell. It keeps the columns that months.css counts in step.
            spacers = "<template></template>" * (len(plain) - 1)
            spanning = words and f"<td colspan={len(plain)}>{html.escape(words)}</td>{spacers}"
            rows[at] += spanning or "".join(plain)
    return rows


def lines_of(column: Cells) -> list[Line]:
    """An event's occurrences, for a list. An all-day event's time holds its name already."""
    source = source_of(column)
    names, facts = source.names, source.series.facts
    times = [""] * len(names) if facts.notes else source.cells
    if facts.all_day and not facts.notes:
        names = [""] * len(names)
    elif set(names) == {source.heading}:
        names = [column.heading] * len(names)
    return list(map(Line, source.days.tolist(), source.series.start_s.tolist(), names, times))


def listed(lines: Iterable[Line]) -> str:
    """What a cell has that lists a day's occurrences, in order of time."""

    def item(line: Line) -> str:
        clocks, *remark = map(html.escape, _REMARK.split(line.time, maxsplit=1))
        short = " class=short" * (len(line.name + line.time) < _SHORT_LETTERS)
        rest = "".join(f" <i>{text}</i>" for text in remark)
        return f"<p{short}><bdi>{html.escape(line.name)}</bdi> <b>{clocks}</b>{rest}</p>"

    return " ".join(map(item, sorted(set(lines))))


@lru_cache(maxsize=16)
def _week_start(locale: str | None) -> int:
    """A day on which one of the locale's weeks begins."""
    if not locale:
        return A_MONDAY
    from babel.core import Locale, get_global

    # With no country, Babel would start a Hebrew week on Monday.
    usual = get_global("likely_subtags").get(locale, locale)
    return A_MONDAY + Locale.parse(usual).first_week_day


def payload(table: Timetable, **more: object) -> Markup:
    """The JSON that timetable.js reads. The table's days must be consecutive."""
    request, days = table.schedule.request, Span(table.days[0], table.days[-1])
    local, columns = table.schedule.solution.solved.local, []
    for heading, texts, source, away, is_listed, under, part in table.columns:
        data = _event(source, away or request, days) if source else {"times": "\t".join(texts)}
        place = {"isListed": is_listed, "under": under, "part": part}
        columns.append({"heading": heading, **data, **place})
    document = {
        "first": days.first_day,
        "last": days.last_day,
        "locale": (request.style.locale or "en_GB").replace("_", "-"),
        "weekStart": _week_start(request.style.locale),
        # The browser's own idea of the zone may be older than ours.
        "changes": local.changes_s.tolist(),
        "offsets": local.offsets_s.tolist(),
        "secondDates": table.second_dates(),
        "secondHeading": second_heading(request),
        "shortSecondDates": table.second_dates(with_year=False),
        "columns": columns,
    }
    return script_json(document | more)


def _event(column: Column, request: Request, span: Span) -> dict[str, object]:
    """An event's occurrences. Tabs part their times, which is smaller and quicker than a list."""
    series, (first, last) = column.series, span
    # A period that began earlier is kept if it lasts into these days.
    last_s = series.start_s if series.end_s is None else series.end_s
    (kept,) = ((column.days >= first) | (last_s >= first * DAY_S)).nonzero()
    kept = kept[: np.count_nonzero(column.days[kept] <= last) + _LATER_OCCURRENCES]
    days, starts_s, texts = column.days[kept], series.start_s[kept], _texts(column, request)
    if len(kept) < len(column.days):
        texts = {key: list(map(each.__getitem__, kept.tolist())) for key, each in texts.items()}
    gaps, clocks_s = days - np.concatenate([[first - 1], days[:-1]]), starts_s - days * DAY_S
    stand_ins = dict.fromkeys(column.gap_reasons, NOTHING) | column.stand_ins
    return {
        **texts,
        "times": "\t".join(texts["times"]),
        # Each day, and each start's time of day in UTC, is given less the one before.
        "days": _spaced(gaps) if (gaps != 1).any() else "",
        "starts": _spaced(clocks_s - np.concatenate([[0], clocks_s[:-1]])),
        "lengths": "" if series.end_s is None else _spaced(last_s[kept] - starts_s),
        "standIns": {day: words for day, words in stand_ins.items() if first <= day <= last},
        "hasPlans": series.facts.needs_plans,
        "isSummary": series.facts.gives is Gives.SUMMARY,
    }


def _spaced(numbers: Ints) -> str:
    """Such as ` 2-1 0`: a minus sign separates as a space does."""
    is_small = np.abs(numbers).max(initial=0) <= DAY_S
    return "".join(_SPACED(numbers) if is_small else map("{: d}".format, numbers.tolist()))


def _texts(column: Column, request: Request) -> dict[str, list[str]]:
    """Each occurrence's time and, if they say more than the heading, its name and title."""
    texts, facts = {"times": column.cells}, column.series.facts
    if request.style.title or facts.all_day:  # Then the cells are whole titles.
        untitled = request._replace(style=request.style._replace(title=None))
        parts = [Wording(each.series, untitled) for each in column.parts]
        times = (each.time if each.series.facts.all_day else each.cells for each in parts)
        texts["times"] = in_order(parts, times)
        if request.style.title or facts.is_day_line:
            titles = in_order(parts, (each.titles for each in column.parts))
            names = in_order(parts, (each.event for each in parts))
            times_alone = in_order(parts, (each.time for each in parts))
            texts["titles"] = list(map(_rest_of_title, titles, names, times_alone))
    if facts.notes or not all(map(column.heading.startswith, set(column.names))):
        texts["names"] = column.names
    return texts


def _rest_of_title(title: str, name: str, time: str) -> str:
    """A title is shown under its name and time, so leave those out if it begins with them."""
    for start in (f"{name} {time}", time):
        if title.startswith(start):
            return title.removeprefix(start).lstrip(" ,·")
    return title
