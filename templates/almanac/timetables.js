// Shows feeds' own events for today. Every name and time is a text that came with the page.
// Days count from 1970, and instants are seconds since then.
const timetables = (() => {
  const DAY_S = 86400;
  const [DATES_AHEAD, ROWS_AHEAD] = [3, 6];
  const words = JSON.parse(document.getElementById("timetable-words")?.textContent ?? "{}");
  const say = (text, fields) => text.replace(/\{(\w+)\}/g, (_, name) => fields[name]);

  const texts = (list) => list ?? [];
  const numbers = texts;

  function make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children.filter(Boolean));
    return element;
  }
  // A time can wrap only at a period's dash, at a comma, or in a remark such as its festival.
  function timeParts(time) {
    const [, clocks, remark] = /^(.*?)( \([^+−].*)?$/s.exec(time);
    const parts = clocks.split(/( – |, )/).map((part, at) => (at % 2 ? part : make("span", {}, part)));
    return [...parts, remark && make("i", {}, remark)];
  }

  function eventsOf(column, group) {
    const [times, names, titles] = [group.times, group.names, group.titles].map(texts);
    const [starts, ends] = [group.starts, group.ends].map(numbers);
    return numbers(group.days).map((day, at) => ({
      column, day, startS: starts[at], endS: ends[at] ?? starts[at], name: names[at] ?? column.heading, time: times[at], title: titles[at],
    }));
  }

  function read(block) {
    const data = JSON.parse(block.querySelector("script").textContent);
    const byDay = (packed) => ((list) => (day) => list[day - data.first] ?? "")(texts(packed));
    for (const column of data.columns) column.standIn = byDay(column.standIns);
    return {
      ...data, block,
      events: data.columns.flatMap((column) => column.groups.flatMap((group) => eventsOf(column, group))).sort((a, b) => a.startS - b.startS),
      secondDate: byDay(data.secondDates), shortSecondDate: byDay(data.shortSecondDates),
      // Use the feed's UTC offsets, not the reader's.
      dayOf: (atS) => Math.floor((atS + data.offsets[data.changes.filter((changeS) => changeS <= atS).length]) / DAY_S),
      dateText(day, style) {
        const options = { ...style, timeZone: "UTC", calendar: "gregory", numberingSystem: "latn" };
        const text = new Date(day * DAY_S * 1000).toLocaleDateString(data.locale, options);
        return /^fr\b/.test(data.locale) ? text.replace(/\b1(?= )/, "1er") : text;
      },
    };
  }
  const feeds = [...document.querySelectorAll(".timetable")].map(read);

  function waitText(seconds) {
    const minutes = Math.ceil(seconds / 60);
    const parts = [[words.hours, Math.floor(minutes / 60)], [words.minutes, minutes % 60]];
    return parts.filter(([, count]) => count).map(([unit, count]) => say(unit, { count })).join("\u00a0");
  }

  function nextText(feed, next, nowS) {
    const daysAway = feed.dayOf(next.startS) - feed.dayOf(nowS);
    const inDays = new Intl.RelativeTimeFormat(document.documentElement.lang, { numeric: "auto" }).format(daysAway, "day");
    const fields = { event: next.name, time: next.time.split(/ \(| – /)[0].replaceAll(" ", "\u00a0") };
    if (next.startS - nowS >= DAY_S) {
      const date = feed.dateText(feed.dayOf(next.startS), { day: "numeric", month: "long" }).replaceAll(" ", "\u00a0");
      return `${say(words.later, { ...fields, date })} (${inDays})`;
    }
    if (daysAway) fields.time += ` (${inDays})`;
    return say(words.soon, { ...fields, wait: waitText(next.startS - nowS) });
  }

  // Today's events, earlier days' that are not over, the next one, and a few dates of the rare ones.
  function eventsToShow(feed, today, nowS, next) {
    const shown = feed.events.filter((event) => event.day === today || event === next || (event.day < today && event.endS > nowS && !event.column.isSummary));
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

  function contents(feed, today, nowS) {
    const timed = feed.events.filter((event) => !event.column.isSummary);
    const next = timed.find((event) => event.startS > nowS);
    const underWay = timed.filter((event) => event.startS <= nowS && nowS < event.endS).sort((a, b) => a.endS - b.endS);
    const shown = eventsToShow(feed, today, nowS, next);
    const row = (name, time, className = "") => make("tr", { className }, make("th", { scope: "row" }, name), make("td", {}, ...timeParts(time)));
    const dated = (day, style) => [style && feed.dateText(day, style), feed.secondDate(day)].filter(Boolean).join(" · ");

    function rowsOf(event) {
      const state = underWay.includes(event) ? "under-way" : event.endS <= nowS && !event.column.isSummary ? "past" : "";
      const line = row(event.name, event.time, state);
      if (event === next) line.setAttribute("aria-current", "time");
      return event.title ? [line, make("tr", {}, make("td", { colSpan: 2 }, make("small", {}, event.title)))] : [line];
    }
    function dayRows(day, at) {
      const rows = shown.filter((event) => event.day === day).flatMap(rowsOf);
      if (day === today) {
        const missing = feed.columns.filter((column) => column.standIn(day) && !underWay.some((event) => event.column === column));
        rows.push(...missing.map((column) => row(column.heading, column.standIn(day).replace("—", words.none), "past")));
        if (!rows.length) return underWay.length || (today < feed.first && next) ? [] : [make("tr", {}, make("td", { colSpan: 2 }, words.none))];
        if (at === 0) return rows;
      }
      const year = Math.abs(day - today) > 300 ? "numeric" : undefined;
      return [make("tr", { className: day > today ? "coming" : "" }, make("th", { colSpan: 2 }, dated(day, { weekday: "long", day: "numeric", month: "long", year }))), ...rows];
    }
    const days = [...new Set([today, ...shown.map((event) => event.day)])].sort((a, b) => a - b);
    const date = dated(today, "dated" in feed.block.dataset && { dateStyle: "full" });
    const ending = underWay.find((event) => event.endS - nowS < DAY_S);
    return [
      date && make("p", {}, date),
      ending && make("p", { className: "countdown" }, `${words.now} ${say(words.endsSoon, { event: ending.name, wait: waitText(ending.endS - nowS) })}`),
      next && make("p", { className: "countdown" }, `${words.next} ${nextText(feed, next, nowS)}`),
      make("table", {}, ...days.flatMap(dayRows)),
    ].filter(Boolean);
  }

  // Returns whether anything changed. What did not is left alone, to keep the reader's selection.
  function showToday() {
    const nowS = Date.now() / 1000;
    let hasChanged = false;
    for (const feed of feeds) {
      const [today, slot] = [feed.dayOf(nowS), feed.block.querySelector("div")];
      const isOver = today > feed.last;
      feed.block.hidden = isOver ? !feed.ending : today < feed.first && !feed.opens;
      const fresh = make("div", {}, ...(isOver ? [make("p", {}, feed.ending)] : contents(feed, today, nowS)));
      if (fresh.innerHTML === feed.html) continue;
      feed.html = fresh.innerHTML;
      slot.replaceWith(fresh);
      hasChanged = true;
    }
    return hasChanged;
  }
  return { feeds, words, make, timeParts, showToday };
})();
