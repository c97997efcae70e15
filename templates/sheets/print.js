// The days to print: the sheets that came with the page, and any week or month, laid out here.
const [POINTS, LOOSEST] = [[14, 12, 11, 10, 9, 8.5, 8, 7.5, 7], 7]; // As in sheet.css.
const [PAGE_PIXELS, FRAMED_PIXELS] = [970, 790]; // Letter's height less margins; a page's width on screen.

// Take the largest type, and then the loosest rows, that fit. It is false if none is narrow enough.
function fitPage(page) {
  const [header, shelves, key] = page.children;
  const isNarrow = () => shelves.offsetWidth <= header.offsetWidth;
  const fits = (points, spacing) => Object.assign(shelves.dataset, { points, spacing }) && isNarrow() && key.offsetTop + key.offsetHeight - header.offsetTop <= PAGE_PIXELS;
  // Room between the columns comes before large type. It goes only if no type fits.
  let taken;
  for (const room of ["with-air", "", "squeezed"]) {
    page.className = `page ${room}`;
    if ((taken = POINTS.find((points) => fits(points, room === "with-air" ? 1 + (points > 9) : 0)))) break;
  }
  page.classList.remove("with-air");
  taken ??= 7;
  for (let spacing = LOOSEST - (all("tbody tr", page).length > 7); !fits(taken, spacing) && spacing; ) spacing--;
  return isNarrow();
}

// The page takes its heading and key from `model`.
function addPage(sheet, model, timetable, columns, days, period) {
  const [header, key] = [find("header", model), find(".key", model)].map((each) => each.cloneNode(true));
  const ends = [days[0], days[days.length - 1]];
  const table = daysTable(timetable, columns, days);
  const gaps = timetable.gaps.filter(([first, last]) => first <= ends[1] && ends[0] <= last).map(([, , reason]) => reason);
  find(".period", header).textContent = period;
  find(".second-period", header).textContent = [...new Set(ends.map(timetable.secondDate))].join(" – ");
  find(".own", key).textContent = [...new Set(gaps), ...marksIn(table)].join(" ");
  const shelves = make("div", { className: "shelves" }, make("div", { className: "shelf" }, make("div", {}, table)));
  return fitPage(sheet.appendChild(make("div", { className: "page" }, header, shelves, key)));
}

// If the columns are too many for one page, each half gets its own.
function addPages(sheet, model, timetable, columns, days, period) {
  if (addPage(sheet, model, timetable, columns, days, period)) return;
  const cuts = columns.map((_, at) => at).filter((at) => at && !columns[at].isListed && !isExtension(columns[at]));
  if (!cuts.length) return find("table", sheet.lastChild).classList.add("wraps");
  sheet.lastChild.remove();
  const half = cuts[cuts.length >> 1];
  for (const some of [columns.slice(0, half), columns.slice(half)]) addPages(sheet, model, timetable, some, days, period);
}

// `timetableOf` gives a choice's times. Weeks and months are offered from `firstDay` on.
function setUpPrinting(timetableOf, firstDay) {
  const [section, select] = [find("#print"), find(".which-days select")];
  const choice = () => find(find("[name=sheet]:checked").id.replace("sheet", "#choice"));
  const made = make("section", { className: "sheet", tabIndex: 0 });
  let offers = [];

  function offerDays() {
    made.remove();
    const [timetable, sheets] = [timetableOf(choice()), all(".sheet", choice())];
    const today = timetable.dayOf(nowS());
    const offer = (name, first, last) => ({ name, first, last, days: daysFrom(Math.max(first, timetable.first), Math.min(last, timetable.last)) });
    const isUsed = ({ days }) => timetable.columns.some((column) => days.some((day) => column.on(day).length));
    const ready = sheets.map((sheet) => ({ sheet, name: sheet.ariaLabel, first: Number(sheet.dataset.first), last: Number(sheet.dataset.last) }));
    // The page also holds next January, for a site that is rebuilt late.
    const starts = daysFrom(0, monthStart(today) === monthStart(firstDay, 12) ? 12 : 11).map((at) => monthStart(firstDay, at));
    const months = starts.map((start) => offer(timetable.dateText(start, MONTH_AND_YEAR), start, monthStart(start, 1) - 1)).filter(isUsed);
    const weekStarts = daysFrom(firstDay - 6, monthStart(starts.pop(), 1) - 1).filter((day) => (day - timetable.weekStart) % 7 === 0);
    const weeks = weekStarts.map((start) => offer("", start, start + 6)).filter(isUsed);
    for (const week of weeks) week.name = `${timetable.dateText(week.days[0])} – ${timetable.dateText(week.days[week.days.length - 1], LONG_DATE)}`;
    offers = [...ready, ...months, ...weeks];
    const options = (some) => some.map((each) => new Option(each.name, offers.indexOf(each)));
    select.replaceChildren(...options(ready), make("optgroup", { label: words.months }, ...options(months)), make("optgroup", { label: words.weeks }, ...options(weeks)));
    // Start on this month. Failing that, on a sheet that is not over.
    const start = months.find(({ first, last }) => first <= today && today <= last) ?? ready.find(({ last }) => today <= last);
    select.value = Math.max(offers.indexOf(start), 0);
    show();
  }

  function show() {
    const { sheet = made, name, days } = offers[select.value];
    const model = find(".page", offers[0].sheet);
    if (sheet === made) find(".definitions", choice()).before(made);
    for (const each of all(".sheet", choice())) each.hidden = each !== sheet;
    section.style.setProperty("--zoom", 1);
    made.replaceChildren();
    made.ariaLabel = name;
    const timetable = timetableOf(choice());
    if (sheet === made) addPages(made, model, timetable, usedOn(days, timetable.columns), days, name);
    else all(".page", sheet).forEach(fitPage);
    zoom();
  }
  const zoom = () => section.style.setProperty("--zoom", Math.min(section.offsetWidth / FRAMED_PIXELS, 1.2));

  select.parentNode.hidden = false;
  section.addEventListener("change", ({ target }) => (target === select ? show() : offerDays()));
  addEventListener("resize", zoom);
  offerDays();
}
