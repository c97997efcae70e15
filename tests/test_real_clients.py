"""Thunderbird subscribes to feeds, and Firefox opens pages."""

import html
import re
import threading
import time
from pathlib import Path
from urllib.request import urlopen

import pytest
from support.feeds import REYKJAVIK, files_in, program, read, write
from support.mozilla import started, with_only_loopback
from support.server import running
from werkzeug.serving import make_server

from sunical.web import create_app

pytestmark = pytest.mark.slow
FIREFOX = ("firefox-esr", "firefox")

CAL = 'const { cal } = ChromeUtils.importESModule("resource:///modules/calendar/calUtils.sys.mjs");'
# What the dialog New Calendar > On the Network does.
SUBSCRIBE = f"""{CAL}
    const found = await cal.provider.detection.detect("", "", args[0], false, [], {{}});
    const [calendar] = [...found.values()].flat();
    calendar.setProperty("cache.enabled", true);
    cal.manager.registerCalendar(calendar);
    return [calendar.id, calendar.name];
"""
RELOAD = f"{CAL} await cal.manager.getCalendarById(args[0]).refresh();"
HELD = f"""{CAL}
    const all = Ci.calICalendar.ITEM_FILTER_ALL_ITEMS;
    const items = await cal.manager.getCalendarById(args[0]).getItemsAsArray(all, 0, null, null);
    return items.map((item) => [item.id, item.title, item.startDate.icalString]);
"""
# Every page's errors reach Firefox's own console.
ERRORS = """
    return Services.console.getMessageArray()
      .filter((each) => each instanceof Ci.nsIScriptError && each.logLevel == each.error)
      .filter((each) => each.sourceName.startsWith("http://127.0.0.1"))
      .map((each) => `${each.sourceName}: ${each.errorMessage}`);
"""
SETTLE = "await new Promise((done) => setTimeout(done, 300)); return document.contentType;"


def events_at(url):
    with urlopen(url) as reply:
        items = read(reply.read())
    forms = {True: "%Y%m%d", False: "%Y%m%dT%H%M%SZ"}
    return sorted([item.uid, item.title, f"{item.start:{forms[item.all_day]}}"] for item in items)


def soon(ask, expected):
    """The answer, once it is as expected or after half a minute."""
    for _ in range(150):
        if (answer := ask()) == expected:
            break
        time.sleep(0.2)
    return answer


@pytest.fixture
def server():
    """The server's address, and parameters that it adds, as if a new release moved the times."""
    app, added = create_app(), []

    def changing(environ, respond):
        return app(environ | {"QUERY_STRING": "&".join([environ["QUERY_STRING"], *added])}, respond)

    listener = make_server("127.0.0.1", 0, changing, threaded=True)
    threading.Thread(target=listener.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{listener.server_port}", added
    listener.shutdown()


@with_only_loopback("thunderbird")
def test_thunderbird_takes_a_changed_time_with_no_duplicate(cli, serve, server, tmp_path):
    address, added = server
    write("sunical.toml", f'[[places]]\nname = "Hütte"\nplace = "{REYKJAVIK}"\ndays = 20')
    cli("build", "--no-html")
    with urlopen(f"{address}/?place=Reykjavik&days=20&locale=fr") as page:
        offered = re.search(r'readonly value="(http.*?)"', page.read().decode())[1]
    urls = {  # By the name that Thunderbird should give each.
        "hutte-sun": f"{serve(tmp_path)}/output/hutte/hutte-sun.ics",
        "reykjavik": html.unescape(offered),
    }
    with started(program("thunderbird"), tmp_path) as thunderbird:

        def held(calendar):
            expected = events_at(urls[calendars[calendar]])
            thunderbird.run("chrome", RELOAD, calendar)
            found = soon(lambda: sorted(thunderbird.run("chrome", HELD, calendar)), expected)
            assert found == expected
            return {uid: start for uid, _, start in found if "T" in start}

        calendars = dict(thunderbird.run("chrome", SUBSCRIBE, url) for url in urls.values())
        assert list(calendars.values()) == list(urls)
        before = list(map(held, calendars))
        time.sleep(1)  # A static host's Last-Modified is in whole seconds.
        cli("build", "--no-html", "--height", 500)
        added.append("height=500")
        after = list(map(held, calendars))
    for old, new in zip(before, after, strict=True):
        assert (len(old), old.keys()) == (40, new.keys())
        assert all(old[uid] != new[uid] for uid in old)


SITE = """
[defaults]
year = 2027
[feeds.sun]
[feeds.prayers]
events = "prayers(mwl, seventh)"
[[places]]
place = "Hereford"
aliases = ["old"]
[[places]]
place = "46.62,8.04"
horizon = "0:5,120:9,240:2"
feeds = ["sun"]
[[places]]
slug = "gone"
retired = true
[[places]]
trip = "trip.csv"
feeds = ["sun"]
"""


@with_only_loopback(*FIREFOX)
def test_firefox_opens_each_kind_of_page_with_no_script_error(cli, serve, tmp_path):
    write("trip.csv", "date,place\n2027-03-01,Tokyo\n2027-03-10,Lisbon\n2027-03-20,Lisbon\n")
    write("plans.csv", "date,start,end,title\n2027-02-10,15:00,19:00,Friendly\n")
    write("sunical.toml", SITE)
    cli("build")
    lights = ["--plans", "plans.csv", "--events", "plans and not daylight"]
    cli("feed", "Hereford", "--year", 2027, "--html", *lights, "-o", "output/lone/lights.ics")
    write("faulty.html", "<!doctype html><script>missing()</script>")
    top = serve(Path.cwd())
    built = [f"{top}/output/{name}" for name in files_in("output") if name.endswith(".html")]
    assert len(built) >= 12
    with running() as server, started(program(*FIREFOX), tmp_path) as firefox:
        served = ["", "?place=Oslo", "?place=", "almanac?place=Tromso", "today?place=Oslo"]
        for url in [*built, f"{top}/output/?q=her", *(server.url + each for each in served)]:
            firefox.open(url)
            time.sleep(0.1)  # For a redirect to begin.
            assert firefox.run("content", SETTLE) == "text/html", url
        # This shows that an error would have been seen.
        firefox.open(f"{top}/faulty.html")
        expected = [f"{top}/faulty.html: ReferenceError: missing is not defined"]
        assert soon(lambda: firefox.run("chrome", ERRORS)[-1:], expected) == expected
        assert firefox.run("chrome", ERRORS) == expected
