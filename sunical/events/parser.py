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
primary    = "(" expression ")" | clock time | name [arguments] | function "(" arguments ")" | label
label      = word | "[" text "]"
"""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction

from sunical.base import N_, limits, values
from sunical.base.findings import Finding, InputError, finding, not_known, show, unknown
from sunical.base.units import DAY_S, MINUTE_S
from sunical.events.day_parser import NO_DAY_LEFT, DayParser
from sunical.events.facts import Gives
from sunical.events.kinds.between import Between
from sunical.events.kinds.choices import Choice, Clock, Fallback
from sunical.events.kinds.logic import And, During, Lasting, Not, Or, beside_plans, on_days
from sunical.events.kinds.shifts import Rounded, Share, Weekly, offset
from sunical.events.names import NAMED, Family, Name, spelling
from sunical.events.node import Label, Node
from sunical.events.scanner import CLOCK_START, KEYWORDS, write_it
from sunical.sky.ephemeris import BODIES, Body, star

_MOMENTS, _PERIODS = Gives.MOMENTS, Gives.PERIODS
_NUMBER = r"[+-]?(\d+(\.(?!\.)\d*)?|\.\d+)(e\d+)?"  # `5..sunset` has no decimal point.
_COUNT = r"\d{1,6}(?:\.\d{1,6})?"
# Degrees or hours, and perhaps minutes and seconds: `83.82`, `5h35m17s`, `-5°23′`.
_STAR_ANGLE = r"([+-]?)({0})(?:([hd°])(?:({0})(?:[m'′’](?:({0})[s\"″”]?)?)?)?)?".format(
    r"\d+\.?\d*"
)
_UNITS = {word: word if word == "min" else word[0] for word in values.UNITS_S}  # As printed.
_FUNCTIONS = ("earliest", "latest", "round-down", "round-up", "weekly-earliest", "weekly-latest")
_SYNONYMS = {
    "min": "earliest", "earlier": "earliest", "max": "latest", "later": "latest",
    "floor": "round-down", "ceil": "round-up", "solar-noon": "noon",
    "sun-rise": "sunrise", "sun-set": "sunset",
    "moon-rise": "moonrise", "moon-set": "moonset", "darkness": "dark", "eclipse": "eclipses",
    "solar-eclipses": "solar-eclipse", "lunar-eclipses": "lunar-eclipse",
}  # fmt: skip

_JOINS = N_("{keyword} joins two periods. For two events, write sunrise,sunset.")
_JOIN_HINTS = {
    "or": "For one of them, write earliest(a, b) or a else b.",
    "and": "Between them is sunrise..sunset. A moment in a period is moonrise during dark.",
}
_NOT_A_MOMENT = N_("only a moment can take an offset. Write a span, as in sunrise-30m..sunset+30m.")
_NOT_AN_OFFSET = N_("write an offset as 1h30m, and join two moments with two dots: a..b.")
_BRACKETS = "A label of several words goes in brackets."
_PLAN_FORMS = N_(
    "plans has three forms: plans, plans and PERIOD, and MOMENT during plans. Put the rest in "
    "parentheses, as in plans and (night or golden-hour)."
)
_TOO_DEEP = N_("this is nested over the limit of {limit} deep. Simplify it.")
_TOO_LONG = N_(
    "this is over the limit of {limit} names, times and offsets. Split it into several events."
)


class Parser(DayParser):
    _depth = _terms = 0
    _is_open = False  # Whether it has read a label whose rule is not known yet.

    def __init__(self, source: str, names: Mapping[str, Node] | None = None) -> None:
        """`names` gives what each label stands for, as it is typed. Without it, each stays open."""
        super().__init__(source)
        self._names = names

    def rule(self) -> Node:
        """Read one whole expression, and stop after it. `printed` is then its text, tidied."""
        self.printed, self._terms, self._is_open = "", 0, False
        at, node = self.at, self._expression()
        if (sought := beside_plans(node)) and sought.facts.needs_plans:
            raise self.error(_PLAN_FORMS, at)
        return node

    def with_days(self, node: Node) -> Node:
        at = self.at
        while days := self.clause():
            node = on_days(node, days)
            if node.facts.days.is_empty:
                raise self.error(NO_DAY_LEFT, at)
        return node

    def _expression(self) -> Node:
        node = self._during()
        while self.take_keyword("else"):
            at, second = self.at, self._during()
            gives = _PERIODS if node.facts.gives is _PERIODS else _MOMENTS
            self._check(gives, N_("else takes two moments or two periods."), at, node, second)
            node = Fallback(node, second)
        return self.with_days(node)

    def _during(self) -> Node:
        at, node = self.at, self._lasting()
        while self.take_keyword("during"):
            self._check(_MOMENTS, N_("during follows a moment. Join periods with and."), at, node)
            advice = N_("during takes a period, as in moonrise during dark.")
            node = During(node, self._read(_PERIODS, advice, self._lasting))
        return node

    def _lasting(self) -> Node:
        node = self._joined("or", Or, lambda: self._joined("and", And, self._negation))
        while (which := self.word()) in ("longer", "shorter"):
            advice = write_it(f"dark {which} than 2h", f"{which.title()} than follows a period.")
            self._check(_PERIODS, advice, self.at, node)
            self.expect(f"{which}than", advice, f" {which} than ")
            self._count_term()
            node = Lasting(node, which, self._duration_s())
        return node

    def _joined(self, keyword: str, kind: type[And | Or], operand: Callable[[], Node]) -> Node:
        node, at = operand(), self.at
        while self.take_keyword(keyword):
            advice, second = finding(_JOINS, keyword=keyword, hint=_JOIN_HINTS[keyword]), operand()
            self._check(_PERIODS, advice, at, node, second)
            node, at = kind(node, second), self.at
        return node

    def _negation(self) -> Node:
        if self._depth > limits.EXPRESSION_DEPTH:  # Every kind of nesting comes through here.
            raise self.error(_TOO_DEEP, limit=limits.EXPRESSION_DEPTH)
        self._depth += 1
        if self.take_keyword("not"):
            advice = N_("not takes a period, as in not daylight.")
            node: Node = Not(self._read(_PERIODS, advice, self._negation))
        else:
            node = self._between()
        self._depth -= 1
        return node

    def _between(self) -> Node:
        at, start = self.at, self._shifted()
        if not self.take(r"\.\."):
            return start
        end, advice = self._shifted(), N_("a span joins two moments, as in sunset..sunrise.")
        self._check(_MOMENTS, advice, at, start, end)
        # No span ends as its day begins, so `sunrise..00:00` runs to the midnight after.
        if end.canonical == Clock(0).canonical:  # With or without an `except`.
            end = on_days(Clock(DAY_S), end.facts.days)
        return Between(start, end)

    def _shifted(self) -> Node:
        at, node = self.at, self._primary()
        while node.facts.shift_s <= limits.DURATION_DAYS * DAY_S:
            if not (match := self.take("[+-]")):
                return node
            at, sign = match.start(), -1 if match[0] == "-" else 1
            self._count_term()
            self._check(_MOMENTS, _NOT_A_MOMENT, at, node)
            if isinstance(node, Clock) and self.peek(r"\d\d?h\d\d(?![\dmsdh]|\.\d)"):
                raise self.error(_NOT_AN_OFFSET)  # 22h00-6h00 is meant as a span.
            node = self._share(node, sign) or offset(node, sign * self._duration_s())
        message = N_("the offsets add up to over the limit of {days} days. Use less.")
        raise self.error(message, at, days=limits.DURATION_DAYS)

    def _share(self, moment: Node, sign: int) -> Node | None:
        """Read a share such as `3/12 of daylight` or `25% of night`, if one is next."""
        if not (match := self.take(rf"({_COUNT})(?:/({_COUNT})|(%)|(?=of))")):
            return None
        part, whole = Fraction(match[1]), Fraction(match[2] or (100 if match[3] else 1))
        if not 0 < part <= 2 * whole:
            message = N_("the share {value} should be above 0 and at most 200%.")
            raise self.error(message, match.start(), value=show(match[0]))
        advice = N_("a share is of a period, as in 1/7 of night or 25% of (sunrise..sunset).")
        if not self.take_keyword("of"):
            raise self.error(advice)
        period = self._read(_PERIODS, advice, self._primary)
        return Share(moment, sign * part / whole, period, match[0])

    def _primary(self) -> Node:
        if self.take(r"\("):
            return self._closed(self._expression())
        self._count_term()
        if self.peek(CLOCK_START):
            return Clock(self._clock_s())
        if key := self.take_name([*NAMED, *_FUNCTIONS], _SYNONYMS):
            if key in _FUNCTIONS:
                return self._function(key)
            row = NAMED[key]
            return row.node if isinstance(row, Name) else row.make(*self._arguments(key, row))
        if self.is_done or self.peek(r"[,)]|\.\."):
            raise self.error(N_("it lacks a moment or a period, as in sunset..sunrise."))
        at = self.at
        if label := self.take_label():
            if self.peek(r"[io]n([-+,)]|\.\.|$)"):  # With no days, it is the label's last word.
                typed = f"{label} {self.word()}"
                raise self.error(not_known(typed, _BRACKETS, f"[{typed}]"), at)
            if self._names is None:
                self._is_open = True
                return Label(label)
            if label in self._names:
                return self._names[label]
        raise self.error(_advice_for_unknown(self.rest(at), [*(self._names or ())]), at)

    def _function(self, key: str) -> Node:
        def moment() -> Node:
            return self._read(_MOMENTS, advice, self._expression)

        kind, _, which = key.rpartition("-")
        example, takes = {
            "": ("civil-dusk, 21:30", "two moments or more"),
            "round": ("sunset, 15m", "a moment"),
            "weekly": ("fri, sunset", "the week's first day and a moment"),
        }[kind]
        advice = write_it(f"{key}({example})", f"It takes {takes}.")
        self.expect(r"\(", advice)
        if kind == "weekly":
            if (weekday := self.weekday()) is None or not self.take(",", ", "):
                raise self.error(advice)
            return self._closed(Weekly(moment(), which, weekday))
        options, at = [moment()], self.at
        if kind == "round":
            step_s = self._duration_s() if self.take(",", ", ") else MINUTE_S
            if not step_s or DAY_S % step_s:
                raise self.error(N_("a step should divide the day, as 5m, 15m and 1h do."), at + 1)
            return self._closed(Rounded(options[0], which, step_s))
        while self.take(",", ", "):
            options.append(moment())
        if len(options) < 2:
            raise self.error(advice)
        return self._closed(Choice(which, tuple(options)))

    def _arguments(self, key: str, family: Family) -> list[Body | float]:
        """Read a family's body and numbers, which follow a colon or are in parentheses."""
        advice, found = write_it(spelling(key)), list[float]()
        is_bare = self.expect(r"[:(]" if len(family.numbers) == 1 else r"\(", advice) == ":"
        bodies, at = [self.body()] if family.takes_body else [], self.at
        for number in family.numbers:
            if number.default is not None and not self.peek(","):
                found.append(number.default)
                break
            if found or bodies:
                self.expect(",", advice, ", ")
            with self.blaming(self.at):
                typed = digits[0] if (digits := self.take(_NUMBER)) else self.rest()
                # Adding zero turns −0 into 0.
                found.append(values.number(typed, "the number", number.low, number.high) + 0.0)
            self.take("°+|%")
        self.expect("" if is_bare else r"\)", advice)
        words = [number.word for number in family.numbers]
        if "from" in words and found[0] % 360 == found[1] % 360:  # They may run from 350 to 10.
            raise self.error(N_("give two different angles, as in (350, 10)."), at)
        if "low" in words and found[0] >= found[1]:
            raise self.error(N_("the first number should be lower than the second."), at)
        return [*bodies, *found]

    def body(self) -> Body:
        if not (key := self.take_name([*BODIES, "star"], {"milky-way": "galaxy"})):
            typed = re.split("[,()]", self.rest())[0].strip()
            raise self.error(unknown("body", typed, [*BODIES, "star(RA, DEC)"]).finding)
        if key in BODIES:
            return BODIES[key]
        advice = write_it("star(83.82, -5.39)", "Or in hours and minutes: star(5h35m17s, -5d23m).")
        self.expect(r"\(", advice)
        right_ascension = self._star_degrees("the right ascension", 0, 360, advice) % 360
        self.expect(",", advice, ", ")
        declination = self._star_degrees("the declination", -90, 90, advice)
        self.expect(r"\)", advice)
        return star(right_ascension, declination)

    def _star_degrees(self, what: str, low: int, high: int, advice: Finding) -> float:
        """Rounded as in a UID, so that stars with one UID are one star."""
        if not (match := self.take(_STAR_ANGLE)):
            raise self.error(advice)
        sign, whole, unit, *parts = match.groups()
        minutes, seconds = (float(each or 0) for each in parts)
        size = float(whole) + minutes / 60 + seconds / 3600
        if max(minutes, seconds) >= 60 or (unit == "h" and (low < 0 or size > 24)):
            raise self.error(advice, match.start())
        degrees = round(size * (15 if unit == "h" else 1) * (-1 if sign == "-" else 1), 4)
        with self.blaming(match.start()):
            return values.number(degrees, what, low, high) + 0.0

    def _duration_s(self) -> int:
        at, text = self.at, ""
        if self.is_done:
            raise self.error(N_("a duration is missing at the end, as in sunset-18m."))
        if self.peek(r"\d\d?:\d\d|\d\d?[ap]m") or self.word() in NAMED:
            raise self.error(_NOT_AN_OFFSET)
        while count := self.take(r"\d+(\.\d+)?"):
            # `30m in 1 oct` has a season, but `1 m in 30s` is 90 seconds.
            is_before_in = self.word() == "m" and self.peek(r"min\d+(?!\d|s(ec|on|in|\b))")
            if not (unit := self.take_name([], {"m": "m"} if is_before_in else _UNITS)):
                text += count[0] + ("" if self.word() in KEYWORDS else self.word())
                break
            text += count[0] + unit
        with self.blaming(at):
            return values.duration_s(text or self.rest())

    def _clock_s(self) -> int:
        with self.blaming(self.at):
            digits = self.expect(r"\d\d?(h\d\d|(:\d\d){0,2})", "")
            dotted = self.take(r"[ap]\.m(\.(?!\.[^.]))?")  # As in 9p.m...sunrise.
            half = dotted[0] if dotted else self.take_name(("am", "pm"))
            return values.clock_s(digits + (half or ""))

    def _closed(self, node: Node) -> Node:
        if self.take(r"\)"):
            return node
        raise self.error(N_("a ) is missing.")) if self.peek(",|$") else self.left_over()

    def _count_term(self) -> None:
        self._terms += 1
        if self._terms > limits.EXPRESSION_TERMS:
            raise self.error(_TOO_LONG, limit=limits.EXPRESSION_TERMS)

    def _read(self, gives: Gives, advice: str | Finding, read: Callable[[], Node]) -> Node:
        at, node = self.at, read()
        self._check(gives, advice, at, node)
        return node

    def _check(self, gives: Gives, advice: str | Finding, at: int, *nodes: Node) -> None:
        if not self._is_open and any(node.facts.gives is not gives for node in nodes):
            raise self.error(advice, at)

    def left_over(self) -> InputError:
        """The error for text that follows a complete expression."""
        rest = self.rest()
        fitting = (advice for shape, advice in _LEFT_OVERS.items() if re.match(shape, rest.lower()))
        return self.error(next(fitting), text=show(rest))


def parse_body(value: object) -> Body:
    parser = Parser(values.line(value))
    body = parser.body()
    if not parser.is_done:
        raise parser.error(write_it("jupiter", "Give one body."))
    return body


# Common mistakes, and advice for each.

# fmt: off
_NEAR_MISSES = {  # The advice, and then what could take the word's place.
    "midnight": ("A day starts at 00:00 and ends at 24:00.", "00:00", "solar-midnight"),
    "midday": ("The first is the clock's, and the second the Sun's.", "12:00", "noon"),
    "sun-?up": ("The first is a moment, and the second a period.", "sunrise", "daylight"),
    "sun-?down": ("The first is a moment, and the second a period.", "sunset", "night"),
    "dawn": ("", "civil-dawn", "nautical-dawn", "astronomical-dawn"),
    "dusk": ("", "civil-dusk", "nautical-dusk", "astronomical-dusk"),
    "twilight": ("", "civil-twilight", "nautical-twilight", "astronomical-twilight"),
    "fajr|subuh": ("Alone, it is an angle such as Fajr=rising:-18.", "prayers(mwl)"),
    "dhuhr|zuhr": ("Alone, it is Dhuhr=noon+1m.", "prayers(mwl)"),
    "asr": ("Alone, it is Asr=shadow:1, or shadow:2 for the Hanafi school.", "prayers(mwl)"),
    "maghrib": ("Alone, it is Maghrib=sunset.", "prayers(mwl)"),
    "ishaa?": ("Alone, it is an angle such as Isha=setting:-17.", "prayers(mwl)"),
    "candles?.*|havdalah": ("'sunical events shabbat' prints its rules, to adjust.", "shabbat"),
    "prayers|shabbat|zmanim": ("A set stands alone. 'sunical events SET' prints its rules.",),
    "round": ("", "round-down", "round-up"),
    "weekly": ("", "weekly-latest", "weekly-earliest"),
    "ramadan|yom-?tov|summer-?time": ("Days follow an event, as in sunset in ramadan.",),
    "(mercury|venus|mars|jupiter|saturn|galaxy).*": ("A body goes in a form.", "rise(B)", "up(B)"),
    "solstices?|equinox(es)?": ("For one of them, write seasons in jun.", "seasons"),
}
_SHAPES = {
    r".*\b(before|after|vor|nach|avant|après|antes|después)\b":
        N_("Write the moment first, as in sunset-18m or sunrise+1h."),
    r".* (to|until|till) ": N_("Join two moments with two dots, as in sunset..sunrise."),
    r"[\d.]+ ?(d|h|m|min|s)\b": N_("An offset follows its moment, as in sunset-18m."),
    r"[\d.]": N_("Write a clock time as 21:30 or 9:30pm, and decimals with a point."),
}
_LEFT_OVERS = {
    r"\)": N_("this ) closes nothing. Remove it, or add its (."),
    r"\.\.": N_("a span joins just two moments. To keep an end to some days, put it in "
        "parentheses: (sunset on fri)..(sunset on sat)."),
    r"(and|or) (\d+ |\d{4}-|(mon|tue|wed|thu|fri|sat|sun)(\w*day)?\b)":
        N_("list days with commas, as in on fri,sat."),
    r"(to|until|till)\b":
        N_("join two moments or dates with two dots, as in 22:00..sunrise or 1 oct..15 jan."),
    r"(and|or|during|else|longer|shorter)\b|[+-]": N_("on, in, except and lengths come last. "
        "To go on after one, use parentheses: (sunset on fri) else noon."),
    "": N_("cannot read {text}. Separate events with commas, write offsets as in sunset-18m, "
        "and days as in sunset on fri."),
}
# fmt: on


def _advice_for_unknown(rest: str, labels: list[str]) -> Finding:
    """For text that does not begin with a known name."""
    labels = [f"[{label}]" for label in labels]
    if rest.startswith("["):
        hint = f"The labels are {', '.join(labels)}." if labels else "Write it as [Hens in]+5m."
        return unknown("label", "".join(rest.partition("]")[:2]), labels, hint).finding
    ends = r"[,+():]|\.\.|-\s*\d|\s(?:and|or|during|else|on|in|except|longer|shorter)\s"
    typed = re.split(ends, rest)[0].strip() or rest
    for pattern, (hint, *meant) in _NEAR_MISSES.items():
        if re.fullmatch(pattern, typed.lower(), re.DOTALL):
            return not_known(typed, hint, *meant)
    for pattern, advice in _SHAPES.items():
        if re.match(pattern, rest.lower(), re.DOTALL):
            return finding(advice)
    names = [*map(spelling, NAMED), *_FUNCTIONS, "shabbat", "prayers(METHOD)", *labels]
    hint = "'sunical events' lists them all."
    hint += f" {_BRACKETS}" * (" " in typed)
    return unknown("event", typed, names, hint).finding
