"""The manual's commands and examples, run as they are written."""

import doctest
import re
import shlex
from datetime import timedelta
from pathlib import Path

import pytest
from support.de421 import Sky
from support.feeds import ROOT, files_in, read, timed, write
from support.sweeps import slow

import sunical
from sunical.events import names
from sunical.events.lists import read_events
from sunical.events.names import NAMED, spelling
from sunical.model import PLACEHOLDERS
from sunical.options.table import OPTIONS

CLOCK = r"\d\d:\d\d"
NOTICE = re.compile("This calendar runs out|No ")
WEEKDAYS = {"Lisbon": {5, 6}, "Edinburgh": {4, 5, 6}}
RECIPES = {
    "Reykjavik": rf"Sun(rise|set) {CLOCK}",
    "Berlin": rf"{CLOCK} – {CLOCK} · \d+h \d+m \([+−]\d+[ms]\)",
    "Lisbon": rf"(Golden|Blue) hour {CLOCK} – {CLOCK}, Sun \d+° [NESW]+",
    "Denver": rf"(Night|Night currency|Civil twilight) {CLOCK} – {CLOCK}",
    "Tucson": r"(Milky Way and Moon down|Full moonrise|\w+ \w+ eclipse) .*, [NESW]+, Moon \d+%",
    "Hereford": rf"Shut the hens in (1\d:\d\d|20:\d\d|21:[0-2]\d|21:30)|Lamp {CLOCK} – {CLOCK}",
    "Flagstaff": rf"(Jupiter|Orion Nebula) {CLOCK} – {CLOCK}|[\w ]+ids {CLOCK} · Moon \d+%",
    "51.5007,-0.1219": rf"Moon behind the landmark {CLOCK}:\d\d, \d+% lit",
    "Varanasi": rf"(Brahma muhurta|Abhijit|Rahu kalam) {CLOCK} – {CLOCK}|Eleventh tithi {CLOCK}",
    "Edinburgh": rf"Dark sky {CLOCK} – {CLOCK}",
}


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", text_of(name), re.S)


@pytest.mark.parametrize(
    "command",
    [each if "Denver" in each else slow(each) for each in blocks("docs/recipes.md", "sh")],
)
def test_recipes(cli, command):
    _, *arguments = shlex.split(command)
    place = arguments[1]
    assert "warning" not in cli(*arguments).err
    (path,) = Path("output").glob("*.ics")
    items = [item for item in read(path.read_bytes()) if not NOTICE.match(item.title)]
    assert items and all(re.fullmatch(RECIPES[place], item.title) for item in items)
    if "behind" in command:  # It is rare.
        return
    assert len(items) > 100
    weekdays, triggers = (
        {item.start.weekday() for item in items},
        {tuple(item.triggers) for item in items},
    )
    assert weekdays == WEEKDAYS.get(place, set(range(7)))
    assert triggers == {{"Lisbon": ("-PT45M",), "Hereford": ("-PT15M",)}.get(place, ())}
    if place == "Edinburgh":
        assert {item.start.month for item in items}.isdisjoint({6, 7})
    if place == "Tucson":
        rises = [item.start for item in items if item.title.startswith("Full moonrise")]
        full = [item.start for item in timed(place, events="full-moon")]
        assert len(full) == 25
        assert all(abs(a - b) < timedelta(hours=21) for a, b in zip(rises, full, strict=True))
    if place == "Denver":
        assert all(f"{item.start:%H:%M} – " in item.title for item in items)
        assert max(item.end - item.start for item in items) < timedelta(hours=14)
        first_sheet = files_in("output")["denver.html"].decode().split('class="sheet"')[1]
        assert "<b>Night</b>: from civil dusk to civil dawn" in first_sheet
        assert (
            "<b>Night currency</b>: from 1 hour after sunset to 1 hour before sunrise"
            in first_sheet
        )


def test_the_readmes_examples(cli, capsysbinary):
    command, *output = blocks("README.md", "console")[0].splitlines()
    assert cli(*shlex.split(command)[2:]).err.replace("\\", "/").splitlines() == output
    exec(blocks("README.md", "python")[0], {})
    assert capsysbinary.readouterr().out.startswith(b"2027-01-05 polar-night []")


def test_ci_calls_the_readmes_test_command():
    assert blocks("README.md", "sh")[1].strip() in text_of(".ci/run")


@pytest.mark.slow
def test_the_site_file_template_and_skyline_examples(cli):
    write("mine/almanac.html", blocks("docs/almanac.md", "jinja")[0])
    write("sky.csv", blocks("docs/skyline.md", "csv")[0])
    site = blocks("docs/site.md", "toml")[0].replace("[site]", '[site]\ntemplates = "mine"')
    write("sunical.toml", site + 'horizon = "sky.csv"')
    assert "3 feeds for 2 places" in cli("build", "--years", 1).err
    assert b"sailing club" in files_in("output")["cabin/index.html"]


def test_everything_is_documented():
    assert [
        key for key in OPTIONS if f"`--{key.replace('_', '-')}`" not in text_of("docs/options.md")
    ] == []
    words = [*map(spelling, NAMED), *(f"{{{name}}}" for name in PLACEHOLDERS)]
    assert [word for word in words if f"`{word}`" not in text_of("docs/events.md")] == []


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", text_of(page)):
            assert (page.parent / target).exists(), (page.name, target)


@pytest.mark.parametrize("name", sunical.__all__)
def test_each_public_name_has_an_example_that_works(name):
    (example,) = doctest.DocTestFinder(recurse=False).find(getattr(sunical, name), globs={})
    result = doctest.DocTestRunner().run(example)
    assert (result.failed, result.attempted > 1) == (0, True)


def test_every_expression_in_the_manual_parses():
    page = text_of("docs/events.md").split("```")[2].partition("## Placeholders")[0]
    examples = [text for text in re.findall(r"`([^`]+)`", page) if re.search(r"\.\.|, \d", text)]
    examples += blocks("docs/events.md", "text")[0].splitlines()
    parsed = [read_events(text) for text in examples if not text.startswith("(350")]
    assert len(parsed) > 20


def test_a_kind_of_event_takes_one_file_and_one_row(monkeypatch):
    source, row = blocks("docs/development.md", "python")
    scope = vars(names).copy()
    exec(source, scope)
    ((key, name),) = eval(f"{{{row}}}", scope).items()
    monkeypatch.setitem(NAMED, key, name)
    monkeypatch.setitem(names.BY_NODE, name.node, name)
    (item,) = read(sunical.feed("50,0", days=1, events=f"{key}-1h..{key} on tue"))
    assert item.title.startswith("Moon underfoot −1h → Moon underfoot on Tuesday")
    hour_angle = Sky(50, 0, "moon").apparent(item.end.timestamp()).hadec()[0]
    assert hour_angle.hours % 24 == pytest.approx(12, abs=1 / 60)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "file"),
    [("trips", "trip.csv"), ("plans", "fixtures.csv"), ("timetables", "jamaah.csv")],
)
def test_the_recipes_that_read_a_file(cli, page, file):
    page = f"docs/{page}.md"
    write(file, blocks(page, "csv")[0])
    for command in blocks(page, "sh")[0].splitlines():
        assert "warning" not in cli(*shlex.split(command)[1:]).err
    (path,) = Path("output").glob("*.ics")
    assert any(f"`{item.title}`" in text_of(page) for item in read(path.read_bytes()))
