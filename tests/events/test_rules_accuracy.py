"""Shadows, bearings, the Moon's light and the Milky Way, against DE421."""

import numpy as np
import pytest
from support import rules
from support.sweeps import slow_except

ARCSECOND = 1 / 3600
SUN_RULES = slow_except(
    rules.SUN_RULES, "shadow:1", "solar-midnight", "sun-bearing(350, 10)", "milky-way"
)
PLACES = slow_except(rules.PLACES, rules.PLACES[0])


def check(rule, place, seconds, graze_degrees):
    errors = rules.against_de421(rule, place, 2027)
    beyond = np.count_nonzero((errors.seconds > seconds) & (errors.degrees > graze_degrees))
    assert (errors.missing, errors.extra, beyond) == (0, 0, 0)
    return errors


@pytest.mark.slow
@pytest.mark.parametrize("rule", SUN_RULES)
@pytest.mark.parametrize("place", PLACES)
def test_the_suns_rules(rule, place):
    errors = check(rule, place, seconds=2, graze_degrees=0.05 * ARCSECOND)
    # The galactic centre stays low in the north, and at a pole shadows hardly change in a day.
    is_rare = (rule == "milky-way" and place[0] > 50) or ("shadow" in rule and abs(place[0]) == 90)
    assert errors.seconds.size or is_rare


def test_a_shadow_on_the_first_day_that_the_sun_clears_the_horizon():
    check("shadow:1", (69.65, 18.96), seconds=2, graze_degrees=0)


@pytest.mark.slow
@pytest.mark.parametrize("rule", rules.MOON_RULES)
@pytest.mark.parametrize("place", PLACES)
def test_the_moons_rules(rule, place):
    assert check(rule, place, seconds=10, graze_degrees=15 * ARCSECOND).seconds.size > 20


@pytest.mark.parametrize("rule", slow_except(rules.PHASE_RULES, "full-moon", "moon-lit(40, 60)"))
def test_phases_and_light(rule):
    assert check(rule, (0, 0), seconds=30, graze_degrees=0).seconds.size >= 12
