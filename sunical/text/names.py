"""What events, states, places and calendars are called."""

import re

from sunical.base import N_
from sunical.days import observer as terms
from sunical.days.observer import Observer
from sunical.events.day_filter import EVERY_DAY
from sunical.events.lists import DEFAULT_EVENTS, Event
from sunical.events.names import NAMED, Name
from sunical.events.sets import CAVEAT, SETS
from sunical.model import Calendar, Request, Series
from sunical.places.coordinates import describe
from sunical.places.folding import fold
from sunical.places.place import Place
from sunical.text.language import Language, language_of
from sunical.text.phrases import Namer, Phraser

METHOD_TITLES = {
    "precise": N_("precise"),
    "tomezzoli": N_("Tomezzoli (2001)"),
    "almanac": N_("Almanac for Computers (1990)"),
}
_HIJRI_CAVEAT = N_("Future Hijri dates can move by a day when the new moon is sighted.")
_DAY_LINE = N_("sunrise and sunset, the day’s length, and its change since the day before")
_SYMBOLS = frozenset("+−×→")
STATES = {
    terms.MIDNIGHT_SUN: N_("Midnight sun"),
    terms.POLAR_NIGHT: N_("Polar night"),
    terms.NO_DIRECT_SUN: N_("No direct sun"),
    terms.MOON_UP: N_("Moon up all day"),
    terms.MOON_DOWN: N_("Moon down all day"),
}
NOTHING = "—"  # In place of a time.
_PUBLIC_DECIMALS = 2  # About a kilometre, so that what is published points to no one house.
# Words that only say what kind of area it is, as in State of Berlin and Kyiv City.
_KINDS = re.compile(
    r"\b(autonomous|canton|capital|city|county|dc|department|district|division|fd|governorate|grad"
    r"|kra[ijy]|metropolitan|municipality|oblast|of|prefecture|province|region|sh?i|state|urban)\b"
)


def label(event: Event, language: Language) -> str:
    """The event's label, translated if it comes from a ready-made set and not from the user."""
    if event.facts.needs_plans:  # Only an occurrence has a plan.
        return event.label.replace("{plan}", "…")
    return language.translate(event.label) if event.membership else event.label


def event_name(event: Event, observer: Observer, language: Language) -> str:
    return label(event, language) or _capitalised(Namer(observer, language).name(event.words))


def variant_names(event: Event, observer: Observer, language: Language) -> list[str]:
    """The event's names, indexed by a series' `variants`. Most events have only one."""
    if event.facts.notes:
        return list(event.facts.notes)
    variants = Namer(observer, language).variant_names(event.node)
    prefix = f"{event.label}: " if event.label else ""
    return [prefix + name for name in variants] or [event_name(event, observer, language)]


def names_in_plans(series: Series, observer: Observer, language: Language) -> list[str]:
    """Each occurrence's name, which has its plan's title unless a label leaves that out."""
    event, namer = series.event, Namer(observer, language)
    variants = namer.variant_names(event.node)
    if not event.label and (sought := event.within_plans):
        variants = variants or [_capitalised(namer.name(sought))]
    pattern, found = event.label or "{plan}", []
    for plan, variant in zip(series.plans, series.variants.tolist(), strict=True):
        name = pattern.replace("{plan}", plan.title or language.say("Plan"))
        if variants:
            rule = variants[variant if variants[1:] else 0]
            name = _labelled(name, rule, language)
        found.append(name)
    return found


def light(key: str, language: Language) -> str:
    """The title of a kind of light, from `daylight` to `dark`."""
    name = NAMED[key]
    assert isinstance(name, Name)
    return language.say(name.title)


def _labelled(label: str, rule: str, language: Language) -> str:
    return language.say("{label}: {rule}", label=label, rule=rule)


def _capitalised(name: str) -> str:
    return name[:1].upper() + name[1:]


def is_named_for_skyline(event: Event) -> bool:
    """Whether the event's name already says "direct sun" when there is a skyline."""
    return event.facts.follows_skyline and not event.label and not event.facts.is_yearly


def heading(event: Event, observer: Observer, language: Language) -> str:
    """The heading of an event's column, which says so if the times are of direct sun."""
    name = event_name(event, observer, language)
    if observer.skyline and event.facts.follows_skyline and not is_named_for_skyline(event):
        return f"{name} ({language.say('direct sun')})"
    return name


def rule_in_words(event: Event, observer: Observer, language: Language) -> str:
    """The rule spelled out, after any label."""
    rule, event_label = Phraser(observer, language).name(event.words), label(event, language)
    if event_label and event_label != _capitalised(rule):
        return _labelled(event_label, rule, language)
    return _capitalised(rule)


def definition(event: Event, observer: Observer, language: Language) -> str:
    """The rule in words, and then what its names mean."""
    phraser, rule = Phraser(observer, language), rule_in_words(event, observer, language)
    node = event.words
    if event.facts.is_day_line:
        return _labelled(rule, language.say(_DAY_LINE), language)
    if meaning := phraser.meaning(node):
        is_bare = rule == _capitalised(phraser.name(node))
        rule = _labelled(rule, meaning, language) if is_bare else rule + language.comma + meaning
    meanings = [_labelled(*each, language) for each in phraser.meanings_within(node).items()]
    return f"{rule} ({phraser.joined(meanings)})" if meanings else rule


def notice_heading(event: Event, observer: Observer, language: Language) -> str:
    """A heading for a noticeboard: the rule in whole words, if its short name has symbols."""
    if _has_symbols(event, observer, language):
        return rule_in_words(event, observer, language)
    return heading(event, observer, language)


def _has_symbols(event: Event, observer: Observer, language: Language) -> bool:
    return not event.label and not _SYMBOLS.isdisjoint(event_name(event, observer, language))


def days_chosen(request: Request, language: Language) -> str:
    """A phrase such as `Only on Friday`, or "" if the request keeps every day."""
    days = Phraser(request.observer, language).days(request.days)
    if request.days.all_lists:
        return language.say("Only {days}", days=days)
    return days and language.say("Every day {days}", days=days)


def caveats(request: Request, language: Language) -> list[str]:
    """What any ready-made sets took from the place, their caveat, and that of Hijri dates."""
    memberships = [event.membership for event in request.events if event.membership]
    notes = dict.fromkeys(note for each in memberships for note in each.notes)
    # The rule for short nights can move Fajr by hours, and no title names it.
    rules = dict.fromkeys(each.use.words.get("nights") for each in memberships)
    nights = next(each for each in SETS["prayers"].settings if each.key == "nights")
    chosen = (language.say(nights.options[rule]) for rule in rules if rule)
    return [
        *(_labelled(language.say(nights.label), rule, language) + "." for rule in chosen),
        *(language.say(note.message, minutes=note.minutes) for note in notes),
        *([language.say(CAVEAT)] if memberships else []),
        *([language.say(_HIJRI_CAVEAT)] if request.uses_hijri else []),
    ]


def calendar_name(calendar: Calendar, as_typed: bool = True) -> str:
    lead, language = calendar.lead, language_of(calendar.lead)
    place = place_title(calendar.home, language) if calendar.home else calendar.name
    given = lead.style.calendar_name
    return given or _labelled(place, contents(lead, language, as_typed), language)


def shown_place(request: Request, language: Language) -> str:
    place = request.place
    if language.locale_name:
        return place_name(place, language)
    return place.spelling or public_name(place)


def place_title(request: Request, language: Language) -> str:
    """The place's name. In a site, where names can repeat, add its region and country."""
    name = shown_place(request, language)
    areas = area(request.place, language) if request.publication.feed_name else ""
    return name + language.comma + areas if areas else name


def timetable_title(request: Request, language: Language) -> str:
    return request.style.calendar_name or contents(request, language)


def board_title(request: Request, language: Language) -> str:
    """A heading that is true above any day's events, as Shabbat is not above a Tuesday's."""
    title, events = timetable_title(request, language), request.events
    if request.style.calendar_name or events in ((), DEFAULT_EVENTS):
        return title
    if all(event.facts.needs_plans for event in events):
        return language.say("Plans")
    is_daily_set = any(event.membership and event.facts.days == EVERY_DAY for event in events)
    own = (_listed_name(event, request.observer, language, False) for event in events)
    has_fasts = any(each.membership and each.membership.use.words.get("fasts") for each in events)
    is_whole = not has_fasts and (is_daily_set or all(name in title for name in own))
    return title if is_whole and "…" not in title else language.say("Timetable")


def contents(request: Request, language: Language, as_typed: bool = False) -> str:
    """What a feed holds, in a few words. `as_typed` gives the short forms that are in feeds."""
    if not request.events:  # A retired feed, whose events are no longer known.
        return request.publication.feed_name
    if request.events == DEFAULT_EVENTS and not request.observer.skyline:
        return language.say("Sunrise and sunset")
    distinct: dict[object, Event] = {}
    for event in request.events:
        distinct.setdefault(event.membership.use.text if event.membership else event.key, event)
    names = [_listed_name(each, request.observer, language, as_typed) for each in distinct.values()]
    if any(event.membership for event in request.events):  # Name `shabbat,Shabbat=...` only once.
        names = list(dict.fromkeys(names))
        if len(names) > 3 and not as_typed:  # A set names the whole better than a list cut short.
            sets = (each for each in distinct.values() if each.membership)
            names = [_listed_name(each, request.observer, language, as_typed) for each in sets]
    return language.comma.join(names[:3]) + ("…" if len(names) > 3 else "")


def _listed_name(event: Event, observer: Observer, language: Language, as_typed: bool) -> str:
    """The event's name in a list. A set's members share one, such as `Prayer times (Kuwait)`."""
    if not (membership := event.membership):
        in_words = not as_typed and _has_symbols(event, observer, language)
        return (rule_in_words if in_words else event_name)(event, observer, language)
    title, words = language.say(SETS[membership.use.key].title), membership.use.words
    if as_typed:
        return f"{title} {membership.use.text.removeprefix(membership.use.key)}".strip()
    if "prayers" not in words:
        return title
    method = membership.use.method
    fajr, isha = map(language.number, (method.fajr_degrees, method.isha_degrees))
    authority = language.say(method.authority, fajr=fajr, isha=isha)
    if words["asr"]:
        authority = language.say("{authority}, Hanafi Asr", authority=authority)
    return f"{title} ({authority})"


def conditions(observer: Observer, language: Language, on_a_page: bool = False) -> str:
    """The method, the horizon and the caveat, for wherever times are published.

    A page leaves out the usual method, which a congregation would take for that of its prayers.
    """
    say, horizon = language.say, ""
    if observer.skyline:
        horizon = say(
            "Sunrise and sunset here are the first and last direct sun over the skyline; "
            "legal times use a level horizon."
        )
    elif observer.height_metres:
        metres = language.number(observer.height_metres)
        horizon = say("Seen from {metres} m above a level horizon.", metres=metres)
    method = say("Method: {method}.", method=say(METHOD_TITLES[observer.method]))
    method = "" if on_a_page and observer.method == "precise" else method
    weather = say("Weather can move sunrise and sunset by a minute or more.")
    return " ".join(filter(None, (method, horizon, weather)))


def is_unnamed(place: Place) -> bool:
    """Whether the place has only its coordinates for a name."""
    return "°" in place.name and place.name == describe(*place.point)


def place_name(place: Place, language: Language) -> str:
    return position(place, language) if is_unnamed(place) else place.spelling or place.name


def public_name(place: Place) -> str:
    """The name in titles. Coordinates that stand for one are rounded, as `position` is."""
    if not is_unnamed(place):
        return place.name
    return describe(*(round(degrees, _PUBLIC_DECIMALS) for degrees in place.point))


def stay_ending(place: Place) -> str:
    """What follows a title away from home."""
    return f" · {place.spelling or public_name(place)}"


def area(place: Place, language: Language) -> str:
    """The region and the country, less any that the place's name has said already."""
    if not (place.region or place.country):
        return ""
    region, country = place.region, place.country
    if language.locale_name and language.tag != "en":
        from sunical.places.gazetteer import in_language

        region, country = in_language(region, country, language.locale_name)
    said = {fold(part) for part in f"{place.name},{place.spelling}".split(",")}
    if _bare(fold(place.region)) in map(_bare, said) or fold(region) in said:
        region = ""
    if fold(place.country) in said or fold(country) in said:
        country = ""
    return language.comma.join(filter(None, dict.fromkeys((region, country))))


def _bare(key: str) -> list[str]:
    return _KINDS.sub("", key).split() or [key]


def position(place: Place | Observer, language: Language, decimals: int = _PUBLIC_DECIMALS) -> str:
    north, east, south, west = language.compass_points[::4]
    latitude, longitude = round(place.latitude, decimals), round(place.longitude, decimals)
    return (
        f"{language.number(abs(latitude))}° {south if latitude < 0 else north}{language.comma}"
        f"{language.number(abs(longitude))}° {west if longitude < 0 else east}"
    )
