// Fills in the feeds' addresses, and marks feeds that have ended.
// A feed and its box are beside this page, even if the site's base URL is missing or wrong.
const trueAddress = (given, { href }) => (location.protocol.startsWith("http") && given !== href.replace(/^http:/, "https:") ? href : given);
for (const online of all(".online")) {
  const address = find("input", online);
  address.value = trueAddress(address.value, find(".ics", online.parentNode));
  if (!address.value) find("#from-disk")?.removeAttribute("hidden");
  const rest = address.value.replace(/^https?:\/\//, "");
  for (const link of all("[data-href]", online)) {
    const isQuery = link.dataset.href.startsWith("https:");
    link.href = link.dataset.href.replace("HOST-AND-PATH", () => (isQuery ? encodeURIComponent(rest) : rest));
  }
}
// A box's address is the first quoted text in the line to paste.
for (const embed of all(".embed")) {
  const mended = (given) => trueAddress(given.replaceAll("&amp;", "&"), find("a", embed)).replaceAll("&", "&amp;");
  find("input", embed).value = find("input", embed).value.replace(/"(.*?)"/, (_, given) => `"${mended(given)}"`);
}

// A page is read long after it is built, so check again what has ended.
keepUp(() => {
  for (const part of all("[data-shown-from]")) part.hidden = nowS() < part.dataset.shownFrom;
  for (const part of all("[data-shown-until]")) part.hidden = nowS() >= part.dataset.shownUntil;
  for (const online of all(".online")) online.hidden = nowS() >= online.dataset.shownUntil || !find("input", online).value;
});
