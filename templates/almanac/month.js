// Some days of a timetable as a table, and a feed's tab of Day by day, which shows a month of them.
const MONTH_AND_YEAR = { month: "long", year: "numeric" };
const [FEW_EMPTY_DAYS, FEW_COLUMNS, SHORT_LETTERS] = [0.1, 3, 22];
const monthStart = (day, later = 0) => Date.UTC(dateOf(day).getUTCFullYear(), dateOf(day).getUTCMonth() + later) / 1000 / DAY_S;
const daysFrom = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => first + at);
const daysOfMonth = (start) => daysFrom(start, monthStart(start, 1) - 1);
// The months of the page's year. It also holds next January, for a site that is rebuilt late.
const monthStarts = () => daysFrom(0, monthStart(dayNow()) === monthStart(firstDay, 12) ? 12 : 11).map((at) => monthStart(firstDay, at));
// The columns with something in them. A note has no time, so its text is empty.
const usedOn = (days, columns) => columns.filter((column) => days.some((day) => column.on(day).length || ![NOTHING, ""].includes(column.standIn(day))));

// The table of `Sheet._card` in pages/sheets.py. It is for the screen if `today` is given.
function daysTable(timetable, columns, days, today) {
  const isOnPaper = today === undefined;
  const used = usedOn(days, columns);
  const [grid, listed] = [used.filter((column) => !column.isListed), used.filter((column) => column.isListed && days.some((day) => column.on(day).length))];
  if (!grid.length && !listed.length) return make("p", {}, words.emptyMonth);
  const busy = days.filter((day) => day === today || grid.some((column) => column.text(day)) || listed.some((column) => column.on(day).length));
  const shown = busy.length < (1 - FEW_EMPTY_DAYS) * days.length ? busy : days;
  const listHeading = listed.length === 1 && !listed[0].hasPlans ? listed[0].heading : grid.length ? words.also : words.times;

  // If all a column's times end in one word, such as PM, paper has it in the heading.
  const endings = new Map(grid.map((column) => {
    const [ending, other] = new Set(days.map(column.text).filter((text) => text && text !== NOTHING).map((text) => /^[\d:.]+(\s[^\d()]+)$/.exec(text)?.[1] ?? ""));
    return [column, isOnPaper && other === undefined ? ending : ""];
  }));
  const family = (column) => (column.under ? grid.filter((other) => other.under === column.under) : [column]);
  const heading = (text, column, spans) => make("th", { scope: "col", ...spans }, `${text}\n${endings.get(column) ?? ""}`.trim().replace(/\n\s/, "\n"));
  const top = grid.filter((column) => family(column)[0] === column).map((column) =>
    family(column)[1] ? heading(column.under, null, { colSpan: family(column).length }) : heading(column.heading, column, { rowSpan: 2 }));
  const parts = grid.filter((column) => family(column)[1]).map((column) => heading(column.part, column));
  const hasSecond = isOnPaper && Boolean(timetable.secondHeading);
  const head = [make("td", { rowSpan: 2 }), hasSecond && heading(timetable.secondHeading, null, { rowSpan: 2 }), ...top, listed[0] && heading(listHeading, null, { rowSpan: 2, className: "list" })];

  const titleOf = ({ title, column }) => title && column.isSummary && make("small", {}, " · ", title);
  function gridCell(column, day) {
    const events = column.on(day);
    const lines = events.map((event) => make("div", {}, event.name !== column.heading && make("small", {}, event.name, " "), ...timeParts(event.time.slice(0, event.time.length - endings.get(column).length)), titleOf(event)));
    const className = `${isExtension(column) ? "extension" : ""} ${events.length || column.standIn(day) ? "" : "nothing"}`;
    return make("td", { className }, make("small", { className: "label" }, column.heading), ...(events.length ? lines : [column.standIn(day) || NOTHING]));
  }
  function listCell(day) {
    const events = listed.flatMap((column) => column.on(day)).sort(byTime);
    const lines = events.flatMap(({ name, time }) => [make("p", { className: (name + time).length < SHORT_LETTERS ? "short" : "" }, make("bdi", { className: name === listHeading ? "label" : "" }, name), " ", make("b", {}, ...timeParts(time))), " "]);
    return make("td", { className: events.length ? "list" : "list nothing" }, ...lines);
  }
  const weekOf = (day) => Math.floor((day - timetable.weekStart) / 7);
  const isOneMonth = monthStart(shown[0]) === monthStart(shown.at(-1));
  const rows = shown.map((day, at) => {
    const date = isOneMonth ? dateOf(day).getUTCDate() : timetable.dateText(day, { day: "numeric", month: "short" });
    const second = timetable.shortSecondDate(day);
    const row = make("tr", { className: at && weekOf(day) !== weekOf(shown[at - 1]) ? "week" : "" },
      make("th", { scope: "row" }, make("small", {}, timetable.dateText(day, { weekday: "short" })), ` ${date}`, !hasSecond && second && make("small", { className: "second" }, " ", second)),
      hasSecond && make("td", { className: "second" }, grid.length > FEW_COLUMNS ? (/\d+/.exec(second) ?? second.split(" "))[0] : second),
      ...grid.map((column) => gridCell(column, day)), listed[0] && listCell(day));
    if (day === today) row.setAttribute("aria-current", "date");
    return row;
  });
  const groups = isOnPaper && grid.length + hasSecond >= FEW_COLUMNS ? head.filter(Boolean).map((cell) => make("colgroup", { span: cell.colSpan })) : [];
  return make("table", {}, ...groups, make("thead", {}, make("tr", {}, ...head), make("tr", {}, ...parts)), make("tbody", {}, ...rows));
}

function setUpTabs(feeds) {
  const [tabs, panel] = [find("#months .tabs"), find("#timetable-month")];
  const [months, frame] = [find("select", panel), find(".days", panel)];
  const chosen = () => find(":checked", tabs).value;

  // Take the first layout in which a whole day can be read.
  function fit() {
    const { scrollTop } = frame; // A shorter layout would lose it.
    const widest = Math.max(0, ...all("td span", frame).map((time) => time.textContent.length));
    frame.style.setProperty("--cell-width", `${Math.max(widest + 2, 10)}ch`);
    for (const layout of ["", "compact", "stacked"]) {
      frame.className = `days rows ${layout}`;
      if (frame.scrollWidth <= frame.clientWidth) break;
    }
    frame.scrollTop = scrollTop;
  }

  function show() {
    const feed = feeds[chosen()];
    [panel.hidden, find("#sun-months").hidden] = [!feed, Boolean(feed)];
    if (!feed) return;
    for (const button of all("[data-step]", panel)) button.disabled = !months.options[months.selectedIndex + Number(button.dataset.step)];
    frame.replaceChildren(daysTable(feed, feed.columns, daysOfMonth(monthStart(firstDay, months.selectedIndex)).filter(feed.has), feed.dayOf(nowS())));
    find(".hint", panel).textContent = [find(":checked", tabs).dataset.notes, ...marksIn(frame)].join("\n").trim();
    fit();
    const row = find("[aria-current]", frame);
    frame.scrollTop = row ? row.offsetTop - find("thead", frame).offsetHeight : 0;
  }

  // A link to a day or a month leads into the tables of the Sun and Moon.
  function showSunFor(hash) {
    if (!/^#[dm]\d/.test(hash)) return;
    find("[value=sun]", tabs).checked = true;
    show();
  }
  tabs.hidden = false;
  showSunFor(location.hash);
  document.addEventListener("click", ({ target }) => showSunFor(target.closest("a")?.getAttribute("href") ?? ""));
  addEventListener("hashchange", () => (showSunFor(location.hash), find(".month :target")?.scrollIntoView()));
  addEventListener("resize", fit);
  for (const control of [tabs, months]) control.addEventListener("change", show);
  for (const button of all("[data-step]", panel)) {
    button.addEventListener("click", () => ((months.selectedIndex += Number(button.dataset.step)), show()));
  }

  // Each day, open on today's month or, if the page does not have the feed today, on its first.
  let shownDays;
  keepUp(() => {
    if (shownDays === (shownDays = String(feeds.map((feed) => feed.dayOf(nowS()))))) return;
    const feed = feeds[chosen()] ?? feeds[0];
    const start = monthStart(feed.has(feed.dayOf(nowS())) ? feed.dayOf(nowS()) : feed.first);
    months.replaceChildren(...monthStarts().map((day) => new Option(feed.dateText(day, MONTH_AND_YEAR), undefined, false, day === start)));
    show();
  });
}
