"""What `init` puts in the site file, and the site's address."""

import re
import tomllib
from datetime import UTC, datetime
from pathlib import Path

import pytest
from support.feeds import files_in, write

import sunical

PRAYERS = "prayers(mwl, seventh)"
BUSY = f"{PRAYERS},golden-hour,blue-hour"


def bytes_of_berlin(cli):
    write("sunical.toml", '[defaults]\nahead = 48\n[[places]]\nplace = "Berlin"')
    cli("build")
    return sum(map(len, files_in("output").values()))


def site_file():
    return tomllib.loads(Path("sunical.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("61.12345,8.56789", ("61-12n-8-57e", 61.12, 8.57, None)),
        ("geo:51.4779,-0.0015", ("51-48n-0e", 51.48, 0, None)),
    ],
)
def test_typed_coordinates_are_written_to_a_hundredth_of_a_degree(cli, typed, written):
    assert "Rounded a position" in cli("init", typed).err
    (place,) = site_file()["places"]
    assert tuple(map(place.get, ("slug", "latitude", "longitude", "timezone"))) == written
    assert not re.search(r"\d\.\d{3}", Path("sunical.toml").read_text(encoding="utf-8"))


def test_rounding_across_a_border_keeps_the_zone(cli):
    cli("init", "42.047,-8.636")  # On the Portuguese side of the Minho, by the zone map.
    assert site_file()["places"][0]["timezone"] == "Europe/Lisbon"


def test_init_stops_at_a_mistake_in_an_existing_site_file(cli):
    write("sunical.toml", '[[places]]\nplace = "1,2"\nahaed = 12')
    assert "'ahead'" in cli("init", status=2).err
    assert list(files_in(".")) == ["sunical.toml"]


def test_the_owners_text_stays_text(cli):
    text = "A \"b\" \\n # {{ 7*7 }} ${{ x }} '''\U0001f319"
    events = ['Tea "4" \\ #=sunset', "sunrise,\nnoon"]
    options = ["--site-title", text, "--contact", f"{text}\n[x]", "--locale", "de-AT"]
    cli("init", "1,2", *options, "--events", events[0], "--events", events[1])
    site = site_file()
    assert site["site"] == {"title": text, "contact": f"{text} [x]"}
    assert (site["defaults"]["locale"], site["feeds"]) == ("de-AT", {"sun": {"events": events}})
    assert [name for name, data in files_in(".").items() if b"7*7" in data] == ["sunical.toml"]


@pytest.mark.parametrize(
    "option", ["--events=sunrize", "--events=", "--locale=xx", "--site-title=", "--contact= "]
)
def test_a_faulty_wish_writes_nothing(cli, option):
    assert option.partition("=")[0] in cli("init", "1,2", option, status=2).err
    assert not files_in(".")


@pytest.mark.slow
def test_a_mosques_site_builds_with_no_warning(cli):
    err = cli("init", "Birmingham", "--events", PRAYERS).err
    assert f"Picked ahead = {site_file()['defaults']['ahead']}" in err
    assert "warning" not in err + cli("build").err


@pytest.mark.slow
@pytest.mark.parametrize("events", [PRAYERS, f"{PRAYERS} in oct-mar", BUSY])
def test_ahead_is_the_longest_that_stays_under_1_mb_all_year(cli, monkeypatch, events):
    cli("init", "Birmingham", "--events", events)
    defaults = site_file()["defaults"]
    assert ("description" in defaults) == (events == BUSY)

    def sizes(options):
        for month in range(1, 13):
            now = datetime(2028, month, 2, tzinfo=UTC)
            monkeypatch.setenv("SOURCE_DATE_EPOCH", str(int(now.timestamp())))
            yield len(sunical.feed("Birmingham", events=events, **options))

    assert max(sizes(defaults)) < 1e6
    assert any(each > 0.99e6 for each in sizes(defaults | {"ahead": defaults["ahead"] + 1}))


@pytest.mark.slow
def test_init_warns_if_nothing_fits(cli):
    events = f"{BUSY},civil-twilight,nautical-twilight,moonrise,moonset"
    assert "warning: even 12 months" in cli("init", "Birmingham", "--events", events).err
    assert site_file()["defaults"] == {"ahead": 12, "description": ""}


@pytest.mark.slow
def test_init_counts_events_that_begin_in_a_later_year(cli, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(int(datetime(2028, 6, 2, tzinfo=UTC).timestamp())))
    cli("init", "Birmingham", "--events", f"{PRAYERS} in 2029-01-01..2040-12-31")
    assert "warning" not in cli("build").err
    assert Path("output/birmingham/birmingham-sun.ics").stat().st_size < 1e6


def test_the_size_warning_counts_kept_almanacs(cli, monkeypatch):
    monkeypatch.setattr("sunical.site.build.LIMIT_BYTES", 1e6)
    write("sunical.toml", '[defaults]\nyears = 1\n[[places]]\nplace = "Berlin"')
    write("output/.git/objects/pack", "x" * 10**6)
    assert "warning" not in cli("build").err
    write("output/berlin/2020.html", "x" * 10**6)
    assert "warning: the site is 1." in cli("build").err


def test_a_committed_site_leaves_room_for_past_years(cli, monkeypatch):
    room_bytes = 1.4 * bytes_of_berlin(cli)  # Enough at first, but not later.
    monkeypatch.setattr("sunical.site.build.LIMIT_BYTES", room_bytes)
    Path("sunical.toml").unlink()
    assert "leaves out the CSVs" in cli("init", "Berlin").err
    assert Path(".github/workflows/deploy.yml").exists()


def test_init_advises_on_an_earlier_site(cli, monkeypatch):
    write("sunical.toml", '[defaults]\nyears = 4\n[[places]]\nplace = "1,2"')
    assert "replace years with ahead" in cli("init").err
    monkeypatch.setattr("sunical.site.scaffold.REPOSITORY_BYTES", 1e6)
    assert "does not commit" in cli("init").err


@pytest.mark.slow
def test_an_earlier_site_is_not_committed_if_its_past_years_would_not_fit(cli, monkeypatch):
    monkeypatch.setattr(
        "sunical.site.build.LIMIT_BYTES", 1.2 * bytes_of_berlin(cli)
    )  # At first, but not later.
    assert "warning" not in cli("build").err
    assert "does not commit" in cli("init").err


@pytest.mark.parametrize(
    ("in_file", "from_host", "taken"),
    [
        ("https://wrong.example/", "https://a.example/b", "https://a.example/b/"),
        ("https://a.example", "http://a.example", "https://a.example/"),
        ("https://a.example", "", "https://a.example/"),
    ],
)
def test_the_hosts_address_wins(cli, in_file, from_host, taken):
    write("sunical.toml", f'[site]\nbase_url = "{in_file}"\n[[places]]\nplace = "1,2"')
    err = cli("build", "--days", 2, "--base-url", from_host).err
    assert ("instead of base_url" in err) == ("wrong" in in_file)
    files = files_in("output")
    for name in ("1n-2e/index.html", "1n-2e/1n-2e-sun.ics", "404.html"):
        assert taken.encode() in files[name]
    assert not any(b"wrong.example" in data for data in files.values())


@pytest.mark.slow
def test_a_wrong_base_url_gives_no_dead_subscribe_link(cli, serve, browser, tmp_path):
    write("sunical.toml", '[site]\nbase_url = "https://wrong.invalid/"\n[[places]]\nplace = "1,2"')
    cli("build", "--days", 2)
    folder = f"{serve(tmp_path)}/output/1n-2e/"
    with browser.new_page() as page:
        page.goto(folder)
        assert page.get_by_label("Address of the feed").input_value() == f"{folder}1n-2e-sun.ics"
        links = [link.get_attribute("href") for link in page.locator(".online a").all()]
    assert links[0] == f"{folder.replace('http', 'webcal')}1n-2e-sun.ics"
    assert all("127.0.0.1" in link for link in links)
