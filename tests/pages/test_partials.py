"""A user's own partial template, whose name a later release took."""

import pytest
from support.feeds import ROOT, files_in, write

SITE = '[site]\ntemplates = "mine"\n[[places]]\nslug = "quay"\nplace = "69.65,18.96"\n'
# So many events that the sheets get pages of their own.
EVENTS = ",".join(f"noon+{at}m..noon+1h" for at in range(14))


def with_footer(parent, footer):
    return f'{{% extends "{parent}" %}}{{% block footer %}}{footer}{{% endblock %}}'


def ours(path):
    return (ROOT / "templates" / path).read_text(encoding="utf-8")


def build(cli, *options):
    write("sunical.toml", SITE)
    assert "overrides no template" not in cli("build", "--year", 2027, *options).err
    return files_in("output")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["buttons.html", "today.js", "404.html", "button.html"])
def test_a_file_that_their_templates_include_is_their_own(cli, name):
    write("mine/base.html", with_footer("sunical/base.html", '{% include "parts/foot.html" %}'))
    write("mine/parts/foot.html", f'{{% include "{name}" %}}')
    write(f"mine/{name}", "OUR-PART")
    files = build(cli)
    for page in ("index.html", "404.html", "quay/2027.html"):
        assert files[page].count(b"OUR-PART") == 1, page
        assert b"<main" in files[page]


@pytest.mark.slow
def test_it_is_their_own_even_if_the_template_that_they_extend_includes_ours(cli):
    footer = '{% include "pdfs.html" %}'
    write("mine/almanac.html", with_footer("sunical/almanac.html", footer))
    write("mine/pdfs.html", "OUR-PART")
    assert build(cli)["quay/2027.html"].count(b"OUR-PART") == 1


@pytest.mark.slow
def test_a_file_that_they_do_not_include_is_an_override(cli):
    write(
        "mine/buttons.html",
        "{% macro subscribe_buttons() %}OURS{{ varargs }}{{ kwargs }}{% endmacro %}",
    )
    assert b"OURS" in build(cli)["quay/2027.html"]


@pytest.mark.slow
def test_overrides_that_a_copy_of_our_template_includes_apply_everywhere(cli):
    write("mine/almanac.html", ours("almanac/almanac.html"))
    for path in ("almanac/today.html", "sheets/sheet.html", "sheets/pdfs.html"):
        name = path.partition("/")[2]
        write(f"mine/{name}", f"{ours(path)}OUR-{name}")
    files = build(cli, "--events", EVENTS)
    assert b"OUR-today.html" in files["quay/2027.html"]
    assert b"OUR-sheet.html" in files["quay/2027-sheet-1.html"]
    assert b"OUR-pdfs.html" in files["quay/2027-sheet-1.html"]


@pytest.mark.slow
def test_a_name_from_the_first_release_is_always_an_override(cli):
    write("mine/index.html", with_footer("sunical/index.html", '{% include "style.css" %}'))
    write("mine/style.css", "/* OUR-STYLE */")
    assert b"OUR-STYLE" in build(cli)["quay/2027.html"]
