"""A run replaces sunical's own files, and nobody else's."""

from pathlib import Path

import pytest
from support.feeds import BERLIN, files_in, write
from support.sweeps import slow

CABIN = '[defaults]\ndays = 3\n[[places]]\nslug = "cabin"\nplace = "61.1,8.5"\naliases = ["hut"]\n'
MARK = b'<meta name="generator" content="sunical">'
SKY = "0,5\n120,5\n240,5\n"
OTHERS_CALENDAR = "BEGIN:VCALENDAR\r\nPRODID:-//Other//EN\r\nEND:VCALENDAR\r\n"
# What version 0.1.0 wrote for the cabin, cut down to its first and last lines.
OLD_FEED = "BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//sunical//sunical//EN\r\n"
OLD_TIMES = "\ufeffdate,event,name,start,end,azimuth_degrees,title,description,sun,moon\r\n"
CLUB = "<html><body><h1>Sailing club</h1>\n{}\n</body></html>"


@pytest.mark.parametrize("built_before", [False, slow(True)])
@pytest.mark.parametrize(
    "name",
    [
        "index.html", "logo.svg", "cabin/index.html", "cabin/2027.html", "cabin/cabin-sun.ics",
        "cabin/cabin-sun-times.csv", "hut/index.html", "hut/hut-sun.ics",
    ],
)  # fmt: skip
def test_build_refuses_before_writing_anything(cli, name, built_before):
    write("mark.svg", "<svg/>")
    write("sunical.toml", CABIN)
    if built_before:
        cli("build")
    write("sunical.toml", f'[site]\nlogo = "mark.svg"\n{CABIN}seconds = true')
    write(f"output/{name}", "<p>My own, about sunical.</p>")
    before = files_in("output")
    err = cli("build", status=2).err
    assert all(text in err for text in (str(Path("output", name)), "--force"))
    assert files_in("output") == before
    cli("build", "--force")
    assert files_in("output")[name] != before[name]
    cli("build")


def test_what_a_build_does_not_need_is_left_alone(cli):
    write("sunical.toml", CABIN)
    own = dict.fromkeys(["404.html", "cabin/2026.html", "hut/about.html"], b"Mine")
    for name in [*own, "index.html"]:
        write(f"output/{name}", "Mine")
    cli("build", "--no-html")
    Path("output/index.html").unlink()
    assert "404.html, which sunical did not write" in cli("build").err
    assert own.items() < files_in("output").items()


@pytest.mark.parametrize("name", ["cabin", "index.html/notes.txt"])
def test_a_file_where_a_folder_goes_and_the_reverse(cli, name):
    write("sunical.toml", CABIN)
    write(f"output/{name}", "Mine")
    assert "would overwrite" in cli("build", status=2).err
    assert list(files_in("output")) == [name]


def test_templates_are_not_pages(cli):
    write("mine/index.html", MARK.decode())
    write("sunical.toml", f'[site]\ntemplates = "mine"\n{CABIN}')
    assert "index.html" in cli("build", "-o", "mine", status=2).err


def test_a_page_in_the_users_layout_is_ours_but_not_a_lookalike(cli):
    write("mine/base.html", CLUB.format("{% block main %}{% endblock %}"))
    write("sunical.toml", f'[site]\ntemplates = "mine"\n{CABIN}')
    cli("build")
    assert "0 new, 0 changed" in cli("build").err
    for name in ("index.html", "cabin/index.html"):
        write(f"output/{name}", CLUB.format("Our home page"))
        assert str(Path("output", name)) in cli("build", status=2).err


@pytest.mark.parametrize(
    ("horizon", "options"),
    [("a-times.csv", ["--html", "-o", "a.ics"]), ("sky", ["-o", "./sky"])],
)
def test_feed_keeps_its_own_horizon(cli, horizon, options):
    write(horizon, SKY)
    command = ["feed", BERLIN, "--days", 2, "--horizon", horizon, *options]
    assert "is the --horizon file" in cli(*command, status=2).err
    assert files_in(".") == {horizon: SKY.encode()}
    cli(*command, "--force")
    assert files_in(".")[horizon] != SKY.encode()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("index.html", "Mine", ["--html", "-o", "index.ics"]),
        ("a-2027.pdf", "%PDF-1.7 mine", ["--pdf", "-o", "a.ics"]),
        ("output/52-52n-13-41e.ics", "Mine", []),
        ("work.ics", OTHERS_CALENDAR, ["-o", "work.ics"]),
    ],
)
def test_feed_keeps_other_peoples_files(cli, name, text, options):
    write(name, text)
    assert "--force" in cli("feed", BERLIN, "--days", 2, *options, status=2).err
    assert files_in(".") == {name: text.encode()}
