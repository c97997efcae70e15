"""Labels as names: in rules, in columns, and in place of a set's members."""

# ruff: noqa: E501 - one case on each line reads best.

import re

import pytest
from support.feeds import BERLIN, all_day, feed, files_in, occurrences, timed, write

import sunical

WEEK = {"from_": "2027-06-07", "days": 7}  # From a Monday.
SEVENTH = "prayers(mwl, seventh)"


def shown(events, **options):
    return [(e.uid, e.start, e.end) for e in feed(BERLIN, events=events, year=2027, **options)]


@pytest.mark.parametrize(
    ("others", "named", "typed_out"),
    [
        ("prayers(qatar)", "isha+10m", "sunset+100m"),
        ("prayers(qatar) on fri,sat", "Zuhr on sat", "noon on sat"),
        ("prayers(qatar)", "Maghrib", "sunset"),
        (SEVENTH, "round-up(Isha+10m, 15m)", "round-up(earliest(setting:-17, sunset+1/7 of night)+10m, 15m)"),
        ("prayers(dubai)", "[Sunrise]..sunrise", "sunrise-3m..sunrise"),
        ("prayers(qatar),shabbat,zmanim", "[Sunset]+1h", "sunset+1h"),
        ("Hens in=sunset+1h in jun", "[hens  in]+5m on fri", "(sunset+1h in jun)+5m on fri"),
        ("A=B+1h,B=C+1h,C=noon", "A+1h", "noon+3h"),
        ("Late=00:00", "sunset..Late", "sunset..00:00"),
        ("Pre-dawn=sunrise-2h,العشاء=sunset+2h", "العشاء..Pre-dawn-5m", "sunset+2h..sunrise-125m"),
        ("Walk [long]=golden-hour", "[Walk [long]] and not moon-up", "golden-hour and not moon-up"),
        ("P=daylight,P=moon-up", "not P", "not (daylight or moon-up)"),
        ("Turn=seasons", "Turn-1d", "seasons-1d"),
        ("prayers(qatar),Isha=sunset+2h", "Isha+10m on fri", "sunset+130m on fri"),
        ("Gap=astronomical-dusk", "Gap+5m", "astronomical-dusk+5m"),
    ],
)  # fmt: skip
def test_a_name_stands_for_its_rule(others, named, typed_out):
    assert shown(f"Mine={named},{others}") == shown(f"Mine={typed_out},{others}")


@pytest.mark.parametrize(
    ("events", "message"),
    [
        ("A=B+1h,B=A-1h", "circle: 'A' → 'B' → 'A'"),
        ("Isha=latest(Isha, 19:30)", "circle: 'Isha' → 'Isha'"),
        ("Hens in=sunset,[Hen in]+5m", "Did you mean '[Hens in]'?"),
        ("Hens home=sunset,Hens home+5m", "goes in brackets"),
        ("Hens in=sunset,B=Hens in+5m", "Did you mean '[Hens in]'?"),
        ("Lights on=sunset,Lights on..sunrise", "Did you mean '[Lights on]'?"),
        ("Fajr+5m", "prayers(mwl)"),
        ("Dim=night,Dim+5m", "only a moment can take an offset"),
        ("A=night,A=noon,B=A", "different kinds"),
        ("A=noon,a=noon except sun", "same event"),
        ("P=plans,not P", "three forms"),
        ("A0=noon," + ",".join(f"A{n + 1}=latest(A{n}, A{n}+1m)" for n in range(49)), "limit of"),
    ],
)
def test_errors(events, message):
    with pytest.raises(sunical.InputError, match=re.escape(message)):
        sunical.feed(BERLIN, events=events)


def test_a_mistyped_name_is_under_its_option_as_the_caller_spells_that(cli):
    with pytest.raises(sunical.InputError, match=r"^events: "):
        sunical.feed(BERLIN, events="sunrize")
    assert "--events: " in cli("table", BERLIN, "--events=sunrize", status=2).err


def test_a_respelt_label_that_shares_a_rule_keeps_its_uids():
    def uids(label):
        feed = sunical.feed(BERLIN, events=f"A=sunset,{label}=sunset", days=1)
        return sorted(re.findall(rb"UID:.*", feed))

    assert uids("Isha jamaah") == uids("Esha Jamaat")


def test_a_site_file_gives_the_line_of_an_unknown_name(cli):
    write("sunical.toml", '[[places]]\nplace = "Berlin"\n[feeds.a]\nevents = "Hens+5m"\n')
    assert re.search("line 4.* events: .*'Hens' is not known", cli("build", status=2).err)


def test_the_key_uses_the_name(cli):
    events = f"{SEVENTH},Isha jamaah=Isha+10m,Stop=earliest([Sunrise], 7:00),[Isha jamaah]+1h"
    said = cli("table", BERLIN, "--events", events).err
    assert "Isha jamaah: 10 minutes after Isha." in said and "Stop: Sunrise or 07:00" in said
    titles = {e.name for e in occurrences(BERLIN, events=f"{SEVENTH},Fajr+1h", locale="de")}
    assert any(name.startswith("Fadschr +1") for name in titles)


def test_two_labels_share_a_rule():
    (alone,) = timed(BERLIN, events="A=sunset", days=1)
    three = timed(BERLIN, events="A=sunset,B=A,C=sunset", days=1)
    assert [item.uid == alone.uid for item in sorted(three, key=lambda e: e.title)] == [1, 0, 0]
    assert len({item.uid for item in three}) == 3


def test_rules_with_one_label_are_one_column(cli):
    days = dict(zip("mon sat fri wed thu tue sun".split(), range(1, 8), strict=True))  # noqa: SIM905
    rules = [
        f"Rahu kalam=sunrise+{n}/8 of daylight..sunrise+{n + 1}/8 of daylight on {day}"
        for day, n in days.items()
    ]
    apart = {each for rule in rules for each in shown(rule)}
    assert sorted(shown(rules), key=str) == sorted(apart, key=str)
    assert b"NAME:Berlin: Rahu kalam\r\n" in sunical.feed("Berlin", events=rules)
    flags = [BERLIN, "--from=2027-06-07", *(f"--events={rule}" for rule in rules)]
    heading, *rows = cli("table", *flags, "--wide", "--format=csv").out.splitlines()
    assert heading == "date,Rahu kalam"
    assert [bool(re.fullmatch(r"[\d-]+,\S+ – \S+", row)) for row in rows] == [True] * 7
    assert len(sunical.now(BERLIN, events=rules).next) == 1


@pytest.mark.parametrize("title", [[], ["--title={event} at {time}"]])
def test_any_kinds_can_share_a_column(cli, title):
    events = "X=seasons,X=sunset,X=extremes,X=golden-hour on fri,X=eclipses,x=sunrise,X=day on mon"
    assert cli("table", BERLIN, "--from=2027-06-21", "--events", events, *title).out
    cli("feed", "Berlin", "--year=2027", "--html", "--events", events, *title)
    assert files_in("output")["berlin-today.html"].count(b'"heading":"X"') == 1


def test_the_owners_label_replaces_a_member_on_its_days():
    def isha(*more):
        found = timed(BERLIN, events=["prayers(qatar)", *more], **WEEK)
        return [item for item in found if item.title.startswith("Isha")]

    usual, mine = isha(), isha("isha=23:30 on fri", "Isha=Isha+1m on sat")
    assert [e for e in usual if e.start.weekday() not in (4, 5)] == [e for e in mine if e in usual]
    assert (len(mine), (mine[4].start - usual[5].start).seconds) == (6, 60)
    events = "prayers(qatar),Isha=23:30 on fri,Later=Isha+5m"
    later = [e.start for e in occurrences(BERLIN, events=events, **WEEK) if e.name == "Later"]
    assert (len(later), f"{later[4]:%H:%M}") == (7, "23:35")


def test_a_notice_is_only_for_days_with_neither():
    def notices(events):
        found = all_day(BERLIN, events=events, year=2027)
        return [item.title for item in found if "Isha" in item.title]

    assert len(usual := notices("prayers(mwl)")) == 1
    assert notices("prayers(mwl),Isha=Isha+5m") == usual
    assert notices("prayers(mwl),Isha=latest(Isha, 19:30)") == []
    assert notices(f"{SEVENTH},Isha=setting:-18") == []
