"""The server's page without a browser: addresses, controls, errors and the preview."""

import html
import re

import pytest
from support.feeds import BERLIN, TROMSO, read
from support.maker import Page
from support.sweeps import slow_except

import sunical
from sunical.places.ranking import suggest
from sunical.web import app, create_app

LEDBURY = "52.04,-2.42"
RECIPES = "sun day photo sky prayers shabbat zmanim eclipses hens stars pilot hunter".split()  # noqa: SIM905


def page_for(browser="", **fields):
    return Page({"place": BERLIN} | fields, browser)


def typed(place, browser=""):
    return Page("", browser).submit(place=place)


def row(page, number=1):
    prefix = f"e{number}-"
    fields = (key for key in page.fields if key.startswith(prefix) and page[key])
    return {
        key.removeprefix(prefix): page[key]
        for key in fields
        if not key.endswith(("source", "called"))
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fields", "parameters"),
    [
        ({}, ""),
        ({"events": "sunset 1h", "tz": "UTC 2"}, "&events=sunset%2B1h&tz=UTC%2B2"),
        ({"weekdays": "sun,sat", "alarm": "0", "clock": "12"},
         "&alarm=0&clock=12&weekdays=sat,sun"),
        ({"weekdays": "mon-sun", "title": " ", "utm_source": "x"}, ""),
        ({"from_": "2027-02-01", "timezone": " 01:00"}, "&from=2027-02-01&tz=%2B01:00"),
        ({"height": "30", "seconds": ""}, "&seconds=true&height=30"),
        ({"description": ""}, "&description="),
        ({"description": "a\nb"}, "&description=a%0Ab"),
        ({"browser": "de"}, ""),
        ({"browser": "en-US"}, ""),
        ({"browser": "de", "locale": "en"}, "&locale=en"),
    ],
)  # fmt: skip
def test_released_addresses_give_their_feeds(fields, parameters):
    page = page_for(**fields)
    assert page.query == page.submit().query == f"place={BERLIN}{parameters}"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("events", "controls"),
    [
        ("Walk=sunset-1h on sat,sun",
         {"label": "Walk", "event": "sunset", "minutes": "60", "weekdays": "sat,sun"}),
        ("earliest(21:30, latest(civil-dusk+5m, 5pm)) in 1 oct..15 jan except 25 dec",
         {"event": "civil-dusk", "minutes": "5", "side": "after", "not_before": "17:00",
          "not_after": "21:30", "from_day": "1", "from_month": "oct", "to_day": "15",
          "to_month": "jan", "except": "25 dec"}),
        ("sunrise-30m..sunset+30m in oct..mar",
         {"event": "sunrise", "minutes": "30", "until": "sunset", "until_minutes": "30",
          "until_side": "after", "from_month": "oct", "to_month": "mar"}),
        ("dark and moon-down and not noon..20:00 on eve of yom-tov",
         {"event": "dark and moon-down", "not_before": "20:00", "only": "eve of yom-tov"}),
        ("prayers(karachi,hanafi,seventh,isha+5m) in ramadan",
         {"event": "prayers", "prayers": "karachi", "asr": "hanafi", "nights": "seventh",
          "minutes_isha": "5", "only": "ramadan"}),
        ("shabbat(30m,fasts)", {"event": "shabbat", "fasts": "fasts", "minutes_": "30"}),
        ("X=round-up(noon,15m) on fri in jan,jul",
         {"label": "X", "event": "noon", "round": "round-up(15m)", "weekdays": "fri",
          "days": "in jan,jul"}),
        ("sunset-90s", {"event": "rule", "rule": "sunset-90s"}),
    ],
)  # fmt: skip
def test_events_show_in_the_controls_that_make_them(events, controls):
    assert row(page_for(events=events)) == controls


@pytest.mark.slow
def test_a_change_replaces_its_event():
    page = page_for(events="sunset-30m").submit(e1_minutes="45")
    assert page.parameters["events"] == "sunset-45m"
    page = page_for(events="prayers(karachi,hanafi,seventh)").submit(add="prayers")
    assert page.submit(e1_nights="angle").parameters["events"] == "prayers(karachi,hanafi,angle)"


def test_a_new_calendar_takes_the_browsers_locale():
    assert typed(BERLIN, "ja,de-AT;q=0.8,en;q=0.5").parameters["locale"] == "de_AT"


@pytest.mark.parametrize("clock", ["21:30", "21h30", "9:30 pm"])
def test_a_limit_is_read_as_any_other_clock_time(clock):
    page = page_for(events="civil-dusk").submit(e1_not_after=clock)
    assert page.parameters["events"] == "Civil dusk (adjusted)=earliest(civil-dusk,21:30)"


def test_the_pilots_hours_are_not_called_night():
    # 14 CFR 61.57(b) sets these hours for carrying passengers. In 14 CFR 1.1, night is longer.
    events = page_for(events="").submit(add="pilot").parameters["events"]
    assert events == "Night currency=sunset+1h..sunrise-1h"


def test_rows_are_added_and_removed():
    page = page_for().submit(add="event").submit(e3_event="noon", remove="1")
    assert page.parameters["events"] == "sunset,noon"
    assert "webcal:" not in page.submit(remove="1").submit(remove="1").html


def test_a_label_takes_over_the_plain_event():
    page = page_for(events=["sunrise,sunset", "Hens=sunset"])
    items = read(app.test_client().get(f"/feed.ics?{page.query}&days=1").data)
    assert [item.title.split()[0] for item in items] == ["Sunrise", "Hens"]
    assert page.html.count("already gives this time") == 1


def test_every_recipe_is_tried():
    assert Page("").texts(r'<button name="add" value="(\w+)"') == RECIPES


@pytest.mark.parametrize("key", slow_except(RECIPES, "hens"))
def test_a_recipe_makes_a_feed_and_needs_no_text(key):
    page = page_for(events="").submit(add=key)
    assert len(page.query) < 256 - len("https://calendars.example.org/sun/feed.ics?")
    items = read(app.test_client().get(f"/feed.ics?{page.query}").data)
    assert any(not item.all_day for item in items) or key == "day"
    assert not {"rule", "days"} & row(page).keys()


@pytest.mark.slow
def test_with_many_recipes_the_links_are_within_the_limits():
    page = page_for(alarm="10m")
    for recipe in ("day", "photo", "sky", "prayers", "shabbat", "eclipses"):
        page = page.submit(add=recipe)
    links = set(re.findall(r'href="\.(/(?:feed|table|almanac)[^"]*)', page.html))
    assert [app.test_client().get(html.unescape(link)).status_code for link in links] == [200] * 3


@pytest.mark.slow
def test_the_longest_list_can_be_submitted_without_javascript():
    page = page_for(events=",".join(f"sunset-{n}m" for n in range(1, 51)), days=1)
    assert page.submit().query == page.query


@pytest.mark.parametrize("start", ["webcal://a.example/sun/feed.ics", "Mine: https://a.example/"])
def test_a_calendars_address_can_be_pasted(start):
    query = f"place={LEDBURY}&name=Farm&events=sunset%2B5m&alarm=15m"
    assert typed(f"{start}?{query}", "de").query == query


def test_a_feed_links_to_its_page_only_with_a_base_url():
    query = f"place={BERLIN}&days=1"
    feeds = [
        each.test_client().get(f"/feed.ics?{query}")
        for each in (app, create_app("https://a.example"))
    ]
    plain, linked = (feed.text.replace("\r\n ", "").replace("\\,", ",") for feed in feeds)
    assert re.search(f"X-WR-CALDESC:.*{re.escape(f'https://a.example/?{query}')}\r\n", linked)
    assert "http" not in plain
    assert feeds[0].headers["ETag"] != feeds[1].headers["ETag"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "zone"),
    [
        ("Reykjavik", None),
        ("Vincennes, Indiana", "America/Indiana/Vincennes"),
        ("Urumqi", "Asia/Urumqi"),
        ("LHR", None),
    ],
)
def test_a_name_becomes_coordinates_with_the_same_events(name, zone):
    query = typed(name).query
    assert re.match(r"place=-?[\d.]+,-?[\d.]+&name=", query)
    served = app.test_client().get(f"/feed.ics?{query}&year=2027").data
    assert read(served) == read(sunical.feed(name, year=2027, tz=zone))


def test_a_picked_town_is_told_from_its_namesake_until_the_text_changes():
    towns = suggest("San Antonio, Philippines", 50)
    names = [town.full_name for town in towns]
    town = next(town for at, town in enumerate(towns) if town.full_name in names[:at])
    page = page_for(place=town.full_name, town=town.id)
    assert page.parameters["place"] == town.position
    assert page.submit(place="Oslo").parameters["name"] == "Oslo"


@pytest.mark.slow
def test_our_name_and_zone_follow_the_place_and_the_owners_stay():
    assert page_for(place=LEDBURY, name="Ledbury").submit(place="Tokyo")["name"] == "Tokyo"
    assert page_for(place=LEDBURY, name="Farm").submit(place="52.05,-2.4")["name"] == "Farm"
    assert typed("Ledbury").submit(place="Qqqqq").submit(place="Tokyo")["name"] == "Tokyo"
    assert typed(LEDBURY)["name"] == "Ledbury"
    assert "name" not in page_for(place=LEDBURY).submit(alarm="5m").parameters
    assert Page(typed("Urumqi").query).submit(place="Tokyo")["tz"] == ""
    assert page_for(tz="UTC").submit(place="Tokyo")["tz"] == "UTC"


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Neustadt", "Weissenburg", "Halle", "Malta", "Rothenburg"])
def test_a_name_in_doubt_gives_the_choices(name):
    page, places = typed(name), app.test_client().get(f"/places.json?q={name}").json["places"]
    assert "webcal:" not in page.html
    assert re.findall(r"<li><button [^>]*town=(\d+)", page.html) == [str(p["id"]) for p in places]


def test_suggestions_that_read_alike_name_a_larger_town():
    places = app.test_client().get("/places.json?q=Neuburg&lang=en").json["places"]
    alike = [each["near"] for each in places if each["full_name"] == "Neuburg, Bavaria, Germany"]
    assert alike[0] == "Passau" and alike[1] not in ("", "Passau")  # Neuburg am Inn is first.


@pytest.mark.slow
def test_a_town_keeps_the_spelling_that_was_typed():
    assert typed("München", "de").texts("<h3>(.*?)</h3>")[0].startswith("München: ")
    page = typed("Neustadt").submit(place="München, Bavaria, Germany", town="2867714")
    assert page["name"] == "München"
    page = typed("Neuburg").follow("Neuburg an der Donau, Bavaria, Germany")
    assert page["name"] == "Neuburg an der Donau"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("browser", "text", "position"),
    [
        ("de", "50,7344° N, 7,0955° O", "50.7344,7.0955"),
        ("fr", "48,39° N, 4,49° O · Europe/Paris", "48.39,-4.49"),
        ("es", "40,4° N, 3,7° O", "40.4,-3.7"),
        ("", "See (maps.google.com/?q=52.04,-2.42).", LEDBURY),
        ("", "Our barn https://maps.google.com/?q=52.04,-2.42 see you", LEDBURY),
    ],
)
def test_a_pasted_position(browser, text, position):
    assert typed(text, browser).parameters["place"] == position


def test_an_english_page_asks_which_side_an_o_means():
    page = typed("50,7344° N, 7,0955° O").follow("50,7344° N, 7,0955° E")
    assert page.parameters["place"] == "50.7344,7.0955"


def test_a_calendar_keeps_its_language_when_the_pages_changes():
    page = typed("Ledbury", "en-US,en;q=0.9").follow("Deutsch")
    assert 'lang="de">' in page.submit().html[:40]
    assert page.parameters["locale"] == "en_US"
    assert page.submit(add="hens").parameters["events"].startswith("Shut the hens in=")
    assert "locale" not in page_for().follow("Deutsch").parameters


def test_a_calendar_that_is_not_yet_made_takes_the_pages_language():
    page = Page("", "en-US,en;q=0.9").follow("Deutsch")
    assert page.submit(place=BERLIN).parameters["locale"] == "de"
    assert page.follow("English").submit(place=BERLIN).parameters["locale"] == "en_US"


@pytest.mark.parametrize(
    ("browser", "text", "events"),
    [
        ("de", "Sonnenaufgang=Sonnenuntergang-30m on Samstag", "Sonnenaufgang=sunset-30m on sat"),
        ("de", "goldene stunde,mondaufgang", "golden-hour,moonrise"),
        ("fr", "lever du soleil..Coucher du soleil+1h", "sunrise..sunset+1h"),
        ("es", "earliest(puesta del sol, 21:30)", "earliest(sunset,21:30)"),
        ("de", "ende der burgerlichen dammerung-5m", "civil-dusk-5m"),
        ("en", "Full darkness and moon-down", "dark and moon-down"),
    ],
)
def test_names_are_understood_in_the_pages_language(browser, text, events):
    page = page_for(browser, events="noon").submit(e1_event="rule", e1_rule=text)
    assert page.parameters["events"] == events


MISTAKES = [
    ({"place": "Reykj"}, "place", "Reykj"),
    ({"place": "91,0"}, "place", "91,0"),
    ({"events": "noon,sunrize"}, "e2-rule", "sunrize"),
    ({"events": "noon+1x"}, "e1-rule", "1x"),
    ({"events": "fajr"}, "e1-rule", "fajr"),
    ({"events": "prayers"}, "e1-rule", "prayers(mwl)"),
    ({"events": "daylight or night"}, "e1-rule", "daylight or night"),
    ({"events": "noon,All=daylight or night"}, "e2-rule", "daylight or night"),
    ({"days": "9999"}, "days", ""),
    ({"years": "11"}, "years", ""),
    ({"from_": "2027-01-01", "to": "2047-01-01"}, "to", ""),
    ({"days": "3000", "events": "zmanim,prayers(mwl)"}, "events", ""),
    ({"days": "3000", "horizon": ",".join(["3,4"] * 90)}, "horizon", ""),
    ({"height": "1.200"}, "height", "1.200"),
    ({"obstacle": "90..90:5"}, "obstacle", "170..200:35"),
    ({"horizon": "0:5;90;180:3"}, "horizon", "90:12"),
    ({"tz": "UTC+15"}, "tz", "UTC+14"),
    ({"from_": "2027-02-30"}, "from", "2027-02-30"),
    ({"dates": "2027-02-30"}, "dates", "2027-02-30"),
    ({"dates": "ramadan 21"}, "dates", "21 ramadan"),
    ({"dates": "2027-10-02..3 jan"}, "dates", "2028-01-09"),
    ({"dates": "yom-tov(x)"}, "dates", "yom-tov(israel)"),
    ({"events": "sunset+300% of night"}, "e1-rule", "300%"),
    ({"events": "sunset+5d+5d"}, "e1-rule", "7"),
    ({"events": "shabbat(18m,20m)"}, "e1-rule", "20m"),
    ({"events": "shabbat(90s)"}, "e1-rule", "90s"),
    ({"events": "prayers(mwl,5m)"}, "e1-rule", "fajr+5m"),
    ({"events": "prayers(mwl"}, "e1-rule", "prayers(mwl, hanafi)"),
    ({"obstacle": "3"}, "obstacle", "170..200:35"),
    ({"events": "X=shabbat"}, "e1-rule", ""),
    ({"events": "noon on 31 feb"}, "e1-rule", "29"),
    ({"events": ["A=noon", "A=noon+0m"]}, "e2-event", ""),
    ({"events": "shabbat", "horizon": "5"}, "events", ""),
    ({"form": "1", "e1-event": "noon", "e1-minutes": "-5"}, "e1-minutes", "10080"),
    ({"title": "{tme}"}, "title", "{time}"),
    ({"tz": "Oslo"}, "tz", "Europe/Oslo"),
    ({"horizon": "-90:3,0:9,90:4"}, "horizon_zero", ""),
    ({"horizon": "5", "height": "3"}, "height", ""),
    ({"year": "2027", "days": "3"}, "days", ""),
    ({"weekdays": "xyz"}, "weekdays", "xyz"),
    ({"evnts": "noon"}, "other", "evnts"),
    ({"place": ["48", "16"]}, "other", "16"),
    ({"tz": "UTC", "timezone": "Asia/Tokyo"}, "other", "Asia/Tokyo"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("fields", "field", "words"), MISTAKES)
def test_a_mistake_is_shown_beside_its_field_in_the_readers_language(fields, field, words):
    english, german = (page_for(browser, **fields) for browser in ("en", "de"))
    assert english.errors[field] != german.errors[field]
    for page in (english, german):
        assert words in page.errors[field] and "webcal:" not in page.html
        assert not re.search(r"--|column|places\.json|sunical|so nicht", page.errors[field])


@pytest.mark.parametrize(
    ("fields", "focused"),
    [
        ({"events": "shabbat", "horizon": "5"}, "events-error"),
        ({"weekdays": "xyz"}, "weekdays"),
        ({"events": "daylight or night"}, "e1-rule"),
    ],
)
def test_an_error_is_brought_into_view_without_javascript(fields, focused):
    assert page_for(**fields).texts(r'<\w+ [^>]*?id="([\w-]+)"[^>]* autofocus') == [focused]


def test_a_place_given_in_two_ways_is_not_guessed_at():
    for language in ("en", "de"):
        page = Page("place=Oslo&lat=1.5&lon=2.5", language)
        assert "place, lat, lon" in page.errors["place"]


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"events": "plans"}, "e1-rule", "Datei mit Terminen"),
        ({"events": "plans or night"}, "e1-rule", "drei Formen"),
        ({"events": "(" * 40 + "noon" + ")" * 40}, "e1-rule", "verschachtelt"),
        ({"events": "noon" + "-1m" * 120}, "e1-rule", "mehrere Ereignisse"),
        ({"events": "sunset-"}, "e1-rule", "fehlt eine Dauer"),
        ({"events": "zmanim(x)"}, "e1-rule", "keine Zusätze"),
        ({"events": "sunrise..noon..sunset"}, "e1-rule", "nur zwei Zeitpunkte"),
        ({"events": "sunset on fri else noon"}, "e1-rule", "stehen am Ende"),
        ({"events": "22:00 to sunrise"}, "e1-rule", "zwei Punkten"),
        ({"year": "2027", "days": "3"}, "days", "“Jahr” und “Anzahl der Tage”"),
        ({"days": "9999"}, "days", "(9,999 > 3,660)"),
        ({"year": "1900", "years": "200", "events": "zmanim,prayers(mwl)"}, "other", "Ereignisse"),
        ({"dates": "25 dec)"}, "dates", "')' ist nicht lesbar"),
        ({"dates": "25"}, "dates", "fehlt ein Tag oder ein Monat"),
        ({"hijri_shift": "0.5"}, "hijri_shift", "ganze Zahl"),
        ({"horizon": "0:1"}, "horizon", "mindestens 3 Punkte"),
        ({"horizon": "0:1,0:5,90:3"}, "horizon", "zwei Höhen"),
        ({"horizon": "0:1,2:1,4:1"}, "horizon", "Bogenmaß"),
    ],
)
def test_an_error_names_its_cause_in_german(fields, field, words):
    assert words in page_for("de", **fields).errors[field]


def test_regions_and_countries_are_in_the_pages_language():
    taken = r'<p class="taken">\s*<b>(.*?)</b>'
    assert typed("München", "de").texts(taken) == ["München, Bayern, Deutschland"]
    assert "Bayern, Deutschland" in Page("place=48.14,11.58", "de").texts(taken)[0]
    page = typed("Neuburg", "de").follow("Neuburg an der Donau, Bayern, Deutschland")
    assert page["place"] == "Neuburg an der Donau, Bavaria, Germany"
    assert page.texts(taken) == ["Neuburg an der Donau, Bayern, Deutschland"]
    first = app.test_client().get("/places.json?q=Passau&lang=de").json["places"][0]
    assert (first["area"], first["region"]) == ("Bayern, Deutschland", "Bavaria")


def test_the_heading_names_a_method_by_its_authority():
    page = page_for(events="prayers(mwl,angle)", name="Berlin")
    assert page.texts("<h3>(.*?)</h3>")[0] == "Berlin: Prayer times (Muslim World League)"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fields", "link", "key", "value"),
    [
        ({"events": "sunrize-5m"}, "sunrise", "events", "sunrise-5m"),
        ({"events": "dusk"}, "civil-dusk", "events", "civil-dusk"),
        ({"events": "Sonnenuntergank", "lang": "de"}, "Sonnenuntergang", "events", "sunset"),
        ({"tz": "Oslo"}, "Europe/Oslo", "tz", "Europe/Oslo"),
        ({"title": "{tme}!"}, "{time}", "title", "{time}!"),
        (
            {"events": "X=earliest(dusk, 9:30)"},
            "civil-dusk",
            "events",
            "X=earliest(civil-dusk,9:30)",
        ),
        ({"events": "X=earliest(sunset, 9:30)"}, "21:30", "events", "X=earliest(sunset,21:30)"),
        ({"events": "earliest(setting:-5, 9:30)"}, "21:30", "events", "earliest(setting:-5,21:30)"),
    ],
)
def test_a_suggestion_is_a_link(fields, link, key, value):
    assert page_for(**fields).follow(link).parameters[key] == value


@pytest.mark.parametrize(
    ("events", "on", "first"),
    [("sunrise,sunset", "", "2027-01-05"), ("moonrise,night", "2041-03-28", "2041-03-28")],
)
def test_the_preview_is_a_week_of_the_feed(events, on, first):
    week = read(sunical.feed(BERLIN, from_=first, days=7, events=events))
    shown = page_for(events=events, on=on).texts(r"<li><bdi>(.*?)</bdi>")
    assert shown == [item.title for item in week]


def test_the_preview_has_a_tables_days_and_dates_a_time_on_another():
    page = page_for(events="23:00+2h", alarm="90m")
    assert page.texts(r"<small[^>]*>(\d[^<°]*|Reminder [^<]*)</small>")[:2] == [
        "6 Jan 01:00",
        "Reminder 23:30",
    ]


def test_a_number_given_twice_does_not_become_a_decimal():
    assert "height" in page_for(height=["1", "2"]).submit().errors


def test_a_list_that_can_hold_commas_keeps_its_items():
    obstacles = ["10,5..20:3,5", "170..200:35"]
    page = page_for(obstacle=obstacles, days=1).submit()
    assert page.query.endswith("&obstacle=10,5..20:3,5&obstacle=170..200:35")


@pytest.mark.slow
def test_the_preview_shows_reminders_and_explains_an_empty_week():
    assert (
        page_for(events="10:00", alarm="15m,1h")
        .texts('"reminder">(.*?)<')[0]
        .endswith("09:45, 09:00")
    )
    assert page_for(place=TROMSO).texts('"none">(.*?)<') == ["Polar night"] * 7
    midsummer = page_for(place=TROMSO, events="daylight", on="2027-06-21")
    assert midsummer.texts('"none">(.*?)<') == ["Midnight sun"] * 7
    assert page_for(events="noon on 3 may").follow("3 May")["on"] == "2027-05-03"
    assert len(page_for(year=2020).texts(r"<li><bdi>(.*?)</bdi>")) == 14
    assert "outside the calendar" in page_for(year=2020, on="2021-06-01").html


def test_the_graph_is_empty_where_the_event_is():
    (path,) = re.findall(r'class="moment c0" d="(.*?)"', page_for(events="10:00 in feb").html)
    assert re.findall(r"M(\d+) (\d+)", path) == [(str(day), "600") for day in range(31, 59)]


@pytest.mark.slow
def test_every_missing_event_is_named_in_the_readers_language():
    def missing(**fields):
        return page_for(**fields).texts('id="missing">(.*?)</ul>')[0]

    notes = missing(place=TROMSO, events="prayers(mwl,angle)")
    for name in ("Fajr", "Sunrise", "Asr", "Maghrib", "Isha"):
        assert re.search(f"No {name} from|: no [^.]*{name}", notes)
    notes = missing(place=TROMSO, events="sunrise,sunset,daylight,night,moonrise")
    assert re.search("May 2027 · Midnight sun until 2. July 2027: no Sunrise, Sunset", notes)
    assert re.search("No Night from 1. May 2027", notes)
    assert re.search("Polar night until 1. January 2028: no Sunrise, Sunset, Daylight", notes)
    assert "2027 · Moon up all day until" in notes
    assert "Does not occur" in missing(events="rising:80")
    assert re.search(
        "Fadschr[^.]* 1?\\d+. Mai 2027.*kurze Nächte", missing(events="prayers(mwl)", browser="de")
    )


def test_a_long_address_gets_a_warning():
    assert "reported to fail" not in page_for().html
    assert "reported to fail on more than 256" in page_for(title="x" * 220).html
