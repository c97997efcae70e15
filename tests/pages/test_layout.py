"""No text is clipped, overlapping or tiny, and each table heading stands over its column."""

import pytest
from support.feeds import write

import sunical

pytestmark = pytest.mark.slow

# Tromsø has the longest words in its cells, and a skyline the longest headings.
CASES = {
    "en": ("64.15,-21.94", {}),
    "en-US": ("69.65,18.96", {"locale": "en-US"}),
    "de": ("69.65,18.96", {"locale": "de"}),
    "fr": ("46.6,8", {"locale": "fr", "horizon": "0,18\n70,9\n150,31\n165,20\n190,33\n270,8\n"}),
    "es": ("64.15,-21.94", {"locale": "es", "clock": 12, "seconds": True}),
}
WIDEST_FONT = "body { font-family: 'DejaVu Serif' }"

FAULTS = """() => {
  const faults = [], boxes = [], range = document.createRange();
  const rooms = new Map([[null, {left: 0, right: innerWidth}]]);
  function roomIn(box) {
    if (rooms.has(box)) return rooms.get(box);
    const outer = roomIn(box.parentElement);
    const clips = box.matches("td, th, button") || getComputedStyle(box).overflowX != "visible";
    const {left, right} = clips ? box.getBoundingClientRect() : outer;
    rooms.set(box, {left: Math.max(left, outer.left), right: Math.min(right, outer.right)});
    return rooms.get(box);
  }
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode()); ) {
    const parent = node.parentElement, text = node.data.trim();
    if (!text || !parent.checkVisibility({visibilityProperty: true})) continue;
    const size = parseFloat(getComputedStyle(parent).fontSize);
    if (parent.closest(".sheet")) continue; // It is a picture of paper, scaled to the screen.
    if (size < 12) faults.push(`tiny: ${text}`);
    const room = roomIn(parent);
    range.selectNodeContents(node);
    for (const {left, right, top, bottom} of range.getClientRects()) {
      if (right - left < 1) continue;
      if (left < room.left - 1 || right > room.right + 1) faults.push(`clipped: ${text}`);
      const middle = (top + bottom) / 2;
      boxes.push({text, node, left, right, top: middle - 0.4 * size, bottom: middle + 0.4 * size});
    }
  }
  boxes.sort((a, b) => a.top - b.top);
  boxes.forEach((a, at) => {
    for (let b; (b = boxes[++at]) && b.top < a.bottom; ) {
      const overlaps = a.node != b.node && a.left < b.right - 1 && b.left < a.right - 1;
      if (overlaps) faults.push(`${a.text} overlaps ${b.text}`);
    }
  });
  if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
  return [...new Set(faults)].slice(0, 8);
}"""

# For each of a row's cells in view, the lowest heading above its middle.
HEADINGS = """(row) => {
  const headings = [...row.closest("table").tHead.querySelectorAll("th")];
  return [...row.cells].filter((cell) => cell.checkVisibility()).map((cell) => {
    const {left, right} = cell.getBoundingClientRect();
    return headings.findLast((heading) => {
      const box = heading.getBoundingClientRect();
      const isOnTop = document.elementFromPoint((left + right) / 2, box.bottom - 3) == heading;
      return isOnTop && Math.abs(box.left - left) < 1 && Math.abs(box.right - right) < 1;
    })?.textContent.trim();
  });
}"""


@pytest.fixture
def page(browser):
    page = browser.new_page()
    page.clock.set_fixed_time("2027-06-21T12:00:00Z")
    yield page
    page.close()


def show(page, tmp_path, case):
    place, options = CASES[case]
    if "horizon" in options:
        options = options | {"horizon": write(tmp_path / "sky.csv", options["horizon"])}
    (tmp_path / "page.html").write_bytes(sunical.almanac(place, year=2027, **options))
    page.goto((tmp_path / "page.html").as_uri())


@pytest.mark.parametrize("font", ["usual", "widest"])
@pytest.mark.parametrize("case", CASES)
def test_no_text_is_clipped_overlapping_or_tiny(page, tmp_path, case, font):
    show(page, tmp_path, case)
    if font == "widest":
        page.add_style_tag(content=WIDEST_FONT)
    kept = "#m5" if font == "usual" else "#m3, #m5, #m6, #m11"
    page.locator(f".month:not({kept})").evaluate_all("(all) => all.forEach((m) => m.remove())")
    faults = {}
    for width in (360, 1024, 1920):
        page.set_viewport_size({"width": width, "height": 800})
        views = [view.get_attribute("id") for view in page.locator(".views input:visible").all()]
        for view in views or ["view-sun"]:
            page.evaluate("(view) => document.getElementById(view).click()", view)
            faults[width, view] = page.evaluate(FAULTS)
    assert {where: found for where, found in faults.items() if found} == {}


def test_a_position_is_not_broken_across_lines(page, tmp_path):
    (tmp_path / "page.html").write_bytes(sunical.almanac("Nome, Alaska", year=2027))
    page.set_viewport_size({"width": 360, "height": 800})
    page.goto((tmp_path / "page.html").as_uri())
    lines = "(all) => all.map((each) => each.getClientRects().length)"
    assert page.locator(".position:visible").evaluate_all(lines) == [1, 1]


def test_a_list_with_second_dates_fits_a_phone(page, tmp_path):
    options = {"second_date": "hebrew", "events": "shabbat(fasts)"}
    (tmp_path / "page.html").write_bytes(sunical.almanac("Toronto", year=2027, **options))
    page.set_viewport_size({"width": 360, "height": 800})
    page.goto((tmp_path / "page.html").as_uri())
    assert page.evaluate(FAULTS) == []


def test_a_tab_that_fills_its_line_does_not_widen_the_page(page, tmp_path):
    events = "Jupiter=noon,Orion Nebula=22:00,meteor-showers"
    (tmp_path / "page.html").write_bytes(sunical.almanac("Flagstaff", year=2027, events=events))
    page.goto((tmp_path / "page.html").as_uri())
    for width in range(350, 380, 3):
        page.set_viewport_size({"width": width, "height": 800})
        page.evaluate("dispatchEvent(new Event('resize'))")
        assert page.evaluate("document.documentElement.scrollWidth") == width


def test_a_periods_dash_is_never_alone_on_a_line(page, tmp_path):
    events = "Night=civil-dusk..civil-dawn,Currency=sunset+1h..sunrise-1h,civil-twilight"
    almanac = sunical.almanac("Denver", year=2027, events=events, tz="UTC")
    (tmp_path / "page.html").write_bytes(almanac)
    page.set_viewport_size({"width": 360, "height": 800})
    page.goto((tmp_path / "page.html").as_uri())
    lines = "(all) => all.map((e) => e.offsetHeight / parseFloat(getComputedStyle(e).lineHeight))"
    assert round(max(page.locator(".days td div").evaluate_all(lines))) <= 2


def test_a_sheets_dates_keep_to_one_line(page, tmp_path):
    options = {"locale": "de", "events": "prayers(mwl, seventh),golden-hour"}
    (tmp_path / "page.html").write_bytes(sunical.almanac("Berlin", year=2027, **options))
    page.goto((tmp_path / "page.html").as_uri())
    page.select_option(".which-days select", label="13. Dezember – 19. Dezember 2027")
    lines = "(e) => e.offsetHeight / parseFloat(getComputedStyle(e).lineHeight)"
    assert round(page.locator(".period:visible").evaluate(lines)) == 1


def test_the_check_finds_each_kind_of_fault(page):
    page.set_content(
        "<p style='font-size:9.6px'>small<p style='width:9px;overflow:hidden'>hidden"
        "<p>one<span style='margin-left:-15px'>two</span>"
    )
    assert page.evaluate(FAULTS) == ["tiny: small", "clipped: hidden", "one overlaps two"]


def test_headings_stay_in_view_over_their_own_columns(page, tmp_path):
    show(page, tmp_path, "en-US")
    twilight = ["Dawn", "Dusk"]
    by_view = {
        "Sun": ["Sunrise", "Sunset", "Length"],
        "Day": ["Length", "Change", "Noon"],
        "Twilight": 2 * twilight,
        "Astronomical": twilight,
        "Moon": ["Rise", "Set", "Phase"],
    }
    row = page.locator("#d2027-03-25")
    page.set_viewport_size({"width": 360, "height": 500})
    for view, headings in by_view.items():
        page.get_by_role("radio", name=view, exact=True).check()
        row.evaluate("(row) => row.scrollIntoView({block: 'center'})")
        assert row.evaluate(HEADINGS) == ["Mar", *headings]
    for width in (1024, 1920):
        page.set_viewport_size({"width": width, "height": 500})
        row.evaluate("(row) => row.scrollIntoView({block: 'center'})")
        assert row.evaluate(HEADINGS) == [
            "Mar", *by_view["Sun"], "Change", "Noon", *(3 * twilight), *by_view["Moon"],
        ]  # fmt: skip
