"""Parsers for the options whose values belong to no larger topic."""

import gettext
import io
import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sunical.base import CATALOGUES, N_, limits, values
from sunical.base.findings import InputError, located, show, unknown, warn
from sunical.base.units import MINUTE_S
from sunical.model import Translations
from sunical.readers.textfiles import read_text
from sunical.text.language import COMPASS

if TYPE_CHECKING:
    from babel.messages import Catalog, Message

_PLACEHOLDER = re.compile(r"\{[^{}]*\}|[{}]")  # Or a stray brace.
# Babel takes any first and last characters for the quotes, and so would lose letters in silence.
_PO_LINE = re.compile(r'(#.*|(msg(ctxt|id|id_plural|str|str\[\d\]) +)?"([^"\\]|\\.)*+")?')


def plan_file(value: object, folder: Path = Path()) -> Callable[..., object]:
    """`read_venues` for a file. It is read when a span is known, once for all a site's places."""
    from sunical.readers.plans import read_venues

    return cache(partial(read_venues, folder / values.path(value)))


def timetable_files(value: object, folder: Path = Path()) -> Callable[..., object]:
    """`events_of` for files in rising priority. They are read once for all a site's places."""
    from sunical.readers.timetables import Sheet, events_of

    given = value if isinstance(value, list | tuple) else [value]
    limits.check(len(given), limits.TIMETABLES, "timetables")
    if not (paths := [folder / values.path(each) for each in given]):
        raise InputError("the list is empty. Name a file, or leave it out.")
    sheets = cache(lambda locale: [Sheet(path, locale) for path in paths])
    return lambda locale, *stay: events_of(sheets(locale), *stay)


def whole(low: int, high: int) -> Callable[[object], int]:
    return partial(values.integer, what="", low=low, high=high)


def one_of(what: str, *choices: str) -> Callable[[object], str]:
    return lambda value: values.choice(value, what, choices)


def height_metres(value: object, highest: float = limits.HEIGHT_METRES) -> float:
    if isinstance(value, str) and re.fullmatch(r"([1-9]|1\d)[.,]\d{3}", value.strip()):
        raise InputError(
            N_(
                "the height {value} is ambiguous. Write thousands with no separator, "
                "or fewer decimals."
            ),
            value=show(value),
        )
    return values.number(value, "", 0, highest)


def alarms_s(value: object) -> tuple[int, ...]:
    given = [value] if value == 0 else values.items(value, limits.ALARMS, "alarms")
    return tuple(dict.fromkeys(map(values.duration_s, given)))


def clock(value: object) -> int:
    return int(values.choice(str(value) if value in (12, 24) else value, "clock", ("12", "24")))


def locale(value: object) -> str:
    # Babel is slow to import.
    from babel import Locale, UnknownLocaleError, get_locale_identifier, localedata

    class Listed(Locale):
        """Babel remembers every name that it tries, so a server must let it try only real ones."""

        def __init__(self, *parts: Any) -> None:
            name = get_locale_identifier(parts[:4])
            if name != "root" and not localedata.normalize_locale(name):
                raise UnknownLocaleError(name)
            super().__init__(*parts[:4])  # A fifth, such as @euro, has no data of its own.

    given = values.line(value)
    try:
        found = Listed.parse(given.replace("-", "_"))
    except (ValueError, TypeError, UnknownLocaleError):
        raise unknown("locale", given, (), "Use a code such as de, fr, es or en-US.") from None
    return str(found)


def translations(value: object, folder: Path = Path()) -> Translations:
    from babel.messages.mofile import write_mo

    path, compiled = folder / values.path(value), io.BytesIO()
    own, known = read_po_file(path), read_po_file(CATALOGUES / "de.po")
    for entry in list(own)[1:]:  # The first is the header.
        forms = [entry.string] if isinstance(entry.string, str) else list(entry.string or ())
        where = f"{path}: line {(entry.lineno or 0) + 1 + entry.pluralizable}"  # Of its msgstr.
        if not "".join(forms).strip():
            own.delete(entry.id, entry.context)
        elif not (english := known.get(entry.id, entry.context)):
            warn(
                f"{where}: sunical never says {show(entry.id)}. Keep each msgid as it was written."
            )
        elif not entry.fuzzy:  # A draft, which is not compiled.
            with located(where):
                _check_forms(english, forms)
    write_mo(compiled, own)
    name = own.locale_identifier
    with located(path):
        return Translations(locale(name) if name else "", compiled.getvalue())


def read_po_file(path: Path) -> "Catalog":
    from babel.messages.pofile import PoFileError, read_po

    with located(path):
        lines = read_text(path).split("\n")
        for number, line in enumerate(lines, 1):
            if not _PO_LINE.fullmatch(line.strip()):
                raise InputError(
                    f'line {number}: cannot read {show(line)}. Write msgstr "your words", '
                    'with \\" for a quote inside them.'
                )
        try:
            found = read_po(lines, abort_invalid=True)
            gettext.c2py(found.plural_expr)(1)
        except (PoFileError, ValueError, ArithmeticError) as error:
            where = f"line {error.lineno + 1}" if isinstance(error, PoFileError) else "its header"
            raise InputError(f"cannot read {where}. Compare it with a fresh file.") from None
        kept = {entry.lineno for entry in found}  # Of two entries, Babel drops the second.
        for number, line in enumerate(lines, 1):
            if re.match(r'\s*msgid +"[^"]', line) and number not in kept:
                raise InputError(f"line {number}: {line.strip()} is there twice. Keep one.")
    found.charset = "utf-8"
    return found


def _check_forms(english: "Message", forms: list[str]) -> None:
    """Check a translation, or each of its plural forms. Those may spell their number out."""
    wanted = set(_PLACEHOLDER.findall(str(english.id)))
    for form in forms:
        found = set(_PLACEHOLDER.findall(form))
        if found - wanted or (wanted - found and not english.pluralizable):
            listed = " ".join(sorted(wanted)) or "none"
            raise InputError(f"{show(form)} should have the placeholders of the English: {listed}.")
        if not form.strip() or re.search(r"[<>\0-\x1f]", form):
            raise InputError(f"{show(form)} should be one line of words, with no < or >.")
        if english.id == COMPASS and len(form.split()) != len(COMPASS.split()):
            raise InputError("give all 16 points of the compass, with spaces only between them.")


def step_s(keeps_seconds: object) -> int:
    return 1 if values.switch(keeps_seconds) else MINUTE_S
