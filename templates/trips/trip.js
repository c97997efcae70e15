// Marks today, by each stop's own clock, and opens the page there. Two stops can share a day.
const rows = all("[data-until]");
keepUp(() => {
  for (const row of rows) row.ariaCurrent = row.dataset.from <= nowS() && nowS() < row.dataset.until ? "date" : null;
});
if (!location.hash && rows[0]?.dataset.from <= nowS()) rows.find((row) => nowS() < row.dataset.until)?.scrollIntoView({ block: "center" });
