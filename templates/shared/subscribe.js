// Fills in the feeds' addresses, and marks feeds that have ended.
const isOnTheWeb = location.protocol.startsWith("http");
for (const online of all(".online")) {
  const address = find("input", online);
  // The feed is beside this page, even if the site's base URL is missing or wrong.
  const beside = find(".ics", online.parentNode).href;
  if (isOnTheWeb && address.value !== beside.replace(/^http:/, "https:")) address.value = beside;
  if (!address.value) find("#from-disk")?.removeAttribute("hidden");
  const rest = address.value.replace(/^https?:\/\//, "");
  for (const link of all("[data-href]", online)) {
    const isQuery = link.dataset.href.startsWith("https:");
    link.href = link.dataset.href.replace("HOST-AND-PATH", () => (isQuery ? encodeURIComponent(rest) : rest));
  }
}
// So is its box, whose address is the first quoted text in the line to paste.
for (const embed of isOnTheWeb ? all(".embed") : []) {
  const [line, beside] = [find("input", embed), find("a", embed).href.replaceAll("&", "&amp;")];
  if (!line.value.includes(`"${beside.replace(/^http:/, "https:")}"`)) line.value = line.value.replace(/".*?"/, () => `"${beside}"`);
}

// A page is read long after it is built, so check again what has ended.
keepUp(() => {
  for (const part of all("[data-shown-from]")) part.hidden = nowS() < part.dataset.shownFrom;
  for (const part of all("[data-shown-until]")) part.hidden = nowS() >= part.dataset.shownUntil;
  for (const online of all(".online")) online.hidden = nowS() >= online.dataset.shownUntil || !find("input", online).value;
});
