"""The images that a build copies, and the PDFs of `feed` and `build`."""

import io
import sys

import pytest
from pypdf import PdfReader
from support.feeds import BERLIN, files_in, write

PLACE = '[[places]]\nslug = "cabin"\nplace = "61.1,8.5"\ndays = 2\n'
A4_PT, LETTER_PT = [595, 842], [612, 792]


def images(folder):
    return {name: data for name, data in files_in(folder).items() if name.endswith(("png", "PNG"))}


def paper_pt(data):
    box = PdfReader(io.BytesIO(data)).pages[0].mediabox
    return sorted([round(box.width), round(box.height)])


@pytest.mark.slow
@pytest.mark.parametrize("output", ["output", "mine/www"])
def test_images_among_the_templates_are_copied_and_kept_fresh(cli, output):
    write("sunical.toml", f'[site]\ntemplates = "mine"\n{PLACE}')
    for version in ("first", "second"):
        for name in ("a.png", "art/my boat.PNG", ".git/b.png", "notes.txt"):
            write(f"mine/{name}", version)
        cli("build", "-o", output)
        assert images(output) == dict.fromkeys(["a.png", "art/my boat.PNG"], version.encode())
    assert "notes.txt" not in files_in(output)
    write("mine/new.png", "ours")
    write(f"{output}/new.png", "theirs")
    assert "new.png" in cli("build", "-o", output, status=2).err


def test_a_whole_project_as_the_templates_folder_publishes_only_what_is_named(cli):
    write("sunical.toml", f'[site]\ntemplates = "."\n{PLACE}')
    write("extra.css", "body { background: url(art/sky.png) }")
    for name in ("art/sky.png", "family.png"):
        write(name, "image")
    cli("build")
    assert list(images("output")) == ["art/sky.png"]


def test_a_layout_that_suits_only_almanacs_still_builds(cli):
    write("mine/base.html", "<h1>{{ zone }}</h1>{% block main %}{% endblock %}")
    write("mine/index.html", "Welcome")
    write("sunical.toml", f'[site]\ntemplates = "mine"\n{PLACE}')
    cli("build")
    assert b"<h1></h1><p>There is nothing" in files_in("output")["404.html"]


def test_feed_writes_pdfs_with_or_without_pages(cli):
    command = ["feed", BERLIN, "--days", 2, "-o", "a.ics", "--pdf"]
    cli(*command)
    files = files_in(".")
    assert (sorted(files), paper_pt(files["a-2027.pdf"])) == (["a-2027.pdf", "a.ics"], A4_PT)
    cli(*command, "--html", "--paper", "Letter")
    assert paper_pt(files_in(".")["a-2027.pdf"]) == LETTER_PT
    assert b'href="a-2027.pdf"' in files_in(".")["a.html"]


@pytest.mark.slow
def test_build_takes_each_places_usual_paper(cli):
    write("sunical.toml", f'{PLACE}aliases = "hut"\n[[places]]\nplace = "Denver"\ndays = 2')
    cli("build", "--pdf", "--no-html")
    assert not [name for name in files_in("output") if name.endswith((".html", ".csv"))]
    assert " 0 changed" in cli("build", "--pdf").err
    files = files_in("output")
    assert paper_pt(files["denver/denver-sun-2027.pdf"]) == LETTER_PT
    assert paper_pt(files["hut/hut-sun-2027.pdf"]) == A4_PT
    assert b'href="cabin-sun-2027.pdf"' in files["cabin/index.html"]


@pytest.mark.parametrize("command", [["feed", BERLIN], ["build"]])
def test_a_pdf_that_cannot_be_made_writes_nothing(cli, monkeypatch, command):
    write("sunical.toml", PLACE)
    assert "Add --pdf" in cli(*command, "--paper", "a4", status=2).err
    assert "letter" in cli(*command, "--pdf", "--paper", "a3", status=2).err
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    assert "install" in cli(*command, "--pdf", status=2).err.lower()
    assert list(files_in(".")) == ["sunical.toml"]
