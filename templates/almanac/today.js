// Today, from a timetable: a feed's block of its own events, or the figures of the Sun and Moon.
const [DATES_AHEAD, ROWS_AHEAD] = [3, 6];

function waitText(seconds) {
  const minutes = Math.ceil(seconds / 60);
  const parts = [[words.hours, Math.floor(minutes / 60)], [words.minutes, minutes % 60]];
  return parts.filter(([, count]) => count).map(([unit, count]) => say(unit, { count })).join("\u00a0");
}

// An event's clock time alone, without its end or a mark such as (+1).
const clockOf = (event) => unbroken(event.time.split(/ \(| – /)[0]);

// Label another day's time, or it would seem to contradict today's.
function clockFromNow(timetable, event) {
  const daysAway = timetable.dayOf(event.startS) - timetable.dayOf(nowS());
  return clockOf(event) + (daysAway ? ` (${inDays(daysAway)})` : "");
}

function nextText(timetable, next) {
  const [waitS, day] = [next.startS - nowS(), timetable.dayOf(next.startS)];
  if (waitS < DAY_S) return say(words.soon, { event: next.name, time: clockFromNow(timetable, next), wait: waitText(waitS) });
  return say(words.later, { event: next.name, time: clockFromNow(timetable, next), date: unbroken(timetable.dateText(day)) });
}

// Today's events, earlier days' that are not over, the next one, and a few dates of the rare ones.
function eventsToShow(feed, today, next) {
  const shown = feed.events.filter((event) => event.day === today || event === next || (event.day < today && event.endS > nowS() && !event.column.isSummary));
  const hasDaily = shown.some((event) => event.column.isDaily && event.day === today);
  const ahead = feed.events.filter((event) => event.day > today && !(hasDaily && event.column.isDaily));
  const added = [];
  // Beside daily events, one date is enough for a weekly one, such as Friday prayers.
  const isRepeat = (event) => hasDaily && added.some((other) => other.column === event.column && other.day === event.day - 7);
  for (const day of [...new Set(ahead.map((event) => event.day))].slice(0, DATES_AHEAD)) {
    const events = ahead.filter((event) => event.day === day);
    if (added.length >= ROWS_AHEAD || events.every(isRepeat)) break;
    added.push(...events);
  }
  return [...new Set([...shown, ...added])].sort((a, b) => a.day - b.day || a.startS - b.startS);
}

function blockContents(feed, today) {
  const timed = feed.events.filter((event) => !event.column.isSummary);
  const next = timed.find((event) => event.startS > nowS());
  const underWay = timed.filter((event) => event.startS <= nowS() && nowS() < event.endS).sort((a, b) => a.endS - b.endS);
  const shown = eventsToShow(feed, today, next);
  const row = (name, time, className = "") => make("tr", { className }, make("th", { scope: "row" }, name), make("td", {}, ...timeParts(time)));
  const dated = (day, style) => [style && feed.dateText(day, style), feed.secondDate(day)].filter(Boolean).join(" · ");

  function rowsOf(event) {
    const state = underWay.includes(event) ? "under-way" : event.endS <= nowS() && !event.column.isSummary ? "past" : "";
    const line = row(event.name, event.time, state);
    if (event === next) line.setAttribute("aria-current", "time");
    return event.title ? [line, make("tr", {}, make("td", { colSpan: 2 }, make("small", {}, event.title)))] : [line];
  }
  function dayRows(day, at) {
    const rows = shown.filter((event) => event.day === day).flatMap(rowsOf);
    if (day === today) {
      const missing = feed.columns.filter((column) => column.standIn(day) && !underWay.some((event) => event.column === column));
      rows.push(...missing.map((column) => row(column.heading, column.standIn(day).replace(NOTHING, words.none), "past")));
      if (!rows.length) return underWay.length || (today < feed.first && next) ? [] : [make("tr", {}, make("td", { colSpan: 2 }, words.none))];
      if (at === 0) return rows;
    }
    const year = Math.abs(day - today) > 300 ? "numeric" : undefined;
    return [make("tr", { className: day > today ? "coming" : "" }, make("th", { colSpan: 2 }, dated(day, { weekday: "long", day: "numeric", month: "long", year }))), ...rows];
  }
  const days = [...new Set([today, ...shown.map((event) => event.day)])].sort((a, b) => a - b);
  const date = dated(today, "dated" in feed.element.dataset && { dateStyle: "full" });
  const ending = underWay.find((event) => event.endS - nowS() < DAY_S);
  return [
    date && make("p", {}, date),
    ending && make("p", { className: "countdown" }, `${words.now} ${say(words.endsSoon, { event: ending.name, wait: waitText(ending.endS - nowS()) })}`),
    next && make("p", { className: "countdown" }, `${words.next} ${nextText(feed, next)}`),
    make("table", {}, ...days.flatMap(dayRows)),
  ];
}

// Returns whether the block changed. If it did not it is left alone, to keep the reader's selection.
function showBlock(feed) {
  const today = feed.dayOf(nowS());
  const isOver = today > feed.last;
  feed.element.hidden = isOver ? !feed.ending : today < feed.first && !feed.opens;
  const fresh = make("div", {}, ...(isOver ? [make("p", {}, feed.ending)] : blockContents(feed, today)));
  if (fresh.innerHTML === feed.html) return false;
  feed.html = fresh.innerHTML;
  find("div", feed.element).replaceWith(fresh);
  return true;
}

// The figures of the Sun and Moon on a day. Those of today also say what is next, and what is odd.
function figuresOf(sun, day, isToday) {
  const column = Object.fromEntries(sun.keys.map((key, at) => [key, sun.columns[at]]));
  const texts = (on) => Object.fromEntries(sun.keys.map((key) => [key, column[key].text(on) || (column[key].standIns ? NOTHING : "")]));
  const figures = { ...texts(day), state: column.sunrise.standIn(day), note: [sun.notes[day], sun.shadowNotes[day]].filter(Boolean).join(" · ") };
  if (!isToday) return figures;

  const { dayOf, noonS, dateText } = sun;
  const eventsOf = (...keys) => sun.events.filter((event) => keys.some((key) => event.column === column[key]));
  // Whether `start` happened more recently than `end`. Undefined if neither ever happens.
  function isBetween(start, end, atS) {
    const events = eventsOf(start, end);
    const last = events.filter((event) => event.startS <= atS).pop();
    return last ? last.column === column[start] : events[0] && events[0].column === column[end];
  }
  const shadowEnds = sun.shadows.filter(([startS]) => startS <= nowS()).map(([, startS, time]) => ({ startS, time, name: words.directSun }));
  const [next] = [...eventsOf("dawn", "sunrise", "sunset", "dusk"), ...shadowEnds].filter((event) => event.startS > nowS()).sort((a, b) => a.startS - b.startS);

  const noTwilight = { true: words.tooLight, false: words.tooDark }[isBetween("dawn", "dusk", noonS(day))] || words.none;
  const halfDay = (event) => event && Math.floor((event.startS - noonS(day)) / (DAY_S / 2));
  for (const [key, ifNone] of [["dawn", noTwilight], ["sunrise", words.none], ["sunset", words.none], ["dusk", noTwilight]]) {
    // A sunset after midnight is in yesterday's row, but it is today's while that evening has the
    // next event, or if today's row has none. So too a sunrise before midnight, in tomorrow's row.
    const [own, onThisDate] = [column[key].on(day), column[key].events.filter((event) => dayOf(event.startS) === day)];
    const event = onThisDate.find((each) => halfDay(each) === halfDay(next)) || (!own.length && onThisDate[0]);
    const isBorrowed = event && !own.includes(event);
    const marked = !isBorrowed && own.find((each) => dayOf(each.startS) !== day);
    figures[key] = isBorrowed ? clockOf(event) : own.length ? figures[key] : NOTHING;
    figures[`${key}Why`] = marked ? say(words.otherDate, { date: dateText(dayOf(marked.startS)) }) : figures[key] === NOTHING ? ifNone : "";
  }
  if (figures.sunrise !== NOTHING || figures.sunset !== NOTHING) figures.state = "";

  // What begins or ends today. When the Sun next rises or sets is said only once that is true.
  const turns = sun.turns.filter(([on]) => on === day).map(([, turn, key, changeS, change]) => {
    const isNext = nowS() < changeS && !column[key].events.some(({ startS }) => nowS() < startS && startS < changeS - 60);
    return isNext ? `${turn} ${change}` : turn;
  });
  const [, run = turns.join(" ")] = (figures.state && sun.runs.filter(([first]) => first <= day).pop()) || [];
  const isSaidAlready = run && next && next.startS - nowS() >= DAY_S && [column.sunrise, column.sunset].includes(next.column);

  // The day on which tonight began. Last night lasts until sunrise, or an hour after dawn behind a
  // skyline, or 06:00 if the morning has neither.
  const endsS = eventsOf("dawn", "sunrise").filter(({ startS }) => dayOf(startS) === day && startS < noonS(day)).map((event) => event.startS + (event.column === column.dawn ? 3600 : 0));
  const night = nowS() < (endsS.length ? Math.min(...endsS, noonS(day)) : noonS(day) - DAY_S / 4) ? day - 1 : day;
  const moon = eventsOf("moonrise", "moonset").filter(({ startS }) => noonS(night) <= startS && startS < noonS(night + 1));
  // A quarter in the morning belongs to the night before it.
  const quarterS = sun.quartersS.find((atS) => [night, night + 1].includes(dayOf(atS)));
  const { face, phase } = texts(quarterS < noonS(dayOf(quarterS)) ? night + 1 : night);
  const [fullS, time] = sun.fullMoons.find(([atS]) => atS > nowS());
  const fullWhen = Math.abs(fullS - noonS(night) - DAY_S / 2) <= DAY_S / 4 ? words.tonight : dayOf(fullS) === day && words.today;
  const coming = Object.keys(sun.notes).map(Number).sort((a, b) => a - b).find((noted) => noted >= day);
  return {
    ...figures, ...(phase && { face, phase }), run,
    secondDate: sun.secondDate(day),
    shadows: sun.shadowTimes[day],
    next: next && !isSaidAlready && nextText(sun, next),
    moon: moon.map((event) => `${event.name} ${clockFromNow(sun, event)}`).join("\n") || (isBetween("moonrise", "moonset", noonS(night)) ? words.moonUp : words.moonDown),
    fullMoon: dateText(dayOf(fullS)),
    fullMoonWhy: fullWhen ? say(fullWhen, { time: unbroken(time) }) : inDays(dayOf(fullS) - day),
    coming: coming !== undefined && `${sun.notes[coming]} · ${dateText(coming)} (${inDays(coming - day)})`,
  };
}
