"""Text files are read in the encoding in which they were saved."""

import pytest
from support.feeds import write

from sunical import InputError
from sunical.readers.place_lists.files import read_places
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
    "stale CSS hint": '@charset "windows-1252";a{content:"é"}',
    "stale TOML hint": "# coding: cp1252\nname='é'",
    "late accent": "name,lat,lon\n" + "Oslo,59.9,10.7\n" * 100_000 + "Tromsø,69.6,18.9\n",
}


@pytest.mark.slow
@pytest.mark.parametrize(("bom", "encoding"), SAVINGS)
@pytest.mark.parametrize("kind", TEXTS)
def test_text_is_read_as_it_was_saved(tmp_path, caplog, kind, bom, encoding):
    text = TEXTS[kind]
    assert read_text(write(tmp_path / "a", (bom + text).encode(encoding))) == text
    has_accents = not text.replace("°", "").isascii()  # A degree sign alone brings no warning.
    assert ("Windows-1252" in caplog.text) == (encoding == "cp1252" and has_accents)


@pytest.mark.parametrize(
    "row", ["Roy,41.16161,−112.02633", "Cereté,8.88479,−75.79052", "北京,40,116"]
)
def test_valid_utf_8_is_not_taken_for_windows_1252(tmp_path, row):
    text = f"name,lat,lon\n{row}\n"
    assert read_text(write(tmp_path / "a", text)) == text


@pytest.mark.parametrize("end", [b"\0", b"\0\0", b"\x81\n"])
def test_stray_bytes_do_not_pass_for_utf_16(tmp_path, end):
    with pytest.raises(InputError, match="not text in a known encoding"):
        read_text(write(tmp_path / "a", b"name\n" + b"Oslo\n" * 30 + end))


@pytest.mark.parametrize(
    ("declared", "saved", "name", "warns"),
    [
        ("windows-1252", "cp1252", "Tromsø", False),
        ("GBK", "gbk", "北京", False),
        ("EUC-KR", "euc_kr", "서울", False),
        ("KOI8-R", "koi8_r", "Москва", False),
        ("ISO-8859-1", "utf-8", "Tromsø", False),
        ("Shift_JIS", "utf-8", "東京", False),
        ("UTF-16", "utf-8", "Tromsø", False),
        ("UTF-8", "utf-16-be", "Tromsø", False),
        ("UTF-8", "cp1252", "Tromsø", True),
        ("", "cp1252", "Tromsø", True),
    ],
)
def test_xml_declarations_right_and_stale(tmp_path, caplog, declared, saved, name, warns):
    head = f'\n <?xml version="1.0" encoding="{declared}"?>' if declared else ""
    text = f'{head}<gpx><wpt lat="1" lon="2"><name>{name}</name></wpt></gpx>'
    ((_, entry),) = read_places(write(tmp_path / "a.gpx", text.encode(saved)))
    assert entry["name"] == name
    assert ("Windows-1252" in caplog.text) == warns
