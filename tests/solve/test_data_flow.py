"""An answer is a plain value, and a place's results do not outlive its sky."""

import gc
from unittest.mock import Mock

import pytest
from support.feeds import write

import sunical
from sunical.days.place_sky import PlaceSky, SolarDays
from sunical.solve import request

EVENTS = "sunrise,moonrise,eclipses,extremes,astronomical-dusk,daylight"


def solvers_in_memory():
    gc.collect()
    return [each for each in gc.get_objects() if type(each) in (PlaceSky, SolarDays)]


@pytest.mark.parametrize("function", [sunical.table, sunical.now])
def test_an_answer_holds_nothing_that_can_solve(function):
    before = len(solvers_in_memory())
    answer = function("69.65,18.96", events=EVENTS)
    assert answer and len(solvers_in_memory()) <= before


@pytest.mark.slow
def test_nothing_keeps_a_places_days_after_its_page_is_written():
    before = len(solvers_in_memory())
    assert b"Polar night" in sunical.almanac("69.65,18.96", year=2027, events=EVENTS)
    assert len(solvers_in_memory()) <= before


def test_an_event_is_solved_once_for_its_feed_csv_and_sheet(cli, monkeypatch):
    solved = Mock(wraps=request.find_series)
    monkeypatch.setattr(request, "find_series", solved)
    # The Today box is left out, because it reaches past the feed's year.
    write("sunical.toml", '[site]\ntoday_box = false\n[[places]]\nplace = "52.52,13.41"')
    cli("build", "--year", 2027, "--events", "blue-hour")
    assert [call.args[0].text for call in solved.call_args_list].count("blue-hour") == 1
