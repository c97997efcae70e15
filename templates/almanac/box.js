// Keeps the box up to date, and fits it to its frame or screen.
const SMALLEST_PIXELS = 15;
const root = document.documentElement;
const feed = readTimetable(find(".timetable"));

function fit() {
  const rows = all(".timetable tr");
  const overflows = () => root.scrollHeight > innerHeight || rows[0]?.parentNode.offsetHeight > 0.96 * innerHeight;
  for (const row of rows) row.style.display = "";
  root.style.fontSize = "";
  for (let pixels = parseFloat(getComputedStyle(root).fontSize); overflows() && pixels > SMALLEST_PIXELS; ) {
    pixels = Math.max(0.96 * pixels, SMALLEST_PIXELS);
    root.style.fontSize = `${pixels}px`;
  }
  // If it is still too tall, leave out dates after the next event's, from the last.
  const next = rows.findIndex((row) => row.matches("[aria-current]"));
  for (let at = rows.length - 1; next >= 0 && at > next && overflows(); at--) {
    if (rows[at].matches(".coming")) for (const row of rows.slice(at)) row.style.display = "none";
  }
}

keepUp(() => showBlock(feed) && fit(), 1);
addEventListener("resize", fit);
addEventListener("load", fit);
