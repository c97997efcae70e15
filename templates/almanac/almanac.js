// The almanac as a whole. Its scripts share one scope.
{% include "page.js" %}{% include "subscribe.js" %}{% include "timetable.js" %}{% include "today.js" %}
{% include "sun.js" %}{% include "month.js" %}{% include "print.js" %}
const panel = find("#today");
const sun = readTimetable(panel);
const feeds = all(".timetable").map(readTimetable);
const [firstDay, dayCount] = [sun.first + 1, monthStart(sun.first + 1, 12) - sun.first - 1];
const { front } = panel.dataset;
const isFront = Boolean(front) && [front, front.replace(/(index)?\.html$/, "")].includes(location.pathname.split("/").pop());

const dayNow = () => sun.dayOf(nowS());
const isoOf = (day) => dateOf(day).toISOString().slice(0, 10);
const rowOf = (day) => document.getElementById(`d${isoOf(day)}`);
const yearLink = (day) => find(`nav [data-year="${dateOf(day).getUTCFullYear()}"]`);
// The page of the day's year. Failing that, a day in January is also on the year before's.
const pageOf = (day) => (yearLink(day) ?? (monthStart(day, -1) >= firstDay + dayCount || day < firstDay ? yearLink(monthStart(day, -1)) : null))?.href;

// Show a day's figures. A part with data-when shows only if the field of that name is not empty.
function fill(section, day, isToday) {
  const hasRow = firstDay <= day && day < sun.last;
  const fields = { hasRow, date: sun.dateText(day, FULL_DATE), ...(hasRow && figuresOf(sun, day, isToday)) };
  const href = rowOf(day) ? `#d${isoOf(day)}` : pageOf(day) && `${pageOf(day)}#d${isoOf(day)}`;
  for (const slot of all("[data-field]", section)) slot.textContent = fields[slot.dataset.field] || "";
  for (const part of all("[data-when]", section)) part.hidden = !fields[part.dataset.when];
  for (const part of all("[data-unless]", section)) part.hidden = Boolean(fields[part.dataset.unless]);
  for (const link of all("[data-link]", section)) Object.assign(link, { href: href ?? "", hidden: !href });
  section.hidden = false;
  return fields;
}

function showToday() {
  const day = dayNow();
  const { hasRow, face } = fill(panel, day, true);
  find(".month tr[aria-current]")?.removeAttribute("aria-current");
  rowOf(day)?.setAttribute("aria-current", "date");
  find("time", panel).dateTime = isoOf(day);
  find(".face use", panel).setAttribute("href", `#${face}`);
  showPath(sun, find(".sun-path"));
  find("#outside").hidden = Boolean(rowOf(day) || (hasRow && !pageOf(day)));
  const link = Object.assign(find("#outside a"), { hidden: !pageOf(day), href: pageOf(day) ?? "" });
  if (!yearLink(day)) link.textContent = words.otherPage;
}

// Go from the front page to the one that has today, even if the site is an old build.
if (isFront && pageOf(dayNow()) && dayNow() >= firstDay + dayCount && !/^#d\d/.test(location.hash)) {
  location.replace(pageOf(dayNow()) + location.hash);
}
// A past year's page is never rebuilt, so its notice links to the front page.
find("#ended a")?.toggleAttribute("hidden", isFront);

// The sheet of sunrise and sunset takes its times from Today.
const plain = { ...sun, columns: ["sunrise", "sunset", "length"].map((key) => sun.columns[sun.keys.indexOf(key)]) };
setUpPrinting((choice) => feeds[choice.dataset.block] ?? (find(":scope > script", choice) ? readTimetable(choice) : plain));

keepUp(showToday, sun.stepS);
keepUp(() => feeds.forEach(showBlock), 1);
if (feeds.length) setUpTabs(feeds);
{% include "graph.js" %}
