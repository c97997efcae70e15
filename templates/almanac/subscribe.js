// Fills in the feeds' addresses, and marks feeds that have ended.
const isOnTheWeb = location.protocol.startsWith("http");
for (const online of all(".online")) {
  const address = find("input", online);
  // The feed is beside this page, even if the site's base URL is missing or wrong.
  const beside = find(".ics", online.parentNode)?.href;
  if (isOnTheWeb && beside && address.value !== beside.replace(/^http:/, "https:")) address.value = beside;
  if (!address.value) find("#from-disk")?.removeAttribute("hidden");
  const rest = address.value.replace(/^https?:\/\//, "");
  for (const link of all("[data-href]", online)) {
    const isQuery = link.dataset.href.startsWith("https:");
    link.href = link.dataset.href.replace("HOST-AND-PATH", () => (isQuery ? encodeURIComponent(rest) : rest));
  }
  find("button", online).hidden = false;
}
// So is its box, whose address is the first quoted text in the line to paste.
for (const embed of isOnTheWeb ? all(".embed") : []) {
  const [line, beside] = [find("input", embed), find("a", embed).href.replaceAll("&", "&amp;")];
  if (!line.value.includes(`"${beside.replace(/^http:/, "https:")}"`)) line.value = line.value.replace(/".*?"/, () => `"${beside}"`);
}

function showFeeds() {
  const endings = all(".online").map((online) => {
    const feed = online.parentNode;
    const hasEnded = firstDay + dayNow() > Number(feed.dataset.lastDay ?? Infinity);
    online.hidden = hasEnded || !find("input", online).value;
    find(".ended", feed)?.toggleAttribute("hidden", !hasEnded);
    return hasEnded;
  });
  const isOver = endings.length > 0 && endings.every(Boolean);
  find("#ended")?.toggleAttribute("hidden", !isOver);
  find("#advice")?.toggleAttribute("hidden", isOver);
  // A past year's page is never rebuilt, so link to the front page.
  find("#ended a")?.toggleAttribute("hidden", isFront);
}
