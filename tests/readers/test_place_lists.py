"""Lists of places: every column that can move a row, and GPX, KML and GeoJSON."""

import json
import re
import tomllib
from pathlib import Path
from xml.sax.saxutils import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.feeds import ROOT, write
from support.sweeps import slow

from sunical import InputError
from sunical.readers.entries import entry_places
from sunical.readers.lists import read_places
from sunical.readers.textfiles import read_toml
from sunical.site_file import read_site

CASES = ROOT / "tests" / "data" / "places"
LIMA = (-12.05, -77.04)


def places(path, pattern=""):
    return entry_places(read_places(path, pattern), pattern)


@pytest.fixture
def listed(tmp_path):
    return lambda text, suffix="csv", **how: places(write(tmp_path / f"a.{suffix}", text), **how)


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("hemispheres", [("Lima", "lima", -12.05, -77.04)]),
        ("three-decimals", [("Neustadt", "neustadt", 49.35, 8.139)]),
        ("name-and-place", [("Home", "home", 59.91273, 10.74609)]),
        (
            "qualified-headers",
            [("Poltava", "poltava", 49.59, 34.54), ("Kyiv", "kyiv", 50.45, 30.52)],
        ),
    ],
)
def test_lists_that_were_misread(file, expected):
    assert [place[:4] for place in places(CASES / f"{file}.csv")] == expected


def test_a_list_in_windows_1250():
    assert places(CASES / "windows-1250.csv")[0][:2] == ("Łódź", "lodz")


@pytest.mark.parametrize(
    "text",
    [
        "name,lat,lat_dir,lon,lon_dir\nLima,12.05,South,77.04,west",
        "name,lat,N/S,lon\nLima,1.205E+01,S,-77.04",
        "name,lat,lon,NS,EW\nLima,-12.05,77.04,S,W",
        "name,lat,hemisphere,lon,hemisphere\nLima,12.05,S,77.04,W",
        "name,GPSLatitude,GPSLatitudeRef,GPSLongitude,GPSLongitudeRef\nLima,12.05,S,77.04,W",
        "LatD,LatM,LatS,NS,LonD,LonM,LonS,EW,City\n12,3,0,S,77,2,24,W,Lima",
        "name,lat_deg,lat_min,lon_deg,lon_min\nLima,-12,3,-77,2.4",
        "name,Latitude,Minutes,N/S,Longitude,Minutes,E/W\nLima,12,3,S,77,2.4,W",
        "name,lat,min,sec,lon,min,sec\nLima,12S,3,,77W,2,24",
        "name,Lat (°),Lat ('),Lon (°),Lon (')\nLima,-12,03,-77,02.4",
        "Nom;Latitude;N/S;Longitude;E/O\nLima;12,05;S;77,04;O",
        "name,Latitude (S),Longitude (W)\nLima,12.05,77.04",
        "name,Lat °S,Long °W\nLima,12.05,77.04",
        "name,south latitude,lon_w\nLima,12.05,77.04",
        "Nombre;Latitud Sur;Longitud Oeste\nLima;12,05;77,04",
        "name,Latitude (N),Longitude (E)\nLima,-12.05,-77.04",
        "name,Latitude (N/S),Longitude (E/W)\nLima,12.05S,77.04W",
        "name,Latitude (south negative),Longitude (-W)\nLima,-12.05,-77.04",
        "name,lat,Longitude (W)\nLima,12 03 00S,77 02 24W",
        "name,lat,lon\nLima,S 12° 03.000,W 77° 02.4",
        "Station name,decimalLatitude,decimalLongitude\nLima,-12.05,-77.04",
        "city_id,city_name,city_lat,city_lng\n7,Lima,-12.05,-77.04",
        "Long name,INTPTLAT,INTPTLONG\nLima,-12.05,-77.04",
        "Ort;Geographische Breite;Geographische Länge\nLima;-12,050;-77,040",
        "Naam;Breedtegraad;Lengtegraad\nLima;-12,05;-77,04",
        "Comune;Latitudine;Longitudine\nLima;-12,05;-77,04",
        "Miejscowość;Szerokość geograficzna;Długość geograficzna\nLima;-12,05;-77,04",
        "name,lat,lon,lat_dms,Breite,Länge\nLima,-12.05,-77.04,12°03'S,3,9",
        "name,lat,lon,lat_min,lat_max,minutes,facing\nLima,-12.05,-77.04,-13,-11,20,N",
        'name,coordinates\nLima,"-12.05, -77.04"',
        "name,Lat/Long\nLima,12 03 00S 77 02 24W",
        'name,place\nLima,"geo:-12.05,-77.04(Office)"',
        'name,map\nLima,"https://maps.google.com/?q=-12.05,-77.04"',
    ],
    ids=lambda text: text.partition("\n")[0],
)
def test_coordinates_however_the_columns_hold_them(listed, text):
    (place,) = listed(text)
    assert place.name == "Lima"
    assert place[2:4] == pytest.approx(LIMA)


def test_minutes_keep_the_sign_of_zero_degrees(listed):
    (place,) = listed("lat,lat_min,lon,lon_min\n-0,30,-0,7.5")
    assert place[2:4] == (-0.5, -0.125)


def test_an_o_is_east_beside_a_w(listed):
    assert listed("Breite;Länge;O/W\n52,5;13,4;O")[0].longitude == 13.4


def test_a_column_of_links_needs_no_quotes(listed):
    text = "place\ngeo:-12.05,-77.04(Office)\nhttp://maps.google.com/?q=-12.05,-77.04\n"
    assert [place[2:4] for place in listed(text)] == [LIMA, LIMA]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,lat,a,lon,b\nLima,12.05,S,77.04,W", "'a' may say which hemisphere"),
        ("name,lat,,lon,\nLima,12.05,S,77.04,W", "column 3 may say which hemisphere"),
        ("name,lat,lon,hemisphere\nLima,12.05,77.04,SW", "'hemisphere' may say"),
        ("name,lat,N/S,lon\nLima,12.05,S,7\nB,1,5,7", "'N/S' may say"),
        ("name,lat,lat_dir,lon\nLima,12.05,S,7\nB,1,?,7", "'lat_dir' may say"),
        ("name,lat,lat_sign,lon\nLima,12.05,-1,7", "'lat_sign' may say"),
        ("name,lat,lat_min,lon\nLima,12,3 min,7.5", "'lat_min' may hold the minutes"),
        ("name,lat,lat_perc,lon\nLima,12,3,7.5", "'lat_perc' may hold the minutes"),
        ('name,lat,"Longitude (+W, -E)"\nLima,-12.05,77.04', "west or south as positive"),
        ("name,lat,lon,sign\nLima,12.05,77.04,-", "'sign' may say"),
        ("name,lat,a,lon,b\nLima,-12,3,-77,2", "'a' may hold the minutes"),
        ("name,lat,lon,minutes\nLima,-12,-77,2\nB,1,2.5,", "'minutes'"),
        ("name,lat,lat_min,lon\nLima,12,3,7\nB,1.5,3,7", "line 3: latitude"),
        ("name,lat,lat_min,lon\nLima,12,75,7", "from 0 to 59"),
        ("name,lat,N/S,lon\nLima,-12.05,N,7", "disagree"),
        ("name,lat,Longitude (W)\nLima,-12.05,-77.04", "could be on either side"),
        ("name,lat,Longitude (O)\nLima,-12.05,77.04", "Write E or W"),
        ("name,lat (rad),lon (rad)\nLima,-0.21,-1.34", "not in degrees"),
        ("name,lat_dms,lon_dms\nLima,-12.0300,-77.0224", "minutes run in"),
        ("name,start_lat,start_lon,end_lat,end_lon\nA,1,2,3,4", "mean the same"),
        ('name,"lon,lat"\nLima,"-84.11,40.74"', "'lon,lat' may hold coordinates"),
        ("name;a;b\nNeustadt;49,350;8,139", "'a' may hold coordinates"),
        ("name,E,N\nHome,8.5,61.1", "'E' may hold coordinates"),
        ("name,a,b\nHome,61.1234,8.5678", "'a' may hold coordinates"),
        ('name,description\nPortland,"43.66, -70.26"', "'description' may hold coordinates"),
        ("name,lat,lon,Facing\nLima,12.05,77.04,SW", "Is a sign wrong"),
        ("name,lat,lon,timzone\nA,1,2,UTC", "Did you mean 'timezone'"),
        ("name,lat,lon,hieght\nA,1,2,300", "Did you mean 'height'"),
        ("name,lat,lon\n#REF!,1,2", "line 2: 'name' has an error"),
        ("name,lat,lon,a,b\nCabin,41.5,71.5,N,W", "'b' may say which hemisphere"),
    ],
    ids=lambda text: text.partition("\n")[0],
)
def test_a_column_that_could_move_a_row_is_named(listed, text, message):
    with pytest.raises(InputError, match=message):
        listed(text)


@pytest.mark.parametrize(
    "text",
    [
        "id,name,population,notes\n1,Oslo,709037,Norway's capital",
        "name,boats,visited,website\nOslo,12,no,https://example.org/oslo",
        "name,weight,visits\nOslo,3,#N/A",
        "name,elevation,Contact name\nOslo,23.5,Ada",
    ],
)
def test_other_columns_are_passed_over(listed, text):
    assert listed(text)[0][:4] == ("Oslo", "oslo", 59.91273, 10.74609)


def test_a_name_stays_as_typed_and_keeps_its_path(listed):
    found = listed("name,country\nMünchen,\nCologne,\nLondon,CA\n")
    assert [place[:2] for place in found] == [
        ("München", "munchen"), ("Cologne", "cologne"), ("London", "london-canada"),
    ]  # fmt: skip
    assert [place.region for place in found] == ["Bavaria", "North Rhine-Westphalia", "Ontario"]


def test_translated_columns_narrow_a_name_without_moving_its_path(listed):
    (place,) = listed("Name;Bundesland;Land\nFriedberg;Hessen;DE")
    assert (place.slug, place.region, place.country) == ("friedberg", "Hessen", "Germany")
    assert place.latitude == pytest.approx(50.34, abs=0.01)


def test_a_slug_pattern_uses_only_its_own_row(listed):
    slugs = [place.slug for place in places(CASES / "same-name.csv", "{name}-{region}")]
    assert slugs == [
        "lakewood-colorado", "lakewood-washington", "aurora-colorado", "aurora-illinois",
    ]  # fmt: skip
    text = "name,slug,lat,lon\nA,,1.5,-2\nB,own,3,4\nBergen,,,"
    slugs = [place.slug for place in listed(text, pattern="{country}-{name}-{position}")]
    assert slugs == ["a-1-5n-2w", "own", "norway-bergen-60-393n-5-3242e"]


def test_every_clash_is_listed_with_a_remedy_that_works(cli):
    build = ["build", CASES / "same-name.csv", "--no-html", "--days", 1]
    err = cli(*build, status=2).err
    assert re.findall(r"line (\d)", err) == ["2", "3", "4", "5"]
    assert '--slug "{name}-{region}"' in err
    cli(*build, "--slug", "{name}-{region}")
    assert Path("output/aurora-illinois/aurora-illinois-sun.ics").exists()
    assert "Did you mean 'region'" in cli(*build, "--slug", "{regoin}", status=2).err
    assert "fields in braces" in cli(*build, "--slug", "../{name}", status=2).err


def test_a_site_file_takes_a_pattern_a_map_file_and_regions(cli):
    write("trip.gpx", GPX)
    site = '[site]\nslug = "{name}-{region}"\nplaces_csv = "trip.gpx"\n'
    write("sunical.toml", f'{site}[[places]]\nname = "London"\nregion = "ON"\n')
    err = cli("build", "--no-html", "--days", 1).err
    assert "London, Ontario" in err
    assert "passed over what is not a point: 'Walk' (line 6)" in err
    assert {path.parent.name for path in Path("output").glob("*/*.ics")} == {
        "lima-sea", "tromso", "london-on",
    }  # fmt: skip
    assert "2 places" in cli("build", "trip.gpx", "--no-html", "--days", 1, "-o", "trip").err


GPX = """<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">
  <metadata><name>Trip</name></metadata>
  <wpt lat="-12.05" lon="-77.04"><ele>154</ele><name>Lima &amp; sea</name>
    <link href="x"><name>Not this</name></link></wpt>
  <trk><name>Walk</name><trkseg><trkpt lat="1" lon="2"/></trkseg></trk>
  <wpt lon="18.96" lat="69.65"><name>Tromsø</name></wpt>
</gpx>"""
KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Trip</name><Folder>
  <Placemark><name><![CDATA[Lima & sea]]></name><LookAt><latitude>1</latitude></LookAt>
    <Point><coordinates>
      -77.04,-12.05,154
    </coordinates></Point></Placemark>
  <Placemark><name>Walk</name>
    <LineString><coordinates>1,2 3,4</coordinates></LineString></Placemark>
  <Placemark><MultiGeometry><Point><coordinates>18.96, 69.65</coordinates></Point></MultiGeometry>
    <ExtendedData><Data name="NAME"><value>Tromsø</value></Data></ExtendedData></Placemark>
</Folder></Document></kml>"""


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


FEATURES = [
    feature("Point", [-77.04, -12.05, 154], name="Lima & sea", city="Callao"),
    feature("LineString", [[1, 2], [3, 4]], name="Walk"),
    feature("MultiPoint", [[18.96, 69.65]], title="Tromsø"),
]
GEOJSON = json.dumps({"type": "FeatureCollection", "features": FEATURES}, ensure_ascii=False)
MAP_FILES = {"gpx": GPX, "kml": KML, "geojson": GEOJSON}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("kind", MAP_FILES)
def test_map_files(listed, kind, encoding):
    for suffix in (kind, "txt"):
        found = listed(f"\r\n{MAP_FILES[kind]}".encode(encoding), suffix)
        assert [place[:4] for place in found] == [
            ("Lima & sea", "lima-sea", *LIMA), ("Tromsø", "tromso", 69.65, 18.96),
        ]  # fmt: skip


def test_xml_in_the_encoding_that_it_declares(listed):
    text = GPX.replace("UTF-8", "windows-1250").replace("Tromsø", "Łódź")
    assert listed(text.encode("cp1250"), "gpx")[1].name == "Łódź"


def test_kml_as_programs_write_it(listed):
    text = KML.replace("<kml ", '<!DOCTYPE kml><kml xsi:schemaLocation="a" ')
    assert listed(text, "kml") == listed(KML, "kml")


def test_properties_are_read_as_columns_are(listed):
    one = feature("Point", [-105.08, 39.7], NAME="Lakewood", state="Colorado", slug="home", id=3)
    (place,) = listed(json.dumps(one), "json")
    assert (place.name, place.region, place.slug) == ("Lakewood", "Colorado", "home")


ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


@pytest.mark.parametrize(
    ("suffix", "text", "message"),
    [
        ("gpx", f'<!DOCTYPE gpx [<!ENTITY e0 "a">{ENTITIES}]><gpx>&e9;</gpx>', "DOCTYPE"),
        ("kml", '<!DOCTYPE kml [<!ENTITY e SYSTEM "a.csv">]><kml>&e;</kml>', "DOCTYPE"),
        ("kml", '<!DOCTYPE kml SYSTEM "a.dtd"><kml/>', "DOCTYPE"),
        ("gpx", "<gpx><trk/></gpx>", "no points"),
        ("gpx", "<gpx>\n<wpt lat='1' lon='2'></gpx>", "not valid XML.*line 2"),
        ("gpx", "<gpx>" + "<a>" * 5000, "nested too deeply"),
        ("gpx", "<gpx><wpt lat='95' lon='2'/></gpx>", "latitude '95'"),
        ("xml", "<html/>", "neither GPX nor KML"),
        ("kml", KML.replace("18.96, 69.65", "18,96,69,65"), "line 9: the coordinates"),
        ("kmz", b"PK\x03\x04", "damaged"),
        ("json", '{"name": "Oslo"}', "not GeoJSON"),
        ("json", json.dumps(feature("point", [1, 2])), "Did you mean 'Point'"),
        ("json", "[" * 100_000, "nested too deeply"),
        ("json", json.dumps(feature("Point", [1])), "feature 1: a point's coordinates"),
        ("json", json.dumps(feature("Point", [1, float("nan")])), "latitude: 'nan'"),
        (
            "json",
            json.dumps(feature("Point", [1, 2]) | {"crs": {"properties": {"name": "EPSG:3857"}}}),
            "in 'EPSG:3857'",
        ),
    ],
    ids=lambda value: str(value)[:20],
)
def test_faulty_map_files(listed, suffix, text, message):
    with pytest.raises(InputError, match=message):
        listed(text, suffix)


@pytest.mark.parametrize(
    ("suffix", "start", "piece", "count", "message"),
    [
        slow(
            "csv", "lat,lon\n", "1,1\n", 1_000_000, "line 100002: over the limit of 100,000 places"
        ),
        slow("csv", "lat,lon\n", "1,1\n", 4_900_000, "limit of 1,100,000"),
        slow("csv", "lat,lon\n", "\n", 19_000_000, "lines"),
        ("csv", "lat,lon", ",", 100_000, "columns"),
        ("gpx", "<gpx>", "<a/>", 4_900_000, "tags"),
        ("json", "[", "[],", 6_000_000, "lists and objects"),
    ],
)
def test_a_huge_list_is_refused_as_it_is_read(listed, suffix, start, piece, count, message):
    with pytest.raises(InputError, match=message):
        listed(start + piece * count, suffix)


def test_bare_carriage_returns_are_empty_lines(listed):
    assert listed("lat,lon" + "\r" * 400_000 + "1,2")[0][2:4] == (1, 2)


@pytest.mark.parametrize(
    "form",
    ['"="{} = 1', "'#'{} = 1", "[a{}]", "[[a{}]]", "x = {{a{} = 1}}", 'x = """\n"""\na{} = 1'],
)
@pytest.mark.parametrize("part", [".a", ' . "="', ".'\"'"])
def test_a_deep_toml_key_is_refused_however_it_is_spelt(tmp_path, form, part):
    with pytest.raises(InputError, match="nested too deeply"):
        read_toml(write(tmp_path / "a.toml", form.format(part * 30_000)))


@pytest.mark.parametrize(
    ("text", "message"),
    [("a = " + "1" * 100_000, "line 1: a key or number"), ("[[places]]\n" * 102_000, "100,000")],
    ids=["number", "tables"],
)
def test_oversized_toml_is_refused_before_it_is_parsed(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_toml(write(tmp_path / "a.toml", text))


def test_dots_in_toml_text_are_not_keys(tmp_path):
    dots = "a." * 300
    text = (
        f'# {dots}\na = "\\"{dots}"\nb = """\n{dots}""""\nc = \'\'\'\n{dots}\'\'\'\nd = [1.5, 2.5]'
    )
    assert read_toml(write(tmp_path / "a.toml", text))["c"] == dots


def read_if_valid(path, data):
    """The places, which must be usable, or None if the file is refused."""
    try:
        found = places(write(path, data), "{name}-{region}")
    except InputError:
        return None
    assert all(abs(at.latitude) <= 90 and abs(at.longitude) <= 180 and at.slug for at in found)
    return found


HEADERS = st.sampled_from(
    ["name", "place", "Ort", "lat", "lon", "lat_min", "LonM", "LonS", "min", "sec", "N/S", "E/O",
     "Latitude (S)", "Longitude (W)", "lat_dms", "coordinates", "state", "country", "retired", ""]
)  # fmt: skip
CELLS = st.sampled_from(
    ["", "Oslo", "12", "-0", "7,5", "61", "N", "W", "O", "12S", "1 2 3", "CA", "geo:1,2", "nan"]
)


@pytest.mark.slow
@settings(max_examples=300)
@given(
    st.lists(HEADERS | st.text(max_size=3), min_size=1, max_size=7),
    st.lists(st.lists(CELLS | st.text(max_size=2), max_size=7), max_size=3),
)
def test_any_columns_parse_or_are_refused(tmp_path_factory, header, rows):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    text = "\n".join(";".join(row) for row in [header, *rows])
    read_if_valid(path, text.encode(errors="replace"))
    # As notes beside a position, the same cells change nothing.
    notes = (" ".join(row).replace('"', '""').replace("\0", "") for row in [header, *rows])
    text = "".join(
        f'-12.05;"{note}";-77.04;P{at}\n' for at, note in enumerate(notes) if note.isprintable()
    )
    found = read_if_valid(path, f"lat;notes;lon;name\n{text}")
    assert [place[2:4] for place in found] == [LIMA] * text.count("\n")


SCRAPS = [
    "",
    "<",
    ">",
    "&",
    '"',
    ",",
    "-",
    "[",
    "]",
    "{}",
    "null",
    "1e999",
    "\0",
    "</wpt>",
    "<Point>",
]


@pytest.mark.slow
@pytest.mark.parametrize("kind", MAP_FILES)
@settings(max_examples=150)
@given(
    st.lists(
        st.tuples(st.integers(0, 700), st.integers(0, 12), st.sampled_from(SCRAPS)), max_size=3
    )
)
def test_any_damaged_map_file_parses_or_is_refused(tmp_path_factory, kind, edits):
    path, text = tmp_path_factory.getbasetemp() / f"any.{kind}", MAP_FILES[kind]
    for at, length, scrap in edits:
        text = text[:at] + scrap + text[at + length :]
    read_if_valid(path, text)
    # Escaped, the same scraps are only part of a name.
    name = "Lima" + "".join(scrap for _, _, scrap in edits).replace("\0", "")
    escaped = json.dumps(name)[1:-1] if kind == "geojson" else escape(name)
    text = re.sub(r"(<!\[CDATA\[)?Lima &(amp;)? sea(]]>)?", lambda _: escaped, MAP_FILES[kind])
    assert [(place.name, *place[2:4]) for place in read_if_valid(path, text)] == [
        (name, *LIMA), ("Tromsø", 69.65, 18.96),
    ]  # fmt: skip


KEYS = ["type", "features", "geometry", "geometries", "coordinates", "properties", "crs", "name"]
TYPES = ["FeatureCollection", "Feature", "Point", "MultiPoint", "GeometryCollection"]
JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=2),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.fixed_dictionaries(
            {"type": st.sampled_from(TYPES)}, optional=dict.fromkeys(KEYS[1:], inner)
        )
    ),
    max_leaves=8,
)


@pytest.mark.slow
@settings(max_examples=150)
@given(JSON)
def test_any_json_parses_or_is_refused(tmp_path_factory, document):
    path = tmp_path_factory.getbasetemp() / "any.json"
    read_if_valid(path, json.dumps(document))
    # As a property of a point, the same value changes nothing.
    (place,) = read_if_valid(path, json.dumps(feature("Point", LIMA[::-1], extra=document)))
    assert place[2:4] == LIMA


@pytest.mark.slow
@settings(max_examples=200)
@given(st.lists(st.sampled_from([*"\"'#.=[]{},\n\\a1 ", '"""', "'''", "a = "]), max_size=25))
def test_toml_is_read_if_it_is_valid(tmp_path_factory, pieces):
    path = write(tmp_path_factory.getbasetemp() / "any.toml", text := "".join(pieces))
    try:
        expected = tomllib.loads(text)
    except ValueError:
        with pytest.raises(InputError):
            read_toml(path)
    else:
        assert read_toml(path) == expected


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("name,lat,lon,quadrant\nLima,12.05,77.04,SW", "quadrant"),
        ("name,lat,lon,is_south,is_west\nLima,12.05,77.04,1,1", "is_south"),
        ("name,lat,lon,min1,min2\nLima,-12,-77,3,2", "min1"),
        ('name,coordinates (x y)\nLima,"-84.11,40.74"', "coordinates (x y)"),
    ],
)
def test_less_usual_columns_that_move_a_row(listed, text, column):
    with pytest.raises(InputError, match=re.escape(f"the column '{column}' may")):
        listed(text)


def test_a_count_is_no_hemisphere(listed):
    assert listed("name,lat,lon,n\nOslo,59.9,10.7,3")[0][2:4] == (59.9, 10.7)


def test_a_location_that_holds_the_name_narrows_it(listed):
    found = listed("name,location\nOslo,Norway\nPortland,Maine\nWork,New York")
    expected = [("oslo", "Oslo"), ("portland", "Maine"), ("work", "New York")]
    assert [(place.slug, place.region) for place in found] == expected


def test_an_export_with_a_missing_position(listed):
    properties = {"Title": "Café", "location": {"address": "Oslo"}}
    point = {"type": "Point", "coordinates": [0, 0]}
    with pytest.raises(InputError, match="'Café' is at 0,0"):
        listed(json.dumps({"type": "Feature", "geometry": point, "properties": properties}), "json")


def test_kml_in_its_declared_encoding_with_a_retired_place(tmp_path):
    text = (
        '<?xml version="1.0" encoding="Shift_JIS"?><kml><Placemark><name>東京</name>'
        '<ExtendedData><Data name="retired"><value>yes</value></Data></ExtendedData>'
        "<Point><coordinates>139.7,35.7</coordinates></Point></Placemark></kml>"
    )
    (path := tmp_path / "a.kml").write_bytes(text.encode("shift_jis"))
    ((_, entry),) = read_places(path)
    assert (entry["name"], entry["retired"]) == ("東京", True)


def test_clashes_are_found_before_any_feed_is_planned(tmp_path, monkeypatch):
    monkeypatch.delattr("sunical.site_file.make_calendar")
    with pytest.raises(InputError, match="same slug"):
        read_site(write(tmp_path / "a.csv", "name,lat,lon\nA,1,1\nA,1,2"), {})
