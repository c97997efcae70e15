// Day by day: one month of a feed's own events, and the tabs that choose the feed.
const showTimetableMonth = (() => {
  const [section, tabs, panel] = [find("#months"), find("#months .tabs"), find("#timetable-month")];
  if (!panel || !timetables.feeds.length) return () => {};
  const { feeds, words, make, timeParts } = timetables;
  const [months, frame, views] = [find("select", panel), find(".days", panel), find(".views")];
  const monthStart = (month) => Date.UTC(data.year, month, 1) / 1000 / DAY_S;
  const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

  // Compare two columns on the days that they share, or else by their usual times of day.
  function byTime(a, b) {
    const firstS = (events, day) => events.find((event) => event.day === day)?.startS;
    const gapsS = a.map(({ day }) => firstS(a, day) - firstS(b, day)).filter(Number.isFinite);
    const usualS = (events) => mean(events.map((event) => event.startS - event.day * DAY_S));
    return gapsS.length ? mean(gapsS) : usualS(a) - usualS(b);
  }

  function cell(column, events, day) {
    const lines = events.map((event) => make("div", {}, event.name !== column.heading && make("small", {}, event.name), ...timeParts(event.time)));
    const className = lines.length || column.standIn(day) ? "" : "nothing";
    return make("td", { className }, make("small", {}, column.heading), ...(lines.length ? lines : [column.standIn(day) || "—"]));
  }

  function table(feed, month, today) {
    const dayCount = monthStart(month + 1) - monthStart(month);
    const days = Array.from({ length: dayCount }, (_, at) => monthStart(month) + at).filter((day) => feed.first <= day && day <= feed.last);
    const events = feed.events.filter((event) => days.includes(event.day));
    const eventsIn = (column) => events.filter((event) => event.column === column);
    const columns = [
      ...feed.columns.filter((column) => eventsIn(column).length).sort((a, b) => byTime(eventsIn(a), eventsIn(b))),
      ...feed.columns.filter((column) => !eventsIn(column).length && days.some(column.standIn)),
    ];
    if (!columns.length) return make("p", {}, words.emptyMonth);
    const isListed = (day) => day === today || events.some((event) => event.day === day) || columns.some((column) => column.standIn(day));
    const rows = days.filter(isListed).map((day) => {
      const date = make("span", {}, `${feed.dateText(day, { weekday: "short" })} ${day - monthStart(month) + 1}`);
      const heading = make("th", { scope: "row" }, date, feed.shortSecondDate(day) && make("small", {}, feed.shortSecondDate(day)));
      const row = make("tr", {}, heading, ...columns.map((column) => cell(column, eventsIn(column).filter((event) => event.day === day), day)));
      if (day === today) row.setAttribute("aria-current", "date");
      return row;
    });
    const headings = [words.date, ...columns.map((column) => column.heading)].map((text) => make("th", { scope: "col" }, text));
    return make("table", {}, make("thead", {}, make("tr", {}, ...headings)), make("tbody", {}, ...rows));
  }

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
    const chosen = find(":checked", tabs).value;
    const feed = feeds[chosen];
    panel.hidden = !section.classList.toggle("shows-timetable", Boolean(feed));
    views?.classList.toggle("views", !feed); // Or months.css would hide this table's columns too.
    if (!feed) return;
    for (const notes of all("[data-notes]", panel)) notes.hidden = notes.dataset.notes !== chosen;
    for (const button of all("[data-step]", panel)) button.disabled = !months.options[months.selectedIndex + Number(button.dataset.step)];
    frame.replaceChildren(table(feed, months.selectedIndex, feed.dayOf(nowS())));
    fit();
    const row = find("[aria-current]", frame);
    frame.scrollTop = row ? row.offsetTop - find("thead", frame).offsetHeight : 0;
  }

  // Open on today's month or, if the page does not have the feed today, on its first month.
  let shownDays;
  function turnOver() {
    const days = feeds.map((feed) => feed.dayOf(nowS()));
    if (String(days) === shownDays) return;
    shownDays = String(days);
    const chosen = find(":checked", tabs).value;
    const [feed, today] = [feeds[chosen] ?? feeds[0], days[chosen] ?? days[0]];
    const day = Math.max(feed.first <= today && today <= feed.last ? today : feed.first, monthStart(0));
    // The page also holds next January, for a site that is rebuilt late.
    if (day >= monthStart(12)) months.options[12] ??= new Option(feed.dateText(monthStart(12), { month: "long", year: "numeric" }));
    months.selectedIndex = day >= monthStart(12) ? 12 : new Date(day * DAY_S * 1000).getUTCMonth();
    show();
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
  tabs.addEventListener("change", show);
  months.addEventListener("change", show);
  for (const button of all("[data-step]", panel)) {
    button.addEventListener("click", () => ((months.selectedIndex += Number(button.dataset.step)), show()));
  }
  return turnOver;
})();
