"""Skylines as numbers, and in the files that other programs write."""

import json

import pytest
from support.feeds import files_in, write

import sunical
from sunical.options.dates import TABLE_SPAN
from sunical.options.requests import calendar_for
from sunical.options.skyline import parse_numbers

PLACE, HERE = (46.62, 8.04), "46.62,8.04"
RIDGE = ((90, 12), (180, 30.5), (270, 8))
LEVEL = ((0, 18), (120, 18), (240, 18))
PVGIS = [(half / 2, {-180: 20.5, 0: 7.0}.get(half, 1.0)) for half in range(-360, 361, 15)]
PVGIS_BASIC = "".join(f"{a}\t\t{h}\t\t-180.0\t\t0.0\t\t-180.0\t\t0.0\r\n" for a, h in PVGIS)
PVGIS_CSV = (
    "Latitude (deg.): 46.620\r\nLongitude (deg.): 8.040\r\n\r\n"
    f"A\t\tH_hor\t\tA_sun(w)\t\tH_sun(w)\t\tA_sun(s)\t\tH_sun(s)\r\n{PVGIS_BASIC}"
)
PVGIS_JSON = json.dumps(
    {
        "inputs": {"location": {"latitude": 46.62, "longitude": 8.04}},
        "outputs": {"horizon_profile": [{"A": a, "H_hor": h} for a, h in PVGIS]},
    }
)
SOLMETRIC = (
    'Session Obstruction Elevations 1.0\nSession Name:,"Roof, 2"\nLatitude:,46.62\n'
    'Longitude:,8.04\nMag Dec:,3\n\n"The elevation is given for each azimuth."\n\nbegin data\n'
    '"Compass Heading (0-360; North=0; East=90)",'
    '"Southerly Oriented Azimuth (-180 to +180; south=0; East=-90)",'
    '"Average Elevation (0-90) Session","Maximum Elevation (0-90) Session",'
    '"Elevation (0-90) Sky01"\n90,-90,12,12,12\n180,0,30.5,30.5,30.5\n270,90,8,8,8\n'
)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def skyline(horizon, place=PLACE, **options):
    given = {"horizon": horizon, "tz": "UTC", **options}
    return calendar_for(place, given, TABLE_SPAN).lead.observer.skyline


def read(text, **options):
    return skyline(write("sky.txt", text), **options)


@pytest.mark.parametrize("given", [18, 18.0, "18", " 18,0° ", "+18"])
def test_a_level_ridge(given):
    assert skyline(given) == LEVEL


@pytest.mark.parametrize(
    "given",
    [
        "90:12,180:30.5,270:8",
        "270:8, 90 : 12, 180°:30.5°,",
        "90:12 180:30.5 270:8",
        "90:12;180:30,5;270:8",
        ["90:12", "180:30.5", "270:8"],
        [[90, 12], [180, 30.5], (270, 8)],
    ],
)
def test_a_profile_as_numbers(given):
    assert skyline(given) == RIDGE


def test_numbers_on_the_command_line_and_in_a_site(cli):
    assert "Direct sun" in cli("table", HERE, "--horizon", "-1").out
    places = f'[[places]]\nslug = "a"\nplace = "{HERE}"\nhorizon = 0\n'
    places += f'[[places]]\nslug = "b"\nplace = "{HERE}"\nhorizon = [[90, 12], [180, 9], [270, 8]]'
    cli("build", write("sunical.toml", places), "--days", 1, "--no-html")
    assert all(b"direct sun" in files_in("output")[f"{s}/{s}-sun.ics"] for s in "ab")


@pytest.mark.parametrize("name", ["18", "auto"])
def test_a_file_of_that_name_wins_but_never_for_the_server(name):
    write(name, "90,12\n180,30.5\n270,8")
    assert skyline(name, terrain=".") == RIDGE
    assert skyline(18) == skyline(parse_numbers("18")) == LEVEL
    with pytest.raises(sunical.InputError):
        parse_numbers("auto")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("valley.csv", "no file 'valley.csv'.*auto.*18.*90:12,180:30,270:8"),
        ("", "no file ''"),
        ("x" * 999, "no file"),
        ("91", "from -10 to 90"),
        (True, "should be a number"),
        (float("nan"), "should be a number"),
        ("90:12,180:30", "at least 3 points"),
        ([], "at least 3 points"),
        ("90:12,5,180:30,270:8", "point 2: '5' should be azimuth:altitude"),
        ("90:12,180:high,270:8", "point 2: the altitude: 'high'"),
        ("-90:12,0:30,90:8", r"--horizon-zero south\|north"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_faulty_numbers(given, message):
    with pytest.raises(sunical.InputError, match=message):
        skyline(given)


@pytest.mark.parametrize(
    "text",
    [
        '# Az Alt\n90 12\n  180   30.5 # the peak\n\n# A 6" pipe, "here\n270\t8\n',
        "# Alt Az\n12 90\n30.5 180\n8 270\n",
        "# azimuth, altitude\n90 12\n180 30,5\n270 8\n",
        "90 12 wood\n180 30.5 peak\n270 8 barn\n",
        "horizon_azimuth,horizon_height\n90,12\n# the peak\n180,30.5\n270,8\n",
        "Horizon height (°);Azimuth (0-360°)\n12;90\n30,5;180\n8;270\n",
        "No.,azimuth,altitude\n#1,90,12\n#2,180,30.5\n#3,270,8\n",
        "azimuth,altitude,direction,altitude 2\n90,12,E,1\n180,30.5,S,1\n270,8,W,1\n",
        "Altitude Azimuth\n12,90\n30.5,180\n8,270\n",
        "Altitude (deg) Azimuth (deg)\n12,90\n30.5,180\n8,270\n",
        "Altitude angle Azimuth angle\n12,90\n30.5,180\n8,270\n",
        "Elevation by azimuth\n90,12\n180,30.5\n270,8\n",
        "View from the south terrace, 100% by eye\n90,12\n180,30.5\n270,8\n",
        "90 ,12\n180 ,30.5\n270 ,8\n",
        "North 2\n90\t12\n180\t30.5\n270\t8\n",
        "Skyline direction\n90,12\n180,30.5\n270,8\n",
        "# Skyline, compass\n90,12\n180,30.5\n270,8\n",
        "azimuth,altitude\ndeg,deg\n90,12\n180,30.5\n270,8\n",
        "Horizon Azimut\n90;12\n180;30,5\n270;8\n",
        "# By Ann. Azimuths are measured in degrees from due south.\n270,12\n0,30.5\n90,8\n",
        "Bearings from the south terrace\n90,12\n180,30.5\n270,8\n",
        "# azimuths from the south-east corner\n90,12\n180,30.5\n270,8\n",
        "Our valley, 2027\n90,12,wood\n180,30.5,peak\n270,8,barn\n",
        "#Name,Az,Alt\nWood,90,12\nEiger,180,30.5\nBarn,270,8\n",
        "Direction of the Sun, by Ann\n90 12\n180 30.5\n270 8\n",
        "9E+01,1.2E+01\n1.8E+02,3.05E+01\n2.7E+02,8E+00\n",
        "46.62,8.04\nazimuth,altitude\n90,12\n180,30.5\n270,8\n",
        "# Azimut: 0° = Süd\n270,12\n0,30.5\n90,8\n",
        # PVsyst takes every line of text for a comment.
        "Grindelwald, CH\nLatitude 46.62°, Longitude 8.04°\n90;12\nPeak\n180;30.5\n270;8\nEnd",
        SOLMETRIC,
        SOLMETRIC.replace('"Compass Heading (0-360; North=0; East=90)"', "Row"),
        "Azimuth (from south),Altitude\n-90,12\n0,30.5\n90,8\n",
        "Azimuth (0=S),Altitude\n270,12\n0,30.5\n90,8\n",
        "azimuth from north,altitude\n90,12\n180,30.5\n-90,8\n",
        "# 0 = S, 90 = W\n-90 12\n0 30.5\n90 8\n",
        "# North=0, East=-90\n-90 12\n180 30.5\n90 8\n",
        "# Azimuths run counterclockwise from east\n0 12\n270 30.5\n180 8\n",
    ],
    ids=lambda text: text[:24],
)
def test_files_that_people_have(text, caplog):
    assert read(text) == RIDGE
    assert not caplog.text


@pytest.mark.parametrize(
    "line",
    [
        "# azimuths from the south westwards",
        "# azimuths from the south, going west",
        "# Degrees seen from the south",
        "Azimuth from east to west",
        "# Peak E at 0",
        "# Azimuth: south is zero",
        "# 180 = N",
        "azimuth (counterclockwise),altitude",
    ],
)
def test_unclear_words_about_azimuths_stop_it_until_the_zero_is_given(line, caplog):
    text = f"{line}\n90,12\n180,30.5\n270,8\n"
    assert read(text, horizon_zero="north") == RIDGE
    assert not caplog.text
    with pytest.raises(sunical.InputError, match=r"may say how azimuths count.*--horizon-zero"):
        read(text)


def test_a_stellarium_landscape_of_another_place():
    ini = "polygonal_horizon_list = sky.txt\n[location]\nlatitude = {}\nlongitude = {}\n"
    text = "90 12\n180 30.5\n270 8"
    for here in (("+46.620", "8.040"), ("+46d37'12\"", "+8d2'24\"")):
        write("landscape.ini", ini.format(*here))
        assert read(text) == RIDGE
    write("landscape.ini", ini.format(47.56, 13.65))
    with pytest.raises(sunical.InputError, match="another place"):
        read(text)


def test_walls_as_stellarium_and_nina_draw_them():
    assert read("0 5\n120 5\n120 90\n240 90\n240 5\n360 6\n") == (
        (0, 5), (119.999, 5), (120, 90), (239.999, 90), (240, 5), (359.999, 6),
    )  # fmt: skip
    assert read("0 18\n360 18\n") == ((0, 18),)
    hidden = sunical.table(PLACE, horizon="0:90,120:90,240:90", from_="2027-06-21", days=1)
    assert hidden[0].sun == "no-direct-sun"


@pytest.mark.parametrize(
    ("mode", "rotation", "text"),
    [
        ("azDeg_altDeg", 100, "-10 12\n80 30.5\n170 8"),
        ("azDeg_zdDeg", 0, "90 78\n180 59.5\n270 82"),
        ("azRad_altRad", 0, "1.570796 0.209440\n3.141593 0.532325\n4.712389 0.139626"),
        ("azGrad_altGrad", 0, "100 13.3333\n200 33.8889\n300 8.8889"),
    ],
)
def test_a_stellarium_landscape_sets_the_units_and_rotation(mode, rotation, text):
    write(
        "landscape.ini",
        f"[landscape]\npolygonal_horizon_list = sky.txt\npolygonal_horizon_list_mode = {mode}\n"
        f"polygonal_angle_rotatez = {rotation}\n",
    )
    assert read(text) == RIDGE


@pytest.mark.parametrize(
    "text", [PVGIS_BASIC, PVGIS_BASIC.replace("\t\t", ","), PVGIS_CSV, PVGIS_JSON], ids=range(4)
)
def test_pvgis(text):
    points = dict(read(text))
    assert (len(points), points[90], points[180], points[270]) == (48, 20.5, 7, 1)
    with pytest.raises(sunical.InputError, match="Leave out --horizon-zero"):
        read(text, horizon_zero="north")


@pytest.mark.parametrize("text", [PVGIS_CSV, PVGIS_JSON, SOLMETRIC], ids=range(3))
def test_a_file_made_for_another_place(cli, text):
    path = write("sky.csv", text)
    assert "made for 46.62,8.04" in cli("table", "47.56,13.65", "--horizon", path, status=2).err
    assert "many minutes" in cli("table", "46.629,8.04", "--horizon", path).err
    assert "warning" not in cli("table", "46.6204,8.0396", "--horizon", path).err


@pytest.mark.parametrize("note", ["Lat 33.5 S, Long 70.5 W", "lat=-33,5; lon=-70,5", "Lat 33°30'S"])
def test_a_place_in_any_hemisphere(note):
    assert read(f"# {note}\n90 12\n180 30.5\n270 8", place=(-33.5, -70.5)) == RIDGE


@pytest.mark.parametrize(
    ("note", "warning"),
    [
        ("# Latitude 44.27 North, Longitude 71.30 West", ""),
        ("# Lat 44.27 deg N, Long 71.30 deg W", ""),
        ("# lat 44 lon -71", ""),
        ("# lat 44.27 lon 288.7", ""),
        ("# lat 44.2 lon -71.3", "made for 44.2,-71.3"),
        ("# Latitude 44.27 Nord, Longitude 71.30 Ouest", "made for 44.27,71.3"),
        ("# converted from altitude in radians", ""),
        ("# the slope in percent was converted", ""),
        ("Azimuth survey (2024)", ""),
        ("Azimuth slope (deg)", ""),
        ("Compass readings (magnetic declination applied)", ""),
        ("Rad Hill", ""),
    ],
)
def test_a_note_that_does_not_disagree_never_stops_a_build(note, warning, caplog):
    assert read(f"{note}\n90,12\n180,30.5\n270,8\n", place=(44.27, -71.3)) == RIDGE
    assert warning in caplog.text if warning else not caplog.text


@pytest.mark.parametrize("note", ["Latitude 44.37 North, Longitude 71.30 West", "lat 46 lon -71"])
def test_a_note_of_a_position_that_disagrees_stops_it(note):
    with pytest.raises(sunical.InputError, match="another place"):
        read(f"# {note}\n90,12\n180,30.5\n270,8\n", place=(44.27, -71.3))


def test_a_named_town_is_larger_than_its_centre(cli):
    # GeoNames has Grindelwald at 46.624,8.036, which is 1.4 km from here.
    path = write("sky.csv", PVGIS_CSV.replace("46.620", "46.637"))
    assert "1.4 km from" in cli("table", "Grindelwald", "--horizon", path).err
    assert "another place" in cli("table", "Bern", "--horizon", path, status=2).err


def test_signed_azimuths_need_their_zero(caplog):
    text = "-90 12\n0 30.5\n90 8\n"
    with pytest.raises(sunical.InputError, match=r"line 1: .* --horizon-zero south\|north"):
        read(text)
    assert read(text, horizon_zero="south") == read(text, horizon_zero="equator") == RIDGE
    assert read(text, horizon_zero="north") == ((0, 30.5), (90, 8), (270, 12))
    assert read(text, horizon_zero="equator", place=(-33, 0)) == ((0, 30.5), (90, 12), (270, 8))
    assert "PVsyst" not in caplog.text
    read(text, horizon_zero="north", place=(-33, 0))
    assert "PVsyst" in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("azimuth,altitude\n0,0.2\n1.571,0.3\n3.142,0.5\n6.283,0.2\n", "radians"),
        ("azimuth,altitude\ndeg,%\n90,20\n180,50\n270,10\n", "line 2: .*percent"),
        ("azimuth;altitude\n[°];[rad]\n90;0,2\n180;0,5\n270;0,1\n", "radians"),
        ("azimuth altitude\ndeg %\n90 20\n180 50\n270 10\n", "percent"),
        ("0 0.2\n3.14 0.3\n", "radians"),
        ("N 5\n90 12\n180 30\n270 8\n", "line 1: cannot read"),
        ("0\t5\nE 12\n180\t30\n270\t8\n", "line 2: cannot read"),
        ("-3.14 0.2\n0 0.3\n1.57 0.5\n", "radians"),
        ("azimuth,altitude (rad)\n90,0.2\n180,0.5\n270,0.1\n", "radians"),
        ("azimuth,altitude_rad\n90,0.2\n180,0.5\n270,0.1\n", "radians"),
        ("# altitudes in radians\n90,0.2\n180,0.5\n270,0.1\n", "radians"),
        ("azimuth,altitude (%)\n90,20\n180,50\n270,10\n", "percent"),
        ("Azimuth Altitude (%)\n90 20\n180 50\n270 10\n", "percent"),
        ("Azimuth slope (%)\n90 20\n180 50\n270 10\n", "percent"),
        ("# heights in percent\n90 20\n180 50\n270 10\n", "percent"),
        ("Richtung;Steigung in %\n90;20\n180;50\n270;10\n", "percent"),
        ("azimuth (gon),altitude\n100,20\n200,50\n300,10\n", "gons"),
        ("azimuth (magnetic),altitude\n90,20\n180,50\n270,10\n", "cannot read"),
        ("Azimuth Höhe (m)\n90,20\n180,50\n270,10\n", "cannot read"),
        ("Azimuth (magnetic) Altitude\n90,20\n180,50\n270,10\n", "cannot read"),
        ("Azimuth slope\n90,20\n180,50\n270,10\n", "cannot read"),
        ("Bearing Gradient\n90,20\n180,50\n270,10\n", "cannot read"),
        ("# my readings are in percent\n90,20\n180,50\n270,10\n", "percent"),
        ("# heights in percent (converted from degrees)\n90,20\n180,50\n270,10\n", "percent"),
        ("0,5\nE,90,12\n180,30\n270,8\n", "line 2: cannot read"),
        ("Azimuth Distance\n90,20\n180,50\n270,10\n", "cannot read"),
        ("azimuth,altitude (′)\n90,20\n180,50\n270,10\n", "minutes of arc"),
        ("12,5\n13,0\n9,8\n20,25\n", "not heights"),
        ("horizon_height\n5,5\n10,2\n15,8\n20,1\n", "not heights"),
        ("12,5\n13\n-1,8\n", "Give two, named azimuth"),
        ('"12,5"\n"13,5"\n"9,8"\n', "Give two, named azimuth"),
        ("12.5\n13.0\n9.8\n", "Give two, named azimuth"),
        ("0 5\nE 12\n180 30\n270 8\n", "line 2: cannot read"),
        ("azimuth,altitude\n0,5\nninety,12\n180,30\n270,8\n", "line 3: the azimuth: 'ninety'"),
        ("azimuth,altitude\n0,5\n#DIV/0!,12\n180,30\n270,8\n", "line 3: the azimuth"),
        ("0,5\n#N/A,#N/A\n180,30\n270,8\n", "line 2: cannot read"),
        ("0 5\n90\n180 30\n270 8\n", "line 2"),
        ("PVObject_=pvHorizon\n90,12\n180,30\n270,8\n", "PVsyst's internal"),
        (PVGIS_BASIC[:600], "negative"),
        (PVGIS_CSV[:600], "stops short|do not match"),
        ("-90\t5\t1\t1\t1\t1\n0\t9\t1\t1\t1\t1\n90\t7\t1\t1\t1\t1\n", "--horizon-zero"),
    ],
    ids=lambda value: value[:24],
)
def test_what_would_be_misread_is_refused_by_its_cause(text, cause):
    with pytest.raises(sunical.InputError, match=cause):
        read(text)


def test_a_profile_of_part_of_the_circle_is_told(caplog):
    read("".join(f"{azimuth} 9\n" for azimuth in range(-120, 121)), horizon_zero="south")
    assert "no point in 120° of the circle" in caplog.text
