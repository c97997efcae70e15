// The days to print: the sheets that came with the page, and any week or month, laid out here.
const POINTS = [14, 12, 11, 10, 9, 8.5, 8, 7.5, 7]; // sheet.css has these, and spacings up to 12.
const [PAGE_PIXELS, FRAMED_PIXELS] = [970, 790]; // Letter's height less margins; a page's width on screen.

// Take the largest type, and then the loosest rows, that fit. It is false if none is narrow enough.
function fitPage(page) {
  const [header, shelves, key] = page.children;
  const isNarrow = () => shelves.offsetWidth <= header.offsetWidth;
  const fits = (points, spacing) => Object.assign(shelves.dataset, { points, spacing }) && isNarrow() && key.offsetTop + key.offsetHeight - header.offsetTop <= PAGE_PIXELS;
  // Room between the columns comes before large type. It goes only if no type fits.
  let taken;
  for (const room of ["airy", "", "squeezed"]) {
    page.className = `page ${room}`;
    if ((taken = POINTS.find((points) => fits(points, room === "airy" ? 1 + (points > 9) : 0)))) break;
  }
  for (let spacing = all("tbody tr", page).length > 7 ? 6 : 12; !fits(taken ?? 7, spacing) && spacing; ) spacing--;
  return isNarrow();
}

// A copy of the page `model`, with other days. If the columns are too many, each half gets its own.
function addPages(sheet, model, timetable, columns, days, period) {
  const [page, table] = [sheet.appendChild(model.cloneNode(true)), daysTable(timetable, columns, days)];
  find(".period", page).textContent = period;
  find(".second-period", page).textContent = [...new Set([days[0], days.at(-1)].map(timetable.secondDate))].join(" – ");
  find(".shelves", page).replaceWith(make("div", { className: "shelves rows" }, table));
  const key = find(".key", page).lastChild; // Some of it is about the model's other days.
  for (const text of [words.skipped, words.dash, words.plusOne]) if (!marksIn(table).includes(text)) key.data = key.data.replace(text, "");
  if (fitPage(page)) return;
  const cuts = columns.map((_, at) => at).filter((at) => at && !columns[at].isListed && !isExtension(columns[at]));
  if (!cuts.length) return table.classList.add("wraps");
  page.remove();
  const half = cuts[cuts.length >> 1];
  for (const some of [columns.slice(0, half), columns.slice(half)]) addPages(sheet, model, timetable, some, days, period);
}

// `timetableOf` gives a choice's times.
function setUpPrinting(timetableOf) {
  const [section, select] = [find("#print"), find(".which-days select")];
  const made = make("section", { className: "sheet", tabIndex: 0 });
  let choice, timetable, offers;

  function offerDays() {
    made.remove();
    choice = find(find("[name=sheet]:checked").id.replace("sheet", "#choice"));
    timetable = timetableOf(choice);
    const [today, starts] = [timetable.dayOf(nowS()), monthStarts()];
    const someDays = (first, last) => daysFrom(first, last).filter(timetable.has);
    const isUsed = (days) => timetable.columns.some((column) => days.some((day) => column.on(day).length));
    const ready = all(".sheet", choice).map((sheet) => ({ sheet, name: sheet.ariaLabel }));
    const months = starts.map(daysOfMonth).map((days) => days.filter(timetable.has)).filter(isUsed).map((days) => ({ days, name: timetable.dateText(days[0], MONTH_AND_YEAR) }));
    const weekStarts = daysFrom(starts[0] - 6, monthStart(starts.pop(), 1) - 1).filter((day) => (day - timetable.weekStart) % 7 === 0);
    const weeks = weekStarts.map((start) => someDays(start, start + 6)).filter(isUsed).map((days) => ({ days, name: `${timetable.dateText(days[0])} – ${timetable.dateText(days.at(-1), LONG_DATE)}` }));
    offers = [...ready, ...months, ...weeks];
    const options = (some) => some.map((each) => new Option(each.name, offers.indexOf(each)));
    select.replaceChildren(...options(ready), make("optgroup", { label: words.months }, ...options(months)), make("optgroup", { label: words.weeks }, ...options(weeks)));
    // Start on this month. Failing that, on a sheet that is not over.
    const start = months.find(({ days }) => monthStart(days[0]) === monthStart(today)) ?? ready.find(({ sheet }) => today <= sheet.dataset.last);
    select.value = Math.max(offers.indexOf(start), 0);
    show();
  }

  function show() {
    const { sheet = made, name, days } = offers[select.value];
    made.replaceChildren();
    if (days) find(".definitions", choice).before(Object.assign(made, { ariaLabel: name }));
    for (const each of all(".sheet", choice)) each.hidden = each !== sheet;
    section.style.setProperty("--zoom", 1);
    // The page that has the same days has the key for them.
    const pages = all(".page", choice);
    const model = days && (pages.find(({ dataset }) => dataset.first <= days.at(-1) && days.at(-1) <= dataset.last) ?? pages.at(-1));
    if (days) addPages(made, model, timetable, usedOn(days, timetable.columns), days, name);
    else all(".page", sheet).forEach(fitPage);
    zoom();
  }
  const zoom = () => section.style.setProperty("--zoom", Math.min(section.offsetWidth / FRAMED_PIXELS, 1.2));

  select.parentNode.hidden = false;
  section.addEventListener("change", ({ target }) => (target === select ? show() : offerDays()));
  addEventListener("resize", zoom);
  offerDays();
}
