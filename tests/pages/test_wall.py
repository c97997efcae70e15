"""The box on a wall, which stays open for months in an old television."""

import json
import os
import re
import subprocess
from pathlib import Path
from time import time

import pytest
from playwright.sync_api import expect
from support.feeds import node_package, write

pytestmark = pytest.mark.slow

BIRMINGHAM = "52.48,-1.9"
MOSQUE = [
    "prayers(mwl, seventh)",
    "Fajr jamaah=round-down(weekly-earliest(fri, sunrise)-30m, 5m)",
    "Iftar=sunset in ramadan",
]
OLDEST = 69
# From the style of every page. A browser that ignores them loses nothing that a wall needs.
REFINEMENTS = {
    "css-focus-visible", "css-math-functions", "outline", "prefers-color-scheme",
    "text-underline-offset", "text-wrap",
}  # fmt: skip
# Prints the styles that the browser lacks, and the names that scripts in it do not have.
CHECK = """
const [acorn, postcss, doiuse, data] = ["acorn", "postcss", "doiuse", "@mdn/browser-compat-data"].map(require);
const { script, style, oldest } = JSON.parse(require("fs").readFileSync(0));
acorn.parse(script, { ecmaVersion: 2019 });
const since = ({ __compat }) => parseFloat([__compat?.support.chrome].flat().find((each) => each && !each.prefix && !each.alternative_name)?.version_added);
const newer = Object.entries({ ...data.api, ...data.javascript.builtins }).flatMap(([owner, members]) =>
  Object.keys(members).filter((name) => since(members[name]) > oldest && /^[a-zA-Z]+$/.test(name)).map((name) => [owner, name]));
const lacking = [];
const onFeatureUsage = ({ feature, featureData }) => featureData.missing && lacking.push(feature);
postcss([doiuse({ browsers: [`chrome ${oldest}`], onFeatureUsage })]).process(style, { from: undefined }).then(({ root }) => {
  root.walkDecls(({ prop }) => void (since(data.css.properties[prop] ?? {}) > oldest && lacking.push(prop)));
  console.log(JSON.stringify({ lacking, newer }));
});
"""  # noqa: E501


@pytest.fixture
def build(cli):
    def make(*events, place=BIRMINGHAM, options=()):
        given = [word for each in events for word in ("--events", each)]
        cli("feed", "--html", "--years", 2, "-o", "output/f.ics", *given, *options, "--", place)

    return make


@pytest.fixture
def screen(browser, tmp_path, serve):
    def show(now, path="f-today.html"):
        page.clock.install(time=now)
        page.goto(f"{top}/{path}")
        return page

    top, errors = serve(tmp_path / "output"), []
    page = browser.new_page(viewport={"width": 1920, "height": 1080}, timezone_id="Asia/Tokyo")
    page.on("pageerror", errors.append)
    yield show
    page.close()
    assert errors == []


def rows(page):
    return [" ".join(text.split()) for text in page.locator("tr").all_inner_texts()]


def test_after_the_days_last_event_it_shows_all_of_tomorrow(build, screen):
    build(*MOSQUE)
    page = screen("2027-10-30T21:00:00+01:00")  # The clocks go back that night.
    assert rows(page)[:2] == ["Sunday 31 October", "Start Jamaah"]
    assert re.fullmatch(r"Fajr 05:\d\d 06:30", rows(page)[2])
    assert [row.split()[0] for row in rows(page)[3:]] == [
        "Sunrise", "Dhuhr", "Asr", "Maghrib", "Isha",
    ]  # fmt: skip


@pytest.mark.parametrize(("options", "clock"), [([], "16:05"), (["--locale", "en-US"], "4:05 PM")])
def test_a_large_screen_has_a_clock_and_names_events_of_one_time(build, screen, options, clock):
    build(*MOSQUE, options=options)
    page = screen("2027-02-10T16:05:00Z")
    assert (page.inner_text(".clock"), "February" in page.inner_text(".today")) == (clock, True)
    assert "Next: Maghrib and Iftar at" in page.inner_text(".countdown")
    assert page.inner_text("[aria-current] th") == "Maghrib · Iftar"
    assert min(page.locator(each).bounding_box()["height"] for each in (".clock", ".wait")) > 120
    page.set_viewport_size({"width": 300, "height": 600})
    expect(page.locator(".clock")).to_be_hidden()


def test_it_takes_a_rebuilt_timetable_and_outlasts_a_broken_network(build, screen):
    build("Class=19:00")
    os.utime("output/f-today.html", (time() - 120,) * 2)
    page = screen("2027-03-01T08:00:00Z")

    def an_hour_later(event="requestfinished"):
        with page.expect_event(event):
            page.clock.fast_forward("01:00:00")

    page.evaluate("window.isFirstLoad = true")
    an_hour_later()
    page.context.set_offline(True)
    an_hour_later("requestfailed")
    page.context.set_offline(False)
    write("output/f-today.html", "<p>Sign in to the network")
    os.utime("output/f-today.html", (time() - 60,) * 2)  # Or the next could seem no newer.
    an_hour_later()
    expect(page.locator(".countdown")).to_contain_text("Class at 19:00, in 8h")
    assert page.evaluate("window.isFirstLoad")

    Path("output/f-today.html").unlink()
    build("Class=19:30")
    an_hour_later()
    expect(page.locator(".countdown")).to_contain_text("Class at 19:30, in 7h")
    expect(page.locator(".clock")).to_have_text("12:00")


def test_in_a_frame_it_is_light_unless_asked(build, screen):
    build("noon")
    frames = "".join(f'<iframe src="f-today.html{end}"></iframe>' for end in ("", "#dark"))
    write("output/site.html", frames)
    page = screen("2027-03-01T08:00:00Z", "site.html")
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme)
        ground = "getComputedStyle(document.documentElement).backgroundColor"
        reds = [int(re.search(r"\d+", frame.evaluate(ground))[0]) for frame in page.frames[1:]]
        assert reds[0] > 200 > 50 > reds[1]


def test_a_mark_has_its_key_and_another_years_date_its_year(build, screen):
    build("Lamp=22:00..02:00")
    os.utime("output/f-today.html", (time() - 60,) * 2)  # Or the next could seem no newer.
    page = screen("2027-03-01T08:00:00Z")
    assert "(+1) marks a time on the next date" in page.inner_text("main")
    build("sunset", place="-90,0")
    page.clock.set_fixed_time("2027-12-01T08:00:00Z")
    page.reload()
    assert re.search(r"Sunset on \d+ March 2028", page.inner_text(".countdown"))


def test_it_needs_nothing_that_chromium_69_lacks(build, screen):
    build(*MOSQUE)
    box = Path("output/f-today.html").read_text("utf-8")
    script, style = (
        re.search(f"<{tag}>(.*?)</{tag}>", box, re.S)[1] for tag in ("script", "style")
    )
    given = json.dumps({"script": script, "style": style, "oldest": OLDEST})
    tools = node_package("doiuse").parent
    ran = subprocess.run(
        ["node", "-e", CHECK], input=given, cwd=tools, text=True, capture_output=True, check=True
    )
    found = json.loads(ran.stdout)
    assert set(found["lacking"]) <= REFINEMENTS
    assert len(re.findall(r"\b(clamp|min|max)\(", style)) == 3  # The box overrides these.

    page = screen("2027-10-30T21:00:00+01:00")
    expected = rows(page), page.inner_text(".countdown")
    forget = """(newer) => newer.forEach(([owner, name]) => {
      for (const each of [window[owner], window[owner]?.prototype]) if (each) delete each[name];
    })"""
    used = [pair for pair in found["newer"] if f".{pair[1]}" in script]
    page.add_init_script(f"({forget})({json.dumps(used)})")
    page.reload()
    assert (rows(page), page.inner_text(".countdown")) == expected


def test_tomorrow_is_shown_even_if_nothing_on_it_has_a_time(build, screen):
    build("day", "Market=09:00 on mon,sat")
    shown = rows(screen("2027-03-20T21:00:00Z"))  # A Saturday.
    dates = [at for at, row in enumerate(shown) if "March" in row]
    assert [shown[at] for at in dates[:2]] == ["Sunday 21 March", "Monday 22 March"]
    assert dates[0] == 0
    assert [shown[at + 1].split()[0] for at in dates[:2]] == ["Day", "Day"]


def test_a_television_with_few_pixels_has_its_clock(build, screen):
    build(*MOSQUE)
    page = screen("2027-10-30T21:00:00+01:00")
    page.set_viewport_size({"width": 853, "height": 480})  # 720 lines, at a ratio of 1.5.
    expect(page.locator(".clock")).to_be_visible()
    page.wait_for_function("document.documentElement.scrollHeight <= innerHeight")


def test_a_second_kind_of_time_leaves_the_first_its_heading(build, screen):
    build(*MOSQUE, "Jumuah=13:00 on fri", "Jumuah late=14:00 on fri")
    shown = rows(screen("2027-06-04T02:00:00+01:00"))  # A Friday.
    assert shown[0] == "Start Jamaah"
    assert re.fullmatch(r"Fajr [\d:]+ [\d:]+", shown[1])
    assert "Jumuah 13:00 Late 14:00" in shown


@pytest.mark.parametrize(("locale", "time"), [("en-GB", "08:05"), ("he", "8:05")])
def test_the_clock_is_written_as_the_times_are(build, screen, locale, time):
    build("Class=08:05", options=["--locale", locale])
    page = screen("2027-02-10T08:05:00Z")
    assert page.inner_text(".clock").strip("\u200e\u200f") == time
    assert f" {time}" in " ".join(rows(page)).replace("\u200f", "")
