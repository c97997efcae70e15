// Sets one month of a sheet on a page of its own, from the cells that the sheet already holds.
(() => {
  const LARGEST_POINTS = 16, SMALLEST_POINTS = 4;

  function element(tag, className, ...children) {
    const made = document.createElement(tag);
    if (className) made.className = className;
    made.append(...children);
    return made;
  }

  // A grid's headings and, by day of the month, its cells. Null if it does not have the month.
  function fromGrid(part, month) {
    for (const table of part.querySelectorAll(".scroll table")) {
      const names = [...table.tHead.rows[0].querySelectorAll("th")];
      const at = names.findIndex((name) => name.textContent.trim() === month);
      if (at < 0) continue;
      const width = names[at].colSpan;
      const within = (cells) => {
        let end = 0; // How many columns the cells so far take.
        return cells.filter((cell) => Math.ceil((end += cell.colSpan) / width) === at + 1);
      };
      const headings = within([...table.tHead.rows[1].cells]).filter((cell) => cell.matches("th:not(.second)"));
      const days = new Map();
      for (const [number, ...cells] of [...table.tBodies[0].rows].map((row) => [...row.cells])) {
        const own = within(cells).filter((cell) => !cell.matches(".weekday"));
        if (own.some((cell) => cell.textContent.trim())) days.set(+number.textContent, own);
      }
      return withoutEmptyColumns(headings.map((cell) => cell.textContent), days);
    }
    return null;
  }

  // Leave out a column that has only dashes, such as Iftar outside Ramadan.
  function withoutEmptyColumns(headings, days) {
    const rows = [...days.values()].map((cells) => cells.filter((cell) => !cell.matches(".second")));
    const isEmpty = headings.map((_, at) => rows.every((cells) => cells.length === headings.length && cells[at].textContent.trim() === "—"));
    const dropped = new Set(rows.flatMap((cells) => cells.filter((_, at) => isEmpty[at])));
    for (const [number, cells] of days) days.set(number, cells.filter((cell) => !dropped.has(cell)));
    return { headings: headings.filter((_, at) => !isEmpty[at]), days };
  }

  // A list as one column, with a line for each of a day's events.
  function fromList(part, month) {
    const card = [...part.querySelectorAll(".card table")].find((table) => table.caption.textContent === month);
    if (!card) return null;
    const days = new Map();
    let lines;
    for (const row of card.rows) {
      if (row.matches(".dated")) {
        lines = element("td", "lines");
        days.set(+row.cells[1].textContent, [...row.querySelectorAll(".second"), lines]);
      }
      const texts = [...row.querySelectorAll("td:not(.second)")].map((cell) => cell.textContent.trim());
      lines.append(element("div", "", texts.join(" ").trim()));
    }
    return { headings: [part.dataset.heading ?? ""], days };
  }

  function monthTable(sheet, option) {
    const sources = [...sheet.querySelectorAll(".part")]
      .map((part) => (part.matches(".list") ? fromList : fromGrid)(part, option.value))
      .filter(Boolean);
    const { weekdays, secondHeading } = option.parentNode.dataset;
    const table = element("table");
    const headings = [...(secondHeading ? [secondHeading] : []), ...sources.flatMap((each) => each.headings)];
    table.createTHead().insertRow().append(element("td"), element("td"), ...headings.map((text) => element("th", "", text)));
    const body = table.createTBody();
    const numbers = new Set(sources.flatMap((each) => [...each.days.keys()]));
    for (const number of [...numbers].sort((a, b) => a - b)) {
      const blank = (source) => source.headings.map(() => element("td"));
      const cells = sources.flatMap((each) => each.days.get(number) ?? blank(each));
      const second = cells.find((cell) => cell.matches(".second"));
      const shown = [...(second ? [second] : []), ...cells.filter((cell) => !cell.matches(".second"))];
      const weekday = weekdays.split("|")[(+option.dataset.weekday + number - 1) % 7];
      body.insertRow().append(element("td", "weekday", weekday), element("th", "", number), ...shown.map((cell) => cell.cloneNode(true)));
    }
    return table;
  }

  function monthPage(sheet, option) {
    const header = sheet.querySelector("header").cloneNode(true);
    const title = header.querySelector("h3").lastChild;
    title.textContent = title.textContent.replace(/^,?/, ",").replace(option.parentNode.options[0].textContent, option.textContent);
    header.querySelector(".second-period")?.replaceChildren(option.dataset.second);
    // Each part has its own definitions. The other lines of their keys are the same.
    const key = sheet.querySelector(".key").cloneNode(true);
    const definitions = [...sheet.querySelectorAll(".definitions")].map((each) => each.cloneNode(true));
    key.querySelector(".definitions").replaceWith(...definitions);
    key.querySelector(".skipped")?.remove();
    return element("div", "month-page", header, element("div", "month-days", monthTable(sheet, option)), key);
  }

  // Use the largest type at which the table fits the page.
  function fit(page) {
    const room = page.querySelector(".month-days"), table = room.firstChild;
    for (let points = LARGEST_POINTS; points >= SMALLEST_POINTS; points -= 0.5) {
      table.style.fontSize = `${points}pt`;
      if (table.offsetWidth <= room.offsetWidth && table.offsetHeight <= room.offsetHeight) break;
    }
  }

  function show(select) {
    const sheet = select.closest(".sheet");
    sheet.querySelector(".one-month")?.remove();
    sheet.classList.toggle("has-one-month", Boolean(select.value));
    if (!select.value) return;
    const page = monthPage(sheet, select.selectedOptions[0]);
    sheet.append(Object.assign(element("div", "one-month", page), { tabIndex: 0 }));
    fit(page);
  }

  for (const select of document.querySelectorAll(".which-days select")) {
    select.closest(".which-days").hidden = false;
    select.addEventListener("change", () => show(select));
  }
})();
