"""Plans are compared with plain feeds' times. The calendars imitate each app's export."""

import csv
import json
import zipfile
from datetime import UTC, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest
from support.feeds import ROOT, feed, files_in, read, timed, write
from werkzeug.test import Client

import sunical

DATA = ROOT / "tests" / "data" / "plans"
HEREFORD = "52.06,-2.72"
FLOODLIGHTS = "Floodlights for {plan}=plans and not daylight"


@pytest.fixture(autouse=True)
def in_a_folder(cli):
    pass


def saved(text, name="plans.csv"):
    write(name, text)
    return name


def calendar(*events):
    body = "".join(f"BEGIN:VEVENT\n{event}\nEND:VEVENT\n" for event in events)
    return saved(f"BEGIN:VCALENDAR\n{body}END:VCALENDAR\n", "plans.ics")


def spans(plans, **options):
    items = timed(HEREFORD, plans=plans, events="plans", title="{plan}", year=2027, **options)
    return [f"{each.title} {each.start:%m-%d %H:%M} {each.end:%d %H:%M}" for each in items]


def sunset(day, place=HEREFORD):
    return timed(place, from_=day, days=1, events="sunset")[0].start


@pytest.mark.parametrize(
    ("app", "in_utc"),
    [
        ("google", [
            "Training 03-13 17:00 13 19:00", "Training 03-27 17:00 27 19:00",
            "Training, moved 04-04 18:00 04 20:00", "Training 04-17 16:00 17 18:00",
            "Tour 06-18 23:00 20 23:00", "Cup final 11-06 15:00 06 17:00",
        ]),
        ("apple", [
            "Floating walk 03-28 05:30 28 06:30", "Floating walk 04-25 05:30 25 06:30",
            "Cliffs 05-08 18:00 08 20:30", "Rooftop 06-01 09:00 01 11:00",
        ]),
        ("outlook", [
            "Call 07-01 16:00 01 17:00", "Läufer 10-24 15:00 24 17:00",
            "Läufer 10-31 16:00 31 18:00", "Läufer 11-07 15:00 07 17:00",
        ]),
    ],
)  # fmt: skip
def test_each_apps_export(app, in_utc):
    assert spans(DATA / f"{app}.ics") == in_utc


def test_overlapping_plans_are_solved_separately():
    rows = "2027-11-06 15:00,17:00,A {time}\n2027-11-06 16:00,18:00,B\n2027-11-06 10:00,12:00,C"
    plans, dusk = saved(f"start,end,title\n{rows}"), sunset("2027-11-06")
    found = timed(HEREFORD, plans=plans, events=FLOODLIGHTS)
    assert [(each.title[:17], each.start, each.end.hour) for each in found] == [
        ("Floodlights for A", dusk, 17),
        ("Floodlights for B", dusk, 18),
    ]
    assert found[0].title.startswith("Floodlights for A {time} 16:")
    moments = timed(HEREFORD, plans=plans, events="sunset during plans,noon during plans")
    assert [each.title[:-6] for each in moments] == [
        "C: Solar noon",
        "A {time}: Sunset",
        "B: Sunset",
    ]
    assert len({each.uid for each in [*found, *moments]}) == 5


@pytest.mark.parametrize(
    ("place", "period"),
    [
        (HEREFORD, "golden-hour"),
        (HEREFORD, "dark and moon-down"),
        ("69.65,18.96", "eclipses"),
        ("69.65,18.96", "daylight"),
    ],
)
def test_a_long_plan_has_every_occurrence_whatever_the_span(place, period):
    options = {
        "plans": saved("start,end,title\n2027-01-01,2027-12-31,Year"),
        "events": f"plans and {period}",
    }
    found, plain = timed(place, **options), timed(place, year=2027, events=period)
    assert {e[3:5] for e in plain[:-1]} <= {e[3:5] for e in found}
    assert 0 <= len(found) - len(plain) <= 1
    assert len({each.uid for each in found}) == len(found)
    assert all(each in found for each in timed(place, from_="2027-08-01", days=30, **options))


def test_moving_a_plan_keeps_its_uid():
    def uids(plans):
        return [each.uid for each in timed(HEREFORD, plans=plans, events=FLOODLIGHTS)]

    one = "UID:a\nDTSTART:202711{}0000Z\nDURATION:PT3H\nSUMMARY:{}"
    assert uids(calendar(one.format("06T15", "A"))) == uids(calendar(one.format("07T16", "B")))
    weekly = one + "\nRRULE:FREQ=WEEKLY;COUNT=3"
    before = uids(calendar(weekly.format("06T15", "A")))
    moved = one.format("14T15", "A") + "\nRECURRENCE-ID:20271113T150000Z"
    assert len(set(before)) == 3
    assert uids(calendar(weekly.format("06T15", "A"), moved)) == before
    assert uids(calendar(weekly.format("06T16", "A"))) == before
    rows = "start,length,title\n2027-11-06 {}:00,3h,A\n2027-11-06 20:00,1h,A"
    before = uids(saved(rows.format(15)))
    assert (uids(saved(rows.format(16))), len(set(before))) == (before, 2)


@pytest.mark.parametrize(
    "text",
    [
        "start,end,title\n2027-11-16T22:30,2027-11-17T00:00,A",
        "Date;Kick-off;End;Fixture\n16.11.2027;22.30;24:00;A",
        (
            "Subject,Start Date,Start Time,End Date,End Time,All day event\n"
            "A,11/16/2027,10:30:00 PM,11/17/2027,12:00:00 AM,False"
        ),
        "title,start,Duration (minutes)\nA,16 Nov 2027 10:30pm,90",
        'name,date,time,hours\nA,2027-11-16,22h30,"1,5"',
        "title,start,length\nA,2027-11-16T23:30+01:00,1 hour 30 mins",
        "title,start,length\nA,2027-11-16T17:30-05:00,90m",
        "title,date,time,end date,end time\nA,2027-11-16,22:30,2027-11-16,24:00",
        "Date,Time,Event\n2027-11-16,22:30-00:00,A",
        "When,What,Length\n16 Nov 2027 10:30pm – 12am,A,90m",
        "Date,KO,Minutes,Opponent\n2027-11-16,22:30,90,A",
        "Datum;Beginn;Ende;Titel\n16.11.2027;22.30 Uhr;0 Uhr;A",
        "Date;Heure de début;Heure de fin;Titre\n16/11/2027;22h30;0h;A",
        "Fecha;Hora de inicio;Hora de fin;Título\n16/11/2027;22:30;0:00;A",
        'start,end,title,location,timezone\n2027-11-16 17:30,19:00,A,"52.1,-2.7",America/New_York',
    ],
)
def test_spreadsheets_as_people_write_them(text):
    assert spans(saved(text)) == ["A 11-16 22:30 17 00:00"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Date,Meet,Back by,Title\n2027-11-06,10:00,17:00,A", "the column 'Meet' holds times"),
        ("date,time,length,title\n2027-11-06,10:00-12:00,1h,A", "does not fit its length"),
        ("date,start,end,title\n2027-11-06,1500,1700,A", "and a time as 14:30"),
        ("date,start,end,title\n2027-11-06,,17:00,A", "has no starting time"),
    ],
)
def test_a_row_whose_time_is_in_doubt_is_refused(cli, text, message):
    assert message in cli("plans", saved(text), "--place", HEREFORD, status=2).err


@pytest.mark.parametrize(
    "times", ["11:00,1:00", "2:30,4:30pm", "07:00,09:00 PM", "3:00,4:45", "1.00,2.00", "6:59-8:00,"]
)
def test_a_time_that_may_lack_its_pm_is_refused(times):
    with pytest.raises(sunical.InputError, match=r"line 2: .* may lack a pm"):
        spans(saved(f"date,start,end,title\n2027-11-06,{times},A"))


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ("8:00,21:00", "08:00 06 21:00"),
        ("8am,9pm", "08:00 06 21:00"),
        ("11:00,01:00", "11:00 07 01:00"),
        ("10:00,12:00", "10:00 06 12:00"),
        ("0:00,3 pm", "00:00 06 15:00"),
        ("7:00,9:00", "07:00 06 09:00"),
        ("03:00,4:45", "03:00 06 04:45"),
        ("3:00 am,4:45", "03:00 06 04:45"),
        ("3:00,4:45,A\n2027-11-07,12:00,13:00", "03:00 06 04:45"),
        (",", "00:00 07 00:00"),
    ],
)
def test_a_time_that_is_clear_without_am_or_pm(times, expected):
    assert spans(saved(f"date,start,end,title\n2027-11-06,{times},A"))[0] == f"A 11-06 {expected}"


def test_plans_with_no_titles_get_a_warning(cli):
    plans = saved("start,end,home\n2027-11-06 15:00,17:00,A")
    assert "no titles" in cli("plans", plans, "--place", HEREFORD).err


def test_a_workbook():
    book = openpyxl.Workbook()
    book.active.append(["date", "start", "length", "title"])
    book.active.append(
        [datetime.fromisoformat("2027-11-16"), time(22, 30), timedelta(hours=1.5), "A"]
    )
    book.save("plans.xlsx")
    assert spans("plans.xlsx") == ["A 11-16 22:30 17 00:00"]


def test_a_place_is_used_and_free_text_is_counted(cli):
    rows = (
        "2027-11-06 12:00,20:00,A,Oslo,\n2027-11-06 12:00,20:00,B,,Rome\n"
        "2027-11-07 12:00,20:00,C,,Pitch 2"
    )
    options = [
        "--plans",
        saved(f"start,end,title,place,location\n{rows}"),
        "--events",
        "sunset during plans",
    ]
    result = cli("feed", HEREFORD, *options, "-o", "-")
    starts = [each.start for each in read(result.data) if not each.all_day]
    assert starts == [sunset("2027-11-06", "Oslo"), sunset("2027-11-06"), sunset("2027-11-07")]
    assert "2 such plans are solved at" in result.err
    table = cli("table", HEREFORD, *options, "--from", "2027-11-06", "--days", 2, "--format", "csv")
    zones = [row["timezone"] for row in csv.DictReader(table.out.splitlines())]
    assert zones == ["Europe/London", "Europe/Oslo", "Europe/London"]
    assert "give --place" in cli("plans", "plans.csv", status=2).err
    now = sunical.now(HEREFORD, at="2027-11-06T12:30", plans="plans.csv", events="plans")
    assert ([each.name for each in now.current], now.next[0].name) == (["A", "B"], "C")


def test_the_list_of_plans(cli):
    rows = "2027-11-06 14:00,16:00,=A,\n2027-11-06 15:00,17:00,B,\n2027-06-21 22:00,23:00,C,Tromso"
    arguments = ["plans", saved(f"start,end,title,place\n{rows}"), "--place", HEREFORD]
    polar, early, late = json.loads(cli(*arguments, "--format", "json").out)["plans"]
    dusk = sunset("2027-11-06")
    minutes = (dusk - datetime(2027, 11, 6, 16, tzinfo=UTC)).seconds // 60
    assert datetime.fromisoformat(late["sunset"]) == dusk
    assert [list(each.values())[-2:] for each in (polar, early, late)] == [
        [None, 0],
        [minutes, 0],
        [0, 60 - minutes],
    ]
    assert (late["light_at_start"], late["light_at_end"]) == ("daylight", "civil-twilight")
    assert (polar["sunset"], polar["dusk"], polar["timezone"]) == (None, None, "Europe/Oslo")
    assert "\r\n'=A," in cli(*arguments, "--format", "csv").out
    assert f"{minutes}m left" in cli(*arguments).out
    assert "übrig" in cli(*arguments, "--locale", "de").out


@pytest.mark.parametrize(
    "events",
    [
        "not plans",
        "plans or dark",
        "dark and plans",
        "plans and plans",
        "plans on sat",
        "plans and dark or night",
        "plans longer than 1h",
        "noon during (plans and daylight)",
        "noon+1/2 of plans",
        "(noon during plans)+1h",
    ],
)
def test_other_forms_are_refused(events):
    with pytest.raises(sunical.InputError, match="three forms"):
        feed(HEREFORD, events=events, plans=DATA / "google.ics")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("RRULE:FREQ=SECONDLY", "over the limit"),
        ("RRULE:FREQ=HOURLY;BYMINUTE=1,2,3,4,5", "over the limit"),
        ("RRULE:FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30", "no day fits"),
        ("RRULE:FREQ=DAILY;INTERVAL=0", "cannot be used"),
        ("RRULE:FREQ=SOMETIMES", "cannot be used"),
        ("DTEND;TZID=Nowhere:20270106T170000", "'Nowhere' is unknown"),
        ("DTEND:20270106T140000Z", "ends before it starts"),
        ("EXRULE:FREQ=WEEKLY", "EXRULE is obsolete"),
        ("DTEND:soon", "DTEND cannot be read"),
    ],
)
def test_faulty_calendars(cli, lines, message):
    plans = calendar(f"DTSTART:20270106T150000Z\n{lines}")
    assert message in cli("plans", plans, "--place", HEREFORD, status=2).err


def test_plans_in_a_site_and_on_its_pages(cli):
    saved("start,end,title\n2027-11-06 15:00,17:00,<script>A", "site/plans.csv")
    table = f'[feeds.lights]\nplans = "plans.csv"\nevents = "{FLOODLIGHTS}"\n'
    write("site/sunical.toml", f'{table}[[places]]\nplace = "Hereford"\n')
    cli("build", "site/sunical.toml")
    files = files_in("output")
    assert b"Floodlights for <script>A" in files["hereford/hereford-lights.ics"]
    assert not any(b"<script>A" in data for name, data in files.items() if name.endswith(".html"))


def test_the_server_reads_no_file():
    from sunical.web import app

    saved("date,place\n2027-03-04,Oslo", "trip.csv")
    for query in ("place=trip.csv", "place=Oslo&plans=trip.csv", "place=Oslo&events=plans"):
        assert Client(app).get(f"/feed.ics?{query}").status_code == 400


def test_a_length_is_elapsed_time_across_a_clock_change():
    expected = ["A 10-30 22:00 31 03:00"]
    assert spans(saved("start,length,title\n2027-10-30 23:00,5h,A")) == expected
    assert spans(calendar("DTSTART:20271030T230000\nDURATION:PT5H\nSUMMARY:A")) == expected


def test_a_rule_that_ends_on_a_plain_date_includes_it():
    start = "DTSTART;TZID=America/Los_Angeles:20270601T190000\nDURATION:PT1H"
    assert len(spans(calendar(f"{start}\nRRULE:FREQ=DAILY;UNTIL=20270603"))) == 3


@pytest.mark.parametrize("column", ["Club", "Team name", "Meeting location", "Venue", "Day"])
def test_only_a_column_of_places_is_looked_up(column):
    plans = saved(f"date,start,end,title,{column}\n2027-11-06,12:00,13:00,A,Tokyo")
    assert spans(plans) == ["A 11-06 12:00 06 13:00"]


def test_a_calendars_own_zone_holds_for_repeats_and_floating_times():
    weekly = "DTSTART:20270306T150000Z\nDURATION:PT1H\nRRULE:FREQ=WEEKLY;INTERVAL=2;COUNT=2"
    plans = Path(calendar(weekly, "DTSTART:20270701T100000\nDURATION:PT1H"))
    plans.write_text(plans.read_text().replace("\n", "\nX-WR-TIMEZONE:America/New_York\n", 1))
    assert [each.split()[1] for each in spans(plans)] == ["15:00", "14:00", "14:00"]


@pytest.mark.parametrize(
    "end", ["11/17/2027,12:00:00 AM", "11/16/2027,11:59:00 PM", "11/16/2027,", "11/16/2027,00:00"]
)
def test_an_all_day_row_ends_at_the_next_midnight(end):
    header = "Subject,Start Date,Start Time,End Date,End Time,All day event"
    text = f"{header}\nA,11/16/2027,12:00:00 AM,{end},True"
    assert spans(saved(text)) == ["A 11-16 00:00 17 00:00"]


def test_a_rows_zone_counts_without_a_place():
    text = "start,end,title,timezone\n2027-11-16 15:00,17:00,A,America/New_York\n"
    text += "2027-11-17 15:00,17:00,B,\n"
    assert spans(saved(text)) == ["A 11-16 20:00 16 22:00", "B 11-17 15:00 17 17:00"]


OWN_ZONE = (
    "BEGIN:VTIMEZONE\nTZID:Own\nBEGIN:STANDARD\nDTSTART:16010101T020000\nTZOFFSETFROM:+0100\n"
    "TZOFFSETTO:+0000\nRRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=10\nEND:STANDARD\nBEGIN:DAYLIGHT\n"
    "DTSTART:16010101T010000\nTZOFFSETFROM:+0000\nTZOFFSETTO:+0100\n"
    "RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3\nEND:DAYLIGHT\nEND:VTIMEZONE\n"
)


# Britain's clocks change at 01:00 UTC on 28 March and 31 October 2027.
@pytest.mark.parametrize("zone", ["spreadsheet", "", ";TZID=Europe/London", ";TZID=Own"])
@pytest.mark.parametrize(
    ("day", "local", "in_utc", "is_odd"),
    [
        ("03-28", "01:30 02:30", "01:30 28 02:30", True),
        ("03-28", "01:45 02:15", "01:45 28 02:15", True),
        ("03-28", "01:10 01:50", "01:10 28 01:50", True),
        ("03-28", "01:30 04:00", "01:30 28 03:00", True),
        ("03-28", "00:30 01:30", "00:30 28 01:30", True),
        ("03-28", "00:30 02:00", "00:30 28 01:00", False),
        ("10-31", "01:30 02:30", "00:30 31 02:30", True),
        ("10-31", "01:10 01:50", "00:10 31 00:50", True),
        ("10-31", "02:00 03:00", "02:00 31 03:00", False),
    ],
)
def test_a_time_that_the_clocks_skip_or_repeat(caplog, zone, day, local, in_utc, is_odd):
    caplog.set_level("INFO", "sunical")
    start, end = (f"2027-{day}T{clock}:00" for clock in local.split())
    if zone == "spreadsheet":
        plans = saved(f"start,end,title\n{start},{end},A")
        if is_odd:
            with pytest.raises(sunical.InputError, match=r"csv: line 2: 'A' .* with an offset"):
                spans(plans)
            return
    else:
        times = f"DTSTART{zone}={start}\nDTEND{zone}={end}".replace("-", "").replace(":", "")
        plans = Path(calendar(times.replace("=2027", ":2027") + "\nSUMMARY:A"))
        plans.write_text(plans.read_text().replace("\n", f"\n{OWN_ZONE}", 1))
    assert spans(plans) == [f"A {day} {in_utc}"]
    assert ("skip or repeat" in caplog.text) == is_odd


def test_an_offset_chooses_between_repeated_times():
    rows = "start,end,title\n2027-10-31T01:30:00+01:00,01:10+00:00,A"
    assert spans(saved(rows)) == ["A 10-31 00:30 31 01:10"]


@pytest.mark.parametrize("end", ["DURATION:PT2H", "DTEND;TZID=Europe/London:20270321T023000"])
def test_each_repeat_lasts_as_long_as_the_first(end):
    rule = "RRULE:FREQ=WEEKLY;INTERVAL=31;COUNT=2\nRDATE;TZID=Europe/London:20271031T003000"
    start = "UID:a\nSUMMARY:A\nDTSTART;TZID=Europe/London:20270321T003000"
    found = spans(calendar(f"{start}\n{end}\n{rule},20270328T003000"))
    assert found[1::2] == ["A 03-28 00:30 28 02:30", "A 10-30 23:30 31 01:30"]
    moved = "UID:a\nSUMMARY:B\nRECURRENCE-ID:20270328T003000Z\nDTSTART:20270328T001500Z\n"
    moved += "DTEND;TZID=Europe/London:20270328T021500"
    found = spans(calendar(f"{start}\n{end}\nRRULE:FREQ=WEEKLY;COUNT=2", moved))
    assert found[1] == "B 03-28 00:15 28 01:15"


@pytest.mark.parametrize(
    ("events", "title", "warns"),
    [
        ("{plan} at {time}=plans", "A at {time}", True),
        ("{Title}=plans", "{Title}", True),
        ("{plan}=plans", "A", False),
        ("{plan}=noon", "{plan}", True),
        ("Lunch {ours}=noon", "Lunch {ours}", False),
    ],
)
def test_other_braces_in_a_label_stay_as_they_are(caplog, events, title, warns):
    plans = saved("start,end,title\n2027-11-06 15:00,17:00,A")
    (item,) = timed(
        HEREFORD, plans=plans, events=events, title="{event}", from_="2027-11-06", days=1
    )
    assert (item.title, "stays as it is" in caplog.text) == (title, warns)


LONDON = ";TZID=Europe/London:"
SATURDAYS = (
    f"UID:a\nSUMMARY:A\nDTSTART{LONDON}20270320T150000\nDURATION:PT2H\nRRULE:FREQ=WEEKLY;COUNT=2"
)


def listed(cli, plans):
    rows = json.loads(cli("plans", plans, "--place", HEREFORD, "--format", "json").out)["plans"]
    return [(row["title"], row["timezone"], row["start"][5:16]) for row in rows]


@pytest.mark.parametrize(
    "original",
    [f"{LONDON}20270327T150000", f"{LONDON}20270327T000000", ";VALUE=DATE:20270327"],
)
def test_a_changed_occurrence_takes_the_rest_from_its_series(cli, original):
    series, changed = f"{SATURDAYS}\nGEO:59.91;10.75", f"UID:a\nRECURRENCE-ID{original}\n"
    first, moved = ("A", "Europe/Oslo", "03-20T16:00"), f"{changed}DTSTART:20270326T100000Z"
    assert listed(cli, calendar(moved, series)) == [first, ("A", "Europe/Oslo", "03-26T11:00")]
    elsewhere = calendar(series, f"{moved}\nSUMMARY:B\nLOCATION:Pitch 2")
    assert listed(cli, elsewhere) == [first, ("B", "Europe/London", "03-26T10:00")]
    assert listed(cli, calendar(series, f"{changed}STATUS:CANCELLED")) == [first]


def test_outlooks_all_day_events_are_days_at_the_place():
    zone = ";TZID=Eastern Standard Time:"
    plans = calendar(
        f"UID:a\nSUMMARY:A\nDTSTART{zone}20270327T000000\nDTEND{zone}20270328T000000\n"
        "RRULE:FREQ=DAILY;COUNT=2\nX-MICROSOFT-CDO-ALLDAYEVENT:TRUE"
    )
    assert spans(plans) == ["A 03-27 00:00 28 00:00", "A 03-28 00:00 28 23:00"]


def test_apples_floating_times_ignore_the_calendars_zone():
    head = "PRODID:-//Apple Inc.//macOS 15.1//EN\nX-WR-TIMEZONE:America/New_York"
    plans = Path(calendar("SUMMARY:A\nDTSTART:20270120T150000\nDURATION:PT1H"))
    plans.write_text(plans.read_text().replace("\n", f"\n{head}\n", 1))
    assert spans(plans) == ["A 01-20 15:00 20 16:00"]


@pytest.mark.parametrize(
    ("line", "zone"),
    [
        ("LOCATION:59.91\\, 10.75", "Europe/Oslo"),
        ("LOCATION:https://www.google.com/maps/@59.91\\,10.75\\,15z", "Europe/Oslo"),
        ('X-APPLE-STRUCTURED-LOCATION;X-TITLE="The "Pier": B":geo:59.91,10.75', "Europe/Oslo"),
        ("LOCATION:https://maps.app.goo.gl/abc", "Europe/London"),
        ("LOCATION:Oslo", "Europe/London"),
    ],
)
def test_a_location_counts_only_if_it_holds_a_position(cli, line, zone):
    assert {row[1] for row in listed(cli, calendar(f"{SATURDAYS}\n{line}"))} == {zone}


def test_googles_zip_is_read_but_no_address(cli):
    with zipfile.ZipFile("export.ical.zip", "w") as archive:
        archive.write(calendar(SATURDAYS))
    assert spans("export.ical.zip") == ["A 03-20 15:00 20 17:00", "A 03-27 15:00 27 17:00"]
    with zipfile.ZipFile("export.ical.zip", "a") as archive:
        archive.write("plans.ics", "other.ics")
    assert "holds 2 calendars" in cli("plans", "export.ical.zip", status=2).err
    assert "only local files" in cli("plans", "webcal://127.0.0.1/a.ics", status=2).err


@pytest.mark.slow
@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_the_pdf_keeps_long_words_inside_its_margins(cli, monkeypatch, paper):
    weasyprint, pages = pytest.importorskip("weasyprint"), []
    monkeypatch.setattr(
        weasyprint.Document, "write_pdf", lambda self: pages.extend(self.pages) or b"startxref"
    )
    plans = saved(f"start,end,title\n2027-11-06 17:50,02:00,{'Cup' * 40}")
    cli("plans", plans, "--place", HEREFORD, "--locale", "de", "--paper", paper, "-o", "a.pdf")
    box = pages[0]._page_box
    right = max(each.position_x + each.width for each in box.descendants() if hasattr(each, "text"))
    assert right <= box.margin_left + box.width
    assert not any("Methode" in getattr(each, "text", "") for each in box.descendants())


def test_a_broken_event_stops_a_run_only_if_it_can_be_in_the_span(caplog):
    caplog.set_level("INFO", "sunical")
    good = "SUMMARY:Good\nDTSTART:20270301T100000Z\nDURATION:PT1H"
    broken = "SUMMARY:Old\nDTSTART:20190301T100000Z\nDTEND:20190301T090000Z"
    assert spans(calendar(broken, good)) == ["Good 03-01 10:00 01 11:00"]
    assert "'Old' starts outside the span" in caplog.text
    for fatal in (broken.replace("2019", "2027"), broken + "\nRRULE:FREQ=YEARLY"):
        with pytest.raises(sunical.InputError, match="'Old': it ends before it starts"):
            spans(calendar(fatal, good))


def test_thunderbirds_old_zone_names_are_read_quietly(recwarn):
    event = "SUMMARY:A\nDTSTART;TZID=/mozilla.org/20050126_1/Europe/Berlin:20270701T100000"
    assert spans(calendar(event + "\nDURATION:PT1H")) == ["A 07-01 08:00 01 09:00"]
    assert not recwarn


@pytest.mark.parametrize(
    "header",
    [
        "Betreff,Beginnt am,Beginnt um,Endet am,Endet um,Ganztägiges Ereignis,Ort",
        "Asunto,Fecha de comienzo,Comienzo,Fecha de finalización,Finalización,"
        "Todo el día,Ubicación",
    ],
)
def test_outlooks_csv_in_other_languages(header, caplog):
    rows = f"{header}\nSpiel,13.3.2027,15:00:00,13.3.2027,17:00:00,Aus,Halle"
    assert spans(saved(rows)) == ["Spiel 03-13 15:00 13 17:00"]
    assert "location" in caplog.text.lower()


def test_a_sheet_names_each_plan():
    rows = "start,length,title\n2027-11-06 15:00,2h,Cup final\n2027-11-13 15:00,2h,Derby"
    page = sunical.almanac(HEREFORD, plans=saved(rows), events=FLOODLIGHTS, year=2027).decode()
    sheet = page.partition('<section class="sheet"')[2].partition("</section>")[0]
    assert "Floodlights for Cup final" in sheet and "Floodlights for Derby" in sheet


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ("10:00-11:30 PM", "22:00 04 23:30"),
        ("07:00-09:00 PM", "19:00 04 21:00"),
        ("2-4pm", "14:00 04 16:00"),
        ("9:00 - 5:00 p.m.", "09:00 04 17:00"),
        ("11-1pm", "11:00 04 13:00"),
        ("12:30-2 PM", "12:30 04 14:00"),
        ("10:00-1:00 AM", "22:00 05 01:00"),
        ("9am-10pm", "09:00 04 22:00"),
    ],
)
def test_a_range_shares_its_am_or_pm(times, expected):
    assert spans(saved(f"date,time,title\n2027-03-04,{times},A")) == [f"A 03-04 {expected}"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [("hours,minutes", "1,30"), ("hours,minutes", "1.5,90"), ("length", "1h30"),
     ("end,length", "15:30,12 km")],
)  # fmt: skip
def test_ways_to_give_ninety_minutes(header, cells):
    rows = f"start,{header},title\n2027-03-04 14:00,{cells},A"
    assert spans(saved(rows)) == ["A 03-04 14:00 04 15:30"]


def test_two_starting_times_are_refused():
    with pytest.raises(sunical.InputError, match="'15:00' and '14:00' disagree"):
        spans(saved("date,time,kick-off,length,title\n2027-03-04,14:00,15:00,2h,A"))


@pytest.mark.parametrize("header", ["Ort", "Lieu", "Lugar"])
def test_a_location_in_another_language_is_not_looked_up(cli, header):
    rows = saved(f"start,length,title,{header}\n2027-03-04 14:00,1h,A,Stade")
    result = cli("plans", rows, "--place", HEREFORD)
    assert "Europe/Berlin" not in result.out and "1 such plan" in result.err


@pytest.mark.slow
def test_a_town_with_a_namesake_near_the_default_place_is_refused(cli):
    rows = saved("start,length,title,place\n2027-03-04 14:00,1h,A,Worcester")
    assert "Worcester, England" in cli("plans", rows, "--place", HEREFORD, status=2).err


def test_a_text_table_of_plans_has_only_their_days(cli):
    rows = saved("start,length,title\n2027-11-06 15:00,2h,Cup final")
    out = cli("table", HEREFORD, "--plans", rows, "--events", FLOODLIGHTS, "--year", 2027).out
    assert [line for line in out.splitlines() if "2027" in line and "Cup final" not in line] == []
    assert "Cup final" in out


SECRETS = (b"Hospital", b"Example Avenue", b"example-avenue", b"52.0607", b"52-0607")


def test_nothing_private_is_published(cli):
    plans, events = DATA / "private.ics", "{plan}=plans and not daylight"
    write("club/private.ics", plans.read_bytes())
    table = f'[feeds.lights]\nplans = "private.ics"\nevents = "{events}"\n'
    write("club/sunical.toml", f'{table}[[places]]\nplace = "{HEREFORD}"\n')
    options = ["--plans", plans, "--events", events, "--year", 2027]
    for command in (["feed", HEREFORD, *options, "--html"], ["build", "club/sunical.toml"]):
        assert "private or confidential plans left out: 1." in cli(*command).err
    published = [
        *files_in("output").values(),
        sunical.almanac(HEREFORD, plans=plans, events=events),
    ]
    assert not [word for word in SECRETS for data in published if word in data]
    titles = [each.title for each in timed(HEREFORD, plans=plans, events=events)]
    assert [title.split()[0] for title in titles] == ["Cup", "Committee"]
    assert titles[1].endswith(" · Ledbury")
    for command in (["plans", plans, "--place", HEREFORD], ["table", HEREFORD, *options]):
        assert "Hospital appointment" in cli(*command).out


@pytest.mark.parametrize(
    ("series", "changed", "published"),
    [
        ("CLASS:PUBLIC", "", ["A", "B"]),
        ("CLASS:CONFIDENTIAL", "", []),
        ("class:private", "CLASS:PUBLIC", []),
        ("CLASS:X-PERSONAL", "", []),
        ("", "CLASS:PRIVATE", ["A"]),
    ],
)
def test_a_changed_occurrence_is_as_private_as_its_series(series, changed, published):
    moved = f"UID:a\nSUMMARY:B\nRECURRENCE-ID{LONDON}20270327T150000\nDTSTART:20270326T100000Z"
    plans = calendar(f"{moved}\nDURATION:PT1H\n{changed}", f"{SATURDAYS}\n{series}")
    assert [each[0] for each in spans(plans)] == published


@pytest.mark.parametrize(
    ("header", "public", "private"),
    [
        ("Private,Sensitivity", "False,Normal", "True,Private"),
        ("Private,Sensitivity", "False,Normal", "False,Confidential"),
        ("Privat,Vertraulichkeit", "Aus,Normal", "Ein,Privat"),
        ("Privé", "Faux", "Vrai"),
        ("private", "", "x"),
        ("Class", "Pilates", "PRIVATE"),
    ],
)
def test_a_private_row_is_left_out_and_moves_no_uid(header, public, private):
    rows = f"start,end,title,{header}\n2027-11-06 10:00,11:00,A,{{}}\n"
    rows += f"2027-11-06 15:00,16:00,A,{public}"
    both = timed(HEREFORD, plans=saved(rows.format(public)), events="plans")
    assert len(both) == 2
    assert timed(HEREFORD, plans=saved(rows.format(private)), events="plans") == both[1:]


@pytest.mark.parametrize(
    "cells",
    [
        "lat;lon;address\n52.0365;-2.4263;1 Example Avenue",
        "lat;lon;School\n52.0365;-2.4263;1 Example Avenue",
        "town;School\nLedbury;1 Example Avenue",
        "lat;lon\n52.0365;-2.4263",
        "place\n52.0365,-2.4263",
        "place;lat;lon\n1 Example Avenue;52.0365;-2.4263",
        "Stadt;Bezeichnung\nLedbury;1 Example Avenue",
        "location\ngeo:52.0365,-2.4263(1 Example Avenue)",
        "location\nhttps://www.google.com/maps/place/1+Example+Avenue/@52.0365,-2.4263,17z",
    ],
)
def test_a_location_is_published_as_its_town(cells):
    plans = saved("start;end;title;" + cells.replace("\n", "\n2027-11-06 15:00;17:00;A;"))
    data = sunical.feed(HEREFORD, plans=plans, events="plans", description="{place}")
    assert b"Ledbury" in data and b"Example" not in data


def test_a_map_pin_with_raw_line_breaks():
    (item,) = timed(HEREFORD, plans=DATA / "icloud-pin.ics", events="sunset during plans")
    assert item.start == sunset("2027-12-04", "57.15,-2.08")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2027-01-05,2027-12-30,A\n" * 5000, "1,800,000 days in all, over the limit"),
        ("2027-01-05,2029-01-01,A", "line 2: it lasts over a year"),
    ],
    ids=["many", "one"],
)
def test_plans_that_last_too_long_are_refused(rows, message):
    with pytest.raises(sunical.InputError, match=message):
        spans(saved(f"start,end,title\n{rows}"))


def test_a_rule_that_occurs_once_counts_once(monkeypatch):
    monkeypatch.setattr("sunical.base.limits.PLANS", 20)
    once = "UID:{}\nDTSTART:20270301T100000Z\nDURATION:PT1H\nRRULE:FREQ=WEEKLY;COUNT=1"
    assert len(spans(calendar(*map(once.format, range(20))))) == 20
    with pytest.raises(sunical.InputError, match="limit"):
        spans(calendar(*map(once.format, range(21))))
