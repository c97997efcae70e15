"""The server's addresses, through the WSGI application."""

import gzip
import logging
import re
from bisect import bisect
from datetime import UTC, date, datetime
from urllib.parse import quote, urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.feeds import BERLIN, REYKJAVIK, TROMSO, read, write
from support.maker import KEPT_OUT, SERVED

import sunical
from sunical.web import addresses, app, create_app

FEED = f"/feed.ics?place={REYKJAVIK}"
WEEK = {"from_": "2027-03-01", "days": 7}
WEEK_FEED = f"{FEED}&from=2027-03-01&days=7"
DATA_PATHS = ("/feed.ics", "/table.json", "/table.csv", "/now.json", "/almanac")
SOLVER = "sunical.days.place_sky.SolarDays"  # All solving starts here.
HOSTILE = '</script></title><img src=x onerror=alert(1)>"\r\nSet-Cookie: a=b'


def get(address, status=200, **headers):
    named = {key.replace("_", "-"): value for key, value in headers.items()}
    response = app.test_client().get(address, headers=named)
    assert response.status_code == status, response.text
    return response


def refusal(address):
    response = get(address, 400)
    assert response.content_type == "text/plain; charset=utf-8"
    assert response.headers["Cache-Control"] == "no-store"
    return response.text


@pytest.fixture
def set_clock(monkeypatch):
    def set_to(text):
        instant = datetime.fromisoformat(text).replace(tzinfo=UTC)
        monkeypatch.setenv("SOURCE_DATE_EPOCH", str(int(instant.timestamp())))

    return set_to


def test_a_feed_is_the_commands_without_its_end(cli):
    served = read(get(f"{FEED}&events=sunset-30m").data)
    span = ("--from", "2026-12-01", "--to", "2028-02-01")
    built = read(cli("feed", REYKJAVIK, "--events", "sunset-30m", *span, "-o", "-").data)
    assert served == [item for item in built if "runs out" not in item.title]
    assert len(served) == len(built) - 1 == 428


@pytest.mark.parametrize(
    ("span", "runs_out"),
    [("year=2027", True), ("to=2028-06-01", True), ("from=2027-01-01", True), ("days=400", False),
     ("years=2", False), ("from=today&days=400", False)],
)  # fmt: skip
def test_only_a_span_with_a_fixed_end_runs_out(span, runs_out):
    assert (b"runs out" in get(f"{FEED}&{span}").data) == runs_out


@pytest.mark.slow
@pytest.mark.parametrize("place", [BERLIN, TROMSO])
def test_a_feed_rolls_and_nothing_doubles(set_clock, place):
    seen = {}
    for now, first, last in [
        ("2027-01-05", date(2026, 12, 1), date(2028, 1, 5)),
        ("2027-02-05", date(2027, 1, 1), date(2028, 2, 5)),
        ("2028-01-31T23:59", date(2027, 12, 1), date(2029, 2, 1)),
    ]:
        set_clock(now)
        items = read(get(f"/feed.ics?place={place}&events=noon,sunset,moonrise,seasons").data)
        noons = [item.start.date() for item in items if item.title.startswith("Solar noon")]
        assert noons[0] == first and noons[-1] >= last
        assert len({item.uid for item in items}) == len(items)
        for item in items:
            assert item.all_day or seen.setdefault(item.uid, item) == item
    assert len({(item.title, item.start) for item in seen.values()}) == len(seen)


def test_a_rolling_feed_drops_last_month_to_fit_googles_limit():
    def days(address):
        response = get(address)
        dates = [item.start.date() for item in read(response.data) if not item.all_day]
        return len(response.data) > 1_000_000, min(dates), max(dates)

    address = f"/feed.ics?place=30.04,31.24&events=prayers(mwl)&description={'x' * 205}"
    typed = f"{address}&from=2026-12-01&to=2028-02-01"
    assert days(typed) == (True, date(2026, 12, 1), date(2028, 2, 1))
    assert days(address) == (False, date(2027, 1, 1), date(2028, 2, 1))
    assert "over 1 MB" in get(typed.replace("/feed.ics", "/")).text
    assert "over 1 MB" not in get(address.replace("/feed.ics", "/")).text


def test_the_etag_follows_a_large_feed_to_the_places_next_month(set_clock):
    address = f"/feed.ics?place=34.05,-118.24&events=prayers(mwl)&description={'x' * 300}"
    set_clock("2027-03-01T01:00")  # It is still February in Los Angeles.
    before = get(address)
    set_clock("2027-03-01T09:00")
    after = get(address, If_None_Match=before.headers["ETag"])
    assert b"DTSTART:202702" in before.data and b"DTSTART:202702" not in after.data


def test_the_bytes_last_a_month(set_clock):
    replies = []
    for now in ("2027-03-01T00:00:00", "2027-03-31T23:59:59", "2027-04-01T00:00:00"):
        set_clock(now)
        replies.append(get("/feed.ics?place=-36.85,174.76"))
    first, last, next_month = replies
    assert (first.data, first.headers["ETag"]) == (last.data, last.headers["ETag"])
    assert set(re.findall(rb"DTSTAMP:(\w+)", first.data)) == {b"20270301T000000Z"}
    assert last.headers["Cache-Control"] == "public, max-age=1"
    assert next_month.headers["ETag"] != last.headers["ETag"]


def test_a_span_from_today_turns_at_the_places_midnight(set_clock):
    address = "/table.json?place=-36.85,174.76&days=1"
    set_clock("2027-06-10T11:59:00")  # Auckland is 12 hours ahead.
    before = get(address)
    set_clock("2027-06-10T12:00:00")
    after = get(address, If_None_Match=before.headers["ETag"])
    assert before.headers["Cache-Control"] == "public, max-age=60"
    assert [each.json["days"][0]["date"] for each in (before, after)] == [
        "2027-06-10",
        "2027-06-11",
    ]


@pytest.mark.parametrize("path", ["/feed.ics", "/almanac", "/today"])
def test_a_position_is_shown_to_a_hundredth_of_a_degree(path):
    text = get(f"{path}?place=52.03627,-2.42371&days=1").text.replace("\r\n ", "")
    # A link to the server repeats the address that the visitor already has.
    assert not re.search(r"52\.036|2\.423", text.replace("place=52.03627,-2.42371", ""))


def test_a_name_in_doubt_is_served_with_its_region_and_country():
    assert (
        "X-WR-CALNAME:Gloucester\\, Ontario\\, Canada: " in get("/feed.ics?place=Gloucester").text
    )
    assert "<title>Gloucester, Ontario, Canada 2027" in get("/almanac?place=Gloucester").text
    assert "X-WR-CALNAME:Oslo: " in get("/feed.ics?place=Oslo").text


def test_headers_gzip_and_head():
    plain, packed = get(FEED), get(FEED, Accept_Encoding="br, gzip")
    assert plain.content_type == "text/calendar; charset=utf-8"
    assert gzip.decompress(packed.data) == plain.data == get(FEED, Accept_Encoding="gzip;q=0").data
    assert (packed.content_encoding, packed.headers["Vary"]) == ("gzip", "Accept-Encoding")
    assert plain.headers["Access-Control-Allow-Origin"] == "*"
    head = app.test_client().head(FEED)
    assert (head.data, head.headers) == (b"", plain.headers)


def test_a_304_solves_nothing(monkeypatch):
    address = f"{FEED}&events=dark+and+moon-down"
    etag = get(address).headers["ETag"]
    get(FEED, If_None_Match=etag)
    monkeypatch.delattr(SOLVER)
    again = get(f"{address}&utm_source=x", 304, If_None_Match=f'"other", {etag}')
    assert (again.data, again.headers["ETag"]) == (b"", etag)


def test_the_etag_changes_if_a_name_comes_to_mean_another_place(monkeypatch):
    address, find_place = "/feed.ics?place=Perth&days=1", addresses.find_place
    before = get(address)
    monkeypatch.setattr(addresses, "find_place", lambda *_, **__: find_place("Perth, Scotland"))
    assert get(address, If_None_Match=before.headers["ETag"]).data != before.data


@pytest.mark.parametrize("place", ["1.87,-157.43", "-14.28,-170.7"])  # UTC+14 and UTC-11.
def test_the_year_turns_beside_the_date_line(set_clock, place):
    feeds = []
    for now in ("2027-12-01T00:00", "2027-12-31T23:59", "2028-01-01T00:00"):
        set_clock(now)
        feeds.append(get(f"/feed.ics?place={place}&events=night").data)
    assert feeds[0] == feeds[1]
    old, new = read(feeds[1]), read(feeds[2])
    assert old[30:] == new[:-31]  # November's nights go, and a January's come.


@pytest.mark.parametrize("form", ["json", "csv"])
def test_tables_are_the_commands(cli, form):
    served = get(f"/table.{form}?place=Berlin&events=day&locale=de&seconds")
    options = ("--events", "day", "--locale", "de", "--seconds", "--format", form)
    assert served.data == cli("table", "Berlin", *options).data


def test_a_csv_can_be_marked_for_excel():
    address = f"/table.csv?place={BERLIN}"
    assert get(f"{address}&bom=1").data == b"\xef\xbb\xbf" + get(address).data


@pytest.mark.slow
@pytest.mark.parametrize("path", [*DATA_PATHS, "/"])
def test_a_set_is_refused_behind_a_skyline(path):
    response = app.test_client().get(f"{path}?place={BERLIN}&events=shabbat&horizon=9")
    assert re.search("follows? the level horizon", response.text)


def test_now_is_the_commands(cli):
    served = get(f"/now.json?place={BERLIN}&events=dark&at=2027-03-01T22:00+01:00")
    options = ("--events", "dark", "--at", "2027-03-01T22:00+01:00", "--format", "json")
    assert served.data == cli("now", BERLIN, *options).data
    assert get(f"/now.json?place={BERLIN}").json["sun"]["altitude_degrees"] > 0  # It is 13:00.


def test_the_almanacs_years_keep_the_rolling_feed():
    page = get(f"/almanac?place={BERLIN}&page=2028").text
    assert "Almanac for 2028" in page
    assert f'href="./feed/sunical.ics?place={BERLIN}"' in page
    assert "from 2027 to 2028" in refusal(f"/almanac?place={BERLIN}&page=2031")


def test_suggestions():
    first = get("/places.json?q=portland,+ma").json["places"][0]
    assert (first["region"], first["country"]) == ("Maine", "United States")
    assert first["timezone"] == "America/New_York"
    released = "id name region country full_name latitude longitude timezone"
    assert list(first)[:8] == released.split()
    assert get("/places.json?q=").json["places"] == []


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("events=sunset+1h", {"events": "sunset+1h"}),
        ("events=sunset%201h30m", {"events": "sunset+1h30m"}),
        ("events=sunset%20+%2030%20min", {"events": "sunset+30min"}),
        ("events=sunset-1h%2B30m", {"events": "sunset-1h+30m"}),
        ("events=sunset+1h..sunrise-1h,noon+5m", {"events": "sunset+1h..sunrise-1h,noon+5m"}),
        ("events=setting:-6+10m&events=rising:+6", {"events": "setting:-6+10m,rising:6"}),
        ("events=Walk+1h+30m=sunset+1h", {"events": "Walk 1h 30m=sunset+1h"}),
        ("events=sunrise+3/12+of+daylight", {"events": "sunrise+3/12 of daylight"}),
        ("events=sunset-1h+1/7+of+night", {"events": "sunset-1h+1/7 of night"}),
        ("events=noon+25%25+of+daylight", {"events": "noon+25% of daylight"}),
        ("events=sunset+0.25+of+night", {"events": "sunset+0.25 of night"}),
        ("events=9:30pm+15m", {"events": "9:30pm+15m"}),
        ("events=round-up(shadow:1+10m,+15m)", {"events": "round-up(shadow:1+10m, 15m)"}),
        ("events=latest(sunrise,+07:00)+1h", {"events": "latest(sunrise, 07:00)+1h"}),
        ("events=22:00..sunrise+or+12:00..13:00", {"events": "22:00..sunrise or 12:00..13:00"}),
        ("events=sunset-18m+on+fri", {"events": "sunset-18m on fri"}),
        ("tz=UTC+2", {"tz": "UTC+2"}),
        ("timezone=+05:30", {"tz": "UTC+5:30"}),
        ("tz=Etc/GMT+1", {"tz": "Etc/GMT+1"}),
        ("tz=America/New+York", {"tz": "America/New_York"}),
        ("horizon=0:5,90:+12,180:3", {"horizon": "0:5,90:12,180:3"}),
        ("alarm=5m&alarm=1h&no_notices=1", {"alarm": "5m,1h", "no_notices": True}),
        ("seconds=false&utm_source=a&fbclid=b&gclid=c", {}),
        ("v=2&_=1798761600", {}),
        ("obstacle=100..170:35&obstacle=190..260:9", {"obstacle": "100..170:35,190..260:9"}),
    ],
)
def test_an_address_typed_by_hand(typed, meant):
    assert read(get(f"{WEEK_FEED}&{typed}").data) == read(sunical.feed(REYKJAVIK, **WEEK, **meant))


@pytest.mark.parametrize(
    "place", ["lat=64.15&lon=-21.94", "lng=-21.94&lat=+64.15", "latitude=64.15&longitude=-21.94"]
)
def test_lat_and_lon(place):
    assert get(f"/feed.ics?{place}").data == get(FEED).data


@pytest.mark.parametrize("events", ["sunset-1h+30m", "sunset+1h%2030m", "A=noon,noon-1+h+5+min"])
def test_a_space_between_durations_is_refused(events):
    message = refusal(f"{FEED}&events={events}")
    assert "%2B" in message and "1h30m" in message


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("/feed.ics", "place=64.15,-21.94"),
        ("/feed.ics?lat=64", "lon=-21.94"),
        (f"{FEED}&lat=1&lon=2", "place, lat, lon"),
        (f"{FEED}&place=Oslo", "place is given twice"),
        (f"{FEED}&tz=UTC&timezone=UTC", "tz is given twice"),
        (f"{FEED}&evnts=noon", "Did you mean 'events'?"),
        (f"{FEED}&calendar-name=x", "Did you mean 'calendar_name'?"),
        (f"{FEED}&events=sunrize", "Did you mean 'sunrise'?"),
        (f"{FEED}&events=foo", "Did you mean 'noon'?"),
        (f"{FEED}&events=qqqq", "The start page shows all the choices."),
        (f"{FEED}&events=fajr", "prayers(mwl)"),
        (f"{FEED}&horizon=5&height=3", "error: height: "),
        ("/feed.ics?place=-33.9,18.4&horizon=-90:3,0:9,90:4", "horizon_zero"),
        (f"{FEED}&events=", "no event is given"),
        (f"{FEED}&elevation=100", "not on height above sea level"),
        (f"{FEED}&seconds=perhaps", "error: seconds: "),
        (f"{FEED}&year=2027&days=3", "error: days: "),
        (f"{FEED}&horizon=-90:3,0:9,90:4", "horizon_zero"),
        (f"{FEED}&name=%FF", "UTF-8"),
        (f"{FEED}&name={'x' * 4000}", "error: the address: "),
        ("/places.json?query=Oslo", "'query'"),
    ],
)
def test_bad_input_gets_advice_in_the_addresss_terms(address, words):
    message = refusal(address)
    assert words in message
    assert "--" not in message


def test_advice_leaves_the_visitors_words_alone():
    assert "'--tz'" in refusal(f"{FEED}&locale=--tz")


def test_nothing_occurring_is_a_notice():
    (notice,) = read(get("/feed.ics?place=1.29,103.85&events=setting:-89.9&days=2").data)
    assert notice.title.startswith("Does not occur")


VALUES = st.one_of(
    st.text(max_size=20),
    st.text("0123456789+-.,:/ %()=hmd", max_size=12),
    st.sampled_from(
        ["1900", "2100", "2100-12-31", "1900-01-01", "today", "0", "1", "90", "-90", "180", "7d",
         "de", "ar_EG", "root", "C", "almanac", "tomezzoli", "UTC+14", "Pacific/Apia", "sun", "feb",
         "day,extremes", "moonrise+7d", "prayers(mwl)", "eclipses", "{date}{end}", "Oslo", "nan"]
    ),
)  # fmt: skip


@pytest.mark.slow
@settings(max_examples=300)
@given(
    st.sampled_from([*DATA_PATHS, "/"]),
    st.sampled_from([REYKJAVIK, "90,0", "-90,180", "0.0,0.0"]),
    st.dictionaries(
        st.sampled_from(
            [*SERVED, "lat", "lon", "timezone", "on", "form", "e1-event", "at", "page"]
        ),
        VALUES,
        max_size=2,
    ),
)
def test_any_address_is_answered_or_refused(path, place, parameters):
    response = app.test_client().get(f"{path}?{urlencode({'place': place} | parameters)}")
    assert response.status_code == 200 or response.text.startswith("error: ")
    assert response.status_code in (200, 400)


@pytest.mark.slow
@pytest.mark.parametrize("path", DATA_PATHS)
@pytest.mark.parametrize("key", ["horizon", "terrain", "eye", "output", "templates"])
def test_no_parameter_names_a_file(tmp_path, path, key):
    skyline = write(tmp_path / "sky.csv", "0,18\n90,9\n180,31\n")
    refusal(f"{path}?place={BERLIN}&{key}={quote(str(skyline))}")


def test_a_file_named_as_a_number_is_not_read(tmp_path, monkeypatch):
    expected = get(f"{WEEK_FEED}&horizon=3").data
    write(tmp_path / "3", "0,18\n90,9\n180,31\n")
    monkeypatch.chdir(tmp_path)
    assert get(f"{WEEK_FEED}&horizon=3").data == expected


def test_every_option_is_allowed_or_kept_out_on_purpose():
    def is_known(key):
        return f"'{key}' is not known" not in app.test_client().get(f"/feed.ics?{key}=?").text

    assert {key for key in sunical.Options.__annotations__ if not is_known(key)} == KEPT_OUT


def listed(form, count):
    return ",".join(form.format(n=n) for n in range(count))


@pytest.mark.parametrize(
    ("address", "words"),
    [
        (
            f"{FEED}&year=1950&years=100",
            "years: days: this is too much work for this server (36,525 > 3,660)",
        ),
        (f"{FEED}&events={listed('latest(noon-{n}m,sunset,moonset)', 25)}", "days to solve"),
        (f"/table.json?place={BERLIN}&years=9&events={listed('rising:{n}', 10)}", "MB"),
        (f"{FEED}&title={'{event}' * 70}&alarm=1m,2m,3m,4m,5m,6m,7m", "MB"),
        (
            f"/almanac?place={BERLIN}&days=1&horizon={listed('{n}:9', 300)}"
            f"&events={listed('sunset-{n}d', 7)}",
            "skyline",
        ),
    ],
)
def test_too_much_work_is_refused_before_it_starts(monkeypatch, address, words):
    monkeypatch.delattr(SOLVER)
    message = refusal(address)
    assert words in message and "too much work for this server" in message


@pytest.mark.slow
def test_a_feed_near_the_limit_is_not_refused_in_a_longer_month(set_clock):
    def is_accepted(characters):
        query = {
            "place": BERLIN,
            "events": listed("rising:{n}", 20),
            "description": "x" * characters,
        }
        # A client that has any copy is answered with no solving.
        reply = app.test_client().get(
            f"/feed.ics?{urlencode(query)}", headers={"If-None-Match": "*"}
        )
        return reply.status_code == 304

    longest = set()
    for month in range(1, 13):
        set_clock(f"2027-{month:02}-01")
        longest.add(bisect(range(1, 2000), False, key=lambda count: not is_accepted(count)))
    assert len(longest) == 1 and 0 < min(longest) < 1999


@pytest.mark.parametrize("path", [*DATA_PATHS, "/"])
def test_visitors_text_stays_text(path):
    fields = dict.fromkeys(["name", "calendar_name", "title"], HOSTILE)
    response = get(f"{path}?{urlencode({'place': BERLIN} | fields)}")
    assert not re.search("[<\r\n]|onerror=", "".join(value for _, value in response.headers))
    assert "Set-Cookie" not in response.headers
    policy = response.headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'") and "unsafe" not in policy
    if response.mimetype == "text/html":
        assert "<img src=x" not in response.text


@pytest.mark.parametrize("base_url", ["", "https://example.org/sun"])
@pytest.mark.parametrize("path", ["/feed.ics", "/almanac", "/", "/sun"])
def test_forged_headers_reach_no_shared_reply(base_url, path):
    names = ["Host", "X-Forwarded-Host", "X-Forwarded-Prefix", "X-Forwarded-Proto", "Forwarded"]
    forged = dict.fromkeys(names, "forged.example")
    response = create_app(base_url).test_client().get(f"{path}?place={BERLIN}", headers=forged)
    if "forged" in f"{response.headers}{response.text}":
        assert (base_url, path, response.cache_control.private) == ("", "/", True)


def test_with_no_base_url_the_page_takes_the_visitors_host():
    page = get(f"/?place={BERLIN}", Host="xn--troms-zua.example:81").text
    assert f'value="http://xn--troms-zua.example:81/feed/sunical.ics?place={BERLIN}"' in page


@pytest.mark.slow
@pytest.mark.parametrize("path", ["/", "/sun", "/sun/"])
def test_a_sub_path_may_be_taken_off_or_left_on(path):
    client = create_app("https://example.org/sun").test_client()
    page = client.get(f"{path}?place={BERLIN}").text
    assert f'value="https://example.org/sun/feed/sunical.ics?place={BERLIN}"' in page
    assert "cannot reach" not in page
    for link in re.findall(r'(?:href|action|data-source)="(/[^"#]*)', page):
        assert link.startswith("/sun/")
        assert client.get(link.replace("&amp;", "&")).status_code == 200


@pytest.mark.parametrize(
    "host",
    ["localhost:8000", "127.0.0.1", "[::1]:80", "192.168.1.4", "10.0.0.1", "100.64.0.1", "nas",
     "pi.local", "sun.home.arpa", "a.localhost", "0.0.0.0"],
)  # fmt: skip
def test_hosts_that_google_cannot_reach(host):
    def page(base_url):
        return create_app(base_url).test_client().get(f"/?place={BERLIN}&days=1").text

    assert "cannot reach" in page(f"http://{host}")
    assert "cannot reach" not in page("https://local.example.org")


def test_warnings_go_to_the_visitor_and_not_the_log(caplog):
    caplog.set_level(logging.INFO, "sunical")
    query = "?place=34.18,118.98&tz=America/Los_Angeles"
    get(f"/feed.ics{query}")
    assert all("have a minus sign" in get(f"/{query}").text for _ in range(2))
    assert caplog.records == []


def test_a_fault_logs_no_query_and_sends_no_calendar(caplog, monkeypatch):
    monkeypatch.setattr("sunical.outputs.write_feed", lambda edition, _: {}[edition.calendar])
    assert get(FEED, 500).mimetype == "text/plain"
    assert "KeyError at /feed.ics" in caplog.text
    assert "64.15" not in caplog.text


def test_other_paths_and_methods():
    assert get("/healthz").text == "ok\n"
    assert "/feed.ics" in get("/feed", 404).text
    get(f"/almanac/?place={BERLIN}", 404)  # Its link to the feed would be wrong.
    assert "GET" in app.test_client().post(FEED).headers["Allow"]
    assert app.test_client().options(FEED).headers["Access-Control-Allow-Headers"] == "*"
