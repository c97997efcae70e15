"""A community's timetable: its layouts, its cells, and its place among the feed's rules."""

from datetime import date, time, timedelta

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
        "Month,Date,Day,Fajr\nJanuary,1,Fri,6:11\nDecember,31,Fri,6:10",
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
    with pytest.raises(InputError, match=r"jump on 2027-03-30, but .* do not"):
        times(CASES / "no-year.csv", "2027-03-25", place="1.35,103.82")
    for text in (
        "Date,Fajr\n27 Mar,4:17\n28 Mar,4:14",
        "From,Dhuhr jamaah\n1 Jan,1:00\n1 Apr,1:30",
    ):
        with pytest.raises(InputError, match=r"change on 2027-03-28.*Give each date its year"):
            times(saved(text), "2027-03-25")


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
        ("Suhoor", "05:10", "01 05:10"),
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
        ("Date,Isha\n2027-01-01,7:00 AM", "wrong half"),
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
        ("Date,Isha,\n,Begins,Jamaah\n2027-01-01,6:04,7:00", "column 3: its times have no header"),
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


def test_a_later_file_wins_on_its_days(saved):
    files = saved(
        "From,Fajr,Isha\n2027-01-01,6:00,7:00", "Date,Esha\n2027-01-02,8:00\n2027-01-03,-"
    )
    found = times(files, "2027-01-01", 4)
    assert (len(found["Fajr"]), found["Isha"]) == (4, ["01 19:00", "02 20:00", "04 19:00"])


def test_a_corrected_time_keeps_its_uid(saved):
    def uids(cell):
        files = saved(f"Date,Isha,Notes\n2027-01-01,{cell},{cell}")
        return sorted(each.uid for each in timed(BIRMINGHAM, timetable=files, year=2027))

    assert uids("7:00") == uids("7:15") == uids("sunset+2h") != []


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
    assert "Dhuhr Jama'ah is before Zuhr on 2027-01-01 to 2027-01-02, 2027-01-04." in said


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
