"""Sets of days: reading them, which days they hold, and how they are worded."""

# ruff: noqa: E501 - one case on each line reads best.

import re
import subprocess
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pytest
from hijridate import Gregorian
from pyluach.dates import HebrewDate
from support.feeds import (
    BERLIN,
    SUNICAL,
    feed,
    files_in,
    occurrences,
    read,
    shared_rows,
    solved,
    tidied,
    timed,
    uid_of,
    write,
)

import sunical
from sunical.base.units import to_date, to_day
from sunical.days.calendars import MONTHS, DatedDays
from sunical.days.observer import Observer
from sunical.events.lists import parse_events
from sunical.text.language import catalogue
from sunical.web import app

JERUSALEM, NEW_YORK = "31.77,35.22", "40.71,-74.01"
OBSERVER = Observer(52.52, 13.41, "Europe/Berlin", "precise", 0, None)


def days_of(text):
    (event,) = parse_events(f"noon {text}")
    return event.facts.days


def dates(text, place=BERLIN, year=2027, **options):
    days = sunical.table(place, year=year, events=f"noon {text}", **options)
    return [day.date for day in days if day.events]


def runs(found):
    """Consecutive dates as `MM-DD..MM-DD`."""
    cuts = [at + 1 for at, (a, b) in enumerate(pairwise(found)) if (b - a).days > 1]
    groups = [found[a:b] for a, b in pairwise([0, *cuts, len(found)]) if a < b]
    return " ".join("..".join(f"{day:%m-%d}" for day in sorted({g[0], g[-1]})) for g in groups)


@pytest.mark.parametrize(
    ("text", "year", "expected"),
    [
        ("on 25 dec,jan 1,2027-06-21,2028-06-22", 2027, "01-01 06-21 12-25"),
        ("in 1 oct..15 jan", 2027, "01-01..01-15 10-01..12-31"),
        ("in 2027-10-02..2028-01-09", 2028, "01-01..01-09"),
        ("in 20..31 dec except sun,25 dec", 2027, "12-20..12-24 12-27..12-31"),
        ("in dec 24..27 except sun", 2027, "12-24..12-25 12-27"),
        ("in jan 5-6,1st-2nd of feb,3 mar..4", 2027, "01-05..01-06 02-01..02-02 03-03..03-04"),
        ("except 3 jan..30 dec", 2027, "01-01..01-02 12-31"),
        ("in 20 jan..10 jan", 2027, "01-01..01-10 01-20..12-31"),
        ("on 29 feb", 2027, ""),
        ("on 29 feb", 2028, "02-29"),
        ("on eve of 1 mar", 2028, "02-29"),
        ("on fri,1 feb in feb", 2027, "02-01 02-05 02-12 02-19 02-26"),
        # As Saudi Arabia and the Jewish communities kept them.
        ("in ramadan", 2024, "03-11..04-09"),
        ("on eve of 1 ramadan,1 shawwal,10 dhu-al-hijjah", 2025, "02-28 03-30 06-06"),
        ("in 21 ramadan..30 ramadan", 2025, "03-21..03-29"),
        ("in elul", 2024, "09-04..10-02"),
        ("in 25 elul..2 tishrei", 2024, "09-28..10-04"),
        ("on 14 adar", 2024, "03-24"),
        ("on 14 adar-i,14 adar-ii", 2024, "02-23 03-24"),
        ("on 14 adar", 2025, "03-14"),
        ("in adar-i,adar-ii", 2025, ""),
        ("on yom-tov", 2024, "04-23..04-24 04-29..04-30 06-12..06-13 10-03..10-04 10-12 10-17..10-18 10-24..10-25"),
        ("on eve of yom-tov(israel)", 2024, "04-22 04-28 06-11 10-02..10-03 10-11 10-16 10-23"),
        ("on minor-fast,tisha-bav", 2025, "01-10 03-13 04-10 07-13 08-03 09-25 12-30"),
    ],
)  # fmt: skip
def test_the_days_of_each_form(text, year, expected):
    assert runs(dates(text, year=year)) == expected


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        (BERLIN, "03-31..10-26"),
        ("53.35,-6.26", "03-31..10-26"),  # Dublin.
        ("33.57,-7.59", "01-01..03-09 04-14..12-31"),  # Casablanca.
        ("-33.87,151.21", "01-01..04-06 10-06..12-31"),  # Sydney.
        ("35.68,139.69", ""),  # Tokyo.
    ],
)
def test_summer_time(place, expected):
    assert runs(dates("in summer-time", place, 2024)) == expected


@pytest.mark.parametrize(
    ("place", "options", "count"),
    [
        ("Haifa", {}, 8), (JERUSALEM, {}, 8), (JERUSALEM, {"tz": "UTC"}, 8),
        ("32.1,35.17", {"tz": "Asia/Hebron"}, 8),
        ("29.55,34.95", {}, 8), ("29.53,35.01", {}, 13), ("Amman", {}, 13),
        (NEW_YORK, {"tz": "Asia/Jerusalem"}, 13),
    ],
)  # fmt: skip
def test_yom_tov_goes_by_the_position(place, options, count):
    assert len(dates("on yom-tov", place, **options)) == count
    assert len(dates("on yom-tov(diaspora)", place, **options)) == 13


@pytest.mark.slow
def test_every_day_agrees_with_the_libraries_own_conversions():
    days = np.arange(to_day(date(1900, 1, 1)), to_day(date(2101, 1, 1)))
    dated = DatedDays(days, OBSERVER)
    texts = ("on yom-tov", "on yom-tov(israel)", "on minor-fast,tisha-bav except taanit-bechorot")
    columns = [*dated.hijri, *dated.hebrew, *(days_of(t).allows(days, OBSERVER) for t in texts)]
    for day, *row in zip(days.tolist(), *(each.tolist() for each in columns), strict=True):
        civil = to_date(day)
        if date(1924, 8, 1) <= civil <= date(2077, 11, 16):
            assert tuple(row[:3]) == Gregorian.fromdate(civil).to_hijri().datetuple()
        hebrew = HebrewDate.from_pydate(civil)
        month = 13 if hebrew.month_name() == "Adar" else hebrew.month
        assert row[3:6] == [hebrew.year, month, hebrew.day]
        festivals = [
            hebrew.festival(israel, include_working_days=False) for israel in (False, True)
        ]
        assert row[6:] == list(map(bool, [*festivals, hebrew.fast_day()]))
    assert set(np.diff(days[dated.hijri.days == 1]).tolist()) <= {28, 29, 30, 31}


def test_a_shift_moves_ramadan_and_its_dates():
    options = {"year": 2024, "events": "sunset", "dates": "ramadan", "title": "{hijri}"}
    for shift, first in ((1, 12), ("-2", 9)):
        items = timed(BERLIN, hijri_shift=shift, **options)
        assert (items[0].start.day, items[0].title, len(items)) == (first, "1 Ramadan 1445", 30)
    for shift in (3, 0.5, "x", True):
        with pytest.raises(sunical.InputError, match=r"^hijri_shift: .* from -2 to 2"):
            feed(BERLIN, hijri_shift=shift)


def test_hijri_dates_get_one_caveat_and_stop_outside_umm_al_qura(cli):
    events = ("--events", "(sunset in ramadan) else noon,sunrise on 1 shawwal")
    for command in (["table"], ["feed", "-o", "-"]):
        result = cli(*command, BERLIN, "--year", 2027, *events)
        assert result.out.replace("\r\n ", "").count("can move by a day") == 1
    for options in (["--year", 2090, *events], ["--from", "1924-07-31", "--title", "{hijri}"]):
        assert "from 1924-08-01 to 2077-11-16" in cli("table", BERLIN, *options, status=2).err
    cli("feed", BERLIN, "--year", 2077, "--events", "prayers(umm-al-qura)", status=2)
    # The first and last days of the table, as hijridate's documentation gives them.
    for day, hijri in (("1924-08-01", "1 Muharram 1343"), ("2077-11-16", "30 Dhu al-Hijjah 1500")):
        assert hijri in cli("table", BERLIN, "--from", day, "--days", 1, "--title", "{hijri}").out
    plain = cli("table", BERLIN, "--year", 2090, "--dates", "elul")
    assert "Hijri" not in plain.out + plain.err


@pytest.mark.parametrize(
    ("typed", "canonical"),
    [
        ("on Dec 25th, 1st of January", "on 25 dec,1 jan"),
        ("in oct 1 - jan", "in 1 oct..31 jan"),
        ("in sa,su on mar", "on sat,sun in mar"),
        ("on mon..wed except on 2027-7-4", "on mon,tue,wed except 2027-07-04"),
        ("in Ramaḍān,Sha'ban,Dhul-Hijjah,Dhu al-Qi‘dah,Zulkaedah", "in ramadan,shaban,dhu-al-hijjah,dhu-al-qadah"),
        ("in Rabi' al-Awwal,rabi ul akhir,Jumada al-Ula,Jumada ath-Thaniyah", "in rabi-i,rabi-ii,jumada-i,jumada-ii"),
        ("in Nissan,Teves,Marcheshvan,Sh'vat,Tishri,Menachem Av", "in nisan,tevet,cheshvan,shevat,tishrei,av"),
        ("in adar-iyar,adar ii,Adar Aleph,rabi-i-rabi-ii", "in adar..iyar,adar-ii,adar-i,rabi-i..rabi-ii"),
        ("on erev Yom Tov (Israel),Tisha B'Av,fast of Esther", "on eve of yom-tov(israel),tisha-bav,taanit-esther"),
        ("except summer time", "except summer-time"),
    ],
)  # fmt: skip
def test_spellings_have_one_canonical_text(typed, canonical):
    (event,) = parse_events(f"noon {typed}")
    assert event.facts.days.canonical == canonical
    assert days_of(canonical) == event.facts.days
    assert parse_events(event.text)[0].node == event.node


@pytest.mark.parametrize("language", ["en", "de", "fr", "es"])
def test_each_months_printed_name_is_read(language):
    for key, month in list(MONTHS.items())[12:]:
        printed = catalogue(language).gettext(month.title)
        assert days_of(f"in {printed}").canonical == days_of(f"in {key}").canonical == f"in {key}"


def test_a_comma_after_a_date_can_start_an_event():
    events = "noon on 25 dec,9 pm,day in dec,6am on 1 av,sun set in may,mo on rise"
    texts = ["noon on 25 dec", "9pm", "day in dec", "6am on 1 av", "sunset in may", "moonrise"]
    assert tidied(events) == set(texts)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("on 31 feb", "February has no day 31"),
        ("on 25 dec,31 apr", "April has no day 31"),
        ("in 1 av..30 elul", "Elul has no day 30"),
        ("on 2027-02-29", "no date '2027-02-29'"),
        ("on 1800-01-01", "1900 to 2100"),
        ("in 2028-01-01..2027-01-01", "end before they begin"),
        ("in 1 oct..2028-01-09", "both ends"),
        ("in 1 oct..ramadan", "same calendar"),
        ("in 28..3 jan", "each end its month"),
        ("on ramadan 21", "21 ramadan"),
        ("in adar 2", "adar-ii"),
        ("on 25 dec 2027", "2027-12-25"),
        ("on 25/12", "a month is missing"),
        ("in ram", "Did you mean 'ramadan'"),
        ("on yom-tov(usa)", "yom-tov(diaspora)"),
        ("on 25 dec and 26 dec", "commas"),
        ("on fri except fri", "no day is left"),
        ("except", "a day or a month is missing"),
        ("except sun,noon except sat", "same event"),
    ],
)
def test_mistakes(text, advice):
    with pytest.raises(sunical.InputError, match=re.escape(advice)):
        dates(text)


@pytest.mark.parametrize(
    "event", ["sunset", "sunset on fri", "night in dec", "seasons", "noon in av"]
)
def test_except_and_dates_keep_the_other_days_uids(event):
    def uids(text, **options):
        return {
            item.uid for item in feed(BERLIN, year=2027, events=text, no_notices=True, **options)
        }

    days = "20 dec..25 dec,9 av"
    assert uids(f"{event} except {days}") == uids(event, dates=f"except {days}") < uids(event)


@pytest.mark.parametrize(
    "event", ["(sunset-10m{})-8m", "((noon on sat)-5m{})+5m in jan", "((sunset{0})-1h{0})+2h", "sunrise..(00:00{})"]
)  # fmt: skip
def test_an_inner_except_keeps_the_other_days_uids(event):
    kept, every = (
        {item.uid for item in timed(BERLIN, year=2027, events=event.format(days))}
        for days in (" except 9 jan", "")
    )
    assert kept <= every and len(every - kept) <= 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("in dec 28..3", "each end its month"), ("in 24..dec", "each end its month"),
        ("in feb 27..30", "no day 30"), ("in 24..26", "month is missing"),
        ("in 1 oct..15 janury", "the month from"), ("in 1 oct to 15 jan", "or 1 oct..15 jan"),
    ],
)  # fmt: skip
def test_a_faulty_range(text, words):
    with pytest.raises(sunical.InputError, match=words):
        dates(text)


def test_now_gives_the_hijri_caveat_once(cli):
    events = "sunset in ramadan,noon on 1 shawwal"
    assert cli("now", "Cairo", "--events", events).out.count("Hijri dates can move") == 1
    assert "Hijri" not in cli("now", "Cairo").out


def test_uids_follow_the_days_and_not_their_spelling():
    pinned = "on(noon,4,0.1.2.3.4.5.6.7.8.9.10.11,1 oct..15 jan|eve of yom-tov,ramadan)"
    events = "noon in Ramadhan on erev yom tov,oct 1..jan 15 on fri except 1 jan"
    assert feed(BERLIN, year=2030, events=events)[0].uid.endswith(uid_of(pinned))


@pytest.mark.parametrize(
    ("text", "count", "longest_days"),
    [
        ("(sunset in ramadan)..(sunrise in ramadan)", 28, 1),
        ("(sunset except jun-aug)..(sunrise except jun-aug)", 272, 1),
        ("(sunset on 1 oct)..(sunrise on 15 jan)", 1, 106),
        ("(sunset on 1 oct except sun)..(sunrise on 15 jan except sun)", 1, 106),
        ("(sunrise on tzom-tammuz)..(sunset on tisha-bav)", 1, 22),
        ("(sunset on eve of 1 av)..(sunset on 1 av except 2027-08-04)", 0, 0),
        ("22:00..(sunrise on 2020-01-01)", 0, 0),
        ("22:00..((sunrise on 1 jan) else (sunrise on 2 jan)) on 31 dec", 1, 1),
    ],
)
def test_spans_whose_ends_have_dates(text, count, longest_days):
    found = [
        each for each in occurrences(BERLIN, year=2027, events=text) if each.start.year == 2027
    ]
    assert len(found) == count
    assert all(each.end - each.start < timedelta(longest_days) for each in found)


@pytest.mark.parametrize(
    ("event", "first", "titles"),
    [
        ("sunrise", "2024-10-23", ["", "Shemini Atzeret", "Simchat Torah", ""]),
        ("sunset", "2024-10-23", ["Shemini Atzeret", "Shemini Atzeret", "Simchat Torah", ""]),
        ("sunset on eve of yom-tov", "2024-10-23", ["Shemini Atzeret", "Simchat Torah"]),
        ("sunset on fri except eve of yom-tov(israel)", "2024-10-23", [""]),
        ("sunset on eve of tisha-bav", "2025-08-01", ["Tisha B’Av"]),
        ("sunset on fri", "2025-01-10", [""]),  # 10 Tevet.
    ],
)
def test_the_festival_in_a_title(event, first, titles):
    found = occurrences(NEW_YORK, from_=first, days=4, events=event, title="{festival} ")
    assert [each.title for each in found] == titles


@pytest.mark.parametrize(
    ("locale", "title"),
    [
        (None, "Sunset from 1 March to 15 April except on Friday or on the eve of Yom Tov|14 Ramadan 1445|14 Adar II 5784"),
        ("de", "Sonnenuntergang vom 1. März bis zum 15. April außer am Freitag oder am Tag vor Jom Tow|14. Ramadan 1445|14. Adar II 5784"),
        ("fr", "Coucher du soleil du 1er mars au 15 avril sauf le vendredi ou la veille de Yom Tov|14 ramadan 1445|14 adar II 5784"),
        ("es", "Puesta del sol del 1 de marzo al 15 de abril excepto el viernes o la víspera de Yom Tov|14 de ramadán de 1445|14 de adar II de 5784"),
    ],
)  # fmt: skip
def test_words(locale, title):
    event = "sunset in 1 mar..15 apr except fri,eve of yom-tov"
    options = {"events": event, "title": "{event}|{hijri}|{hebrew}", "locale": locale}
    assert [each.title for each in occurrences(BERLIN, from_="2024-03-24", days=1, **options)] == [
        title
    ]


@pytest.mark.slow
def test_dates_work_from_every_source(cli):
    texts = ["1 ramadan..7 ramadan except sun", "2024-06-21"]
    expected = "03-12..03-16 03-18 06-21"

    def days_in(data):
        return runs([item.start.date() for item in read(data) if not item.all_day])

    options = {"year": 2024, "events": "noon", "hijri_shift": 1}
    assert days_in(sunical.feed(BERLIN, dates=[texts[0], date(2024, 6, 21)], **options)) == expected
    flags = ["--year=2024", "--events=noon", "--hijri-shift=1", *(f"--dates={t}" for t in texts)]
    assert days_in(cli("feed", BERLIN, *flags, "-o", "-").data) == expected
    query = {"place": BERLIN, "dates": texts, **options}
    assert days_in(app.test_client().get("/feed.ics", query_string=query).data) == expected
    page = app.test_client().get("/", query_string=query).text
    assert page.count('name="dates"') == 1 and "\n".join(texts) in page

    site = f'[feeds.a]\nevents = "noon"\nhijri_shift = 1\ndates = ["{texts[0]}", {texts[1]}]\n'
    write("sunical.toml", f'{site}[[places]]\nplace = "{BERLIN}"\nslug = "b"')
    cli("build", "--year", 2024)
    files = files_in("output")
    assert days_in(files["b/b-a.ics"]) == expected
    sheet = files["b/index.html"].decode()
    assert "Only from 1 Ramadan to 7 Ramadan or on 21 June 2024 except on Sunday" in sheet
    assert "can move by a day" in sheet


@pytest.mark.parametrize("given", ["", [], "25 dec,ramadam", "sunset", ["fri in av", "1 jan"], 5])
def test_faulty_dates_are_refused(given):
    with pytest.raises(sunical.InputError, match="dates: "):
        feed(BERLIN, dates=given)


def test_too_many_dates_are_refused():
    days = [str(date(2027, 1, 1) + timedelta(count)) for count in range(1001)]
    assert len(timed(BERLIN, year=2027, events="noon", dates=days[:1000])) == 365
    with pytest.raises(sunical.InputError, match=r"1,001 is over the limit.*dates"):
        feed(BERLIN, events=f"noon except {days[-1]}", dates=days[:1000])


def test_now_waits_for_a_leap_day(cli):
    assert "29 Feb 2028" in cli("now", BERLIN, "--events", "sunset on 29 feb").out


@pytest.mark.slow
def test_a_plain_feed_imports_neither_calendar(tmp_path):
    command = [SUNICAL[0], "-X", "importtime", *SUNICAL[1:], "feed", BERLIN, "--tz", "UTC"]
    imports = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stderr
    assert b"numpy" in imports and b"hijridate" not in imports and b"pyluach" not in imports


@pytest.mark.parametrize(
    ("shared", "own", "flag", "count"),
    [
        ('"2 oct..19 nov"', '"except 25 oct"', (), 48),
        ('"2 oct..19 nov"', '"except 25 oct"', ("--dates", "except 1..10 nov"), 38),
        ('"except 25 dec"', '"except 25 oct"', (), 363),
        ('"2 oct..19 nov"', '["1..9 jan", "except 5 jan"]', (), 8),
        ('"2 oct..19 nov"', '"jan-dec except 25 oct"', (), 364),
    ],
)
def test_dates_that_are_only_exceptions_keep_the_days_below(cli, shared, own, flag, count):
    feeds = f'[feeds.shoot]\nevents = "noon"\ndates = {shared}\n'
    write("sunical.toml", f'{feeds}[[places]]\nname = "Wood"\nplace = "{BERLIN}"\ndates = {own}')
    cli("build", "--no-html", "--year", 2027, *flag)
    items = read(files_in("output")["wood/wood-shoot.ics"])
    assert len([item for item in items if not item.all_day]) == count


def test_an_exception_that_leaves_no_day_below_stops(cli):
    write("sunical.toml", f'[[places]]\nplace = "{BERLIN}"\ndates = "sun"')
    assert "no day is left" in cli("build", "--dates", "except weekends", status=2).err


def test_weekdays_and_months_read_as_they_do_in_a_rule():
    options = {"year": 2027, "events": "noon"}
    given = timed(BERLIN, weekdays="weekends", months=["Nov..jan", "june"], **options)
    assert given == timed(BERLIN, dates="sat,sun in nov,dec,jan,jun", **options)
    assert len(given) == 34
    for wrong in ({"weekdays": "jun"}, {"months": "ramadan"}, {"months": "1 oct"}):
        with pytest.raises(sunical.InputError, match="write it as"):
            feed(BERLIN, **wrong)


@pytest.mark.parametrize("form", [[], ["--wide"], ["--format", "csv"], ["--format", "json"]])
def test_a_table_leaves_out_a_period_that_ended_before_its_first_day(cli, form):
    def weeks(*days):
        rule = ("--events", "X=(sunset on sun)..(sunset on sat)")
        return cli(
            "table", "52.06,-2.72", "--from", "2027-01-01", "--days", 14, *rule, *days, *form
        )

    began = "16:05"  # Sunset on Sunday 27 December, by DE421.
    assert began in weeks().out and began not in weeks("--dates", "sun").out
    assert "Occurs 3 times" in weeks().err and "Occurs 2 times" in weeks("--dates", "sun").err
    none_chosen = weeks("--dates", "sun in dec")
    assert began not in none_chosen.out and "Never occurs" in none_chosen.err


def test_a_feed_keeps_a_period_of_a_chosen_day_that_is_under_way_on_its_first():
    rule, span = "(sunset on sun)..(sunset on sat)", {"from_": "2027-01-01", "days": 14}
    found = feed("52.06,-2.72", events=rule, dates="sun", **span)
    assert [each.uid[:8] for each in found] == ["20261227", "20270103", "20270110"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("on 4th thu of nov", "11-25"),
        ("on Fourth Thursday in November", "11-25"),
        ("on last sun of mar,last sun of oct", "03-28 10-31"),
        ("on 1st sat in oct-dec", "10-02 11-06 12-04"),
        ("on 1st sat in oct,dec", "10-02 12-04"),
        ("on 5th mon", "03-29 05-31 08-30 11-29"),
        ("in 4th thu in nov..15 jan", "01-01..01-15 11-25..12-31"),
        ("in 1 oct..2nd sat in oct except 1st sun", "10-01..10-02 10-04..10-09"),
        ("in 1st sat..last sun of feb", "02-06..02-28"),
        ("in last sat..1st sun in jan-feb", "01-01..01-03 01-30..02-07 02-27..02-28"),
        ("in 1st sun of oct..1st sat of oct", ""),  # That year the Saturday comes first.
        ("on eve of 1st mon of sep", "09-05"),
        ("on last fri of ramadan", "03-05"),
        ("in chanukah", "12-25..12-31"),
        ("on eve of Hanukkah", "12-24..12-31"),
        ("on purim", "03-23"),
        ("on rosh-chodesh in sep-dec", "09-02..09-03 10-31..11-01 11-30..12-01 12-30..12-31"),
    ],
)
def test_numbered_weekdays_and_lesser_festivals(text, expected):
    assert runs(dates(text)) == expected
    for printed in tidied(f"noon {text}"):
        assert solved(printed) == solved(f"noon {text}")


def test_chanukah_has_eight_days_however_long_kislev_is():
    days = sunical.table(BERLIN, from_="2027-07-01", to="2037-06-30", events="noon in chanukah")
    found = [day.date for day in days if day.events]
    assert found == [
        day.date for day in days if HebrewDate.from_pydate(day.date).festival() == "Chanuka"
    ]
    assert len(found) == 80


def test_a_numbered_weekday_in_words():
    (item,) = occurrences(BERLIN, year=2027, events="noon on 4th thu of nov")
    assert item.name == "Solar noon on the fourth Thursday of November"


@pytest.mark.parametrize(("place", "table"), [(JERUSALEM, "israel"), (NEW_YORK, "diaspora")])
def test_the_readings_are_hebcals(place, table):
    rows = {
        row["date"]: row["parasha"] for row in shared_rows(f"timetables/parashot-{table}-2027.csv")
    }
    for each in occurrences(place, year=2027, events="noon", title="{parasha}")[:-6]:
        saturday = each.start.date() + timedelta((5 - each.start.weekday()) % 7)
        assert each.title == rows.get(str(saturday), "")


@pytest.mark.parametrize(
    ("options", "expected"),
    [  # Umm al-Qura's are 01-09 02-08 03-09 04-08 05-07.
        ({"hijri_start": "1 shawwal=2027-03-10"}, "01-09 02-08 03-10 04-08 05-07"),
        ({"hijri_start": "Shawwal = 11 March 2027"}, "01-10 02-09 03-11 04-09 05-08"),
        ({"hijri_start": "1 ramadan=2027-02-07"}, "01-09 02-07 03-09 04-08 05-07"),
        ({"hijri_start": ["1 ramadan=2027-02-09", "1 shawwal=2027-03-10"]}, "01-10 02-09 03-10 04-08 05-07"),
        ({"hijri_start": "1 ramadan=2027-02-08", "hijri_shift": 1}, "01-10 02-08 03-10 04-09 05-08"),
    ],
)  # fmt: skip
def test_a_sighted_month_moves_its_neighbours_as_little_as_it_can(options, expected):
    firsts = "on 1 shaban,1 ramadan,1 shawwal,1 dhu-al-qadah,1 dhu-al-hijjah"
    assert runs(dates(firsts, **options)[:5]) == expected


@pytest.mark.parametrize(
    ("starts", "message"),
    [
        ("1 shawwal=2027-03-12", "begins on 2027-03-09"),
        ("1 ramadan=2027-02-10,1 shawwal=2027-03-09", "29 or 30 days"),
        ("1 shawwal=2027-03-09,1 shawwal=2027-03-10", "29 or 30 days"),
        ("2 shawwal=2027-03-10", "write it as"),
        ("1 nisan=2027-04-08", "write it as"),
        ("2027-03-10", "write it as"),
    ],
)
def test_a_sighting_that_cannot_be(starts, message):
    with pytest.raises(sunical.InputError, match=message):
        feed(BERLIN, hijri_start=starts)
