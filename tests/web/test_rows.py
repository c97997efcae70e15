"""What a row's controls make, how it reads, and what the page says above its buttons."""

import html
import re
from urllib.parse import quote

import pytest
from babel import localedata
from hypothesis import given, settings
from hypothesis import strategies as st
from support.feeds import BERLIN, occurrences, read
from support.maker import Page

from sunical.web import app

LEDBURY, HAIFA = "52.04,-2.42", "32.81,35.0"


def made(event, browser="", place=LEDBURY, **controls):
    page = Page({"place": place, "events": "noon"}, browser)
    return page.submit(e1_event=event, **{f"e1_{key}": text for key, text in controls.items()})


def sentences(page):
    return page.texts(r'-sentence" data-live>(.*?)</span>')


def hours(events, day="2027-01-05"):
    found = occurrences(LEDBURY, events=events, from_=day, days=1)
    return [f"{each.start:%H:%M}-{each.end:%H:%M}" for each in found]


@pytest.mark.parametrize(
    ("event", "controls", "expected"),
    [
        ("dark", {"not_after": "01:00"}, "{start}-01:00"),
        ("dark", {"not_after": "23:00"}, "{start}-23:00"),
        ("dark", {"not_before": "21:00"}, "21:00-{end}"),
        ("dark", {"not_before": "02:00"}, "02:00-{end}"),
        ("dark", {"not_after": "00:00"}, "{start}-00:00"),
        ("night", {"not_before": "21:00", "not_after": "05:00"}, "21:00-05:00"),
        ("daylight", {"not_before": "10:00"}, "10:00-{end}"),
        ("daylight", {"not_after": "11:00"}, "{start}-11:00"),
        ("daylight", {"not_before": "10:00", "not_after": "01:00"}, "10:00-{end}"),
        ("sunset", {"until": "sunrise", "not_after": "01:00"}, "{start}-01:00"),
        ("sunset", {"until": "civil-dusk", "not_after": "01:00"}, "{start}-{end}"),
        ("noon", {"until": "sunset", "not_before": "09:00"}, "{start}-{end}"),
    ],
)
def test_a_limit_cuts_only_its_own_end_of_a_period(event, controls, expected):
    (whole,) = hours(f"{event}..{controls['until']}" if "until" in controls else event)
    start, end = whole.split("-")
    page = made(event, **controls)
    assert hours(page.parameters["events"]) == [expected.format(start=start, end=end)]
    opened = Page(page.query)
    assert {key: opened[f"e1-{key}"] for key in controls} == controls


@pytest.mark.parametrize(
    ("event", "controls", "field"),
    [
        ("sunset", {"not_before": "19:00", "not_after": "15:30"}, "not_after"),
        ("sunrise", {"not_before": "08:00", "not_after": "06:00"}, "not_after"),
        ("daylight", {"not_before": "19:00", "not_after": "15:30"}, "not_after"),
        ("dark", {"not_before": "02:00", "not_after": "23:00"}, "not_after"),
        ("dark", {"not_before": "06:00", "not_after": "01:00"}, "not_after"),
        ("full-moon", {"not_before": "21:00"}, "not_before"),
        ("seasons", {"minutes": "5", "not_after": "21:00"}, "not_after"),
        ("moon-up", {"not_before": "21:00"}, "not_after"),
        ("golden-hour", {"not_after": "01:00"}, "not_before"),
        ("sunset", {"from_day": "15", "from_month": "oct"}, "to_month"),
        ("sunset", {"from_month": "oct"}, "to_month"),
    ],
)
def test_controls_that_cannot_be_meant_are_an_error_at_the_field(event, controls, field):
    assert list(made(event, **controls).errors) == [f"e1-{field}"]


def test_an_evenings_limit_can_be_past_midnight():
    assert not made("sunset", not_before="19:00", not_after="01:00").errors
    assert not made("moon-up", not_before="21:00", not_after="03:00").errors


def test_a_bedtime_can_be_kept_between_an_evening_and_the_small_hours():
    page = made("sunrise", minutes="540", not_before="22:00", not_after="00:30")
    found = occurrences(LEDBURY, events=page.parameters["events"], from_="2027-06-21", days=1)
    assert [f"{each.start:%d %H:%M}" for each in found] == ["20 22:00"]


def test_a_limit_that_may_lack_its_pm_is_mended_at_its_row():
    page = made("sunset", not_after="09:30")
    assert "wins on every day" in page.texts(r'id="e1-caution".*?>(.*?)</div>')[0]
    assert page.follow("21:30").parameters["events"] == "Sunset (adjusted)=earliest(sunset,21:30)"


def test_a_limit_of_24_00_is_not_put_in_a_field_that_would_drop_it():
    page = Page({"place": LEDBURY, "events": "X=earliest(moonrise,24:00)"})
    assert re.search('<input type="text" id="e1-not_after"[^>]* value="24:00"', page.html)


def test_a_row_reads_as_its_controls_and_has_a_short_label_that_follows_them():
    assert sentences(Page({"place": LEDBURY})) == ["Sunrise", "Sunset"]
    page = made("sunset", minutes="40", not_before="15:30")
    assert sentences(page) == ["40 minutes before sunset, not before 15:30"]
    assert page.texts("<li><bdi>(.*?)</bdi>")[0].startswith("Sunset −40m 15:3")
    page = Page(page.query).submit(e1_minutes="20")
    assert page.parameters["events"] == "Sunset −20m=latest(sunset-20m,15:30)"
    assert sentences(page.submit(e1_label="Walk"))[0].startswith("Walk: 20 minutes before")


def test_a_recipe_replaces_only_the_untouched_rows():
    def events(page, *recipes):
        for recipe in recipes:
            page = page.submit(add=recipe)
        return page.parameters["events"]

    page = Page("").submit(place=LEDBURY)
    assert events(page, "prayers") == "prayers(mwl)"
    assert events(page, "sun", "day") == events(page, ["sun", "day"]) == "sunrise,sunset,day"
    assert events(page.submit(e2_minutes="5"), "day") == "sunrise,sunset-5m,day"


@pytest.mark.parametrize(
    ("browser", "text", "days"),
    [
        ("de", "außer Sonntag", "except sun"),
        ("de", "24.12.2027", "on 2027-12-24"),
        ("de", "3.4.2027, 24. Dezember", "on 2027-04-03,24 dec"),
        ("de", "sonntags im Mai", "on sun in may"),
        ("fr", "sauf dimanche", "except sun"),
        ("fr", "sauf le dimanche", "except on sun"),
        ("es", "excepto domingos", "except sun"),
        ("en", "24.12.2027", "on 2027-12-24"),
    ],
)
def test_days_are_read_in_the_pages_language(browser, text, days):
    page = made("noon", browser, label="X", days=text)
    assert page.parameters["events"].split() == f"X=noon {days}".split()
    assert not page.submit(e1_days="", dates=text).errors


def test_a_length_is_read_in_the_pages_language():
    page = made("rule", "de", rule="Sonnenuntergang-1 Stunde").submit(duration="15 Minuten")
    assert (page.parameters["events"], page.parameters["duration"]) == ("sunset-1h", "15 m")


@pytest.mark.parametrize("text", ["außer Sonntag", "sauf dimanche"])
def test_another_languages_word_gets_no_far_fetched_suggestion(text):
    assert "Did you mean" not in made("noon", days=text).errors["e1-days"]


QUERY = f"place={LEDBURY}&name=Farm&events=prayers(mwl)"
WRAPPED = quote(f"webcal://a.example/feed/farm.ics?{QUERY}", safe="")


@pytest.mark.parametrize(
    "text",
    [
        f"a.example/feed.ics?{QUERY}",
        f"localhost:8000/?{QUERY}",
        f"https://a.example/feed/farm.ics?{QUERY}.",
        f"Here (https://a.example/feed.ics?{QUERY}). See you",
        f"Here it is: https://a.example/feed.ics?{QUERY} see you",
        f"https://calendar.google.com/calendar/u/0/r?cid={WRAPPED}",
        f"https://outlook.live.com/calendar/0/addfromweb/?url={WRAPPED}&name=Other",
    ],
)
def test_an_address_is_opened_however_it_was_copied(text):
    assert Page("").submit(place=text).query == QUERY


def test_a_full_stop_of_the_addresss_own_is_kept():
    query = Page({"place": LEDBURY, "name": "D.C."}).query
    assert Page("").submit(place=f"a.example/feed.ics?{query}.")["name"] == "D.C."


def test_what_is_missing_stands_above_the_buttons():
    page = Page({"place": BERLIN, "events": "prayers(mwl)", "description": "x" * 400}, "de")
    above = page.html.partition('id="subscribe"')[2].partition("webcal:")[0]
    assert "Fadschr" in above and "1 MB" in above and "may refuse" not in above


@pytest.mark.parametrize(
    ("fields", "english"),
    [
        ({"tz": "EST"}, "is not this place's time"),
        ({"place": "34.18,118.98", "tz": "America/Los_Angeles"}, "have a minus sign"),
        ({"place": "35.68,-139.69", "tz": "Asia/Tokyo"}, "hours from solar time"),
        ({"place": "19.07,72.88", "tz": "Etc/GMT+5"}, "is not this place's time"),
        ({"locale": "fi"}, "no translation"),
        ({"obstacle": "200..170:5"}, "swap its bearings"),
        ({"place": "-33.9,18.4", "horizon": "-90:3,0:9,90:4", "horizon_zero": "north"}, "is read"),
        ({"place": "69.65,18.96", "method": "almanac", "days": 200}, "only grazes"),
        ({"events": "sunset-14h..sunrise"}, "would overlap"),
        ({"events": "earliest(sunset,moonset)"}, "goes by the date"),
        ({"events": "At {time}=noon"}, "stays as it is"),
        ({"events": "prayers(mwl),Isha jamaah=17:00"}, "is before Isha"),
        ({"events": "earliest(sunset,23:30)"}, "year: sunset"),
    ],
)
def test_a_warning_is_in_the_readers_language(fields, english):
    def warnings(language):
        page = Page({"place": LEDBURY, "days": 3} | fields, language)
        return " ".join(page.texts(r'(?s)class="note"[^>]*>(.*?)</(?:ul|p)>'))

    assert english in warnings("en")
    for language in ("de", "es", "fr"):
        assert english not in warnings(language)
        assert not re.search(r"\b(the|is|sunset)\b(?![-.,(])", warnings(language))


def test_no_warning_hides_what_is_missing():
    fields = {"tz": "UTC+9", "obstacle": "200..170:5", "locale": "fi", "lang": "en"}
    page = Page({"place": BERLIN, "events": "sunset-14h..sunrise,dark"} | fields)
    notes = page.texts('id="missing">(.*?)(?:<details|</ul>)')[0]
    assert "would overlap" in notes and "No Full darkness from" in notes


def test_a_sets_row_says_what_it_took():
    page = Page({"place": HAIFA, "events": "shabbat"})
    assert "candles 30 minutes before" in page.texts(r'id="e1-caution".*?>(.*?)</div>')[0]


def test_the_preview_jumps_to_the_seasons_of_its_events():
    def seasons(events):
        return Page({"place": LEDBURY, "events": events}).texts(r'id="season-\d+">(.*?)<')

    assert seasons("sunset") == ["5 Jan", "21 Jun", "21 Dec"]
    assert seasons("sunset in 15 oct..30 nov,noon in apr") == ["1 Apr", "15 Oct"]
    assert Page({"place": LEDBURY}).follow("21 Jun")["on"] == "2027-06-21"


def test_without_javascript_a_link_keeps_what_was_just_chosen():
    page = Page({"place": LEDBURY})
    for link in ("Next week", "Deutsch"):
        assert page.follow(link, alarm="15m").parameters["alarm"] == "15m"
    (target,) = re.findall(r'content="0; url=(.*?)"', page.submit(alarm="15m", go="1").html)
    assert re.fullmatch(r"webcal://localhost/feed/.*&alarm=15m", html.unescape(target))
    assert "refresh" not in page.html


def test_the_offered_address_is_named_for_the_place_and_gives_the_same_feed():
    page, client = Page({"place": LEDBURY, "name": "Bryn Môr", "days": 2}), app.test_client()
    assert f'value="http://localhost/feed/bryn-mor.ics?{html.escape(page.query)}"' in page.html
    named, plain = (client.get(f"/{path}.ics?{page.query}") for path in ("feed/bryn-mor", "feed"))
    assert named.data == plain.data and len(read(named.data)) == 4


def after_isha(**controls):
    page = Page({"place": LEDBURY}).submit(add="prayers").submit(add="event")
    named = {f"e2_{key}": text for key, text in controls.items()}
    return page.submit(**{"e2_event": "[Isha]", "e2_side": "after"} | named)


def test_a_row_on_a_sets_member_takes_only_controls_and_follows_the_method():
    page = after_isha(minutes="15", round="round-up(15m)")
    assert sentences(page)[1] == "15 minutes after Isha, rounded up to 15 minutes"
    assert Page(page.query)["e2-event"] == "[Isha]"
    times = []
    for method in ("mwl", "qatar"):
        events = Page(page.query).submit(e1_prayers=method).parameters["events"]
        *_, isha, own = occurrences(LEDBURY, events=events, days=1)
        assert 15 * 60 <= (own.start - isha.start).seconds <= 30 * 60 and own.start.minute % 15 == 0
        times.append(own.start)
    assert times[0] != times[1]


def test_a_label_of_ours_never_replaces_a_member():
    for page in (after_isha(not_before="19:30"), after_isha(event="sunrise", weekdays="tue")):
        assert len(occurrences(LEDBURY, events=page.parameters["events"], days=1)) == 7


def test_a_row_keeps_to_another_through_changes_and_says_when_it_has_gone():
    page = Page({"place": LEDBURY, "events": "noon,sunset-1h"})
    assert '<option value="[Sunset −1h]"' in page.html
    page = Page(page.submit(e1_event="[Sunset −1h]", e1_minutes="5").query).submit(e2_minutes="30")
    assert page.parameters["events"] == "[Sunset −30m]-5m,Sunset −30m=sunset-30m"
    page = page.submit(e2_label="Walk")
    assert page.parameters["events"] == "[Walk]-5m,Walk=sunset-30m"
    assert page.submit(remove="2").errors == {"e1-event": "'[Walk]' is not known."}
    assert "circle" in page.submit(e1_label="Boots", e2_event="[Boots]").errors["e1-event"]


def test_a_limit_on_another_rows_night_keeps_the_night_whole():
    page = Page({"place": LEDBURY, "events": "noon,Stars=dark"})
    events = page.submit(e1_event="[Stars]", e1_not_after="01:00").parameters["events"]
    assert events == "Stars (adjusted)=[Stars] and not 01:00..noon,Stars=dark"


def on_another_row(other, event, **controls):
    page = Page({"place": LEDBURY, "events": f"noon,{other}", "days": 7})
    named = {f"e1_{key}": text for key, text in controls.items()}
    return page.submit(e1_event=event, e1_label="Mine", **named)


def own_events(page):
    found = read(app.test_client().get(f"/feed.ics?{page.query}").data)
    return [each for each in found if each.title.startswith("Mine")]


@pytest.mark.parametrize("night", ["sunset..sunrise", "sunset..sunrise and 20:00..07:00", "dark"])
def test_a_limit_cuts_one_end_of_a_night_that_has_its_own_days_and_limits(night):
    (whole,) = hours(night, "2027-01-08")
    for field, expected in (
        ("not_before", "23:00" + whole[5:]),
        ("not_after", whole[:6] + "23:00"),
    ):
        page = on_another_row(f"Stars={night} on fri", "[Stars]", **{field: "23:00"})
        found = occurrences(LEDBURY, events=page.parameters["events"], from_="2027-01-08", days=2)
        own = [f"{e.start:%H:%M}-{e.end:%H:%M}" for e in found if e.title.startswith("Mine")]
        assert own == [expected]
        assert Page(page.query)[f"e1-{field}"] == "23:00"


@pytest.mark.parametrize("rule", ["not daylight", "not dark"])
def test_a_typed_period_needs_both_limits(rule):
    page = on_another_row(f"Out={rule}", "[Out]", not_after="23:00")
    assert list(page.errors) == ["e1-not_before"]


@pytest.mark.parametrize(
    ("other", "event", "days", "said"),
    [
        ("shabbat", "[Candle lighting]", {"weekdays": "fri"}, "only on Friday"),
        ("shabbat", "[Havdalah]", {"weekdays": "sat", "except": "eve of yom-tov"}, "except on"),
        ("prayers(mwl) on fri", "[Isha]", {"weekdays": "fri"}, "only on Friday"),
        ("Walk=sunset on tue,wed", "[Walk]", {"weekdays": "wed"}, "Tuesday"),
    ],
)
def test_a_limit_adds_no_days_to_an_event(other, event, days, said):
    for wider in ({}, {"weekdays": "fri,sat"}):
        page = on_another_row(other, event, not_before="19:00", **wider)
        assert said in page.errors["e1-not_before"]
    (only,) = own_events(on_another_row(other, event, not_before="19:00", **days))
    assert f"{only.start:%a %H:%M}".lower() == f"{days['weekdays']} 19:00"


def test_a_member_typed_without_its_set_is_mended_by_the_suggestion():
    page = made("rule", rule="isha+15m").follow("+ Prayer times")
    assert page.parameters["events"] == "isha+15m,prayers(mwl)"


def test_a_member_is_known_in_the_pages_language():
    page = made("rule", "de", rule="Ischa+15m").follow("+ Gebetszeiten")
    assert page.parameters["events"] == "[Isha]+15m,prayers(mwl)"


def test_a_row_whose_set_was_removed_offers_it_again():
    page = after_isha(minutes="5", weekdays="fri").submit(remove="1").follow("+ Prayer times")
    assert page.parameters["events"] == "Isha +5m=[Isha]+5m on fri,prayers(mwl)"


@pytest.mark.parametrize("text", ["15 Minuten", "15min", "15 min.", "15m"])
def test_minutes_can_have_their_unit(text):
    assert made("sunset", "de", minutes=text).parameters["events"] == "sunset-15m"
    page = Page({"place": LEDBURY, "events": "shabbat"}, "de").submit(e1_minutes_=text)
    assert page.parameters["events"] == "shabbat(15m)"


def test_a_small_word_suggests_no_event():
    assert "soleil" not in made("noon", "fr", days="du lundi au vendredi").errors["e1-days"]


def test_the_menu_has_the_planets_and_the_named_days():
    page = made("rise(venus)", minutes="10", only="chanukah")
    assert (
        Page(page.query)["e1-event"] == "rise(venus)" and Page(page.query)["e1-only"] == "chanukah"
    )


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("iw", "he"),
        ("zh-CN", "zh_Hans_CN"),
        ("en-UK", "en_GB"),
        ("en_us", "en_US"),
        ("deu", "de"),
        ("de_DE.UTF-8", "de_DE"),
        ("de_DE@euro", "de_DE"),
        ("de_DE_abcdefg", "de_DE"),
        ("C", "en_US_POSIX"),
    ],
)
def test_a_locale_is_taken_however_it_is_spelt(typed, meant):
    address = f"/feed.ics?place={LEDBURY}&days=1&locale="
    ours, plain = (read(app.test_client().get(address + each).data) for each in (typed, meant))
    assert ours == plain != []
    assert Page({"place": LEDBURY, "days": 1, "locale": typed}).submit()["locale"] == typed


def test_babel_is_not_left_to_remember_odd_locales(monkeypatch):
    asked, exists = [], localedata.exists
    monkeypatch.setattr(localedata, "exists", lambda name: asked.append(name) or exists(name))
    for odd in ("de_DE_xyzzy", "de@xyzzy", "xyzzy", "de_Xyzz"):
        Page({"place": LEDBURY, "days": 1, "locale": odd})
    assert asked and set(asked) <= set(localedata.locale_identifiers())


CONTROLS = {
    "event": ["", "rule", "sunset", "dark", "day", "seasons", "moon-up", "prayers", "shabbat",
              "[Isha]", "[A]", "[Sunset]", "[]", "x", ",", "noon,sunset", "prayers(mwl)"],
    "rule": ["A", "A=B+1h", "B=dark", "isha", "zmanim", "(", "Nacht", "1.2.2027"],
    "until": ["sunrise", "[A]", "dark"], "minutes": ["5", "x"], "label": ["A", "B", "[", "a]b"],
    "not_before": ["19:00", "24:00", "…"], "not_after": ["01:00", "00:00", "9"],
    "round": ["round-up(5m)", "x", "("], "days": ["sun", "außer", "["], "weekdays": ["mon"],
    "from_month": ["oct", "x"], "to_month": ["jan"], "from_day": ["31"], "prayers": ["mwl"],
    "called": ["A", "Sunset"], "source": ["noon", "("],
}  # fmt: skip
ROWS = st.dictionaries(st.sampled_from(list(CONTROLS)), st.integers(0, 20), max_size=4)


@pytest.mark.slow
@settings(max_examples=100)
@given(st.lists(st.tuples(st.sampled_from(CONTROLS["event"]), ROWS), min_size=1, max_size=3))
def test_any_controls_give_a_feed_or_an_error(rows):
    fields = {"form": "1", "place": LEDBURY, "days": "2"}
    for number, (event, picks) in enumerate(rows, 1):
        row = {key: CONTROLS[key][at % len(CONTROLS[key])] for key, at in picks.items()}
        fields |= {f"e{number}-{key}": text for key, text in (row | {"event": event}).items()}
    page = Page(fields)
    if "webcal:" in page.html:
        assert app.test_client().get(f"/feed.ics?{page.query}").status_code == 200


def test_a_label_of_ours_is_in_the_calendars_language():
    page = after_isha(minutes="5", weekdays="fri").submit(locale="de")
    assert page.parameters["events"].endswith(",Ischa +5 min=[Isha]+5m on fri")


REYKJAVIK, VARDO = "64.15,-21.94", "70.37,31.1"


@pytest.mark.parametrize(
    ("place", "day", "event", "controls", "expected"),
    [
        # In mid-May, Reykjavík's dusk ends after 00:00, and its dawn begins about two hours later.
        (REYKJAVIK, "05-16", "civil-twilight", {"not_before": "21:00"}, "sunset..civil-dusk"),
        (REYKJAVIK, "05-16", "civil-twilight", {"not_before": "09:00"}, "sunset..civil-dusk"),
        (REYKJAVIK, "05-16", "civil-twilight", {"not_after": "09:00"}, "civil-dawn..sunrise"),
        (REYKJAVIK, "05-25", "golden-hour", {"not_before": "23:00"}, "23:00..setting:-4"),
        (REYKJAVIK, "06-21", "daylight", {"not_before": "06:00"}, "daylight and 06:00..01:00"),
        (REYKJAVIK, "06-21", "daylight", {"not_after": "17:00"}, "daylight and 02:00..17:00"),
        # The Sun sets before 12:00.
        (VARDO, "11-20", "night", {"not_after": "23:00"}, "night and 11:00..23:00"),
        (VARDO, "11-20", "night", {"not_before": "21:00"}, "21:00..sunrise"),
    ],
)
def test_a_lone_limit_turns_with_the_sun(place, day, event, controls, expected):
    def times(events):
        found = occurrences(place, events=events, from_=f"2027-{day}", days=1)
        return [(each.start, each.end) for each in found]

    page = made(event, place=place, **controls)
    assert times(page.parameters["events"]) == times(expected) != []
    opened = Page(page.query)
    assert {key: opened[f"e1-{key}"] for key in controls} == controls
