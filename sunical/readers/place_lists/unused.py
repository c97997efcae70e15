"""Report a spreadsheet's unused columns, and refuse one that would change a row's coordinates."""

import re
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from sunical.base.errors import log
from sunical.base.findings import InputError, nearest, show
from sunical.places.folding import fold
from sunical.readers.entries import NOT_HEIGHT
from sunical.readers.place_lists.axes import (
    HEMISPHERE_WORDS,
    Column,
    cell_of,
    direction_axis,
    negated_axes,
    part_of_angle,
    read_angle,
)
from sunical.readers.place_lists.columns import NUMBER, Layout
from sunical.readers.place_lists.headers import AXES, YES, word_set
from sunical.readers.textfiles import Row, heading

_ABOVE_SEA_LEVEL = re.compile(
    r"(elevation|altitude?|altitudine|hohe|hoehe).*|(elev?|alt)(ft|feet|asl)?"
)
_MINUTES = re.compile(r"(?!0+$)[0-5]?\d([.,]\d+)?([^\d.,].*)?")
_MINUS = {"-", "−", "-1"}
_SIGNS = _MINUS | {"+", "1", "+1"}
_ROWS_COMPARED = 50
# Headers that never give a location, whatever their cells look like.
HARMLESS = word_set(
    "id no nr number count note notes comment comments description remarks population pop people "
    "members visitors einwohner habitants habitantes abitanti notiz notizen bemerkung notas "
    "contact owner leader phone email price year date"
)


def check_unused(layout: Layout, body: list[Row], named: Collection[str], path: Path) -> None:
    """Check each unused column. Those whose `heading` is in `named` are not reported as ignored."""
    used = [layout.name, *layout.settings.values(), *(axis.degrees for axis in layout.axes)]
    present = {each.header.role for each in [*used, *layout.unused] if each}
    missing = [r for r in ("name", *AXES, "timezone", "slug", "height") if r not in present]
    ignored = []
    for column in layout.unused:
        header = column.header
        if header.plain in ("heightft", "heightfeet"):
            raise InputError(
                f"{show(header.text)} is in feet. Convert it to metres, and call it height."
            )
        if _ABOVE_SEA_LEVEL.fullmatch(fold(header.plain)):
            log.warning("%s: %s is ignored. %s", path, column, NOT_HEIGHT)
            continue
        if not header.words & HARMLESS:
            _check_hemisphere(column, layout, body, path)
            _refuse_minutes(column, layout)
        if not header.text or heading(header.text) in named:
            continue
        meant = None if header.role else nearest(header.plain, missing, cutoff=0.8)
        if meant in AXES and (layout.axes or not layout.town):
            raise InputError(
                f"unknown column {show(header.text)}. Did you mean {show(meant)}? Rename it."
            )
        if meant:
            log.warning("%s: %s is ignored. Did you mean %s?", path, column, show(meant))
        else:
            ignored.append(show(header.text))
    if ignored:
        log.info("%s: columns ignored: %s.", path, ", ".join(ignored))


def _check_hemisphere(column: Column, layout: Layout, body: list[Row], path: Path) -> None:
    """Refuse a column that puts unsigned coordinates in the south or west.

    S and W can also be a size or an aspect, so the header, a second column or a name must agree.
    """
    if not layout.axes and not layout.position:
        return
    unsigned = set(AXES) - {axis.name for axis in layout.axes if axis.is_signed}
    if not any(_negated_by(column, value) & unsigned for value in column.samples):
        return
    words = column.header.words
    directions = [word for word in words if direction_axis([word])]
    is_named_so = (
        column.header.role in AXES
        or words & (HEMISPHERE_WORDS | {"quadrant"})
        or (directions and len(words.difference(directions)) <= ("is" in words))
    )
    pair = {direction_axis(each.samples) for each in layout.unused}
    is_of_pair = direction_axis(column.samples) and pair >= set(AXES)
    is_between = sum(axis.degrees.at < column.at for axis in layout.axes) == 1
    rows = [row for row in body if _negated_by(column, cell_of(column, row))][:_ROWS_COMPARED]
    remedy = "call it N/S or E/W, with one letter in each cell, beside latitude and longitude"
    if (
        is_named_so
        or is_of_pair
        or is_between
        or any(_is_mirrored(column, layout, r) for r in rows)
    ):
        raise InputError(
            f"{column} may say which hemisphere a place is in. If so, {remedy}. "
            "If not, call it notes."
        )
    log.info("%s: %s is not read as hemispheres. If it holds them, %s.", path, column, remedy)


def _negated_by(column: Column, text: str) -> set[str]:
    """Return the axes that a cell could make negative: by S or W, a sign, or yes under "south"."""
    words = column.header.words
    if text in _MINUS and words & HEMISPHERE_WORDS and set(column.samples) <= _SIGNS:
        return set(AXES)
    if text.lower() in (*YES, "y"):
        return {axis for word in words if len(word) > 2 for axis in negated_axes(word)}
    return negated_axes(text)


def _is_mirrored(column: Column, layout: Layout, row: Row) -> bool:
    """Whether the row's name is a town where this column would put it, and not where it is."""
    from sunical.places.towns import town_called

    name, negated = cell_of(layout.name, row), _negated_by(column, cell_of(column, row))
    with suppress(InputError):  # A faulty coordinate is reported with its row.
        point = {axis.name: read_angle(axis, row.cells) for axis in layout.axes}
        mirrored = {axis: -abs(at) if axis in negated else at for axis, at in point.items()}
        if len(point) == 2 and (town := town_called(name, **mirrored)):
            return town != town_called(name, **point)
    return False


def _refuse_minutes(column: Column, layout: Layout) -> None:
    """Refuse a column of numbers under 60 that may be the rest of coordinates in whole degrees."""
    whole = [axis for axis in layout.axes if axis.is_whole and not axis.seconds]
    if not whole or not any(map(_MINUTES.fullmatch, column.samples)):
        return
    after_each = {max(c.at for c in (a.degrees, a.minutes) if c) + 1 for a in whole}
    numbers = {e.at for e in layout.unused if e.samples and all(map(NUMBER.fullmatch, e.samples))}
    follows_degrees = len(whole) == 2 and column.at in after_each and after_each <= numbers
    if follows_degrees or part_of_angle(column.header) or column.header.role in AXES:
        raise InputError(
            f"{column} may hold the minutes or seconds of a coordinate. If so, give it a name such "
            "as lat_min or lon_sec, and only a number in each cell. If not, call it notes."
        )
