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

    @property
    def rows(self) -> list[tuple[list[str], ...]]:
        """For a user's template: for each day number, each month's cells."""

        def cells(month: Month) -> list[list[str]]:
            days = zip(month.days, *month.columns, strict=True)
            lone = month.lone_cells
            return month.padded([[lone[day]] if day in lone else row for day, *row in days], [""])

        return list(zip(*map(cells, self._months), strict=True))

    @cached_property
    def _blank(self) -> str:
        return f"<td colspan={len(self._months[0].columns) + self._has_weekdays}>"

    def _html(self, month: Month) -> list[str]:
        # A cell can hold a user's label. One call escapes the whole month.
        text = "\n\t".join(map("\t".join, zip(*month.columns, strict=True)))
        lines = str(escape(f"\t{text}")).replace("\t", "<td>").split("\n")
        for day, words in month.lone_cells.items():
            lines[day - month.days.start] = f"<td colspan={len(month.columns)}>{escape(words)}"
        for at, day in enumerate(month.days if self._has_weekdays else ()):
            is_blank = month.lone_cells.get(day) == ""
            weekday = self._language.date(day, "short-weekday")
            lines[at] = self._blank if is_blank else f"<td class=weekday>{weekday}{lines[at]}"
        return month.padded(lines, self._blank)
