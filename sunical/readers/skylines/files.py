"""Read skyline files: our own, and those of PVGIS, Stellarium, N.I.N.A., Solmetric and PVsyst."""

import json
import math
import re
from itertools import pairwise
from pathlib import Path

from sunical.base import values
from sunical.base.errors import log
from sunical.base.findings import InputError, located, show
from sunical.days.observer import Skyline
from sunical.readers.skylines.notes import (
    check_note_units,
    conflicting_line,
    plain_statements,
    stated_compass,
    stated_credit,
    stated_origin,
)
from sunical.readers.skylines.profile import (
    FROM_NORTH,
    FROM_SOUTH,
    Origin,
    Point,
    Profile,
    make_profile,
)
from sunical.readers.skylines.table import Table, is_header, points_in, read_table
from sunical.readers.tables import Row, heading, split_rows, table_text
from sunical.readers.textfiles import read_bytes, read_text

_PVGIS_STEP_DEGREES = 7.5
_PVGIS_ROUNDING_DEGREES = 0.0005
_STELLARIUM_DEGREES = {"Deg": 1, "Rad": 180 / math.pi, "Grad": 0.9}


def read_profile(path: Path) -> Profile:
    with located(str(path)):
        text = table_text(
            read_bytes(path), path, lambda cells: is_header(cells) or _is_pvgis_header(cells)
        )
        if text.lstrip().startswith("{"):
            profile = _pvgis_json(text)
        elif rows := split_rows(text, _is_pvgis_header):
            profile = _pvgis_csv(rows, text)
        elif text.lstrip().startswith("PVObject_"):
            raise InputError(
                "this is PVsyst's internal file, whose layout is not published. Copy its table of "
                "azimuths and heights into a text file."
            )
        else:
            profile = _from_table(read_table(text), path)
    _warn_of_gap(profile.points, path)
    return profile._replace(source=str(path))


def _from_table(table: Table, path: Path) -> Profile:
    if settings := _landscape_settings(path):
        return _stellarium(table.points, settings)
    for line, (note,) in table.notes:
        with located(f"line {line}"):
            check_note_units(note, str(path))
    notes = "\n".join(note.cells[0] for note in table.notes)
    is_solmetric = heading(table.azimuth_name).startswith("compassheading")
    profile = make_profile(table.points, table.is_outline or is_solmetric)
    origin = stated_origin(notes)
    # Take the zero and direction of azimuths from the column's header, or else from the notes.
    compass, unclear_line = stated_compass(f"azimuth {table.azimuth_name}"), ""
    if not compass:
        compass = stated_compass(plain_statements(notes))
        unclear_line = conflicting_line(compass, f"{table.azimuth_name}\n{notes}")
    if not compass and _is_pvgis_basic(table, profile):
        return _pvgis_profile(profile, origin)
    return profile._replace(
        compass=compass, origin=origin, credit=stated_credit(notes), unclear_line=unclear_line
    )


def _warn_of_gap(points: Skyline, path: Path) -> None:
    """Warn if a detailed profile leaves out part of the circle, as a truncated file does."""
    azimuths = [azimuth for azimuth, _ in points]
    gaps = sorted(b - a for a, b in pairwise([*azimuths, azimuths[0] + 360]))
    if len(gaps) > 10 and gaps[-1] > max(60, 5 * gaps[-2]):
        log.warning(
            "%s has no point in %.0f° of the circle, so the skyline runs straight across there.",
            path, gaps[-1],
        )  # fmt: skip


def _is_pvgis_header(cells: list[str]) -> bool:
    names = [heading(cell) for cell in cells if cell]
    return names[:2] in (["a", "hhor"], ["ahor", "hhor"])


def _is_pvgis_basic(table: Table, profile: Profile) -> bool:
    """Whether this looks like PVGIS with no header: six columns, steps of 7.5°, first negative."""
    on_grid = all(azimuth % _PVGIS_STEP_DEGREES == 0 for azimuth, _ in profile.points)
    return table.width == 6 and on_grid and profile.first_signed == table.points[0]


def _pvgis_csv(rows: list[Row], text: str) -> Profile:
    # PVGIS's columns are two tabs apart, and a legend follows them.
    filled = [Row(row.line, [cell for cell in row.cells if cell]) for row in rows]
    data = [row for row in filled[1:] if not re.match(r"[A-Z][\w()]*:|PVGIS", row.cells[0])]
    return _pvgis_profile(make_profile(points_in(data, filled[0], 0, 1)), stated_origin(text))


def _pvgis_json(text: str) -> Profile:
    try:
        document = json.loads(text)
        listed = document["outputs"]["horizon_profile"]
        points = [
            Point(f"point {at}", each["A"], each["H_hor"]) for at, each in enumerate(listed, 1)
        ]
        place = document.get("inputs", {}).get("location")
        origin = place and Origin(
            values.number(place["latitude"], "the latitude", -90, 90),
            values.number(place["longitude"], "the longitude", -180, 180),
            _PVGIS_ROUNDING_DEGREES,
        )
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError("not a whole PVGIS horizon profile. Download it again.") from None
    return _pvgis_profile(make_profile(points), origin or None)


def _pvgis_profile(profile: Profile, origin: Origin | None) -> Profile:
    """Mark a profile as counted from the south, as PVGIS counts. Refuse a truncated one."""
    if max(FROM_SOUTH.bearing(azimuth) for azimuth, _ in profile.points) < 270:
        raise InputError("the profile stops short of a full circle. Download it again.")
    return profile._replace(compass=FROM_SOUTH, origin=origin)


def _landscape_settings(path: Path) -> dict[str, str]:
    """Return the settings of the Stellarium landscape whose polygon list this file is, if any."""
    ini = path.with_name("landscape.ini")
    if not ini.is_file():
        return {}
    with located(ini.name):
        pairs = re.findall(
            r"(?m)^[ \t]*(polygonal_\w+|latitude|longitude)[ \t]*=([^;\n]*)", read_text(ini)
        )
    settings = {key: value.strip(' \t"') for key, value in pairs}
    return settings if settings.get("polygonal_horizon_list") == path.name else {}


def _stellarium(points: list[Point], settings: dict[str, str]) -> Profile:
    """Make a profile, applying the units and rotation in a Stellarium landscape's settings."""
    with located("landscape.ini"):
        mode = settings.get("polygonal_horizon_list_mode", "azDeg_altDeg")
        if not (match := re.fullmatch(r"az(Deg|Rad|Grad)_(alt|zd)\1", mode)):
            raise InputError(f"unknown list mode {show(mode)}. Use one such as azDeg_altDeg.")
        rotation = values.number(settings.get("polygonal_angle_rotatez", 0), "the angle", -360, 360)
    unit_degrees, is_from_zenith = _STELLARIUM_DEGREES[match[1]], match[2] == "zd"
    converted = []
    for where, *given in points:
        with located(where):
            azimuth, angle = (
                round(values.number(each, "the angle", -400, 400) * unit_degrees, 3)
                for each in given
            )
        converted.append(Point(where, min(azimuth, 360), 90 - angle if is_from_zenith else angle))
    listed = make_profile(converted, is_outline=True).points
    turned = sorted(((azimuth + rotation) % 360, altitude) for azimuth, altitude in listed)
    origin = stated_origin("\n".join(map("=".join, settings.items())))
    return Profile(tuple(turned), compass=FROM_NORTH, origin=origin)
