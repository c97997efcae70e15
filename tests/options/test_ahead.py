"""The rolling span."""

import re
from datetime import date, datetime

import pytest
from support.feeds import BERLIN, TROMSO, feed, files_in, read, write

import sunical
from sunical.web import app


@pytest.fixture
def set_clock(monkeypatch):
    def to(instant):
        seconds = datetime.fromisoformat(f"{instant}+00:00").timestamp()
        monkeypatch.setenv("SOURCE_DATE_EPOCH", str(int(seconds)))

    return to


@pytest.mark.parametrize(
    ("now", "zone", "ahead", "first", "last"),
    [
        ("2027-01-05T12:00", "UTC", 12, "2026-12-01", "2028-01-31"),
        ("2027-12-31T12:00", "UTC", 2, "2027-11-01", "2028-02-29"),
        ("2027-12-31T12:00", "Pacific/Auckland", 1, "2027-12-01", "2028-02-29"),
        ("2027-03-31T12:00", "UTC", 48, "2027-02-01", "2031-03-31"),
    ],
)
def test_it_covers_whole_months_from_the_last(set_clock, now, zone, ahead, first, last):
    set_clock(now)
    days = sunical.table("-36.85,174.76", tz=zone, ahead=ahead)
    assert (str(days[0].date), str(days[-1].date)) == (first, last)


@pytest.mark.parametrize(
    "other", ["--year 2027", "--years 2", "--from today", "--to 2028-01-01", "--days 3"]
)
def test_another_span_option_is_an_error_unless_it_overrides(cli, other):
    assert "cannot be combined" in cli("feed", BERLIN, "--ahead", 3, *other.split(), status=2).err
    site = f'[[places]]\nplace = "{BERLIN}"\n'
    write("plain.toml", site)
    write("rolling.toml", f"[defaults]\nahead = 3\n{site}")
    for name in ("plain", "rolling"):
        cli("build", f"{name}.toml", "--no-html", "-o", name, *other.split())
    assert files_in("plain") == files_in("rolling")


def test_it_overrides_an_earlier_layers_span(cli):
    write("sunical.toml", '[defaults]\nyear = 2020\nyears = 2\n[[places]]\nplace="1,2"\nahead = 1')
    cli("build", "--no-html")
    assert len(read(files_in("output")["1n-2e/1n-2e-sun.ics"])) == 2 * (31 + 31 + 28)


@pytest.mark.parametrize(
    ("ahead", "days"), [(1, []), (2, [date(2027, 3, 1)]), (12, [date(2028, 1, 1)])]
)
def test_the_notice_falls_after_the_next_rebuild(ahead, days):
    assert [item.start for item in feed(BERLIN, ahead=ahead) if item.all_day] == days


def test_the_server_takes_it_and_never_runs_out():
    served = read(app.test_client().get(f"/feed.ics?place={BERLIN}&ahead=24").data)
    assert served == [item for item in feed(BERLIN, ahead=24) if not item.all_day]


@pytest.mark.slow
def test_uids_stay_as_it_rolls(set_clock):
    """A client that never drops an event ends up with what one long feed has."""
    events, held = "sunrise,daylight,dark,moonrise,moon-phases,seasons,extremes", set()
    for month in range(1, 13):
        set_clock(f"2027-{month:02}-02T04:17")
        held |= {item.uid for item in feed(TROMSO, ahead=2, events=events)}
    whole = feed(TROMSO, from_="2026-12-01", to="2028-02-29", events=events)
    assert held == {item.uid for item in whole}


def test_sheets_cover_whole_years_and_a_past_page_names_no_end(cli):
    write("sunical.toml", '[defaults]\nahead = 1\nevents = "Lamp=12:34"\n[[places]]\nplace = "1,2"')
    cli("build")
    pages = {year: files_in("output")[f"1n-2e/{year}.html"].decode() for year in (2026, 2027)}
    for page in pages.values():
        assert len(re.findall("12:34", page.split('class="sheet"')[1])) >= 365
    assert ["calendar ended on" in page for page in pages.values()] == [False, True]
