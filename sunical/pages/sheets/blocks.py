"""The cells of a sheet's grid: some months side by side, with the days running down."""

from functools import cached_property
from typing import NamedTuple, TypeVar

from markupsafe import Markup, escape

from sunical.base.units import to_date
from sunical.text.language import Language

Item = TypeVar("Item")

_MOST_DAYS = 31


class Month(NamedTuple):
    name: str
    days: range  # Only those within the span.
    columns: list[list[str]]  # For each event, a text for each of those days.
    lone_cells: dict[int, str]  # By day: a text that spans all the columns.
    width_ems: float
    second_dates: list[str]  # For each of the days, or empty.

    @property
    def has_second_dates(self) -> bool:
        return bool(self.second_dates)

    def padded(self, items: list[Item], blank: Item) -> list[Item]:
        """Pad a list with an item for each of `days`, to one for each date from 1 to 31."""
        before = to_date(self.days[0]).day - 1
        return [blank] * before + items + [blank] * (_MOST_DAYS - before - len(items))


class Block:
    def __init__(self, months: list[Month], language: Language, has_weekdays: bool) -> None:
        self._months, self._language, self._has_weekdays = months, language, has_weekdays
        self.months = [month.name for month in months]

    @property
    def body(self) -> Markup:
        """The rows' HTML. A template would take ten times as long over so many cells."""
        rows = zip(*map(self._html, self._months), strict=True)
        return Markup(
            "".join(
                f"<tr><th>{number}{''.join(row)}\n"
                for number, row in enumerate(rows, 1)
                if row.count(self._blank) < len(row)
            )
        )

    @cached_property
    def _blank(self) -> str:
        month = self._months[0]
        return f"<td colspan={len(month.columns) + self._has_weekdays + month.has_second_dates}>"

    def _html(self, month: Month) -> list[str]:
        return month.padded(self._lines(month), self._blank)

    def _lines(self, month: Month) -> list[str]:
        # A cell can hold a user's label. One call escapes the whole month.
        text = "\n\t".join(map("\t".join, zip(*month.columns, strict=True)))
        lines = str(escape(f"\t{text}")).replace("\t", "<td>").split("\n")
        for day, words in month.lone_cells.items():
            lines[day - month.days.start] = f"<td colspan={len(month.columns)}>{escape(words)}"
        for at, date in enumerate(month.second_dates):
            lines[at] = f"<td class=second>{date}{lines[at]}"
        for at, day in enumerate(month.days if self._has_weekdays else ()):
            is_blank = month.lone_cells.get(day) == ""
            weekday = self._language.date(day, "short-weekday")
            lines[at] = self._blank if is_blank else f"<td class=weekday>{weekday}{lines[at]}"
        return lines


class RunningBlock(Block):
    """A month's worth of days from two months, such as Ramadan, one under another."""

    def __init__(self, months: list[Month], language: Language) -> None:
        super().__init__(months, language, has_weekdays=True)
        self.months = [" – ".join(self.months)]

    @property
    def body(self) -> Markup:
        return Markup(
            "".join(
                f"<tr><th>{self._language.date(day, 'short')}{line}\n"
                for month in self._months
                for day, line in zip(month.days, self._lines(month), strict=True)
                if line != self._blank
            )
        )
