// Today's block of a feed's own events. The box uses this file, so it must run in Chromium 69.
const [DATES_AHEAD, ROWS_AHEAD, DAYS_AHEAD] = [3, 6, 14];

function waitText(seconds) {
  const minutes = Math.ceil(seconds / 60);
  const parts = [[words.hours, Math.floor(minutes / 60)], [words.minutes, minutes % 60]];
  return parts.filter(([, count]) => count).map(([unit, count]) => say(unit, { count })).join("\u00a0");
}

// A message as nodes, with each field in an element of its name, for the wall to enlarge.
const sayParts = (text, fields) => text.split(/\{(\w+)\}/).map((part, at) => (at % 2 ? make(part === "event" ? "bdi" : "span", { className: part }, fields[part]) : part));

// An event's clock time alone, without its end or a mark such as (+1).
const clockOf = (event) => unbroken(event.time.split(/ \(| – /)[0]);

// Chromium has this from 71 on.
const inDays = (count) => new Intl.RelativeTimeFormat(`${document.documentElement.lang}-u-nu-latn`, { numeric: "auto" }).format(count, "day");

// Label another day's time, or it would seem to contradict today's.
function clockFromNow(timetable, event) {
  const daysAway = timetable.dayOf(event.startS) - timetable.dayOf(nowS());
  const when = daysAway === 1 ? words.tomorrow : daysAway && Intl.RelativeTimeFormat && inDays(daysAway);
  return clockOf(event) + (when ? ` (${when})` : "");
}

// A date has its year unless that is this year.
function dateFromNow(timetable, day, weekday) {
  const isThisYear = dateOf(day).getUTCFullYear() === dateOf(timetable.dayOf(nowS())).getUTCFullYear();
  return timetable.dateText(day, { weekday, day: "numeric", month: "long", year: isThisYear ? undefined : "numeric" });
}

function nextParts(timetable, next, event) {
  const [waitS, time] = [next.startS - nowS(), clockFromNow(timetable, next)];
  if (waitS < DAY_S) return sayParts(words.soon, { event, time, wait: waitText(waitS) });
  return sayParts(words.later, { event, time, date: dateFromNow(timetable, timetable.dayOf(next.startS)) });
}

// The day's events, earlier days' that are not over, all of the next one's day, and a few dates of
// the rare ones.
function eventsToShow(feed, day, next) {
  const isRunning = (event) => event.day < day && event.endS > nowS() && !event.column.isSummary;
  const shown = feed.events.filter((event) => event.day === day || (next && event.day === next.day) || isRunning(event));
  const hasDaily = shown.some((event) => !event.column.isListed && event.day === day);
  const ahead = feed.events.filter((event) => event.day > day && (!hasDaily || (event.column.isListed && event.day <= day + DAYS_AHEAD)));
  const added = [];
  // Beside daily events, one date is enough for a weekly one, such as Friday prayers.
  const isRepeat = (event) => hasDaily && [...shown, ...added].some((other) => other.column === event.column && other.day === event.day - 7);
  for (const date of [...new Set(ahead.map((event) => event.day))].slice(0, DATES_AHEAD)) {
    const events = ahead.filter((event) => event.day === date);
    if (added.length >= ROWS_AHEAD || events.every(isRepeat)) break;
    added.push(...events);
  }
  return [...new Set([...shown, ...added])].sort((a, b) => a.day - b.day || b.column.isSummary - a.column.isSummary || byTime(a, b));
}

// One day's events as lines. Each has the events of one time, and beside them any named after them.
function linesOf(events) {
  const baseOf = (event) => isExtension(event.column) && events.find((other) => other.column.heading === event.column.under);
  const lines = [];
  for (const event of events.filter((each) => !baseOf(each))) {
    const isTwin = ({ own: [first] }) => event.time && first.startS === event.startS && first.time === event.time && !first.column.isSummary;
    const line = lines.find(isTwin) || lines[lines.push({ own: [], beside: [] }) - 1];
    line.own.push(event);
    line.beside.push(...events.filter((other) => baseOf(other) === event));
  }
  return lines;
}

function blockContents(feed, today) {
  const timed = feed.events.filter((event) => !event.column.isSummary);
  const next = timed.find((event) => event.startS > nowS());
  const nexts = timed.filter((event) => next && event.startS === next.startS);
  const underWay = timed.filter((event) => event.startS <= nowS() && nowS() < event.endS).sort((a, b) => a.endS - b.endS);
  const isPast = (event) => event.endS <= nowS() && !event.column.isSummary;
  // When today's events are over, tomorrow's take their place.
  const isOver = timed.some((event) => event.day === today) && !(next && next.day <= today);
  const first = isOver && feed.has(today + 1) && feed.events.some((event) => event.day === today + 1) ? today + 1 : today;
  const shown = eventsToShow(feed, first, next);
  const days = [...new Set([first, ...shown.map((event) => event.day)])].sort((a, b) => a - b);
  const lines = new Map(days.map((day) => [day, linesOf(shown.filter((event) => event.day === day))]));
  // A day's first time that stands beside another heads their column. Any other kind has a label.
  const partOn = (day) => lines.get(day).flatMap((line) => line.beside.map((event) => event.column.part))[0];
  const colSpan = days.some(partOn) ? 3 : 2;

  const joined = (events, join) => [...new Set(events.map((event) => event.name))].reduce(join);
  const timeOf = (event) => make("div", { className: nexts.includes(event) ? "is-next" : isPast(event) ? "past" : "" }, ...timeParts(event.time));
  const besideOf = (event) => make("div", {}, event.column.part !== partOn(event.day) && make("small", {}, event.column.part), timeOf(event));
  function rowsOf({ own, beside }) {
    const events = [...own, ...beside];
    const className = events.some((event) => underWay.includes(event)) ? "under-way" : events.every(isPast) ? "past" : "";
    const name = make("th", { scope: "row", colSpan: own[0].time ? 1 : colSpan, className: own[0].time ? "" : "note" }, make("bdi", {}, joined(own, (a, b) => `${a} · ${b}`)));
    const times = own[0].time ? [make("td", {}, timeOf(own[0])), colSpan > 2 && make("td", { className: "beside" }, ...beside.map(besideOf))] : [];
    const row = make("tr", { className }, name, ...times);
    if (events.some((event) => nexts.includes(event))) row.setAttribute("aria-current", "time");
    const titles = [...new Set(events.map((event) => event.title))].filter(Boolean);
    row.classList.toggle("titled", titles.length > 0);
    return [row, ...titles.map((title) => make("tr", {}, make("td", { colSpan, className: "title" }, title)))];
  }
  const dated = (text, day) => [text, feed.secondDate(day)].filter(Boolean).join(" · ");
  function dayRows(day, at) {
    const [notes, rows] = [false, true].map((hasTime) => lines.get(day).filter(({ own }) => Boolean(own[0].time) === hasTime).flatMap(rowsOf));
    const headings = [words.start, partOn(day)].map((text) => make("th", { scope: "col" }, text));
    if (partOn(day)) rows.unshift(make("tr", { className: "parts" }, make("td", {}), ...headings));
    rows.unshift(...notes);
    if (day === first) {
      const missing = feed.columns.filter((column) => column.standIn(day) && !underWay.some((event) => event.column === column));
      const none = day === today ? words.none : NOTHING;
      rows.push(...missing.map((column) => make("tr", { className: "past" }, make("th", { scope: "row" }, column.heading), make("td", { colSpan: colSpan - 1 }, column.standIn(day).replace(NOTHING, none)))));
      if (!rows.length) return underWay.length || (today < feed.first && next) ? [] : [make("tr", {}, make("td", { colSpan, className: "title" }, words.none))];
      if (at === 0 && day === today) return rows;
    }
    const heading = make("th", { colSpan, className: "date" }, dated(dateFromNow(feed, day, "long"), day));
    return [make("tr", { className: day > today ? "coming" : "" }, heading), ...rows];
  }
  const date = dated("dated" in feed.element.dataset && feed.dateText(today, FULL_DATE), today);
  const ending = underWay.find((event) => event.endS - nowS() < DAY_S);
  const table = make("table", {}, ...days.flatMap(dayRows));
  const countdown = (word, said) => make("p", { className: "countdown" }, `${word} `, ...said);
  return [
    date && make("p", { className: "today" }, ...date.split(/( · )/).map((part, at) => make(at % 2 ? "i" : "span", {}, part))),
    ending && countdown(words.now, sayParts(words.endsSoon, { event: ending.name, wait: waitText(ending.endS - nowS()) })),
    next && countdown(words.next, nextParts(feed, next, joined(nexts, (a, b) => say(words.and, { first: a, second: b })))),
    table,
    marksIn(table).length && make("p", { className: "marks-key" }, marksIn(table).join(" ")),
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
  find(":scope > div", feed.element).replaceWith(fresh);
  return true;
}
