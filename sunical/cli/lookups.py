"""The commands that find what to ask for: `events`, `places`, `skyline` and `translations`."""

import io
import textwrap

import click

from sunical.base import CATALOGUES, built_in_words, values
from sunical.base.findings import InputError, show
from sunical.cli import tell
from sunical.cli.arguments import PLACE, command, counted, deliver, options_but, output_file
from sunical.days.observer import NO_DIRECT_SUN
from sunical.days.place_sky import PlaceSky, SolarDays
from sunical.events.lists import events_at, parse_events
from sunical.events.names import NAMED, spelling
from sunical.events.sets import CAVEAT, METHODS, SETS, Method
from sunical.formats.tables import aligned
from sunical.options.dates import TABLE_SPAN, SpanChoice
from sunical.options.parsers import locale, read_po_file
from sunical.options.requests import Given, calendar_for, make_request
from sunical.options.skyline import EYE_METRES, Auto, survey_of
from sunical.options.table import OPTIONS, parse_layer
from sunical.places.gazetteer import CREDIT
from sunical.places.place import find_place
from sunical.places.ranking import no_match, rank
from sunical.readers.skyline import CREDIT_MARK
from sunical.text.language import Language, language_of

_FORMS = {
    "21:30, 9:30pm": "A time on the local clock",
    "sunset-18m": "An offset from a moment",
    "sunset+1/7 of night": "An offset by a share of a period, such as 3/12 or 25%",
    "earliest(A, B), latest(A, B)": "For each day, among the moments that occur on it",
    "round-down(A), round-up(A, 15m)": "To the minute, or to a step on the clock",
    "weekly-latest(fri, A)": "The week's latest clock time, each day; also weekly-earliest",
    "sunset..sunrise": "The period from one moment to another",
    "not A, A and B, A or B": "Logic on periods",
    "A longer than 2h": "A period, if it lasts that long; also shorter than",
    "moonrise during dark": "A moment, when it falls within a period",
    "A else B": "The second on days without the first",
    "A on sat,sun, A in oct-mar": "Only on those days",
    "A on 25 dec, A on 2027-06-21": "Each year; once",
    "A in 1 oct..15 jan except sun": "From one date to another, less some days",
    "A in ramadan, A on 15 nisan": "By the Hijri or the Hebrew calendar",
    "A on eve of yom-tov": "The day before; also on yom-tov, chanukah, purim or minor-fast",
    "A on 4th thu of nov": "Also last sun of mar, or 1st sat for every month",
    "A in summer-time": "While the clocks are forward",
    "Walk the dog=sunset-45m": "Your own label",
    "Isha+10m, [Walk the dog]-5m": "A label of the same feed, as a name",
}
_HOW_TO_TRANSLATE = """\
# Write your words between the quotes after each msgstr. What you leave blank stays as it is.
# Keep each {placeholder} unchanged, wherever it belongs in your sentence.
# A message that begins in lower case goes inside a sentence."""


@command()
@click.argument("chosen", nargs=-1, metavar="[SET]")
@click.option("--place", metavar="PLACE", help="Print the set's rules for this place.")
def events(chosen: tuple[str, ...], place: str | None) -> None:
    """List the names that --events knows, or print a set's rules to copy and adjust.

    \b
    Examples:
      sunical events
      sunical events shabbat --place Haifa
      sunical events "prayers(mwl, hanafi, seventh)"
    """
    if not chosen:
        if place is not None:
            raise InputError("--place needs a set, as in: sunical events shabbat --place Haifa")
        deliver(_listing().encode())
        return
    parsed = parse_events(" ".join(chosen))
    if others := [event.text for event in parsed if not event.membership]:
        raise InputError(f"{show(others[0])} is no set. The sets are {', '.join(SETS)}.")
    observer = None if place is None else calendar_for(place, {}, TABLE_SPAN).lead.observer
    rules = [rule for event in events_at(parsed, observer) for rule in event.rules]
    members = [(rule.label, rule.membership) for rule in rules if rule.membership]
    deliver("".join(f"{label}={each.expression}\n" for label, each in members).encode())
    for note in dict.fromkeys(note for _, each in members for note in each.notes):
        tell(note.message.format(minutes=note.minutes))
    if observer is None:
        tell("Some rules depend on the place: for yours, add --place.")
    tell(CAVEAT)


def _method_in_words(method: Method) -> str:
    isha = f"{method.isha_minutes} minutes" if method.isha_minutes else f"{method.isha_degrees:g}°"
    return f"{method.authority}: Fajr {method.fajr_degrees:g}°, Isha {isha}"


def _listing() -> str:
    words = {
        word: f"For {setting.only_with or key}. {setting.label}: {title}"
        for key, each in SETS.items()
        for setting in each.settings
        for word, title in setting.options.items()
        if word and not setting.is_required
    }
    sections = {
        "Names": {spelling(key): row.about for key, row in NAMED.items()},
        "Forms": _FORMS,
        f"Sets. {CAVEAT}": {each.usage: each.about for each in SETS.values()},
        "Prayer methods": {key: _method_in_words(each) for key, each in METHODS.items()},
        "Words for a set, as in prayers(mwl, hanafi, seventh)": words,
    }
    lines = []
    for title, rows in sections.items():
        lines.append(title)
        for name, about in rows.items():
            lines.append(textwrap.fill(f"  {name:<32} {about}", 100, subsequent_indent=" " * 35))
        lines.append("")
    return "\n".join(lines)


@command()
@click.argument("query", nargs=-1, required=True, metavar="QUERY")
def places(query: tuple[str, ...]) -> None:
    """List what a name or an airport's code matches, best first.

    \b
    Examples:
      sunical places Springfield
      sunical places "London, Ontario"
    """
    text = values.line(" ".join(query))
    found = rank(text)
    if not found.matches:
        raise no_match(text)
    rows = [
        [
            town.name, town.region, town.country, f"{town.population:,}" if town.id else "airport",
            town.position, town.zone,
        ]
        for town in (match.town for match in found.matches)
    ]  # fmt: skip
    header = ["Name", "Region", "Country", "Population", "Coordinates", "Zone"]
    deliver(aligned([header, *rows]).encode())
    if found.doubt:
        tell(f"As a place, this name is in doubt: {found.doubt.reason}.")
    tell(CREDIT)


@command(PLACE, *options_but(*OPTIONS.keys() - {"terrain", "eye", "year", "tz", "name"}))
@click.option(
    "-o", "--output", metavar="FILE", help="Or - for stdout.  [default: output/SLUG-skyline.csv]"
)
def skyline(place: str, options: Given, output: str | None) -> None:
    """Work out a skyline from terrain, as a file for --horizon.

    Give the coordinates of your own window: 200 m can move the Sun by many minutes. Unless
    --terrain names a folder or a file, this downloads the terrain within 100 km.

    \b
    Examples:
      sunical skyline 46.6243,8.0414 -o skyline.csv
      sunical skyline 46.6243,8.0414 --eye 12 --terrain lidar.tif --terrain open
    """
    layer = parse_layer({**options, "horizon": Auto()}, flags=True)
    found = find_place(place, layer.get("name"))
    path = output_file(f"output/{found.slug}-skyline.csv" if output is None else output, "csv")
    request = make_request(found, layer, SpanChoice(years=1))
    survey = survey_of(found, layer)
    eye_metres = layer.get("eye", EYE_METRES)
    ground = f"Ground: {survey.ground_metres:,.0f} m, with the eye {eye_metres:g} m above it."
    lines = [
        "# A skyline from terrain, by sunical. Degrees, with azimuth from north.",
        # `--horizon` checks this. It is no more exact, since the file may be published.
        f"# Latitude {found.latitude:.2f}, longitude {found.longitude:.2f}",
        f"# {ground}",
        *([CREDIT_MARK + survey.credit] if survey.credit else []),
        "azimuth,altitude",
        *(f"{azimuth:g},{altitude:g}" for azimuth, altitude in survey.points),
    ]
    data = "".join(f"{line}\n" for line in lines).encode()
    deliver(data, path, f"the skyline of {request.place.name}")

    language, sky = language_of(request), PlaceSky(request.observer._replace(skyline=survey.points))
    azimuth, altitude = max(survey.points, key=lambda point: point[1])
    way = f"{azimuth:g}° ({language.compass_points[round(azimuth / 22.5) % 16]})"
    km = float(f"{survey.ridge_metres / 1000:.2g}")  # The distance is good to two digits.
    tell(ground)
    tell(f"Highest ridge: {altitude:z.1f}° at azimuth {way}, about {km:g} km away.")
    tell(_sunless_days(sky.days(request.span), language))
    tell("To check it against the view, see the figure that 'feed --html --horizon FILE' draws.")
    if not survey.credit:
        tell("If you publish the result, credit the makers of the terrain.")


def _sunless_days(solved: SolarDays, language: Language) -> str:
    rows = [row for row, state in solved.states.items() if state == NO_DIRECT_SUN]
    days = [day for day in solved.dates[rows].tolist() if day in solved.span.days]
    firsts = [language.date(day, "day-month") for day in days if day - 1 not in days]
    lasts = [language.date(day, "day-month") for day in days if day + 1 not in days]
    runs = (a if a == b else f"{a} to {b}" for a, b in zip(firsts, lasts, strict=True))
    listed = f"{counted(len(days), 'day')}, {', '.join(runs)}" if days else "none"
    return f"Days without sun in {solved.span.years[0]}: {listed}."


@command()
@click.argument("code")
@click.option("-o", "--output", metavar="FILE", help="Or - for stdout.  [default: CODE.po]")
def translations(code: str, output: str | None) -> None:
    """Write a file to fill in for --translations: another language, or your own words.

    If the file exists, it keeps its words and gains any new messages.

    \b
    Examples:
      sunical translations tr
      sunical translations en -o our-words.po
    """
    from babel.messages import Catalog, pofile

    name = locale(code)
    path = output_file(f"{name}.po" if output is None else output, "po")
    words = Catalog(name, header_comment=_HOW_TO_TRANSLATE, project="sunical", fuzzy=False)
    words = read_po_file(path) if path and path.exists() else words
    ours = built_in_words(name.partition("_")[0])
    # Arabic has just what subscribers and visitors read, with the most often read first.
    for each in list(read_po_file(CATALOGUES / "ar.po"))[1:]:
        english = each.id if isinstance(each.id, str) else each.id[0]
        built_in = ours.pgettext(each.context, english) if each.context else ours.gettext(english)
        words.add(each.id, auto_comments=[built_in] * (built_in != english), context=each.context)
    pofile.write_po(data := io.BytesIO(), words, width=0)
    deliver(data.getvalue(), path, f"{counted(len(words), 'message')}, for --translations")
