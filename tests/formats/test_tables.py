"""Tables as text, CSV and JSON."""

import csv
import io
import json
from pathlib import Path

import pytest
from support.feeds import BERLIN, REYKJAVIK, ROOT, TROMSO


def test_text_table(cli):
    # From hard-days.csv.
    _, _, header, row, *_ = cli(
        "table", REYKJAVIK, "--from", "2026-06-26", "--days", 1
    ).out.splitlines()
    assert row.startswith("Fri 26 Jun 2026")
    assert (row.index("02:58"), row.index("00:02 (+1)")) == (
        header.index("Sunrise"),
        header.index("Sunset"),
    )
    for events in ("sunrise", "civil-dawn"):
        assert "Polar night" in cli("table", TROMSO, "--events", events).out
        assert (
            "Midnight sun" in cli("table", TROMSO, "--events", events, "--from", "2027-06-01").out
        )


def test_csv_and_json_hold_the_documented_fields(cli):
    arguments = [
        "table",
        "74.7,-94.83",
        "--from",
        "2016-11-05",
        "--days",
        2,
        "--seconds",
        "--format",
    ]
    rows = list(csv.DictReader(io.StringIO(cli(*arguments, "csv").out)))
    document = json.loads(cli(*arguments, "json").out)
    assert [(row["date"], row["event"], row["start"], row["sun"]) for row in rows] == [
        ("2016-11-05", "sunrise", "2016-11-05T12:27:16-05:00", "normal"),
        ("2016-11-05", "sunset", "2016-11-05T13:37:06-05:00", "normal"),
        ("2016-11-06", "", "", "polar-night"),
    ]
    first, second = document["days"]
    assert [each["start"] for each in first["events"]] == [row["start"] for row in rows[:2]]
    assert (first["day_length_seconds"], second["day_length_change_seconds"]) == (4190, -4190)
    manual = (ROOT / "docs" / "table.md").read_text(encoding="utf-8")
    assert [key for key in [*rows[0], *document, *first] if f"`{key}`" not in manual] == []


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1+1"])
def test_csv_cells_are_no_formulas(cli, text):
    cli("table", BERLIN, "--name", text, "--title", "{place}", "--description", text, "-o", "t.csv")
    row = next(csv.DictReader(io.StringIO(Path("t.csv").read_text(encoding="utf-8"))))
    assert row["title"] == row["description"] == f"'{text.strip()}"


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "text", ["a;=1+1", "Note\n=1+1", 'x;"=1', 'x\n""@A', '"+1', "a; -1", "a\r\n\n=1", "a\u2028=1"]
)
def test_no_reader_finds_a_formula_in_the_csv(cli, text, delimiter):
    out = cli("table", BERLIN, "--title", text, "--description", text, "--format", "csv").out
    rows = csv.reader(io.StringIO(out, newline=""), delimiter=delimiter)
    cells = [cell.lstrip(' "') for row in rows for cell in row]
    assert len(cells) > 14
    assert [cell for cell in cells if cell.startswith(tuple("=+-@"))] == []


@pytest.mark.parametrize("options", [[], ["--weekdays", "fri", "--days", 1]])
def test_json_is_laid_out_as_the_json_module_would(cli, options):
    out = cli("table", BERLIN, "--format", "json", "--title", 'a\n"é', *options).out
    assert out == json.dumps(json.loads(out), indent=2, ensure_ascii=False) + "\n"
