"""Lists of places: extra columns, repeated rows, venues, geometries and slug patterns."""

import json
import logging
from pathlib import Path

import pytest
from support.feeds import ROOT, write

from sunical import InputError
from sunical.site_file import read_site

CASES = ROOT / "tests" / "data" / "places"
OSLO = (59.91273, 10.74609)  # From GeoNames.


@pytest.fixture
def listed(tmp_path, caplog):
    """Gives each place's name, slug, latitude and longitude."""
    caplog.set_level(logging.INFO, "sunical")

    def read(given, pattern="", suffix="csv"):
        path = given if isinstance(given, Path) else write(tmp_path / f"a.{suffix}", given)
        found = (each.page.lead.place for each in read_site(path, {}, pattern).places)
        return [(place.name, place.slug, *place.point) for place in found]

    return read


def warnings(caplog):
    return "\n".join(each.getMessage() for each in caplog.records if each.levelname == "WARNING")


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Open", "Y", "N"),
        ("Facing", "SW", "SW"),
        ("Size", "S", "S"),
        ("Sign", "Leo", "-"),
        ("Type", "City", "City"),
        ("Link", "https://maps.app.goo.gl/abc", "https://www.google.com/maps/place/Tromso"),
        ("County", "Oslo", "Troms"),
        ("Residents", '"709,037"', '"41,915"'),
        ("Residents,Visits", '"19,037","12,100"', '"41,915","1,200"'),
        ("Founded,Berths", "1040,12", "1794,40"),
        ("Opened", "01.05.2020", "2003-02-01"),
        ("Hours", "9.00-17.00", "8.30-16.30"),
        ("Aliases", '"Christiania, Kristiania"', "Paris of the North"),
        ("Retired", "1998", "2004"),
        ("y,x", "59.9,10.7", "69.65,18.96"),
    ],
)
def test_an_extra_column_gets_only_a_note(listed, caplog, header, first, second):
    by_name = listed(f"name,{header}\nOslo,{first}\nTromsø,{second}")
    assert by_name[0] == ("Oslo", "oslo", *OSLO)
    assert listed(f"name,lat,lon,{header}\nA,59.9,10.7,{first}\nB,69.6,19,{second}") == [
        ("A", "a", 59.9, 10.7), ("B", "b", 69.6, 19),
    ]  # fmt: skip
    assert header.split(",")[0].lower() in caplog.text.lower()
    assert not warnings(caplog)


@pytest.mark.parametrize(
    ("text", "taken"),
    [
        ("name,County\nPortland,Cumberland", "Portland, Oregon"),
        ("name,Post code\nPortland,04101", "Portland, Oregon"),
        ("name,Provincia\nPortland,Nowhere", "Portland, Oregon"),
        ("name,Link\nPortland,https://maps.app.goo.gl/abc", "Portland, Oregon"),
        ("name,near\nPortland,South Portland", "Portland, Oregon"),
        ("name,wo\nFriedberg,Hessen", "Friedberg, Bavaria"),
        ("name,lat,lon,county\nA,1,2,Kent\nKeswick,,,Cumbria", "Keswick, Ontario"),
    ],
)
def test_a_cell_that_may_mean_a_namesake_stops(listed, text, taken):
    with pytest.raises(InputError, match=f'(?s)is in doubt.*"{taken}'):
        listed(text)


@pytest.mark.parametrize(
    ("header", "cell"), [("Land", "Forest"), ("Kanton", "East"), ("Sales region", "Western")]
)
def test_a_word_that_is_a_region_only_abroad_is_ignored(listed, header, cell):
    assert listed(f"name,{header}\nOslo,{cell}") == [("Oslo", "oslo", *OSLO)]


@pytest.mark.parametrize("text", ["name,Land\nOslo,Sweden", "name,Bundesland\nPassau,Hessen"])
def test_an_area_that_disagrees_stops_the_build(listed, text):
    with pytest.raises(InputError, match="no place matches"):
        listed(text)


def test_numbers_that_are_not_coordinates_are_ignored(listed, caplog):
    assert listed("name,Area,Rating\nOslo,45.4,4.5")[0][2:] == OSLO
    assert "ignored: 'Area'" in caplog.text


@pytest.mark.parametrize("header", ["Location", "place", "City", "Ort"])
def test_a_name_that_is_a_distant_town_gets_both_readings(listed, header):
    with pytest.raises(InputError, match=r'(?s)"Oslo, Norway".*"Centre, Alabama'):
        listed(f"name,{header}\nOslo,Centre")


def test_a_name_near_its_town_gets_no_warning(listed, caplog):
    listed("name,city\nNewport,Cardiff\nOur boathouse,Oslo")
    assert not warnings(caplog)


def test_a_location_that_is_no_town(listed, caplog):
    assert listed("name,Location\nOslo,By the harbour") == [("Oslo", "oslo", *OSLO)]
    assert "is no known town" in caplog.text
    with pytest.raises(InputError, match="no place is called 'Osloo'"):
        listed("name,city\nHome,Osloo")


def test_an_empty_hemisphere(listed, caplog):
    start = "name,lat,N/S,lon,E/W\nLima,12.05,S,77.04,W\n"
    assert [each[2:] for each in listed(start + "B,40.7,,-74,")] == [(-12.05, -77.04), (40.7, -74)]
    assert not warnings(caplog)
    with pytest.raises(InputError, match="line 3: the column 'N/S' is empty"):
        listed(start + "B,12.05,,77.04,W")


def test_only_yes_retires_a_place_and_only_slugs_are_aliases(cli):
    path = write("a.csv", "name,lat,lon,Retired,Aliases\nA,1,2,yes,Big A\nB,3,4,1998,old-b")
    assert "retires 'A' (line 2)" in cli("build", path, "--no-html", "--days", 1).err
    found = [(each.is_retired, each.slugs) for each in read_site(path, {}).places]
    assert found == [(True, ("a",)), (False, ("b", "old-b"))]


def test_my_maps(listed, caplog):
    assert listed(CASES / "my-maps.csv") == [
        ("Opera", "opera", 59.9075, 10.7533), ("Bryggen", "bryggen", 60.3975, 5.3242),
    ]  # fmt: skip
    assert "not a point: 'Walk' (line 4)" in caplog.text


@pytest.mark.parametrize(
    "geometry",
    [
        "point(-77.04 -12.05)",
        "SRID=4326;POINT ZM (-7.704e1 -12.05 3 4)",
        "MULTIPOINT ((-77.04 -12.05))",
        "GEOMETRYCOLLECTION (POINT (-77.04 -12.05), LINESTRING (1 2, 3 4))",
        f"GEOMETRYCOLLECTION (LINESTRING ({'1 2, ' * 30_000}3 4), POINT (-77.04 -12.05))",
    ],
    ids=lambda text: text[:25],
)
def test_geometries(listed, geometry):
    assert listed(f'name,the_geom\nA,"{geometry}"') == [("A", "a", -12.05, -77.04)]


@pytest.mark.parametrize(
    ("geometry", "message"),
    [
        ("SRID=3857;POINT (10 20)", "SRID=3857"),
        ("POINT (2600000 1200000)", "latitude '1200000'"),
        ("POINT (10,7 59,9)", "cannot read the geometry"),
        ("POLYGON ((1 2, 3 4, 5 6, 1 2))", "no points"),
    ],
)
def test_faulty_geometries(listed, geometry, message):
    with pytest.raises(InputError, match=message):
        listed(f'name,geometry\nOslo,"{geometry}"')


def test_repeated_rows_are_one_place(listed, caplog):
    assert [each[1] for each in listed(CASES / "repeated-rows.csv")] == ["east-hall", "west-hall"]
    assert "line 4 repeats line 2" in caplog.text
    assert len(listed(CASES / "repeated-rows.csv", "{name}-{phone}")) == 3
    with pytest.raises(InputError, match="2 names are in doubt"):
        listed("name,county\nPortland,Cumberland\nPortland,Multnomah")


def test_a_slug_pattern_names_any_column(listed, caplog):
    for pattern in ("{english_name}", "{English Name}"):
        found = listed(CASES / "persian-names.csv", pattern)
        assert [each[:2] for each in found] == [("تهران", "tehran"), ("شیراز", "shiraz")]
    assert "ignored" not in caplog.text
    point = {"type": "Point", "coordinates": [1, 2]}
    feature = {"type": "Feature", "geometry": point, "properties": {"name": "A", "ref": 17}}
    assert listed(json.dumps(feature), "hut-{ref}", "geojson")[0][1] == "hut-17"
    with pytest.raises(InputError, match="Did you mean 'english_name'"):
        listed(CASES / "persian-names.csv", "{englsh_name}")
    with pytest.raises(InputError, match="is not known"):
        listed('[[places]]\nplace = "Oslo"', "{ref}", "toml")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # The first three slugs are those of release 0.2.0.
        ("Venue,lat,lon\nEast Hall,40.68,-73.87", ("East Hall", "40-68n-73-87w", 40.68, -73.87)),
        ("Site,City\nEast Hall,Oslo", ("East Hall", "oslo", *OSLO)),
        ("Site,City\nhttps://example.org,Oslo", ("Oslo", "oslo", *OSLO)),
        ("Venue\nOslo", ("Oslo", "oslo", *OSLO)),
        ("name,Site\nOslo,East Hall", ("Oslo", "oslo", *OSLO)),
    ],
)
def test_a_venue_names_the_place_and_moves_no_path(listed, text, expected):
    assert listed(text) == [expected]


def test_a_venue_is_in_the_calendar_and_can_be_the_slug(cli):
    path = write("a.csv", "Venue,lat,lon\nEast Hall,40.68,-73.87")
    cli("build", path, "--no-html", "--days", 1, "--slug", "{venue}")
    assert "East Hall" in Path("output/east-hall/east-hall-sun.ics").read_text()
