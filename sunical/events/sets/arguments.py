"""Reads what stands in a set's parentheses."""

import re

from sunical.base import N_, values
from sunical.base.errors import Message, dual
from sunical.base.findings import InputError, show, unknown
from sunical.base.units import MINUTE_S
from sunical.events.sets.definition import Arguments, EventSet

MOST_MINUTES = 180
_MINUTES = re.compile(r"([a-z]*)([+-]?)(\d.*)")


def parse_arguments(key: str, event_set: EventSet, typed: str) -> Arguments:
    """Arguments are separated by commas or, if they are single words, by spaces."""
    settings = {
        word: each
        for each in event_set.settings
        for word in (*each.options, *each.defaults)
        if word
    }
    spellings = {_letters(word): word for word in settings}
    words, minutes, printed = dict[str, str](), dict[str, int](), []
    for piece in typed.lower().translate(values.MINUS_SIGNS).split(","):
        is_whole = _letters(piece) in spellings or re.search(r"\d", piece)
        for item in ["".join(piece.split())] if is_whole else piece.split():
            if event_set.minutes and (match := _MINUTES.fullmatch(item)):
                name, count = _minutes(event_set, *match.groups())
                if minutes.setdefault(name, count) != count:
                    raise InputError(
                        N_("{value} is a second number of minutes. Keep one."), value=show(item)
                    )
                printed.append(f"{name}{count:+}m" if name else f"{count}m")
            elif word := spellings.get(_letters(item)):
                setting = settings[word]
                option = word if word in setting.options else ""
                if words.setdefault(setting.key, option) != option:
                    rivals = [each for each in printed if settings.get(each) is setting]
                    raise InputError(
                        N_("{first} and {second} rule each other out. Keep one."),
                        first=rivals[0],
                        second=word,
                    )
                printed.append(word)
            elif settings:
                raise unknown("word", item, settings)
            else:
                raise dual(
                    f"{word} takes no words. 'sunical events {key}' prints its rules.",
                    Message(N_("{word} takes no words. Remove the parentheses."), {"word": key}),
                )

    for each in event_set.settings:
        if each.is_required and each.key not in words:
            options = ", ".join(each.options)
            raise dual(
                f"name one {each.label.lower()}, as in {event_set.usage}: {options}.",
                Message(
                    N_("write it as {example}."), {"example": f"{key}({next(iter(each.options))})"}
                ),
            )
        if each.key in words and each.only_with and each.only_with not in words.values():
            raise InputError(
                N_("{word} is only for {other}. Leave it out."),
                word=words[each.key],
                other=each.only_with,
            )
        words.setdefault(each.key, next(iter(each.options)))
    return Arguments(f"{key}({', '.join(printed)})" if printed else key, words, minutes)


def _minutes(event_set: EventSet, name: str, sign: str, duration: str) -> tuple[str, int]:
    if name not in event_set.minutes or bool(name) != bool(sign):
        forms = ", ".join(f"{each}+5m" if each else "30m" for each in event_set.minutes)
        raise InputError(
            N_("cannot use {value}. Write it as {forms}."),
            value=show(name + sign + duration),
            forms=forms,
        )
    count, seconds = divmod(values.duration_s(re.sub(r"min(ute)?s?$", "m", duration)), MINUTE_S)
    if seconds or count > MOST_MINUTES:
        raise InputError(
            N_("{value} should be whole minutes, up to {limit}."),
            value=show(duration),
            limit=MOST_MINUTES,
        )
    return name, -count if sign == "-" else count


def _letters(text: str) -> str:
    return re.sub(r"[\s_-]", "", text)
