"""Arabic and Hebrew. Chromium's layout stands for that of a calendar app."""

import re

import pytest
from support.feeds import TROMSO, feed, files_in, write

# The left edge of each piece, which is sought after the one before it.
EDGES = """([text, pieces, direction]) => {
  Object.assign(document.body, { dir: direction, textContent: text });
  let at = 0;
  return pieces.map((piece) => {
    const range = new Range();
    range.setStart(document.body.firstChild, (at = text.indexOf(piece, at)));
    range.setEnd(document.body.firstChild, (at += piece.length));
    return range.getBoundingClientRect().left;
  });
}"""


def test_the_terms_of_mosque_and_synagogue():
    # Umm al-Qura has 1 Ramadan 1448 on 8 February 2027, and Pesach 5787 begins on 22 April.
    day = {"from_": "2027-02-08", "days": 1, "description": "{hijri}"}
    prayers = feed("21.42,39.83", events="prayers(mwl)", locale="ar", **day)
    names = [item.title.split()[0] for item in prayers]
    assert names == ["الفجر", "الشروق", "الظهر", "العصر", "المغرب", "العشاء"]
    assert "1 رمضان 1448" in prayers[0].description
    day = {"from_": "2027-04-22", "days": 1, "title": "{event} {hebrew}"}
    assert feed("31.77,35.21", locale="he", **day)[0].title == "זריחה ט״ו בניסן תשפ״ז"


@pytest.mark.parametrize("locale", ["ar", "he"])
def test_a_page_runs_from_the_right(cli, locale):
    cli("feed", TROMSO, "--locale", locale, "--year", 2027, "--html", "-o", "t.ics")
    pages = [data.decode() for name, data in files_in(".").items() if name.endswith(".html")]
    assert pages
    assert all(f'<html lang="{locale}" dir="rtl">' in page for page in pages)


@pytest.mark.slow
@pytest.mark.parametrize("locale", ["ar", "he"])
def test_a_title_reads_in_order_in_an_app_of_either_direction(browser, locale):
    page = browser.new_page()
    events = ["golden-hour", "day", "sunset-18m", "rising:-5", "Walk=sunrise..noon", "plain=noon"]
    for item in feed("64.15,-21.94", events=events, locale=locale, from_="2027-06-10", days=1):
        if not re.search("[א-ي]", item.title):
            continue  # It is all Latin, and reads from the left.
        pieces = re.findall(r"[+−]?\d[\d:]*|[^\W\d]+", item.title)
        for direction in "ltr", "rtl", "auto":
            edges = page.evaluate(EDGES, [item.title, pieces, direction])
            assert edges == sorted(edges, reverse=True), (item.title, direction)
            for signed in re.findall(r"[+−]\d", item.title):
                sign, digit = page.evaluate(EDGES, [item.title, list(signed), direction])
                assert sign < digit, (item.title, direction)


def test_an_owner_can_name_a_sets_event_in_its_translation(tmp_path):
    day = {"from_": "2027-02-12", "days": 1}
    items = feed("31.77,35.21", events="shabbat,הדלקת נרות=16:30 on fri", locale="he", **day)
    assert [item.title for item in items] == ["הדלקת נרות 16:30"]
    sheet = write(tmp_path / "t.csv", "التاريخ,العصر,إقامة العشاء\n2027-02-12,3:45,7:30\n")
    events = "prayers(mwl),إقامة العصر=[العصر]+10m"
    items = feed("30.06,31.25", events=events, timetable=sheet, locale="ar", **day)
    titles = [item.title for item in items if not item.all_day]
    assert [each for each in titles if "العصر" in each] == ["العصر 3:45 م", "إقامة العصر 3:55 م"]
    assert titles[-1] == "إقامة العشاء 7:30 م"


def test_last_years_almanac_goes_if_the_place_has_moved(cli):
    def build(year, latitude):
        place = f'[[places]]\nname = "Home"\nlatitude = {latitude}\nlongitude = 31.3\n'
        write("sunical.toml", f'[defaults]\nlocale = "ar"\nyear = {year}\n{place}')
        cli("build")
        return files_in("output").get("home/2026.html", b"")

    assert b"30.06\xc2\xb0" in build(2026, 30.06)
    assert b"30.06\xc2\xb0" in build(2027, 30.06)
    assert b"30.06\xc2\xb0" not in build(2027, 30.2)
