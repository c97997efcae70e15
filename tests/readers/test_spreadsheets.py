"""Places and skyline files, as people save them."""

import contextlib
import itertools
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.feeds import write
from support.skylines import read_skyline

from sunical import InputError
from sunical.site_file import read_site

PLACES = [
    ["name", "latitude", "longitude", "timezone", "height"],
    ["Tromsø", "69.65", "18.96", "Europe/Oslo", "12.5"],
    ["São Paulo, SP", "-23.55", "-46.63", "America/Sao_Paulo", ""],
]
SKYLINE = [["azimuth", "altitude"], ["0", "1.5"], ["120.5", "-0.25"], ["240", "20"]]
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252")


def saved(rows, delimiter=",", decimal=".", ending="\n", above=()):
    cells = [[cell.replace(".", decimal) for cell in row] for row in rows]
    lines = [
        delimiter.join(f'"{cell}"' if delimiter in cell else cell for cell in row) for row in cells
    ]
    return ending.join([*above, lines[0], "", *lines[1:], delimiter * 2])


def places(path):
    return read_site(path, {}).places


@pytest.mark.slow
@pytest.mark.parametrize(("rows", "read"), [(PLACES, places), (SKYLINE, read_skyline)])
def test_every_ordinary_way_of_saving(tmp_path, rows, read):
    clean = read(
        write(tmp_path / "a.csv", "\n".join(",".join(f'"{cell}"' for cell in row) for row in rows))
    )
    shuffled = [[str(at or "Notes"), *row[::-1]] for at, row in enumerate(rows)]
    shuffled[0] = [f" {cell.upper()} " for cell in shuffled[0]]
    titles = ((), ("Mine, 2027", ""), ("sep=;",))
    for table, *style, encoding in itertools.product(
        (rows, shuffled), ",;\t", ".,", ("\n", "\r\n", "\r"), titles, ENCODINGS
    ):
        assert read(write(tmp_path / "b.csv", saved(table, *style).encode(encoding))) == clean
    assert read(write(tmp_path / "b.csv", unicodedata.normalize("NFD", saved(rows)))) == clean


@pytest.mark.parametrize(
    "header", ["Name,Lat,Lon,TZ,Height (m)", "place,LAT (DD),lng,Time Zone,height"]
)
def test_short_headers(tmp_path, header):
    short = places(write(tmp_path / "a.csv", saved([header.split(","), *PLACES[1:]])))
    assert short == places(write(tmp_path / "b.csv", saved(PLACES)))
    assert short[0].page.lead.observer[:5] == (69.65, 18.96, "Europe/Oslo", "precise", 12.5)


@pytest.mark.parametrize("column", ["elevation", "Altitude (m)", "Elevation (ft)"])
def test_elevation_is_not_height(cli, column):
    path = write("p.csv", f"lat,lon,{column}\n39.7,-105,1600\n")
    assert "not on height above sea level" in cli("build", path, "--no-html").err
    assert places(path)[0].page.lead.observer.height_metres == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,lat,lon\nA,64,15,-21,94\n", "line 2: more cells"),
        ("name,lat,lon,\nA,61,1,8\n", "line 2: more cells"),
        ("name,y,x\nPortland,43.66,-70.26\n", "'y' may hold coordinates"),
        (
            "name,lattitude,lon\nA,1,2\n",
            "line 1: the column 'lattitude' is not known. Did you mean 'latitude'",
        ),
        ("lat,lon,height (ft)\n1,2,3\n", "is in feet"),
        ("lat;lon;height\n1,5;2,5;1.200\n", "line 2: height: the height '1.200' is ambiguous"),
        ("lat,latitude,lon\n1,1,2\n", "mean the same"),
        ("name,lat,lon\nA,1,2\n\nB,1,\n", "line 4: give either"),
        ('name,lat,lon\n"A\nB",1,2\nC,NaN,2\n', "line 4: latitude: 'NaN'"),
        ('name,lat,lon\n"A,1,2\nB,3,4\n', "line 2: unexpected end of data"),
        ("name,lat,lon,tz\nA,1,2,Europe/Osloo\n", "line 2: timezone: 'Europe/Osloo' is not known"),
        ("name,lat,lon\nÅs,1,2\nas,3,4\n", "same slug"),
        ("A,1,2\n", "no header"),
        ("name\n", "no places"),
        (b"PK\x03\x04\x14\x00\x00\x00\x08\x00\x00\x00", "Save it as"),
        ("lat,lon\n" + "1,2\n" * 100_001, "limit of 100,000"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_nothing_is_misread_in_silence(cli, text, message):
    err = cli("build", write("p.csv", text), status=2).err
    assert "p.csv" in err
    assert message in err


@pytest.mark.slow
@settings(max_examples=500)
@given(
    st.sampled_from(
        ["", "lat,lon,tz\n", "lat;lon;slug;height\n", "azimuth,altitude\n", "A\t\tH_hor\n"]
    ),
    st.lists(
        st.sampled_from([*'\n\r,;\t"-.019', "UTC", "nan", "1,2\n"]) | st.text(max_size=1),
        max_size=30,
    ),
    st.sampled_from(ENCODINGS),
    st.binary(max_size=2),
)
def test_any_file_parses_or_is_refused(tmp_path_factory, header, pieces, encoding, tail):
    data = (header + "".join(pieces)).encode(encoding, "replace") + tail
    path = write(tmp_path_factory.getbasetemp() / "any.csv", data)
    with contextlib.suppress(InputError):
        assert all(abs(place.page.lead.observer.latitude) <= 90 for place in places(path))
    with contextlib.suppress(InputError):
        assert all(0 <= azimuth < 360 for azimuth, _ in read_skyline(path))


def test_decimal_commas_that_spill_into_spare_columns_are_refused(cli):
    path = write("p.csv", "name,latitude,longitude,slug,height\nCabin,61,1,8,5\n")
    assert "line 2: '61,1,8,5' could be whole degrees" in cli("build", path, status=2).err
    assert places(write("p.csv", "name,lat,lon,id,count\nCabin,61,1,8,5\n"))


def test_names_with_a_title_a_country_and_a_population(tmp_path):
    text = 'Location\nname,Country name,people\nLondon,Canada,"422,324"\n'
    (only,) = places(write(tmp_path / "a.csv", text))
    assert only.page.lead.observer.zone == "America/Toronto"
    assert len(places(write(tmp_path / "a.csv", "Location\nname\nOslo\n"))) == 1
