"""Text files are read in the encoding in which they were saved."""

import pytest
from support.feeds import write

from sunical import InputError
from sunical.readers.lists import read_places
from sunical.readers.textfiles import read_text

WITH_OR_WITHOUT_BOM = ("utf-8", "utf-16-le", "utf-16-be")
SAVINGS = [
    *(("", encoding) for encoding in (*WITH_OR_WITHOUT_BOM, "cp1252")),
    *(("\ufeff", encoding) for encoding in (*WITH_OR_WITHOUT_BOM, "utf-32-le", "utf-32-be")),
]
TEXTS = {
    "empty": "",
    "ASCII": "name\nOslo\n",
    "short list": "name\nMünchen\n",
    "short skyline": "azimuth;altitude\n98;6\n130°;8\n",
    "only accents": "name\n" + "ÞÆÐÖ\n" * 9,
    "no UTF-16": "name\nKankaanpää\n",
    "stale CSS hint": '@charset "windows-1252";a{content:"é"}',
    "stale TOML hint": "# coding: cp1252\nname='é'",
    "late accent": "name,lat,lon\n" + "Oslo,59.9,10.7\n" * 100_000 + "München,48.1,11.6\n",
}


@pytest.mark.slow
@pytest.mark.parametrize(("bom", "encoding"), SAVINGS)
@pytest.mark.parametrize("kind", TEXTS)
def test_text_is_read_as_it_was_saved(tmp_path, kind, bom, encoding):
    text = TEXTS[kind]
    assert read_text(write(tmp_path / "a", (bom + text).encode(encoding))) == text


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Łódź", "Gdańsk", "Świnoujście"]),
        ("cp1250", ["Plzeň", "České Budějovice", "Třebíč"]),
        ("cp1251", ["Москва", "Київ"]),
        ("cp1252", ["São Paulo", "Tromsø", "Ås", "Genève"]),
        ("cp1254", ["İzmir", "Şanlıurfa", "Muğla"]),
        ("cp1254", ["Elazığ", "Kırşehir", "Niğde"]),  # Not Icelandic, with ý, ð and þ.
        ("cp1252", ["Ísafjörður", "Þorlákshöfn", "Garðabær"]),
        ("cp1252", ["Tønsberg", "Ålesund", "Bodø", "Førde"]),
    ],
)
def test_a_code_page_is_read_and_named(cli, encoding, names):
    rows = "".join(f"{name},{at + 1},1,p{at}\n" for at, name in enumerate(names))
    path = write("a.csv", f"name,lat,lon,slug\n{rows}".encode(encoding))
    assert [entry["name"] for _, entry in read_places(path)] == names
    err = cli("build", path, "--no-html", "--days", 1).err
    assert f"read as Windows-{encoding[2:]}, which gives" in err


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("mac-roman", "München Köln Düsseldorf Würzburg"),
        ("shift_jis", "東京 大阪 札幌"),
        ("cp1253", "Αθήνα Θεσσαλονίκη Πάτρα"),
        ("cp1257", "Klaipėda Šiauliai Panevėžys Plungė"),
        ("cp1257", "Rīga Liepāja Jūrmala Cēsis"),
        ("cp1255", "ירושלים חיפה אילת"),
    ],
)
def test_another_code_page_is_refused(tmp_path, encoding, names):
    with pytest.raises(InputError, match="CSV UTF-8"):
        read_text(write(tmp_path / "a", "\n".join(["name", *names.split()]).encode(encoding)))


def test_a_file_that_is_too_short_to_tell_stops_only_if_that_matters(tmp_path):
    with pytest.raises(InputError, match=r"too short to tell.*CSV UTF-8"):
        read_text(write(tmp_path / "a", "name\nGenève\n".encode("cp1252")))
    for text in ("name\nKankaanpää\n", "az;alt\n98°;6\n130°;8\n"):
        assert read_text(write(tmp_path / "a", text.encode("cp1252"))) == text


@pytest.mark.parametrize(
    "row", ["Roy,41.16161,−112.02633", "Cereté,8.88479,−75.79052", "北京,40,116"]
)
def test_valid_utf_8_is_not_taken_for_windows_1252(tmp_path, row):
    text = f"name,lat,lon\n{row}\n"
    assert read_text(write(tmp_path / "a", text)) == text


@pytest.mark.parametrize("end", [b"\0", b"\0\0", b"\x81\n"])
def test_stray_bytes_do_not_pass_for_utf_16(tmp_path, end):
    with pytest.raises(InputError, match="Save it as plain text"):
        read_text(write(tmp_path / "a", b"name\n" + b"Oslo\n" * 30 + end))


@pytest.mark.parametrize(
    ("declared", "saved", "name"),
    [
        ("windows-1252", "cp1252", "Tromsø"),
        ("GBK", "gbk", "北京"),
        ("EUC-KR", "euc_kr", "서울"),
        ("KOI8-R", "koi8_r", "Москва"),
        ("ISO-8859-1", "utf-8", "Tromsø"),
        ("Shift_JIS", "utf-8", "東京"),
        ("UTF-16", "utf-8", "Tromsø"),
        ("UTF-8", "utf-16-be", "Tromsø"),
        ("UTF-8", "cp1252", "München"),
        ("", "cp1252", "München"),
    ],
)
def test_xml_declarations_right_and_stale(tmp_path, declared, saved, name):
    head = f'\n <?xml version="1.0" encoding="{declared}"?>' if declared else ""
    text = f'{head}<gpx><wpt lat="1" lon="2"><name>{name}</name></wpt></gpx>'
    ((_, entry),) = read_places(write(tmp_path / "a.gpx", text.encode(saved)))
    assert entry["name"] == name
