"""Errors and warnings as the page shows them: translated, with a link for each suggestion."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sunical.base.findings import InputError
from sunical.base.units import HOUR_S, MINUTE_S
from sunical.model.solution import Solution
from sunical.text.language import Language, catalogue
from sunical.text.phrases import Namer
from sunical.web.form import Form
from sunical.web.rows import sources
from sunical.web.vocabulary import close_names, with_keys

_FOR_A_TERMINAL = re.compile(r"(?<![\w'-])--[a-z]|\bsunical \w")


class Problem(NamedTuple):
    text: str
    fixes: dict[str, dict[str, str]]  # By a link's text: the fields that it changes.


def problem(field: str, error: InputError, form: Form) -> Problem:
    language, text = form.language, ",".join(form.as_query().get(field, []))
    suggestions = {each: each for each in error.finding.suggestions}
    if field.endswith(("-rule", "-days")) and error.finding.typed:
        text = with_keys(text, language)  # The error is about the text as it was read.
        titles = close_names(error.finding.typed, language)
        if titles and not (suggestions and language.tag.startswith("en")):
            suggestions = {title: with_keys(title, language) for title in titles}
    # The last occurrence, since the word may also be in a label.
    typed = list(re.finditer(re.escape(error.finding.typed), text, re.IGNORECASE))[-1:]
    fixes = {
        title: {field: text[: match.start()] + meant + text[match.end() :]}
        for title, meant in suggestions.items()
        for match in typed
    }
    return Problem(_sentence(error, language), fixes)


def _sentence(error: InputError, language: Language) -> str:
    template, fields = error.finding[:2]
    if catalogue("de").gettext(template) != template:  # Every catalogue has the same messages.
        text = language.say(template, **fields)
    elif language.tag.startswith("en") and not _FOR_A_TERMINAL.search(template):
        text = template
    else:
        text = language.say("This cannot be used as it is. Correct it, or leave it out.")
    return text[:1].upper() + text[1:]


def idle_limits(
    solution: Solution, form: Form, row_events: list[list[str]]
) -> Iterator[tuple[int, Problem]]:
    """A warning for each row, by its number, in which one choice wins all year."""
    language = form.language
    namer = Namer(solution.request.observer, language)
    for idle in solution.idle_choices:
        (source,) = sources((idle.event,))
        number = next((at for at, events in enumerate(row_events, 1) if source in events), 1)
        fixes = {}
        if idle.typed_s and idle.meant_s:
            hours, minutes = divmod(idle.typed_s // MINUTE_S, 60)
            typed = rf"(?<![\d:])0?{hours}(:{minutes:02}(?!\s*p)(\s*am)?|\s*am)"
            meant = f"{idle.meant_s // HOUR_S}:{minutes:02}"
            fixes[namer.clock(idle.meant_s)] = {
                f"e{number}-{field}": re.sub(typed, meant, text, flags=re.IGNORECASE)
                for field, text in form.rows[number - 1].items()
                if field in ("rule", "not_before", "not_after")
            }
        text = language.say(
            "One choice wins on every day of the year: {winner}.", winner=namer.part(idle.winner)
        )
        yield number, Problem(text, fixes)
