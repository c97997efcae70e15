"""Work out what each column of a list of places holds, from its header and its cells."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from enum import IntEnum
from functools import cached_property, lru_cache
from typing import NamedTuple

from sunical.base import limits, values
from sunical.base.findings import InputError, located, nearest, note, show
from sunical.places.coordinates import is_link, is_map_link, looks_like_coordinates, parse_angle
from sunical.places.folding import fold
from sunical.places.gazetteer import country_name
from sunical.places.zones import is_region_zone
from sunical.readers import tables
from sunical.readers.entries import NOT_HEIGHT, Entry
from sunical.readers.maps import WKT_START
from sunical.readers.tables import Columns, Row, Table, heading, twins, word_set

AXES = ("latitude", "longitude")
_SETTINGS = ("timezone", "slug", "height", "aliases", "retired")

_CHANGE_TIMES = (*AXES, "timezone", "height")
_MOST_COLUMNS, _MOST_SAMPLES, _SAMPLE_CHARACTERS = 500, 50, 200
_NUMBER = re.compile(r"[-+−]?\d[\d.,]*['′]?")
_FAILED_CELL = re.compile(r"#(N/[AD]|NV|[A-Z/0]+[!?])")  # Such as #N/A or #DIV/0!.
_STANDARD, _OTHERS = tables.headers("standard"), tables.headers("translated")
_KNOWN = {kind: word_set(words) for kind, words in tables.headers("words").items()}
_ABOVE_SEA_LEVEL = r"(elevation|altitude?|altitudine|hohe|hoehe).*|(elev?|alt)(ft|feet|asl)?"
_STANDARD_ROLES = {word: role for role, words in _STANDARD.items() for word in words.split()}
_WORDS = {role: word_set(f"{words} {_STANDARD.get(role, '')}") for role, words in _OTHERS.items()}
# Words that change nothing after a header's first, as in "Latitude (decimal degrees)".
_ASSUMED = (*tables.DEGREES, "decimal", "dd", "wgs84", "n", "e", "m", "metres", "meters")
# Headers with no spaces: LATD, LONM, INTPTLONG, gpslatitude.
_GLUED = re.compile(
    r"(?:geo|gps|intpt|decimal)?(lat|lon|long|lng|latitude|longitude)"
    r"(d|m|s|n|e|w|dd|dms|deg|min|sec|dec|ns|ew|hem|dir|ref)?"
)
_LETTERS = {
    word: letter
    for letter, words in tables.headers("directions").items()
    for word in word_set(words)
}
_AXIS_LETTERS = {"latitude": set("NS"), "longitude": set("EWO")}
_DIAGONAL = re.compile(r"^(north|south|[ns](?=[ewo]$))(?=[ewo])")  # Its first half.
_MINUS, _PLUS = {"-", "−", "-1"}, {"+", "1", "+1"}
_WHOLE = re.compile(r"(?i)[NSEW+−-]? ?\d+([.,]0+)?°? ?[NSEW]?")
_UNDER_SIXTY = re.compile(r"(?!0+$)[0-5]?\d([.,]\d+)?([^\d.,].*)?")
_SAYS_SIGNED = re.compile(r"(?i)neg|minus|\([^)]*[-−]")  # As in "Longitude (-W)".
_SAYS_REVERSED = re.compile(r"(?i)(\+|positive )(w|west|s|south)\b|\b(w|west|s|south)(\+| pos)")


class Rank(IntEnum):
    """How certain a header's role is. If two columns have one role, the lower rank wins."""

    STANDARD = 0
    TRANSLATED = 1
    QUALIFIED = 2  # With other words: "name_city", "Longitude (W)".


class Column(NamedTuple):
    """A header, what it says, and the cells below it. `Column()` is one that a list lacks."""

    header: str = ""
    role: str = ""  # A role in headers.toml, "venue", "geometry", or empty.
    rank: Rank = Rank.QUALIFIED
    words: frozenset[str] = frozenset()  # Without case or accents.
    plain: str = ""  # The header without case, spacing or `_ASSUMED` words.
    at: int = -1
    samples: Sequence[str] = ()  # Some of the column's distinct values.

    def __bool__(self) -> bool:
        return self.at >= 0

    def __str__(self) -> str:
        return f"the column {show(self.header)}" if self.header else f"column {self.at + 1}"

    def cell(self, row: Row) -> str:
        return row.cells[self.at] if 0 <= self.at < len(row.cells) else ""

    def spelt_out(self, row: Row) -> str:
        """The cell, with any country code replaced by its name, since CA is also California."""
        return country_name(self.cell(row)) if self.role == "country" else self.cell(row)

    @property
    def part_of_angle(self) -> str:
        """Either "minutes" or "seconds" if the header says that it holds only those, or ""."""
        marks = self.header.replace("''", '"')
        words = self.words
        if self.role not in AXES and len(words) > 1:
            words -= {"m", "s"}  # The m of "Depth (m)" is metres.
        words |= {word[:-1] for word in words if word[-1] in "12" and len(word) > 3}  # min1, min2.
        has_minutes = bool(words & _KNOWN["minutes"] or re.search(r"['′]\)?$", marks))
        has_seconds = bool(words & _KNOWN["seconds"] or re.search(r'["″]\)?$', marks))
        if has_minutes == has_seconds or words & _KNOWN["degrees"] or "°" in marks:
            return ""
        return "minutes" if has_minutes else "seconds"

    @property
    def is_standard(self) -> bool:
        return self.rank is Rank.STANDARD

    @property
    def is_harmless(self) -> bool:
        return bool(self.words & _KNOWN["harmless"])

    @property
    def is_locating(self) -> bool:
        return self.role in ("town", "region", "country") or bool(self.words & _KNOWN["locating"])

    def holds_only(self, form: re.Pattern[str]) -> bool:
        return all(map(form.fullmatch, self.samples))


@lru_cache(maxsize=1024)
def read_header(text: str) -> Column:
    plain, words = heading(text, _ASSUMED), _words(text)
    whole = (
        role
        for role, known in (*_WORDS.items(), ("venue", _KNOWN["venues"]))
        if fold(plain) in known
    )
    among = _role_among(words) or ("geometry" if _KNOWN["geometries"].intersection(words) else "")
    roles = _STANDARD_ROLES.get(plain, ""), next(whole, ""), among
    rank = next((rank for rank in Rank if roles[rank]), Rank.QUALIFIED)
    return Column(text, roles[rank], rank, frozenset(words), plain)


def header_score(columns: Columns, cells: list[str]) -> int:
    """How much cells look like a list's header, which may also have these `columns`."""
    headers = [each for each in map(read_header, cells) if each.role]
    has_axes = {each.role for each in headers} >= set(AXES)
    points = 10 * columns.score(cells) if columns.synonyms else 0
    for header in headers:
        if header.role in ("venue", "geometry"):
            points += 1
        elif header.is_standard:
            points += {"town": 10, "region": 0, "country": 0}.get(header.role, 20)
        elif header.rank is Rank.TRANSLATED:
            points += 9 if header.role in ("name", "town", "position", *AXES) else 0
        elif has_axes or "name" in header.words:  # Otherwise "Kansas City" would score.
            points += 4
    # With the wrong delimiter, "name,E,N" is one cell, and reads as "name".
    is_unsplit = len(cells) == 1 and bool(re.search(r"[,;\t|]\w", cells[0]))
    return max(points - is_unsplit, 0)


def feature_entry(properties: Mapping[str, object]) -> Entry:
    """A feature's properties have the same names as a table's columns."""
    filled = [(read_header(key), value) for key, value in properties.items()]
    entry: Entry = {}
    # The first of each role counts, and a town is the name only if nothing else is.
    for header, value in sorted(filled, key=lambda pair: (pair[0].rank, pair[0].role == "town")):
        key = "name" if header.role == "town" else header.role
        is_label = key in ("name", "venue", "region", "country")
        is_trusted = header.is_standard and not isinstance(value, dict)
        if is_label and isinstance(value, str) and (key != "venue" or _is_venue(value)):
            entry.setdefault(key, value)
        elif is_label and is_trusted:
            entry.setdefault(key, str(value) if type(value) is int else value)  # As in station 17.
        elif key in _SETTINGS and is_trusted:
            entry.setdefault(key, value)
    if any(header.role == "name" for header, _ in filled):
        entry.pop("venue", None)
    return entry


def _is_venue(text: str) -> bool:
    """Whether a cell can be a name. A column called Site may hold links, or Club yes and no."""
    return not is_link(text) and text.lower() not in ("yes", "no", "y", "n", "true", "false")


def _words(text: str) -> list[str]:
    """Split a header at spaces, punctuation and capitals, and LATD into lat and d."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    spaced = re.sub(r"(?i)time.zone", "timezone", spaced)
    words: list[str] = []
    for word in re.findall(r"[^\W_]+", " ".join(map(fold, re.split(r"[\s\-/,().]+", spaced)))):
        glued = _GLUED.fullmatch(word)
        words += filter(None, glued.groups()) if glued else [word]
    return words


def _role_among(words: list[str]) -> str:
    """The role of a header that is a known word among others."""
    axes = [axis for word in words for axis in AXES if word in _WORDS[axis]]
    # "Coordinates (x, y)" has the longitude first, or is not in degrees.
    if _KNOWN["other_subjects"].intersection(words) or words[-2:] == ["x", "y"] or "xy" in words:
        return ""
    if len(set(axes)) == 2:
        return "position" if axes[0] == "latitude" else ""
    # Of "Long name" and "City latitude", only the second is a coordinate.
    if axes and not _WORDS["name"].intersection(words):
        return axes[0]
    return next((role for role, known in _WORDS.items() if known.intersection(words)), "")


def _letters(words: Iterable[str]) -> set[str]:
    """Return the letter of each word that is a direction, and "" for any other word."""
    return {_LETTERS.get(fold(word), "") for word in words}


def _axis_of(words: Iterable[str]) -> str:
    """Return the axis of which all these words are directions, such as N and S, or ""."""
    letters = _letters(words)
    return next((axis for axis in AXES if letters and letters <= _AXIS_LETTERS[axis]), "")


class Axis:
    """The columns that hold the latitude, or the longitude. `degrees` may be lacking."""

    def __init__(self, name: str, columns: list[Column]) -> None:
        hemispheres = [
            each
            for each in columns
            if each.role == name or each.words & _KNOWN["hemisphere"] or _axis_of(each.words)
            if _axis_of(each.samples) == name
        ]
        own = [each for each in columns if each.role == name and each not in hemispheres]
        minutes = [each for each in own if each.part_of_angle == "minutes"]
        # Without minutes, the S of "Latitude (S)" is south.
        seconds = [each for each in own if minutes and each.part_of_angle == "seconds"]
        self.name, self.hemisphere = name, next(iter(hemispheres), Column())
        self.degrees = _only([each for each in own if each not in minutes + seconds])
        if self.degrees.words & _KNOWN["other_units"]:
            raise self._doubt("is not in degrees")
        # A lat_min does not hold minutes if the degrees have decimals, or if there is a lat_max.
        is_range = any(each.words >= self.degrees.words | {"max"} for each in columns)
        has_parts = not is_range and any(map(_WHOLE.fullmatch, self.degrees.samples))
        self.parts = [_only(each) for each in (minutes, seconds) if each and has_parts]

    @property
    def is_whole(self) -> bool:
        """Whether it is in whole degrees, and more columns could hold the rest."""
        return self.degrees.holds_only(_WHOLE) and len(self.parts) < 2

    @property
    def next_at(self) -> int:
        return max(each.at for each in (self.degrees, *self.parts)) + 1

    def read(self, row: Row) -> float:
        """Return a row's coordinate in signed degrees. Its cell of degrees must be filled."""
        text, words = self.degrees.cell(row), self.degrees.words
        is_sexagesimal = words & _KNOWN["sexagesimal"] or (
            words & _KNOWN["degrees"] and words & (_KNOWN["minutes"] - {"m"})
        )
        if is_sexagesimal and _NUMBER.fullmatch(text) and not _WHOLE.fullmatch(text):
            raise self._doubt(f"has {show(text)}, which may have its minutes run in")
        degrees = parse_angle(text, self.name)
        if any(parts := [each.cell(row).rstrip("'′\"″") for each in self.parts]):
            spelt = " ".join([f"{abs(degrees):g}", *(part or "0" for part in parts)])
            degrees = math.copysign(parse_angle(spelt, self.name), degrees)  # Keeps the sign of -0.
        has_letter = bool(re.search("(?i)^[NSEW]|[NSEW]$", text))
        is_negative = text.translate(values.MINUS_SIGNS).startswith("-")
        if word := self.hemisphere.cell(row):
            sign = self._sign(word, self.hemisphere)
            if (has_letter or is_negative) and degrees * sign < 0:
                raise InputError(f"{show(text)} and {show(word)} disagree. Correct one of them.")
            return abs(degrees) * sign
        if has_letter or not degrees or self._header_sign > 0:
            return degrees
        if is_negative:
            raise self._doubt(f"has {show(text)}, which could be on either side")
        return -degrees

    @cached_property
    def _header_sign(self) -> int:
        """-1 for a header such as "Longitude (W)", and 1 for "Longitude (E/W)" or "lon"."""
        named = [word for word in self.degrees.words if _axis_of([word]) == self.name]
        if len(named) > 1 and _SAYS_REVERSED.search(self.degrees.header):
            raise self._doubt("may count west or south as positive")
        if len(named) != 1:
            return 1
        sign = self._sign(named[0], self.degrees)
        return -sign if _SAYS_SIGNED.search(self.degrees.header) else sign

    def _sign(self, word: str, column: Column) -> int:
        """Return 1 for a word that means north or east, and -1 for south or west."""
        letters = _letters([word]) & _AXIS_LETTERS[self.name]
        if letters == {"O"}:  # It means west if the column also has E, and east if it also has W.
            letters = {"E", "W"} - _letters([*column.samples, *column.words])
        if len(letters) != 1:
            valid = "N or S" if self.name == "latitude" else "E or W"
            raise InputError(f"{show(word.upper())} in {column} is no direction. Write {valid}.")
        return 1 if letters & {"N", "E"} else -1

    def _doubt(self, fault: str) -> InputError:
        remedy = f"Write plain degrees, with north and east positive, and call it {self.name}."
        return InputError(f"{self.degrees} {fault}. {remedy}")


class Layout:
    """The best column for each thing that a row can give."""

    def __init__(self, columns: list[Column]) -> None:
        fitting = list(filter(_fits_its_role, columns))

        def best(role: str) -> Column:
            # Only standard headers can be twins, and a row may well have a town and a location.
            rivals = [each for each in fitting if each.role == role]
            first = min(rivals, key=lambda each: each.rank, default=Column())
            return _only(rivals) if first.is_standard and role != "town" else first

        self.axes = _find_axes(fitting)
        self.position = best("position")  # Coordinates or a link, in one cell.
        name, town, self.geometry = map(best, ("name", "town", "geometry"))
        # The town's column also gives the name, unless a name column has an equal or better rank.
        self.name = town if town and (not name or town.rank < name.rank) else name
        self.town = town or name  # What to look up.
        self.venue = Column() if self.name and self.name is not town else best("venue")
        self.qualifiers = [each for each in fitting if each.role in ("region", "country")]
        self.settings = {role: found for role in _SETTINGS if (found := best(role))}
        used = [self.position, self.geometry, self.name, self.venue, town, *self.qualifiers]
        used += [
            each for axis in self.axes for each in (axis.degrees, *axis.parts, axis.hemisphere)
        ]
        self.unused = [each for each in columns if each not in (*used, *self.settings.values())]

    def angles(self, row: Row) -> dict[str, float]:
        """Return any coordinates in a row's axes, unless its other cells put them in doubt."""
        axes = [axis for axis in self.axes if axis.degrees.cell(row)]
        angles = {axis.name: axis.read(row) for axis in axes}
        # Unquoted, 61,1 and 8,5 make four cells. With spare columns, that reads as 61°N 1°E.
        first = min((axis.degrees.at for axis in axes), default=0)
        run = " ".join(row.cells[first : first + 4])
        if axes and not axes[0].parts and re.fullmatch(r"-?\d\d? \d+ -?\d{1,3} \d+", run):
            spare = (*self.settings.values(), *self.unused)
            if {first + 2, first + 3} <= {each.at for each in spare if not each.is_harmless}:
                raise InputError(
                    f"{show(run.replace(' ', ','))} could be whole degrees, or have decimal "
                    "commas. Write the coordinates with decimal points, as in 61.0."
                )
        for axis in axes:
            if axis.hemisphere and not axis.hemisphere.cell(row) and angles[axis.name]:
                texts = [*axis.degrees.samples, *(each.degrees.cell(row) for each in axes)]
                if not re.search("[-+−–A-Za-z]", "".join(texts)):
                    raise InputError(
                        f"{axis.hemisphere} is empty, and there is no sign. Fill it in."
                    )
        return angles


def find_layout(table: Table, named: Collection[str] = ()) -> Layout:
    """Find the layout, and refuse any unused column that could change a row's times.

    A note lists the other unused ones, but for those whose `heading` is `named`.
    """
    with located(f"line {table.header.line}"):
        layout = Layout(_columns(table))
        ignored = [each for each in layout.unused if heading(each.header) not in named]
        heights = [each for each in ignored if re.fullmatch(_ABOVE_SEA_LEVEL, fold(each.plain))]
        for column in layout.unused:
            if column.plain in ("heightft", "heightfeet"):
                raise InputError(f"{column} is in feet. Convert it to metres, and call it height.")
            is_harmless = column.is_harmless or column in heights
            if not is_harmless and (doubt := _doubt(column, layout, column in ignored)):
                raise InputError(f"{column} {doubt} If it is harmless, call it notes.")
    unread = {each.at for each in ignored}
    for line, cells in table.rows:
        for at, (header, cell) in enumerate(zip(table.header.cells, cells, strict=False)):
            if at not in unread and _FAILED_CELL.fullmatch(cell):
                raise InputError(
                    f"line {line}: {show(header)} has an error such as #N/A, or a formula with no "
                    "saved value. Correct it in a spreadsheet, and save."
                )
    if names := ", ".join(show(each.header) for each in ignored if each.header):
        note(f"columns ignored: {names}.", hint=NOT_HEIGHT if heights else "", where=(table.path,))
    return layout


def _columns(table: Table) -> list[Column]:
    """Of the columns that have a key, only those under "place" count."""
    samples: list[dict[str, None]] = [{} for _ in table.keys]
    for row in table.rows:
        for seen, cell in zip(samples, row.cells, strict=False):
            if cell and len(seen) < _MOST_SAMPLES:
                seen[cell[:_SAMPLE_CHARACTERS]] = None
    columns = [
        read_header(key or text)._replace(at=at, samples=list(samples[at]))
        for at, (key, text) in enumerate(zip(table.keys, table.header.cells, strict=True))
        if key in ("", "place") and (text or samples[at])
    ]
    limits.check(len(columns), _MOST_COLUMNS, "filled columns")
    return columns


def _only(columns: list[Column]) -> Column:
    """Return the column of the best rank, if there is any. Refuse two of that rank."""
    first, *others = sorted(columns, key=lambda each: each.rank) or [Column()]
    if others and others[0].rank == first.rank:
        raise twins(first.header, others[0].header)
    return first


def _fits_its_role(column: Column) -> bool:
    """Whether a column's cells suit its header's role. A standard header is always trusted."""
    role, samples = column.role, column.samples
    if column.is_standard or not role:
        return True
    if role in AXES:
        return any(map(looks_like_coordinates, samples)) or _axis_of(samples) == role
    if role == "position":
        return any(map(_is_point, samples))
    if role in ("timezone", "geometry"):
        return any(map(is_region_zone if role == "timezone" else WKT_START.match, samples))
    return not column.holds_only(_NUMBER) and (role != "venue" or all(map(_is_venue, samples)))


def _is_point(text: str) -> bool:
    has_two = looks_like_coordinates(text) and re.search(r"\d\D+\d+\D+\d|\d[NS]", text)
    return is_map_link(text) if is_link(text) else bool(has_two)


def _find_axes(columns: list[Column]) -> list[Axis]:
    axes = [axis for name in AXES if (axis := Axis(name, columns)).degrees]
    if len(axes) == 1 and not axes[0].degrees.is_standard:
        return []  # Perhaps no coordinate at all: a Länge is also a length.
    # A bare "Minutes" belongs to the column before it, if both coordinates have one.
    for count, part in enumerate(("minutes", "seconds")):
        bare = {each.at: each for each in columns if not each.role and each.part_of_angle == part}
        is_lacking = all(len(axis.parts) == count and (count or axis.is_whole) for axis in axes)
        if is_lacking and all(axis.next_at in bare for axis in axes):
            for axis in axes:
                axis.parts.append(bare[axis.next_at])
    return axes


def _doubt(column: Column, layout: Layout, may_be_misspelt: bool) -> str:
    """Say how an unused column could change a row's times, and the remedy. Or return ""."""
    if _may_be_hemispheres(column, layout):
        return "may say which hemisphere a place is in. Call it N/S or E/W, with one letter a cell."
    if _may_be_minutes(column, layout):
        return "may hold the minutes or seconds of a coordinate. Name it like lat_min or lon_sec."
    word, present = column.plain, {*layout.settings, *(axis.name for axis in layout.axes)}
    # Such as "lattitude" or "timzone". With another first letter it is another word: "weight".
    missing = [role for role in _CHANGE_TIMES if role not in present and role[0] == word[:1]]
    meant = may_be_misspelt and not column.role and nearest(word, missing, cutoff=0.8)
    return f"is not known. Did you mean {show(meant)}?" if meant else ""


def _may_be_hemispheres(column: Column, layout: Layout) -> bool:
    """Whether a column may put unsigned coordinates in the south or west.

    S and W can also be a size or an aspect, so the header or the other columns must agree.
    """
    negative = {"S", "W", "O"} if layout.axes or layout.position else set()
    for axis in layout.axes:
        if axis.hemisphere or re.search("[-−–A-Za-z]", "".join(axis.degrees.samples)):
            negative -= _AXIS_LETTERS[axis.name]  # It has its signs already.
    if negative.isdisjoint(_directions_in(column)):
        return False
    rest = column.words.difference(_LETTERS)  # Of a header such as "is_south".
    is_direction = rest != column.words and rest <= {"is"}
    is_named_so = column.role in AXES or column.words & {*_KNOWN["hemisphere"], "quadrant"}
    pair = {_axis_of(each.samples) for each in layout.unused}
    is_of_pair = _axis_of(column.samples) and pair >= set(AXES)
    is_between = sum(axis.degrees.at < column.at for axis in layout.axes) == 1
    return bool(is_direction or is_named_so or is_of_pair or is_between)


def _directions_in(column: Column) -> set[str]:
    """Return the letters that a column's cells stand for: as SW, a sign, or yes under "south"."""
    texts = set(column.samples)
    if column.words & _KNOWN["hemisphere"] and texts & _MINUS and texts <= _MINUS | _PLUS:
        return {"S", "W"}
    if any(text.lower() in (*tables.YES, "y") for text in texts):
        texts |= {word for word in column.words if len(word) > 2}
    found = (_letters(re.findall(r"\w+", _DIAGONAL.sub(r"\1 ", fold(text)))) for text in texts)
    return {letter for letters in found if all(letters) for letter in letters}


def _may_be_minutes(column: Column, layout: Layout) -> bool:
    """Whether a column of numbers under 60 may be the rest of coordinates in whole degrees."""
    after_each = {axis.next_at for axis in layout.axes if axis.is_whole}
    if not after_each or not any(map(_UNDER_SIXTY.fullmatch, column.samples)):
        return False
    numbers = {each.at for each in layout.unused if each.samples and each.holds_only(_NUMBER)}
    follows_degrees = len(after_each) == 2 and column.at in after_each and after_each <= numbers
    return follows_degrees or bool(column.part_of_angle) or column.role in AXES
