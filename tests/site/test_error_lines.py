"""A mistake in a site file is reported with its line."""

import re
from pathlib import Path
from textwrap import dedent

import pytest
from support.feeds import ROOT, files_in, write

SITE = """# A comment with [brackets] and title = "quotes
[site]
title = "Ours"
contact = '''
[defaults]
'''

[defaults]
ahead = 12

[feeds.sun]
events = [
  "sunrise",
]

[[places]]
place = "Oslo"

[[places]]
name = "The cabin"
latitude = 61.1
longitude = 8.5
"""


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("right", "wrong", "line", "remedy"),
    [
        ('title = "Ours"', "title = Ours", 3, "straight quotes"),
        ('title = "Ours"', "title = “Ours”", 3, "straight quotes"),
        ('title = "Ours"', 'title = "Ours"\ntitle = "Again"', 4, "once"),
        ('title = "Ours"', 'title = "Ours"\ntitel = "x"', 4, "Did you mean 'title'"),
        ('title = "Ours"', 'title = "Ours"\n"color" = "tael"', 4, "'teal'"),
        ('title = "Ours"', 'title = "Ours"\nplaces_csv = "x.csv"', 4, "Check the path"),
        ("ahead = 12", "ahead = 0", 9, "from 1"),
        ("ahead = 12", "ahead = 1200", 9, "1900 to 2100"),
        ("[feeds.sun]", "[feeds.sun]\nfrom = 2030-01-01\nto = 2029-01-01", 13, "Change either"),
        ("8.5", "8.5\nahead = 1200", 23, "1900 to 2100"),
        ("ahead = 12", "clock = 12\nyears = 2\nahead = 12", 10, "Keep one"),
        ("\n[defaults]\nahead", "\n[default]\nahead", 8, "'defaults'"),
        ("[feeds.sun]", '[feeds."My sun"]', 11, "a-z"),
        ("[feeds.sun]\nevents", "[feeds]\nsun.evnts", 12, "'events'"),
        ('"sunrise",', '"sunrize",', 12, "'sunrise'"),
        ('"sunrise",\n]', '"sunrise",', 12, "bracket"),
        ('"Oslo"', '"Osloo Xyz"', 17, "coordinates"),
        ('"Oslo"', '"Oslo"\nplace = "Bergen"', 18, "line of its own"),
        ('"Oslo"', '"Oslo"\nfeeds = ["moon"]', 18, "sun"),
        ('"Oslo"', '"Oslo"\naliases = ["oslo"]', 18, "earlier"),
        ('title = "Ours"', 'title = "Ours"\nlogo = "x.txt"', 4, ".png"),
        ('title = "Ours"', 'title = "Ours"\nslug = "{nam}"', 4, "'name'"),
        ('title = "Ours"', 'title = "Ours"\nbase_url = "https://a.example:99999/"', 4, "address"),
        ("[feeds.sun]", "[feeds.sun]\nheight = 3", 12, "Move it"),
        ("[feeds.sun]", "[feeds.a]\nahead = 3\n[feeds.sun]\nahead = 1200", 14, "1900 to 2100"),
        ("8.5", "-181", 22, "180"),
        ("61.1", "161.1", 21, "90"),
        ("8.5", "[8.5", 22, "bracket"),
        ("8.5", '8.5\ntimezone = "Europe/Olso"', 23, "Europe/Oslo"),
        ("8.5", '8.5\nslug = "oslo"', 16, "line 19"),
    ],
)
def test_a_mistake_has_its_line_and_remedy(cli, right, wrong, line, remedy, ending):
    write("sunical.toml", SITE.replace(right, wrong).replace("\n", ending))
    err = cli("build", status=2).err
    assert int(re.search(r"sunical\.toml: line (\d+): ", err)[1]) == line
    assert remedy in err


@pytest.mark.parametrize(
    ("right", "wrong", "line", "remedy", "heading"),
    [
        ('"Oslo"', '"Oslo"\nplace = "Leeds"  # Too', 18, "has this setting already", "[[places]]"),
        ("8.5", "8.5\nlatitude = -3", 23, "has this setting already", "[[places]]"),
        ("[[places]]", "[places]", 16, "two pairs of brackets", "[[places]]"),
        ("[[places]]\nplace", "[places]\nplace", 16, "two pairs of brackets", "[[places]]"),
        ("[[places]]\nname", "[ places ]\nname", 19, "two pairs of brackets", "[[places]]"),
        (SITE, '[places]\nplace = "Oslo"', 1, "two pairs of brackets", "[[places]]"),
        (SITE, 'places = ["Oslo", "Leeds"]', 1, "line of its own", "[[places]]"),
        ('"Oslo"', '["Bradford", "Leeds"]', 17, "only one place", "[[places]]"),
        ('"Oslo"', '["Bradford", "Leeds", "York"]', 17, "only one place", "[[places]]"),
        ('"Oslo"', '"Bradford", "Leeds"', 17, "only one place", "[[places]]"),
        ("ahead = 12", 'events = "noon", "day"', 9, "list in brackets", "[defaults]"),
        ('"Oslo"', "61,8", 17, "straight quotes", "[[places]]"),
        ("8.5", "08.5", 22, "straight quotes", "[[places]]"),
        ("61.1", "61,1", 21, "with a point", "[[places]]"),
        ("8.5", "-8,5  # West", 22, "with a point", "[[places]]"),
        ("ahead = 12", "height = 1,5", 9, "with a point", "[defaults]"),
        ("[feeds.sun]", "[feeds.prayer times]", 11, "no space", "[feeds.prayer-times]"),
        ("[feeds.sun]", "[feeds.été]", 11, "a-z", "[feeds.prayer-times]"),
        ('title = "Ours"', "title = Ours", 3, "straight quotes", "[site]"),
        ('title = "Ours"', 'name = "Leeds"', 3, "belongs under", "[[places]]"),
    ],
)
def test_a_mistake_in_the_layout_shows_a_section_that_builds(
    cli, right, wrong, line, remedy, heading
):
    write("sunical.toml", SITE.replace(right, wrong))
    message, _, form = cli("build", status=2).err.partition("like this:\n\n")
    assert (f"sunical.toml: line {line}: " in message, remedy in message) == (True, True)
    assert dedent(form).startswith(f"{heading}\n")
    write("sunical.toml", f'{form}\n[[places]]\nplace = "1,2"')
    cli("build", "--no-html", "--days", 1)


@pytest.mark.parametrize("space", ["\xa0", "\u202f"])
def test_a_no_break_space_is_a_space_except_in_text(cli, space):
    site = f'[[places]] # A\n name = "A{space}hut"\nplace = [61.1, 8.5] \ndays = 1\n'
    for folder, text in {"plain": site, "odd": site.replace(" ", space)}.items():
        write("sunical.toml", text)
        cli("build", "--no-html", "-o", folder)
    assert files_in("plain") == files_in("odd") != {}
    write("sunical.toml", f"{text}clock = 13")
    assert "sunical.toml: line 5: " in cli("build", status=2).err


@pytest.mark.parametrize("is_from_init", [False, True])
def test_no_line_of_an_example_can_join_another_place_or_feed(cli, is_from_init):
    cli("init", "Oslo")
    text = ((Path() if is_from_init else ROOT) / "sunical.toml").read_text(encoding="utf-8")
    examples = re.finditer(r"(?m)^# \[.*\n((?:# \w+ = .*\n)+)", text)
    lines = [line for example in examples for line in example[1].splitlines()]
    assert len(lines) >= 5
    for line in lines:
        write("sunical.toml", text.replace(line, line.removeprefix("# ")))
        said = cli("build", status=2).err
        assert "should look like this" in said
        assert "golden-hour" not in line or "under '[feeds.photo]', take the # off" in said


@pytest.mark.parametrize("text", ['places = [{place = "95,0"}]', "site = 3", "places = 3"])
def test_an_inline_table_has_the_line_of_its_key(cli, text):
    write("sunical.toml", f"# A comment\n{text}")
    assert "sunical.toml: line 2: " in cli("build", status=2).err


def test_the_templates_site_file_builds_with_no_warning(cli):
    assert "warning" not in cli("build", ROOT / "sunical.toml").err
