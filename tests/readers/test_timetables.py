"""A community's timetable: its layouts, its cells, and its place among the feed's rules."""

from datetime import date, time, timedelta
from itertools import permutations

import pytest
from openpyxl import Workbook
from support.feeds import ROOT, all_day, files_in, occurrences, timed, write

import sunical
from sunical import InputError

CASES = ROOT / "tests" / "data" / "timetables"
BIRMINGHAM = "52.48,-1.90"


@pytest.fixture
def saved(tmp_path):
    return lambda *texts: [write(tmp_path / f"{n}.csv", text) for n, text in enumerate(texts)]


def times(files, first, days=1, place=BIRMINGHAM, **options):
    """Each label's times, as `day hh:mm`."""
    found = {}
    for each in occurrences(place, timetable=files, from_=first, days=days, **options):
        found.setdefault(each.name, []).append(each.start and f"{each.start:%d %H:%M}")
    return found


def test_a_row_for_each_day():
    found = times(CASES / "daily.csv", "2027-01-02", 3)
    assert list(found)[:5] == ["Fajr", "Fajr jamah", "Sunrise", "Zuhr", "Zuhr jamah"]
    assert (len(found), found["Asr"]) == (11, ["02 13:49", "03 13:50"])


def test_a_row_holds_until_the_next_or_its_end_and_the_last_for_its_month(saved):
    files = saved("From,To,Isha\n30/1/2027,,7:00\n1/2/2027,2/2/2027,7:15\n27/2/2027,,7:30")
    expected = ["30 19:00", "31 19:00", "01 19:15", "02 19:15", "27 19:30", "28 19:30"]
    assert times(files, "2027-01-01", 90) == {"Isha": expected}


@pytest.mark.parametrize(
    "text",
    [
        "Date,Fajr\n31 Dec,6:10\n1 Jan,6:11",
        "Date;Fajr\n01.01.;6:11\n31.12.;6:10",
        "Month,Date,Day,Fajr\nJanuary,1,,6:11\nDecember,31,,6:10",
        "Our mosque\n\nYear,Month,Day,Fajr\n2030,12,31,6:10\nYear,Month,Day,Fajr\n2031,01,01,6:11",
        "Month,Day,Fajr\n12.0,31.0,6:10\n1.0,1.0,6:11",
        "From,To,Fajr\n31 Dec,31 Dec,6:10\n1 Jan,1 Jan,6:11\n* may change,,",
    ],
)
def test_ways_to_write_dates(saved, text):
    assert times(saved(text), "2030-12-30", 4) == {"Fajr": ["31 06:10", "01 06:11"]}


@pytest.mark.parametrize(("year", "change"), [(2027, 28), (2029, 25), (2030, 31), (2036, 30)])
def test_a_table_with_no_year_jumps_when_that_years_clocks_do(year, change):
    in_winter = ["18:30", "18:32", "18:33", "18:35", "18:37", "18:39", "18:40"]
    expected = [
        f"{day} {clock.replace('18', '19', day >= change)}"
        for day, clock in enumerate(in_winter, 25)
    ]
    assert times(CASES / "no-year.csv", f"{year}-03-25", 7)["Maghrib"] == expected


def test_in_autumn_a_congregation_takes_its_own_step(saved):
    before, after = "12:51,1:30,8:00", "11:51,1:00,8:00"
    rows = [f"{day} Oct,{before if day < 29 else after}" for day in range(24, 32)]
    files = saved("\n".join(["Date,Dhuhr,Dhuhr jamaah,Isha jamaah", *rows]))
    assert list(times(files, "2027-10-30").values()) == [["30 12:51"], ["30 13:30"], ["30 20:00"]]
    assert list(times(files, "2030-10-27").values()) == [["27 11:51"], ["27 13:00"], ["27 20:00"]]


def test_a_jump_that_cannot_be_placed_stops(saved):
    with pytest.raises(InputError, match=r"Singapore's clocks do not both jump .* 2027-03-30"):
        times(CASES / "no-year.csv", "2027-03-25", place="1.35,103.82")
    for text in (
        "Date,Fajr\n27 Mar,4:17\n28 Mar,4:14",
        "From,Dhuhr jamaah\n1 Jan,1:00\n1 Apr,1:30",
        "From,Dhuhr jamaah\n1 Jan,1:00\n1 May,1:30",
    ):
        with pytest.raises(InputError, match=r"near 2027-03-28. Give each date its year"):
            times(saved(text), "2027-03-25")


@pytest.mark.parametrize(("place", "near"), [("42.32,-83.18", "03-14"), ("1.35,103.82", "04-01")])
def test_a_jump_that_is_weeks_from_any_clock_change_stops(saved, place, near):
    files = saved(
        "From,Dhuhr jamaah,Isha jamaah\n1 Mar,1:00,8:15\n1 Apr,2:00,9:15\n1 Nov,1:00,8:15"
    )
    with pytest.raises(InputError, match=f"near 2027-{near}"):
        times(files, "2027-03-15", place=place)


def test_a_time_that_never_changes_needs_no_jump(saved):
    files = saved("From,To,Class\n1 Jan,31 Dec,7pm")
    assert times(files, "2027-03-27", 2) == {"Class": ["27 19:00", "28 19:00"]}


@pytest.mark.parametrize(
    "text",
    [
        "Date,Day,Fajr\n11 Feb,Thu,5:40\n12 Feb,Fri,5:38",
        "Month,Day,Weekday,Fajr\n2,11,T,5:40\n2,12,F,5:38",
        "Date,Fajr\nThursday 11th Feb,5:40\nFriday 12th Feb,5:38",
        "Date,Fajr,Jumuah\n11 Feb,5:40,\n12 Feb,5:38,1:00\n13 Feb,5:36,-",
    ],
)
def test_a_table_with_one_years_weekdays_is_for_that_year(cli, text):
    write("a.csv", text)
    asked = "table", BIRMINGHAM, "--timetable=a.csv", "--from=2027-02-11"
    found = cli(*asked)
    assert "05:38" in found.out and "they repeat each year" in found.err
    assert "matched to 2028. Give each date its year" in cli(*asked, "--days=365", status=2).err


def test_a_missing_leap_day_is_noted(cli):
    write("a.csv", "Date,Fajr\n28 Feb,5:02\n1 Mar,5:00")
    assert "29 February" in cli("table", BIRMINGHAM, "--timetable=a.csv", "--year=2028").err


@pytest.mark.parametrize(
    ("place", "tz"),
    [
        ("Leeds,GB", "UTC"),
        ("Leeds,GB", "Europe/Paris"),
        (BIRMINGHAM, "Etc/UTC"),
        (BIRMINGHAM, "UTC+1"),
    ],
)
def test_another_clock_than_the_places_stops(saved, place, tz):
    with pytest.raises(InputError, match="its place's clock, Europe/London"):
        times(saved("Date,Isha\n2027-07-01,10:45"), "2027-07-01", place=place, tz=tz)


@pytest.mark.parametrize(
    ("place", "tz"),
    [("Leeds,GB", "Europe/Dublin"), ("64.15,-21.94", "UTC"), ("32.47,-85.10", "America/New_York")],
)
def test_a_zone_that_is_the_places_clock_is_taken(saved, place, tz):
    found = times(saved("Date,Isha\n2027-07-01,10:45"), "2027-07-01", place=place, tz=tz)
    assert found == {"Isha": ["01 22:45"]}


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Fajr", "6:11", "01 06:11"),
        ("Zuhr jamaat", "11:58", "01 11:58"),
        ("Jummah 2", "1.30", "01 13:30"),
        ("Isha", "07:00:00", "01 19:00"),
        ("Isha", "12:15", "02 00:15"),
        ("Isha", "00:15", "02 00:15"),
        ("Maghrib", "12:30 pm", "01 12:30"),
        ("Taraweeh", "8:30 PM", "01 20:30"),
        ("Taraweeh (pm)", "8:30", "01 20:30"),
        ("Suhoor,Iftar", "05:10,17:05", "01 05:10"),
        ("Maghrib/Iftar", "5:05", "01 17:05"),
        ("2nd Jumuah", "1:45", "01 13:45"),
        ("Zawal,Isha", "11:50,19:00", "01 11:50"),
    ],
)
def test_am_or_pm(saved, header, cells, expected):
    found = times(saved(f"Date,{header}\n2027-01-01,{cells}"), "2027-01-01")
    assert next(iter(found.values())) == [expected]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Date,Taraweeh\n2027-01-01,8:30", "line 2: '8:30' under 'Taraweeh': it could be am or pm"),
        ("Date,Isha,Taraweeh\n2027-01-01,07:00,08:30", "could be am or pm"),
        ("Date,Isha,Taraweeh\n2027-01-01,9:00,10:30", "could be am or pm"),
        ("Date,Suhoor,Iftar\n2027-01-01,05:40,05:05", "could be am or pm"),
        ("Date,Shacharit,Mincha\n2027-01-01,7:00 am,04:30", "'04:30' under 'Mincha': it could"),
        ("Date,Jumuah,Isha,Iftar\n2027-01-01,13:45,07:00,05:05", "could be am or pm"),
        ("Date,Isha,Taraweeh\n2027-01-01,19:30,8:00", "could be am or pm"),
        ("Date,Isha\n2027-01-01,7:00 AM", "wrong half"),
        ("From,To,Isha\n2027-01-01,2027-01-31,7:00\n2027-01-08,2027-01-09,8:00", "second timet"),
        ("From,To,Isha\n2027-01-01,2027-03-31,7:00\n2027-01-08,,8:00", "lines 2 and 3 share"),
        ("Date,Fajr,Jamaah,Isha,Jamaah\n2027-01-01,6:11,7:00,6:04,7:00", "as in Fajr jamaah"),
        ("From,Sunday school\n2027-01-01,10am", "add the days of 'Sunday school'"),
        ("From,Mincha (Mon-Thu)\n2027-01-01,4pm", "add the days"),
        ("Date,Isha\n2027-01-01,7:00\n2027-01-02,TBC", "line 3: 'TBC' under 'Isha'"),
        ("Date,Isha jamaah\n2027-01-01,after the talk", "line 2: 'after the talk'"),
        ("Date,Isha\n2027-01-01,#N/A", "line 2: '#N/A'"),
        ("Date,Isha\n2027-01-01,night", "not one time"),
        ("Date,Isha\n2027-01-01,7:00\n2027-01-01,7:15", "lines 2 and 3 share a day"),
        ("Date,Isha\n2027-01-01,7:00\n,7:15", "line 3: write a date"),
        ("Date,Isha\n2027-01-01,7:00\n2 Jan,7:15", "line 3: write a date"),
        ("Date,Isha\n1,7:00", "no month"),
        ("Date,Isha\n1/2/2027,7:00", "ambiguous"),
        ("Date,Zuhr,dhuhr_begins\n2027-01-01,1:00,1:00", "mean the same"),
        ("Date,Isha,\n,Begins,Jamaah\n2027-01-01,6:04,7:00", "column 3: name its times in full"),
        ("Date,Jumuah on fir\n2027-01-01,1:00", "column 2"),
        ("From,To,Isha\n2027-02-01,2027-01-01,7:00", "ends before"),
        ("Date,Imam\n2027-01-01,Yusuf", "no column has times"),
        ("Date,Isha\n", "no column has times"),
    ],
)
def test_what_stops(saved, text, fault):
    with pytest.raises(InputError, match=fault):
        times(saved(text), "2027-01-01")


def test_a_header_takes_days(saved):
    files = saved("From,Jumuah,Asr on sat,Asr on sun,Class in 2 jan\n2027-01-01,1:00,2:00,2:30,5pm")
    expected = {"Jumuah": ["01 13:00"], "Asr": ["02 14:00", "03 14:30"], "Class": ["02 17:00"]}
    assert times(files, "2027-01-01", 7) == expected


@pytest.mark.parametrize(
    "header",
    [
        "Jumuah in summer-time",
        "Jumuah 2 except 25 dec",
        "2nd Jumuah",
        "Second Jummah",
        "Friday prayer",
        "Khutbah",
        "Youth Jumuah (pm)",
    ],
)
def test_jumuah_keeps_to_fridays(saved, header):
    found = times(saved(f"From,{header}\n2027-04-01,1:30"), "2027-04-01", 7)
    assert list(found.values()) == [["02 13:30"]]


def test_a_column_for_dhuhr_and_jumuah_is_daily(saved):
    found = times(saved("From,Zuhr/Jumuah\n2027-04-01,1:30"), "2027-04-01", 2)
    assert found == {"Zuhr/Jumuah": ["01 13:30", "02 13:30"]}


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_the_column_with_the_fewest_days_wins(saved, order):
    columns = [("Isha", "7:00"), ("Isha on weekends", "7:30"), ("Isha on sat", "8:00")]
    headers, cells = map(",".join, zip(*(columns[at] for at in order), strict=True))
    found = times(saved(f"From,{headers}\n2027-01-01,{cells}"), "2027-01-01", 3)
    assert found == {"Isha": ["01 19:00", "02 20:00", "03 19:30"]}


def test_a_row_can_end_on_the_day_when_the_next_begins(saved):
    files = saved("From,To,Isha\n2027-01-01,2027-01-02,7:00\n2027-01-02,2027-01-03,8:00")
    assert times(files, "2027-01-01", 4) == {"Isha": ["01 19:00", "02 20:00", "03 20:00"]}


def test_a_later_file_wins_on_its_days(saved):
    files = saved(
        "From,Fajr,Isha\n2027-01-01,6:00,7:00", "Date,Esha\n2027-01-02,8:00\n2027-01-03,-"
    )
    found = times(files, "2027-01-01", 4)
    assert (len(found["Fajr"]), found["Isha"]) == (4, ["01 19:00", "02 20:00", "04 19:00"])


def test_a_corrected_time_keeps_its_uid(saved):
    def uids(cell, header="Isha jamaah"):
        files = saved(f"Date,{header},Notes\n2027-01-01,{cell},{cell}")
        return sorted(each.uid for each in timed(BIRMINGHAM, timetable=files, year=2027))

    assert uids("7:00") == uids("7:15") == uids("sunset+2h") == uids("7:00", "Esha Jamaat") != []


@pytest.mark.parametrize(
    ("first", "day"), [("01-01", date(2027, 3, 1)), ("06-01", date(2027, 6, 1))]
)
def test_the_tables_end_gets_the_notice(saved, first, day):
    files = saved("From,Isha\n2027-01-01,7:00\n2027-03-01,8:00", "Date,Vigil\n2027-02-01,9pm")
    found = all_day(BIRMINGHAM, timetable=files, from_=f"2027-{first}", to="2027-12-31")
    ends = [(each.title, each.start) for each in found if "runs out" in each.title]
    assert ends == [("This calendar runs out on 31 March 2027", day)]


def test_a_note_is_plain_text_on_its_first_day(saved):
    files = saved('From,Isha,Notes\n2027-01-02,7:00,"Sunrise {time}, <b>"\n2027-01-05,7:00,Night')
    options = {"from_": "2027-01-01", "days": 9, "locale": "de", "title": "{time}", "alarm": "5m"}
    found = [
        (each.start.day, each.title) for each in all_day(BIRMINGHAM, timetable=files, **options)
    ]
    assert found == [(2, "Sunrise {time}, <b>"), (5, "Night")]
    assert sunical.feed(BIRMINGHAM, timetable=files, **options).count(b"BEGIN:VALARM") == 8
    now = sunical.now(BIRMINGHAM, at="2027-01-05T12:00", timetable=files)
    assert (now.current[0].title, now.next[0].start.time()) == ("Night", time(19))


def test_a_congregation_before_its_prayer_gets_a_warning(cli):
    rows = [f"2027-01-0{day},12:16,{'1:00' if day == 3 else '12:15'}" for day in range(1, 5)]
    write("a.csv", "\n".join(["Date,Zuhr,Dhuhr Jama'ah", *rows]))
    said = cli("feed", BIRMINGHAM, "--timetable", "a.csv", "--year", 2027).err
    assert "Dhuhr Jama'ah is before Zuhr on 2027-01-01..2027-01-02, 2027-01-04." in said


def test_a_site_publishes_only_times_labels_and_notes(cli):
    write("site/secret.csv", "Secret\nFrom,Isha,Rota,Fee,Notes\n1/1/2027,7:07,Secret,14.50,<Eid>")
    place = f'[[places]]\nname = "Mosque"\nplace = "{BIRMINGHAM}"\ntimetable = "secret.csv"'
    write("site/sunical.toml", f"{place}\nyear = 2027")
    assert "columns ignored: 'Rota', 'Fee'" in cli("build", "site/sunical.toml", "-o", "out").err
    files = files_in("out")
    assert not any(b"secret" in data.lower() for data in files.values())
    page = files["mosque/2027.html"]
    assert (b"19:07" in page, b"&lt;Eid&gt;" in page, b"<Eid>" in page) == (True, True, False)


def test_the_file_is_not_overwritten(cli):
    write("a.csv", "Date,Isha\n2027-01-01,7:00")
    assert "an input" in cli("table", BIRMINGHAM, "--timetable=a.csv", "-o", "a.csv", status=2).err


def test_cells_name_the_sets_prayers():
    found = times(CASES / "changes.csv", "2027-02-07", 2, events="prayers(mwl)")
    plain = occurrences(BIRMINGHAM, from_="2027-02-07", days=2, events="prayers(mwl)")
    _, fajr = (each.start for each in plain if each.name == "Fajr")
    sunsets = [each.start for each in plain if each.name == "Maghrib"]
    later = [
        f"{each + timedelta(minutes=n):%d %H:%M}"
        for each, n in zip([fajr, *sunsets], (15, 5, 10), strict=True)
    ]
    assert found["Fajr jamaah"] + found["Maghrib jamaah"] == ["07 07:15", *later]
    assert (found["Isha jamaah"], found["First day of Ramadan"]) == (
        ["07 19:00", "08 20:00"],
        [None],
    )
    with pytest.raises(InputError, match=r"changes.csv: line 4: 'Fajr\+15m'.*prayers\(mwl\)"):
        times(CASES / "changes.csv", "2027-02-07")


def test_a_rule_serves_where_the_table_does_not_and_can_name_a_column(saved):
    files = saved("Date,Zuhr,Zuhr jamah\n2027-01-01,12:30,1:00\n2027-01-02,12:31,")
    events = ["Dhuhr=12:20", "Dhuhr jamaah=round-up(Dhuhr+10m, 15m)", "Doors=[Zuhr jamah]-5m"]
    assert times(files, "2027-01-01", 3, events=events) == {
        "Zuhr": ["01 12:30", "02 12:31"],
        "Dhuhr": ["03 12:20"],
        "Zuhr jamah": ["01 13:00"],
        "Dhuhr jamaah": ["02 12:45", "03 12:30"],
        "Doors": ["01 12:55", "02 12:40", "03 12:25"],
    }
    found = all_day(BIRMINGHAM, timetable=files, events=events, from_="2027-01-01", days=90)
    assert found == []


def test_a_column_replaces_the_sets_prayer_and_heads_its_column(cli):
    write("a.csv", "Date,Zuhr,Jumuah\n2027-01-01,12:30,12:25")
    asked = BIRMINGHAM, "--timetable=a.csv", "--events=prayers(mwl)", "--year=2027"
    table = cli("table", *asked, "--wide", "--format=csv")
    rows = [line.split(",") for line in table.out.splitlines()[:3]]
    plain = cli("table", BIRMINGHAM, *asked[2:], "--wide", "--format=csv").out.splitlines()
    assert [row[3] for row in rows] == ["Zuhr", "12:30", plain[2].split(",")[3]]
    assert "Jumuah is before Zuhr on 2027-01-01." in table.err
    assert cli("feed", *asked, "-o", "-").out.count("SUMMARY:This calendar runs out") == 2


def test_a_clock_time_in_a_cells_rule_takes_its_pm(saved):
    files = saved('Date,Isha,Isha jamaah\n2027-01-01,6:04,"latest(Isha+10m, 7:30)"')
    assert times(files, "2027-01-01")["Isha jamaah"] == ["01 19:30"]


def test_a_workbook(tmp_path):
    book = Workbook()
    book.active.append(["Date", "Fajr", "Isha jamaah"])
    book.active.append([date(2027, 1, 1), time(6, 11), time(7, 30)])
    book.save(tmp_path / "a.xlsx")
    expected = {"Fajr": ["01 06:11"], "Isha jamaah": ["01 19:30"]}
    assert times(tmp_path / "a.xlsx", "2027-01-01") == expected
    book.active["C1"] = "Taraweeh"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="could be am or pm"):
        times(tmp_path / "a.xlsx", "2027-01-01")
