"""From text to a tree of nodes, by recursive descent. From loosest to tightest:

expression = fallback {("on" | "in" | "except") days}
fallback   = during {"else" during}
during     = lasting {"during" lasting}
lasting    = either {("longer" | "shorter") "than" duration}
either     = both {"or" both}
both       = negation {"and" negation}
negation   = "not" negation | between
between    = shifted [".." shifted]
shifted    = primary {("+" | "-") (duration | share "of" primary)}
primary    = "(" expression ")" | clock time | name [numbers] | function "(" arguments ")"
"""

import re
from collections.abc import Callable

from sunical.base import N_, limits, values
from sunical.base.errors import Message, dual, log, not_known
from sunical.base.findings import InputError, show, unknown
from sunical.base.units import DAY_S, MINUTE_S
from sunical.events import day_parser
from sunical.events import scanner as literals
from sunical.events.facts import Follows, Gives
from sunical.events.kinds.between import Between
from sunical.events.kinds.choices import Choice, Clock, Fallback
from sunical.events.kinds.logic import And, During, Lasting, Not, Or, on_days
from sunical.events.kinds.shifts import Rounded, Share, Weekly, offset
from sunical.events.names import NAMED, Family, spelling
from sunical.events.node import Node
from sunical.events.scanner import Scanner

_CHOICES, _ROUNDINGS = ("earliest", "latest"), ("round-down", "round-up")
_WEEKLY = ("weekly-earliest", "weekly-latest")
_BODIES = Follows.SUN | Follows.MOON
_MOMENTS, _PERIODS = Gives.MOMENTS, Gives.PERIODS
_WRITE_IT = N_("write it as {example}.")
_JOINS = N_("{keyword} joins two periods. For two events, write sunrise,sunset.")


def _as_in(problem: str, example: str) -> InputError:
    return dual(f"{problem}, as in {example}.", Message(_WRITE_IT, {"example": example}))


class Parser:
    """Reads one expression, and leaves the scanner after it."""

    def __init__(self, scanner: Scanner) -> None:
        self._scanner = scanner
        self._depth = self._terms = 0

    def expression(self) -> Node:
        return self.with_days(self._fallback())

    def with_days(self, node: Node) -> Node:
        at = self._scanner.at
        while days := day_parser.clause(self._scanner):
            node = on_days(node, days)
            if node.facts.days.is_empty:
                raise self._scanner.error(N_("no day is left. List them, as in on fri,sat."), at)
        return node

    def _fallback(self) -> Node:
        node = self._during()
        while self._scanner.take_keyword("else"):
            at, second = self._scanner.at, self._during()
            gives = _PERIODS if node.facts.gives is _PERIODS else _MOMENTS
            self._check(gives, N_("else takes two moments or two periods."), at, node, second)
            node = Fallback(node, second)
        return node

    def _during(self) -> Node:
        start, node = self._scanner.at, self._lasting()
        while self._scanner.take_keyword("during"):
            at, period = self._scanner.at, self._lasting()
            self._check(
                _MOMENTS, N_("during follows a moment. Join periods with and."), start, node
            )
            self._check(
                _PERIODS, N_("during takes a period, as in moonrise during dark."), at, period
            )
            node = During(node, period)
        return node

    def _lasting(self) -> Node:
        scanner, node = self._scanner, self._either()
        while (which := scanner.word()) in ("longer", "shorter"):
            advice = _as_in(f"{which} than follows a period", f"dark {which} than 2h")
            self._check(_PERIODS, advice, scanner.at, node)
            if not scanner.take(f"{which}than", f" {which} than "):
                raise scanner.error(advice)
            self._count_term()
            node = Lasting(node, which == "longer", literals.duration_s(scanner))
        return node

    def _either(self) -> Node:
        advice = "For both, write a,b; for one of them, earliest(a, b) or a else b."
        return self._joined("or", Or, self._both, advice)

    def _both(self) -> Node:
        advice = (
            "For two events write sunrise,sunset; for the time between them, sunrise..sunset; "
            "for a moment within a period, moonrise during dark."
        )
        return self._joined("and", And, self._negation, advice)

    def _joined(
        self, keyword: str, kind: type[And | Or], operand: Callable[[], Node], advice: str
    ) -> Node:
        node = operand()
        while True:
            at = self._scanner.at
            if not self._scanner.take_keyword(keyword):
                return node
            second = operand()
            problem = dual(
                f"{keyword} joins two periods. {advice}", Message(_JOINS, {"keyword": keyword})
            )
            self._check(_PERIODS, problem, at, node, second)
            node = kind(node, second)

    def _negation(self) -> Node:
        at = self._scanner.at
        if not self._scanner.take_keyword("not"):
            return self._between()
        node = self._nested(self._negation)
        self._check(_PERIODS, N_("not takes a period, as in not daylight."), at, node)
        return Not(node)

    def _between(self) -> Node:
        at, start = self._scanner.at, self._shifted()
        if not self._scanner.take(r"\.\."):
            return start
        end = self._shifted()
        self._check(
            _MOMENTS, N_("a span joins two moments, as in sunset..sunrise."), at, start, end
        )
        # No span ends as its day begins, so `sunrise..00:00` runs to the midnight after.
        if end.canonical == Clock(0).canonical:  # With or without an `except`.
            end = on_days(Clock(DAY_S), end.facts.days)
        return Between(start, end)

    def _shifted(self) -> Node:
        scanner, node = self._scanner, self._primary()
        advice = N_(
            "only a moment can take an offset. Write a span, as in sunrise-30m..sunset+30m."
        )
        while match := scanner.take("[+-]"):
            at, sign = match.start(), -1 if match[0] == "-" else 1
            self._count_term()
            self._check(_MOMENTS, advice, at, node)
            if share := literals.share(scanner):
                node = Share(node, sign * share[0], self._period_of_share(), written=share[1])
            else:
                node = offset(node, sign * literals.duration_s(scanner))
            self._check_shift(node, at)
        return node

    def _period_of_share(self) -> Node:
        advice = N_("a share is of a period, as in 1/7 of night or 25% of (sunrise..sunset).")
        if not self._scanner.take_keyword("of"):
            raise self._scanner.error(advice)
        at, period = self._scanner.at, self._primary()
        self._check(_PERIODS, advice, at, period)
        return period

    def _primary(self) -> Node:
        scanner = self._scanner
        if scanner.take(r"\("):
            node = self._nested(self.expression)
            self._close()
            return node
        self._count_term()
        if (clock_s := literals.clock_s(scanner)) is not None:
            return Clock(clock_s)
        key = scanner.take_name([*NAMED, *_CHOICES, *_ROUNDINGS, *_WEEKLY], SYNONYMS)
        if not key:
            if scanner.is_done or scanner.peek(r"[,)]|\.\."):
                raise scanner.error(N_("it lacks a moment or a period, as in sunset..sunrise."))
            raise scanner.error(advice_for_unknown(scanner.rest()))
        if key in _CHOICES:
            return self._choice(key)
        if key in _ROUNDINGS:
            return self._rounding(key)
        if key in _WEEKLY:
            return self._weekly(key)
        row = NAMED[key]
        if isinstance(row, Family):
            return row.make(*numbers(scanner, row, InputError(_WRITE_IT, example=spelling(key))))
        return row.node

    def _choice(self, key: str) -> Node:
        advice = _as_in(f"{key} takes two moments or more", f"{key}(civil-dusk, 21:30)")
        options = [self._first_argument(advice)]
        while self._scanner.take(",", ", "):
            options.append(self._argument(advice))
        if len(options) < 2:
            raise self._scanner.error(advice)
        self._close()
        if {Follows.SUN, Follows.MOON} <= {each.facts.follows & _BODIES for each in options}:
            log.warning(
                "In %s(), the Moon goes by the date: a moonset at 02:00 is compared with the "
                "evening after it. For a night's moonless hours, write dark and moon-down.",
                key,
            )
        return Choice(key == "earliest", tuple(options))

    def _rounding(self, key: str) -> Node:
        scanner, step_s = self._scanner, MINUTE_S
        part = self._first_argument(_as_in(f"{key} takes a moment", f"{key}(sunset, 15m)"))
        at = scanner.at
        if scanner.take(",", ", "):
            step_s = literals.duration_s(scanner)
            if not step_s or DAY_S % step_s:
                raise scanner.error(
                    N_("a step should divide the day, as 5m, 15m and 1h do."), at + 1
                )
        self._close()
        node = Rounded(part, key == "round-up", step_s)
        self._check_shift(node, at)
        return node

    def _weekly(self, key: str) -> Node:
        scanner = self._scanner
        advice = _as_in(f"{key} takes the week's first day and a moment", f"{key}(fri, sunset)")
        first_weekday = day_parser.weekday(scanner) if scanner.take(r"\(") else None
        if first_weekday is None or not scanner.take(",", ", "):
            raise scanner.error(advice)
        part = self._argument(advice)
        self._close()
        return Weekly(part, key == "weekly-earliest", first_weekday)

    def _first_argument(self, advice: InputError) -> Node:
        if not self._scanner.take(r"\("):
            raise self._scanner.error(advice)
        return self._argument(advice)

    def _argument(self, advice: InputError) -> Node:
        at, node = self._scanner.at, self._nested(self.expression)
        self._check(_MOMENTS, advice, at, node)
        return node

    def _close(self) -> None:
        scanner = self._scanner
        if not scanner.take(r"\)"):
            is_unclosed = scanner.is_done or scanner.peek(",")
            problem = N_("a ) is missing.") if is_unclosed else advice_for_leftover(scanner.rest())
            raise scanner.error(problem)

    def _nested(self, read: Callable[[], Node]) -> Node:
        self._depth += 1
        if self._depth > limits.EXPRESSION_DEPTH:
            raise self._scanner.error(
                InputError(
                    N_("this is nested over the limit of {limit} deep. Simplify it."),
                    limit=limits.EXPRESSION_DEPTH,
                )
            )
        node = read()
        self._depth -= 1
        return node

    def _count_term(self) -> None:
        self._terms += 1
        if self._terms > limits.EXPRESSION_TERMS:
            raise self._scanner.error(
                InputError(
                    N_(
                        "this is over the limit of {limit} names, times and offsets. "
                        "Split it into several events."
                    ),
                    limit=limits.EXPRESSION_TERMS,
                )
            )

    def _check(self, gives: Gives, advice: str | InputError, at: int, *nodes: Node) -> None:
        if any(node.facts.gives is not gives for node in nodes):
            raise self._scanner.error(advice, at)

    def _check_shift(self, node: Node, at: int) -> None:
        if node.facts.shift_s > limits.DURATION_DAYS * DAY_S:
            raise self._scanner.error(
                InputError(
                    N_("the offsets add up to over the limit of {days} days. Use less."),
                    days=limits.DURATION_DAYS,
                ),
                at,
            )


SYNONYMS = {
    "min": "earliest", "earlier": "earliest", "max": "latest", "later": "latest",
    "floor": "round-down", "ceil": "round-up", "solar-noon": "noon",
    "sun-rise": "sunrise", "sun-set": "sunset",
    "moon-rise": "moonrise", "moon-set": "moonset", "darkness": "dark", "eclipse": "eclipses",
    "solar-eclipses": "solar-eclipse", "lunar-eclipses": "lunar-eclipse",
}  # fmt: skip

_PRAYERS = "Use prayers(METHOD), as in prayers(mwl); 'sunical events' lists the methods. Alone,"
_ADVICE = {
    "midnight": "Write 00:00 for the start of a day, 24:00 for its end, or solar-midnight.",
    "midday": "Write 12:00 for the clock's, or noon for the Sun's.",
    "dawn": "Choose civil-dawn, nautical-dawn or astronomical-dawn.",
    "dusk": "Choose civil-dusk, nautical-dusk or astronomical-dusk.",
    "twilight": "Choose civil-twilight, nautical-twilight or astronomical-twilight.",
    "sun-?up": "Write sunrise for the moment, or daylight for the period.",
    "sun-?down": "Write sunset for the moment, or night for the period.",
    "fajr|subuh": f"{_PRAYERS} it is an angle such as Fajr=rising:-18.",
    "dhuhr|zuhr": f"{_PRAYERS} it is Dhuhr=noon+1m.",
    "asr": f"{_PRAYERS} it is Asr=shadow:1, or shadow:2 for the Hanafi school.",
    "maghrib": f"{_PRAYERS} it is Maghrib=sunset.",
    "ishaa?": f"{_PRAYERS} it is an angle such as Isha=setting:-17.",
    "candles?.*|havdalah": "Use shabbat; 'sunical events shabbat' prints its rules, to adjust.",
    "prayers|shabbat|zmanim": "A set stands alone. 'sunical events SET' prints its rules.",
    "round": "Choose round-down(sunset) or round-up(sunset).",
    "weekly": "Choose weekly-latest(fri, sunset) or weekly-earliest(fri, sunset).",
    "ramadan|yom-?tov|summer-?time": "Days follow an event, as in sunset in ramadan.",
    "solstices?|equinox(es)?": "Write seasons, or seasons in jun for one of them.",
}
# What a form offers in place of some of those names.
_MEANT = {
    **dict.fromkeys(("fajr|subuh", "dhuhr|zuhr", "asr", "maghrib", "ishaa?"), ("prayers(mwl)",)),
    "candles?.*|havdalah": ("shabbat",),
    "midnight": ("00:00", "solar-midnight"),
    "midday": ("12:00", "noon"),
    "sun-?up": ("sunrise", "daylight"),
    "sun-?down": ("sunset", "night"),
}
_BY_SHAPE = {
    r".*\b(before|after|vor|nach|avant|après|antes|después)\b.*": N_(
        "Write the moment first, as in sunset-18m or sunrise+1h."
    ),
    r".* (to|until|till) .*": N_("Join two moments with two dots, as in sunset..sunrise."),
    r"[\d.]+ ?(d|h|m|min|s)\b.*": N_("An offset follows its moment, as in sunset-18m."),
    r"[\d.].*": N_("Write a clock time as 21:30 or 9:30pm, and decimals with a point."),
}


def advice_for_unknown(rest: str) -> InputError:
    """The error for text that does not begin with a known event name."""
    typed = re.split(
        r"[,+():]|\.\.|-\s*\d|\s(?:and|or|during|else|on|in|except|longer|shorter)\s", rest
    )[0].strip()
    typed = typed or rest
    for pattern, advice in _ADVICE.items():
        if re.fullmatch(pattern, typed.lower(), re.DOTALL):
            return not_known(
                typed, f"cannot use {show(typed)} here. {advice}", _MEANT.get(pattern, ())
            )
    for pattern, advice in _BY_SHAPE.items():
        if re.fullmatch(pattern, rest.lower(), re.DOTALL):
            return dual(f"cannot use {show(typed)} here. {advice}", Message(advice))
    names = [*map(spelling, NAMED), "earliest", "latest", "round-down", "round-up", "shabbat"]
    names += ["weekly-earliest", "weekly-latest"]
    remedy = "'sunical events' lists them all."
    return unknown("event", typed, [*names, "prayers(METHOD)"], remedy)


def advice_for_leftover(rest: str) -> str | InputError:
    """The error for text left over after a complete expression."""
    if rest.startswith(")"):
        return N_("this ) closes nothing. Remove it, or add its (.")
    if rest.startswith(".."):
        return N_(
            "a span joins just two moments. To keep an end to some days, put it in parentheses: "
            "(sunset on fri)..(sunset on sat)."
        )
    if re.fullmatch(
        r"(and|or) (\d+ |\d{4}-|(mon|tue|wed|thu|fri|sat|sun)(\w*day)?\b).*", rest.lower()
    ):
        return N_("list days with commas, as in on fri,sat.")
    if re.match(r"(to|until|till)\b", rest.lower()):
        return N_("join two moments or dates with two dots, as in 22:00..sunrise or 1 oct..15 jan.")
    if re.match(r"(and|or|during|else|longer|shorter)\b|[+-]", rest.lower()):
        return N_(
            "on, in, except and lengths come last. To go on after one, use parentheses: "
            "(sunset on fri) else noon."
        )
    return InputError(
        N_(
            "cannot read {text}. Separate events with commas, write offsets as in sunset-18m, "
            "and days as in sunset on fri."
        ),
        text=show(rest),
    )


def numbers(scanner: Scanner, family: Family, advice: InputError) -> list[float]:
    """Read a family's numbers, which follow a colon or are in parentheses."""
    is_bare = len(family.numbers) == 1 and scanner.take(":")
    if not (is_bare or scanner.take(r"\(")):
        raise scanner.error(advice)
    at, found = scanner.at, list[float]()
    for number in family.numbers:
        if found and not scanner.take(",", ", "):
            raise scanner.error(advice)
        with scanner.blaming(scanner.at):
            digits = scanner.take(literals._NUMBER)
            typed = digits[0] if digits else scanner.rest()
            # Adding zero turns −0 into 0.
            found.append(values.number(typed, "the number", number.low, number.high) + 0.0)
        scanner.take("°+|%")
    if not (is_bare or scanner.take(r"\)")):
        raise scanner.error(advice)
    if len(found) == 2 and (problem := _range_problem(family, *found)):
        raise scanner.error(problem, at)
    return found


def _range_problem(family: Family, first: float, second: float) -> str:
    if family.numbers[0].wraps:
        return (
            N_("give two different bearings, as in (350, 10).")
            if first % 360 == second % 360
            else ""
        )
    return N_("the first number should be lower than the second.") if first >= second else ""
