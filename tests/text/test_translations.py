"""The owner's own words: `sunical translations` and `--translations`."""

import io
from pathlib import Path

import pytest
from babel.messages.pofile import read_po
from support.feeds import BERLIN, feed, files_in, read, write

DAY = ("--from", "2027-03-04", "--days", 1)


def po(language, *entries):
    head = f'msgid ""\nmsgstr "Language: {language}\\n"\n'
    return head + "".join(f'\nmsgid "{english}"\nmsgstr "{own}"\n' for english, own in entries)


def names(cli, *options):
    items = read(cli("feed", BERLIN, *DAY, "-o", "-", *options).data)
    return [item.title.split()[0] for item in items]


def test_a_new_language_from_the_file_to_the_page(cli):
    cli("translations", "tr")
    text = Path("tr.po").read_text("utf-8")
    listed = [entry.id for entry in read_po(io.StringIO(text))]
    assert "Sunrise" in listed[:12]
    assert listed.index("Today") < listed.index("{amount} after {part:noun}")
    assert "A field needs correcting." not in listed  # Only the server says it.
    for english, own in ("Sunrise", "Güneş"), ("Subscribe", "Abone ol"):
        text = text.replace(f'msgid "{english}"\nmsgstr ""', f'msgid "{english}"\nmsgstr "{own}"')
    write("tr.po", text)
    cli("translations", "tr")  # This loses nothing.
    assert names(cli, "--translations", "tr.po") == ["Güneş", "Sunset"]
    result = cli("feed", BERLIN, *DAY, "--translations", "tr.po", "--html", "-o", "t.ics")
    assert "warning" not in result.err
    assert all(text in files_in(".")["t.html"].decode() for text in ('lang="tr"', "Abone", "Mart"))


def test_blanks_fall_back_to_the_built_in_words(cli):
    write("own.po", po("de", ("Sunrise", "Aufgang"), ("Sunset", " ")))
    assert names(cli, "--translations", "own.po") == ["Aufgang", "Sonnenuntergang"]
    assert names(cli, "--locale", "de") == ["Sonnenaufgang", "Sonnenuntergang"]


def test_english_words_keep_the_plain_clock(tmp_path):
    write(tmp_path / "own.po", po("en", ("Sunset", "Shkia")))
    # From hard-days.csv: 20:10:00.
    items = feed("34.18,-118.98", from_="2022-07-10", days=1, translations=tmp_path / "own.po")
    assert items[1].title == "Shkia 20:10"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_as_notepad_saves_it(cli, encoding):
    Path("own.po").write_text(po("tr", ("Sunrise", "Güneş")), encoding, newline="\r\n")
    assert names(cli, "--translations", "own.po") == ["Güneş", "Sunset"]


def test_a_site_has_them_on_every_page_in_their_language(cli):
    Path("site").mkdir()
    words = ("Sunrise", "طلوع"), ("Find a place", "جستجو"), ("Page not found", "پیدا نشد")
    write("site/fa.po", po("fa", *words))
    write(
        "site/sunical.toml",
        '[defaults]\ntranslations = "fa.po"\nyear = 2027\n[[places]]\nplace = "Tehran"\n'
        '[[places]]\nplace = "Hamburg"\nlocale = "de"\n',
    )
    cli("build", "site/sunical.toml", "-o", "out")
    files = {name: data.decode() for name, data in files_in("out").items()}
    assert "جستجو" in files["index.html"]
    assert "پیدا نشد" in files["404.html"]
    assert '<html lang="fa" dir="rtl">' in files["tehran/index.html"]
    assert "طلوع" in files["tehran/index.html"]
    assert "طلوع" not in files["hamburg/index.html"]


@pytest.mark.parametrize(
    ("english", "own", "cause"),
    [
        ("Lasts {duration}", "Süre {süre}", "{duration}"),
        ("Lasts {duration}", "Süre {duration", "{duration}"),
        ("Lasts {duration}", "Süre {duration.days}", "{duration}"),
        ("Lasts {duration}", "Süre", "{duration}"),
        ("Sunset", "Akşam {}", "placeholders"),
        ("Sunset", "<b>Akşam", "<"),
        ("Sunset", "Ak\\nşam", "one line"),
        ("Sunset", 'Akşam "vakti"', "quote"),
        ("N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW", "K D G B", "16"),
    ],
)
def test_a_broken_entry_stops_with_its_line(cli, english, own, cause):
    write("tr.po", po("tr", ("Sunrise", "Güneş"), (english, own)))
    error = cli("table", BERLIN, "--translations", "tr.po", status=2).err
    assert "tr.po: line 8: " in error
    assert cause in error


def test_what_would_have_no_effect_is_named(cli):
    write("tr.po", po("tr", ("Sun rise", "Güneş")))
    assert "line 5: sunical never says" in cli("table", BERLIN, "--translations", "tr.po").err
    write("twice.po", po("tr", ("Sunrise", ""), ("Sunrise", "Güneş")))
    assert "line 7: " in cli("table", BERLIN, "--translations", "twice.po", status=2).err
    error = cli("table", BERLIN, "--translations", "tr.po", "--locale", "de", status=2).err
    assert "are for tr, but the locale is de" in error


def test_another_file_is_not_replaced(cli):
    write("tr.po", "My notes\n")
    cli("translations", "tr", status=2)
    assert Path("tr.po").read_text() == "My notes\n"
