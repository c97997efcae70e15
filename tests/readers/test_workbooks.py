"""Workbooks and KMZ files."""

import datetime
import re
import zipfile

import openpyxl
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P
from support.feeds import ROOT, write
from support.skylines import read_skyline

from sunical import InputError
from sunical.readers.tables import table_text
from sunical.readers.textfiles import read_bytes
from sunical.site_file import read_site

SAMPLE = ROOT / "tests" / "data" / "places" / "places.xlsx"
NOTES = [["Surveyed in May"], ["Ask before you edit"]]
PLACES = [["Our huts"], [], ["Name", "Lat", "Lon"], ['The "Hut",\nupper', 61.1, -8], [17, 1e-5, 2]]
POINT = "<Point><coordinates>2,1</coordinates></Point>"
KML = "<kml><Placemark><name>{}</name>" + POINT + "</Placemark></kml>"


def xlsx(sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for y, row in enumerate(rows):
            for x, value in enumerate(row):
                sheet.write(y, x, value)
    return book


def ods(sheets):
    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(table := Table(name=name))
        for row in rows:
            table.addElement(line := TableRow())
            for value in row:
                if isinstance(value, str):
                    line.addElement(cell := TableCell(valuetype="string"))
                    cell.addElement(P(text=value))
                else:
                    line.addElement(TableCell(valuetype="float", value=value))
    return book


@pytest.fixture
def saved(tmp_path):
    def save(book, suffix="xlsx"):
        book.save(str(path := tmp_path / f"a.{suffix}"))
        return path

    return save


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


def places(path):
    found = (each.page.lead.place for each in read_site(path, {}).places)
    return [(place.name, *place.point) for place in found]


def test_a_formula_with_no_saved_value_is_refused(saved):
    path = saved(xlsx({"A": [["name", "lat", "lon"], ["Portland", "=43+0.66", "=-70.26"]]}))
    with pytest.raises(InputError, match=r"line 2: 'lat' has .* no saved value"):
        places(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for formula, value in (("43+0.66", "43.66"), ("-70.26", "-70.26")):
        old, new = re.escape(f"{formula}</f>") + "<v ?(/>|></v>)", f"{formula}</f><v>{value}</v>"
        parts = {name: re.sub(old, new, text) for name, text in parts.items()}
    assert places(zipped(path, parts)) == [("Portland", 43.66, -70.26)]


def test_the_sample():
    assert places(SAMPLE) == [
        ("Tórshavn", 62.01, -6.77), ("Bergen", 60.39, 5.32), ("Stornoway", 58.21, -6.39),
    ]  # fmt: skip


@pytest.mark.parametrize("kind", [xlsx, xls, ods])
def test_each_kind_of_workbook(saved, kind):
    def book(**sheets):
        return saved(kind(sheets), kind.__name__)

    expected = [('The "Hut", upper', 61.1, -8), ("17", 1e-5, 2)]
    assert places(book(Notes=NOTES, Huts=PLACES)) == expected
    with pytest.raises(InputError, match="Which is meant: 'Old' or 'New'"):
        places(book(Notes=NOTES, Old=PLACES, New=PLACES))
    with pytest.raises(InputError, match="line 6: latitude"):
        places(book(Huts=[*PLACES, ["C", 95, 0]]))
    points = [(0, 1.5), (120.5, -0.25), (240, 20)]
    assert list(read_skyline(book(Notes=NOTES, Hills=[["Azimuth", "Altitude"], *points]))) == points
    assert list(read_skyline(book(Hills=points))) == points


def test_hidden_sheets_and_merged_cells(saved):
    book = xlsx({"Old": PLACES, "New": [["name", "state"], ["Bangor", "Maine"], ["Portland"]]})
    book["Old"].sheet_state = "hidden"
    book["New"].merge_cells("B2:B3")
    assert places(saved(book))[1][1:] == pytest.approx((43.66, -70.26), abs=0.01)


def test_a_failed_formula_stops_only_where_it_is_read(saved):
    with pytest.raises(InputError, match="line 2: 'lat' has an error"):
        places(saved(xlsx({"Huts": [["name", "lat", "lon"], ["Portland", "#N/A", "#N/A"]]})))
    rows = [["name", "lat", "lon", "visits"], ["A", 1, 2, "#DIV/0!"]]
    assert places(saved(xlsx({"Huts": rows}))) == [("A", 1, 2)]


def test_dates_and_times_are_iso_text(saved):
    day, clock = datetime.date(2027, 4, 3), datetime.time(9, 30)
    row = [day, datetime.datetime.combine(day, clock), clock, datetime.timedelta(hours=26.5)]
    book = xlsx({"Trip": [row]})
    book["Trip"]["B1"].number_format, book["Trip"]["C1"].number_format = "d/m/yy hh:mm", "hh:mm"
    text = table_text(read_bytes(path := saved(book)), path, len)
    assert text.split() == ["2027-04-03", "2027-04-03T09:30:00", "09:30:00", "26:30:00"]


def plan_start(cli, path, status):
    result = cli("plans", path, "--place", "52.06,-2.72", "--length=105m", status=status)
    return result.out + result.err


@pytest.mark.parametrize("has_date", [False, True])
@pytest.mark.parametrize(
    ("code", "stops"),
    [
        ("h:mm", True), ("h:mm:ss", True), ("m/d/yy h:mm", True), ("d.m.yyyy\\ H:mm;@", True),
        ("hh:mm", False), ("h:mm AM/PM", False), ("[$-409]h:mm\\ AM/PM;@", False),
    ],
)  # fmt: skip
def test_a_time_cell_that_may_lack_its_pm_stops_as_in_csv(cli, saved, code, stops, has_date):
    start = datetime.datetime.combine(day := datetime.date(2027, 11, 6), clock := datetime.time(3))
    book = xlsx({"Plans": [["Date", "Start", "Title"], [day, start if has_date else clock, "A"]]})
    book["Plans"]["B2"].number_format = code
    said = plan_start(cli, saved(book), status=2 * stops)
    assert "line 2: the plan would run from 03:00" in said if stops else "03:00" in said


@pytest.mark.parametrize("other", [datetime.time(15), "03:00"])
def test_a_24_hour_time_settles_a_workbooks_others(cli, saved, other):
    rows = [["2027-11-06", datetime.time(3), "A"], ["2027-11-07", other, "B"]]
    book = xlsx({"Plans": [["Date", "Start", "Title"], *rows]})
    assert "03:00" in plan_start(cli, saved(book), status=0)


@pytest.mark.parametrize(
    ("start", "shown"),
    [(datetime.time(3), None), (datetime.time(15), "15:00"), ("03:00", "03:00"), ("3 am", "03:00")],
)
def test_an_xls_time_cell_may_lack_its_pm(cli, saved, start, shown):
    book = xls({"Plans": [["Date", "Title", "Start"], ["2027-11-06", "A"]]})
    book.get_sheet(0).write(1, 2, start, xlwt.easyxf(num_format_str="h:mm"))
    said = plan_start(cli, saved(book, "xls"), status=0 if shown else 2)
    assert (shown or "may lack a pm") in said


@pytest.mark.parametrize(("shown", "stops"), [("3:00", True), ("03:00", False), ("3:00 AM", False)])
def test_an_ods_time_cell_counts_as_it_is_shown(cli, saved, shown, stops):
    book = ods({"Plans": [["Date", "Title", "Start"], ["2027-11-06", "A"]]})
    cell = TableCell(valuetype="time", timevalue="PT03H00M00S")
    cell.addElement(P(text=shown))
    book.getElementsByType(TableRow)[1].addElement(cell)
    said = plan_start(cli, saved(book, "ods"), status=2 * stops)
    assert "may lack a pm" in said if stops else "03:00" in said


@pytest.mark.parametrize("code", ["0%", "0.00%", "0.0 %;[Red]-0.0 %", "ods"])
def test_a_percentage_is_no_angle(saved, code):
    def book(header):
        if code == "ods":
            made = ods({"Hills": [header, [0, 2, 0.05], [120, 0.05, 0.07], [240, 1, 1]]})
            for row in made.getElementsByType(TableRow)[1:]:
                row.lastChild.setAttribute("valuetype", "percentage")
            return saved(made, "ods")
        made = xlsx({"Hills": [header, [0, 2, 0.05], [120, 0.05, 0.07], [240, 1, 1]]})
        for cell in made["Hills"]["C"]:
            cell.number_format = code
        return saved(made)

    with pytest.raises(InputError, match=r"line 2: the altitude.*'5%'"):
        read_skyline(book(["azimuth", "trees", "altitude"]))
    path = book(["azimuth", "altitude", "shade"])
    assert list(read_skyline(path)) == [(0, 2), (120, 0.05), (240, 1)]
    assert table_text(read_bytes(path), path, len).split()[2::3] == ["shade", "5%", "7%", "100%"]


def test_a_kmz_file(tmp_path):
    files = {"a/b.kml": KML.format("B"), "doc.kml": KML.format("Å"), "c.png": "0" * 21_000_000}
    assert places(zipped(tmp_path / "a.kmz", files)) == [("Å", 1, 2)]


@pytest.mark.parametrize(("suffix", "part"), [("kmz", "doc.kml"), ("ods", "content.xml")])
def test_the_limit_applies_to_what_is_unpacked(tmp_path, suffix, part):
    with pytest.raises(InputError, match="20 MB when unpacked"):
        places(zipped(tmp_path / f"a.{suffix}", {part: " " * 20_000_001}))


@pytest.mark.slow
def test_a_sheet_is_refused_before_it_fills_memory(saved):
    book = xlsx({"Huts": PLACES})
    book["Huts"]["XFD1048576"] = 1
    with pytest.raises(InputError, match="1,048,576 rows and 16,384 columns"):
        places(saved(book))
    book = ods({"Huts": PLACES})
    book.spreadsheet.firstChild.addElement(row := TableRow(numberrowsrepeated=500_000))
    row.addElement(cell := TableCell(numbercolumnsrepeated=1024))
    assert len(places(saved(book, "ods"))) == 2
    cell.setAttribute("valuetype", "float")
    with pytest.raises(InputError, match="500,005 rows and 1,024 columns"):
        places(saved(book, "ods"))
    with pytest.raises(InputError, match="its text is over the limit"):
        places(saved(xls({"Huts": [["x" * 30_000]] * 700}), "xls"))


def test_files_that_are_no_workbook(tmp_path):
    with pytest.raises(InputError, match="damaged"):
        places(write(tmp_path / "a.xlsx", SAMPLE.read_bytes()[:3000]))
    with pytest.raises(InputError, match="cannot be read as a workbook"):
        places(zipped(tmp_path / "a.xlsx", {"a.txt": "Oslo"}))
    assert places(write(tmp_path / "a.xls", "name\tlat\tlon\nA\t1\t2")) == [("A", 1, 2)]
