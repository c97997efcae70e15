// One month of a timetable: in a feed's tab of Day by day, and on a page of its own to print.
const MONTH_AND_YEAR = { month: "long", year: "numeric" };
const [LARGEST_POINTS, SMALLEST_POINTS] = [16, 4];
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const monthStart = (day, later = 0) => Date.UTC(dateOf(day).getUTCFullYear(), dateOf(day).getUTCMonth() + later) / 1000 / DAY_S;
const monthDays = (timetable, start) => Array.from({ length: monthStart(start, 1) - start }, (_, at) => start + at).filter(timetable.has);

// It leaves out a column with nothing in it, and likewise a day unless `isKept` says otherwise.
// The columns that are `isListed` share the last one.
function monthTable(timetable, columns, days, isKept) {
  const used = columns.filter((column) => days.some(column.text));
  if (!used.length) return make("p", {}, words.emptyMonth);
  const listed = used.filter((column) => column.isListed);
  const groups = [...used.filter((column) => !column.isListed).map((column) => [column]), ...(listed.length ? [listed] : [])];
  const headingOf = (group) => (group.length > 1 ? "" : group[0].heading);
  function cell(group, day) {
    const events = group.flatMap((column) => column.on(day)).sort((a, b) => a.startS - b.startS);
    const lines = events.map(({ name, time, title }) =>
      make("div", {}, name !== headingOf(group) && make("small", {}, name, " "), ...timeParts(time), title && make("q", {}, " ", title)));
    const standIn = group[0].isListed ? "" : group[0].standIn(day) || NOTHING;
    const className = lines.length ? "" : group[0].standIn(day) ? "words" : "nothing";
    return make("td", { className }, make("small", {}, headingOf(group)), ...(lines.length ? lines : [standIn]));
  }
  const rows = days.filter((day) => isKept(day) || used.some((column) => column.text(day))).map((day) => {
    const date = make("span", {}, make("span", { className: "weekday" }, timetable.dateText(day, { weekday: "short" })), ` ${dateOf(day).getUTCDate()}`);
    const second = timetable.shortSecondDate(day);
    const row = make("tr", {}, make("th", { scope: "row" }, date, second && make("small", {}, " ", second)), ...groups.map((group) => cell(group, day)));
    row.dataset.day = day;
    return row;
  });
  const headings = [words.date, ...groups.map(headingOf)].map((text) => make(text ? "th" : "td", { scope: "col" }, text));
  return make("table", {}, make("thead", {}, make("tr", {}, ...headings)), make("tbody", {}, ...rows));
}

// Compare two columns on the days that they share, or else by their usual times of day.
function inTimeOrder(columns, days) {
  const firstS = (column, day) => column.on(day)[0]?.startS - day * DAY_S;
  const known = (values) => values.filter(Number.isFinite);
  const usualS = (column) => mean(known(days.map((day) => firstS(column, day))));
  const timed = columns.filter((column) => Number.isFinite(usualS(column))).sort((a, b) => {
    const gapsS = known(days.map((day) => firstS(a, day) - firstS(b, day)));
    return gapsS.length ? mean(gapsS) : usualS(a) - usualS(b);
  });
  return [...new Set([...timed, ...columns])];
}

function setUpTabs(feeds, firstDay) {
  const [section, tabs, panel] = [find("#months"), find("#months .tabs"), find("#timetable-month")];
  const [months, frame] = [find("select", panel), find(".days", panel)];
  const chosen = () => find(":checked", tabs).value;
  const option = (at) => new Option(feeds[0].dateText(monthStart(firstDay, at), MONTH_AND_YEAR));
  for (let at = 0; at < 12; at++) months.add(option(at));

  // Take the first layout in which a whole day can be read.
  function fit() {
    const widest = Math.max(0, ...all("td span", frame).map((time) => time.textContent.length));
    frame.style.setProperty("--cell-width", `${Math.max(widest + 2, 10)}ch`);
    for (const layout of ["", "compact", "stacked"]) {
      frame.className = `days ${layout}`;
      if (frame.scrollWidth <= frame.clientWidth) break;
    }
  }

  function show() {
    const feed = feeds[chosen()];
    panel.hidden = !section.classList.toggle("shows-timetable", Boolean(feed));
    find(":scope > [role=radiogroup]:not(.tabs)", section).classList.toggle("views", !feed); // Or months.css would hide this table's columns too.
    if (!feed) return;
    for (const notes of all("[data-notes]", panel)) notes.hidden = notes.dataset.notes !== chosen();
    for (const button of all("[data-step]", panel)) button.disabled = !months.options[months.selectedIndex + Number(button.dataset.step)];
    const [days, today] = [monthDays(feed, monthStart(firstDay, months.selectedIndex)), feed.dayOf(nowS())];
    frame.replaceChildren(monthTable(feed, inTimeOrder(feed.columns, days), days, (day) => day === today));
    fit();
    const row = find(`[data-day="${today}"]`, frame);
    row?.setAttribute("aria-current", "date");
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
    const day = Math.max(feed.has(feed.dayOf(nowS())) ? feed.dayOf(nowS()) : feed.first, firstDay);
    // The page also holds next January, for a site that is rebuilt late.
    const isLate = day >= monthStart(firstDay, 12);
    if (isLate) months.options[12] ??= option(12);
    months.selectedIndex = isLate ? 12 : dateOf(day).getUTCMonth();
    show();
  });
}

// On paper, a column of nothing but dashes is left out too.
const filledColumns = (sheet, days) => sheet.columns.filter((column) => days.some((day) => ![NOTHING, ""].includes(column.text(day))));

// The month's page takes its heading and key from the sheet's.
function printedMonth(sheet, start) {
  const days = monthDays(sheet, start);
  const [header, key, ...definitions] = [find("header", sheet.element), find(".key", sheet.element), ...all(".definitions", sheet.element)].map((each) => each.cloneNode(true));
  find(".period", header).textContent = `, ${sheet.dateText(start, MONTH_AND_YEAR)}`;
  find(".second-period", header)?.replaceChildren([...new Set([days[0], days[days.length - 1]].map(sheet.secondDate))].join(" – "));
  find(".definitions", key).replaceWith(...definitions);
  find(".skipped", key)?.remove();
  const columns = filledColumns(sheet, days);
  const table = monthTable(sheet, columns, days, (day) => !columns[0].isListed && !sheet.skipped.includes(day));
  const room = make("div", { className: "month-days" }, table);
  sheet.element.append(make("div", { className: "one-month", tabIndex: 0 }, make("div", { className: "month-page" }, header, room, key)));
  // Use the largest type at which the table fits the page.
  for (let points = LARGEST_POINTS; points >= SMALLEST_POINTS; points -= 0.5) {
    table.style.fontSize = `${points}pt`;
    if (table.offsetWidth <= room.offsetWidth && table.offsetHeight <= room.offsetHeight) break;
  }
}

function setUpMonths(select, sheet) {
  for (let start = monthStart(sheet.first); start <= sheet.last; start = monthStart(start, 1)) {
    if (filledColumns(sheet, monthDays(sheet, start)).length) select.add(new Option(sheet.dateText(start, MONTH_AND_YEAR), start));
  }
  select.parentNode.hidden = false;
  select.addEventListener("change", () => {
    find(".one-month", sheet.element)?.remove();
    if (sheet.element.classList.toggle("has-one-month", Boolean(select.value))) printedMonth(sheet, Number(select.value));
  });
}
