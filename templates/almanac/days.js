// Days count from 0 on 1 January. Instants are seconds since 1970.
const DAY_S = 86400;
const find = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const data = JSON.parse(find("#data").textContent);
const firstDay = Date.UTC(data.year, 0, 1) / 1000 / DAY_S;
const dayCount = Date.UTC(data.year + 1, 0, 1) / 1000 / DAY_S - firstDay;
const front = find("#data").dataset.front;
const isFront = Boolean(front) && [front, front.replace(/(index)?\.html$/, "")].includes(location.pathname.split("/").pop());

// Use the place's UTC offsets, not the reader's.
const nowS = () => Date.now() / 1000;
const wallS = (atS) => atS + data.offsets[data.changes.filter((changeS) => changeS <= atS).length];
const dayOf = (atS) => Math.floor(wallS(atS) / DAY_S) - firstDay;
const dayNow = () => dayOf(nowS());
function noonS(day) {
  const onTheWallS = (firstDay + day + 0.5) * DAY_S;
  return 2 * onTheWallS - wallS(onTheWallS);
}

const dateOf = (day) => new Date((firstDay + day) * DAY_S * 1000);
const isoOf = (day) => dateOf(day).toISOString().slice(0, 10);
const rowOf = (day) => document.getElementById(`d${isoOf(day)}`);
// The page of the day's year. Failing that, a day in January is also on the year before's.
function pageOf(day) {
  const [year, isJanuary] = [dateOf(day).getUTCFullYear(), dateOf(day).getUTCMonth() === 0];
  const address = (of) => find(`nav [data-year="${of}"]`)?.href;
  return address(year) ?? (isJanuary && year - 1 !== data.year ? address(year - 1) : undefined);
}

function dateText(day, style = { day: "numeric", month: "long" }) {
  const options = { ...style, timeZone: "UTC", calendar: "gregory", numberingSystem: "latn" };
  const text = dateOf(day).toLocaleDateString(data.locale, options);
  return /^fr\b/.test(data.locale) ? text.replace(/\b1\b/, "1er") : text;
}

function clockText(atS) {
  const moment = new Date(wallS(atS) * 1000);
  const [m, s] = moment.toISOString().slice(14, 19).split(":");
  return withFields(data.clocks[moment.getUTCHours()], { m, s }).replaceAll(" ", "\u00a0");
}

const inDays = (count) => new Intl.RelativeTimeFormat(document.documentElement.lang, { numeric: "auto" }).format(count, "day");

const withFields = (text, fields) => text.replace(/\{(\w+)\}/g, (_, name) => fields[name]);

// Each time is stored as its gap from the last, less a day, in steps.
const timeline = Object.entries(data.times).flatMap(([name, packed]) => {
  let atS = 0;
  return (packed.match(/-?\d+/g) ?? []).map((steps) => ({ name, atS: (atS += DAY_S + steps * data.step) }));
}).sort((a, b) => a.atS - b.atS);
const eventsOf = (...names) => timeline.filter(({ name }) => names.includes(name));

// Whether `start` happened more recently than `end`. Undefined if neither ever happens.
function isBetween(start, end, atS) {
  const events = eventsOf(start, end);
  const last = events.filter((event) => event.atS <= atS).pop();
  return last ? last.name === start : events[0] && events[0].name === end;
}

// A day's fields, read from the tables so that they always agree.
function fieldsOf(day) {
  const row = rowOf(day) ?? find("#later")?.content.querySelectorAll("tr")[day - dayCount];
  const date = dateText(day, { dateStyle: "full" });
  if (!row) return { date };
  // Text that replaces a rise and a set spans both columns.
  const cells = [...row.cells].flatMap((cell) => (cell.colSpan > 1 ? [null, null] : [cell]));
  const text = (column) => cells[column]?.firstChild?.textContent.trim() ?? "—";
  const bearing = (column) => cells[column]?.querySelector("small")?.textContent;
  return {
    date, hasRow: true,
    link: rowOf(day) ? `#${row.id}` : pageOf(day) && `${pageOf(day)}#d${isoOf(day)}`,
    state: cells[1] ? "" : row.cells[1].textContent,
    sunrise: text(1), sunriseBearing: bearing(1), sunset: text(2), sunsetBearing: bearing(2),
    length: text(3), change: text(4), noon: text(5), dawn: text(6), dusk: text(7),
    face: find("use", row)?.getAttribute("href"), phase: cells[14]?.textContent.trim(),
    note: [data.notes.find(([noted]) => noted === day)?.[1], find(`#d${isoOf(day)} + .shadows`)?.textContent.slice(2)].filter(Boolean).join(" · "),
  };
}

function fill(section, fields) {
  for (const slot of all("[data-field]", section)) slot.textContent = fields[slot.dataset.field] ?? "";
  for (const part of all("[data-when]", section)) part.hidden = !fields[part.dataset.when];
  for (const part of all("[data-unless]", section)) part.hidden = Boolean(fields[part.dataset.unless]);
  for (const link of all("[data-link]", section)) Object.assign(link, { href: fields.link ?? "", hidden: !fields.link });
  section.hidden = false;
}
