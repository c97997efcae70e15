// Keeps the box up to date, and fits it to its frame or screen. It must run in Chromium 69.
{% include "page.js" %}{% include "timetable.js" %}{% include "today.js" %}
const [SMALLEST_PIXELS, CHECK_S] = [15, 20 * 60];
const root = document.documentElement;
const feed = find(".timetable") && readTimetable(find(".timetable"));

// A frame is light, as most websites are, unless its address ends in #dark.
const isDark = /[?&#](theme=)?dark(&|$)/.test(location.href);
if (isDark || window !== top) {
  root.style.colorScheme = isDark ? "dark" : "light";
  // A browser with no dark mode reads that query as "not all".
  const rules = [...find("style").sheet.cssRules].filter(({ media }) => media && /scheme: ?dark|not all/.test(media.mediaText));
  for (const rule of rules) rule.media.mediaText = isDark ? "screen" : "not all";
}

function fit() {
  const [rows, table, clock] = [all(".timetable tr"), find(".timetable table"), find(".clock")];
  if (!table) return;
  const isWall = clock.offsetHeight > 0;
  const isOutside = ({ left, right }) => isWall && Math.min(left, innerWidth - right) < 0.02 * innerWidth;
  const overflows = () => root.scrollHeight > innerHeight || root.scrollWidth > innerWidth || isOutside(table.getBoundingClientRect());
  // Set a size, and lower it until all fits or it is the least allowed. It is false if not.
  function shrink(property, unit, size, least, isTooLarge) {
    root.style.setProperty(property, size + unit);
    return !isTooLarge() || (size > least && shrink(property, unit, Math.max(0.96 * size, least), least, isTooLarge));
  }
  root.style.fontSize = "";
  const pixels = parseFloat(getComputedStyle(root).fontSize);
  // First fit all but the table.
  for (const row of rows) row.style.display = "none";
  shrink("--unit", "vmin", 1, 0.5, () => root.scrollHeight > innerHeight || all(".clock, .countdown").some((each) => each.scrollWidth > each.clientWidth));
  for (const row of rows) row.style.display = "";
  // On a wall, each event keeps to one line unless that makes the type small.
  table.className = "unbroken";
  if (!isWall || !shrink("font-size", "px", pixels, innerHeight / 36, overflows)) {
    table.className = "";
    shrink("font-size", "px", pixels, SMALLEST_PIXELS, overflows);
  }
  // If it is still too tall, leave out dates after the next event's, from the last.
  const next = rows.findIndex((row) => row.matches("[aria-current]"));
  for (let at = rows.length - 1; next >= 0 && at > next && overflows(); at--) {
    if (rows[at].matches(".coming")) for (const row of rows.slice(at)) row.style.display = "none";
  }
}

// The place's time, in the form of the page's 01:00 or 13:00.
function clockText() {
  const now = new Date(1000 * (nowS() + feed.offsetS(nowS())));
  const [hours, padded] = [now.getUTCHours(), (count, digits) => String(count).padStart(digits, "0")];
  const hour = padded(feed.clocks[1].includes("13") ? hours : hours % 12 || 12, feed.clocks[0].includes("01") ? 2 : 1);
  return feed.clocks[Number(hours >= 12)].replace(/\d+(\D+)\d+/, (_, mark) => hour + mark + padded(now.getUTCMinutes(), 2));
}

function show() {
  if (!feed) return;
  const [clock, text] = [find(".clock"), feed.dayOf(nowS()) > feed.last ? "" : clockText()];
  const isResized = clock.textContent.length !== text.length;
  if (clock.textContent !== text) clock.textContent = text;
  if (showBlock(feed) || isResized) fit();
}

// Reload only just after a rebuilt box has arrived, or a broken network would leave an error page.
// Anything but a whole box, such as a router's login page, is ignored.
async function renew() {
  if (location.protocol === "file:") return location.reload();
  const reply = await fetch(location.href, { cache: "no-cache" });
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  const gist = (of) => all("style, script, .masthead, h3, footer", of).map((part) => part.outerHTML).join();
  if (reply.ok && find("#box-end", page) && gist(page) !== gist(document)) location.reload();
}

keepUp(show, 1);
setInterval(() => renew().catch(() => {}), 1000 * CHECK_S);
addEventListener("resize", fit);
addEventListener("load", fit);
