(() => {
  const DAY_MS = 86400000;
  const find = (selector, within = document) => within.querySelector(selector);
  const each = (selector, within, action) => within.querySelectorAll(selector).forEach(action);
  const data = JSON.parse(find("#data").textContent);
  const firstMs = Date.UTC(data.year, 0, 1);
  const dayCount = (Date.UTC(data.year + 1, 0, 1) - firstMs) / DAY_MS;
  const dateOf = (index) => new Date(firstMs + index * DAY_MS);
  const rowOf = (index) => document.getElementById(`d${dateOf(index).toISOString().slice(0, 10)}`);
  const dateText = (index) =>
    dateOf(index).toLocaleDateString(data.locale, { dateStyle: "full", timeZone: "UTC", calendar: "gregory" });

  // Read from the month tables, so that nothing on the page can disagree with them.
  function dayAt(index) {
    const cells = [...(rowOf(index)?.cells ?? [])].slice(1);
    const state = cells[0]?.colSpan > 1 ? cells[0].textContent : "";
    const texts = cells.map((cell) => cell.firstChild.textContent.trim());
    const [sunrise, sunset, length, change, noon] = state ? ["—", "—", ...texts.slice(1)] : texts;
    return { date: dateText(index), state, sunrise, sunset, length, change, noon };
  }

  function fill(section, day) {
    each("[data-field]", section, (slot) => (slot.textContent = day[slot.dataset.field] ?? "—"));
    each("[data-when]", section, (part) => (part.hidden = !day[part.dataset.when]));
    each("[data-unless]", section, (part) => (part.hidden = Boolean(day[part.dataset.unless])));
    section.hidden = false;
  }

  // By the place's own offsets: the reader may be anywhere.
  function todayIndex() {
    const offsetS = data.offsets[data.changes.filter((changeS) => changeS * 1000 <= Date.now()).length];
    return Math.floor((Date.now() + offsetS * 1000 - firstMs) / DAY_MS);
  }

  function showToday() {
    const [panel, index] = [find("#today"), todayIndex()];
    const row = rowOf(index);
    find("tr[aria-current]")?.removeAttribute("aria-current");
    row?.setAttribute("aria-current", "date");
    if (!panel) return;
    fill(panel, dayAt(index));
    find("time", panel).textContent = dateText(index);
    find("dl", panel).hidden = !row;
    find("#outside").hidden = Boolean(row);
    const otherYear = find(`nav [data-year="${dateOf(index).getUTCFullYear()}"]`);
    Object.assign(find("#outside a"), { hidden: !otherYear, href: otherYear?.href ?? "" });
  }

  function setUpGraph(plot) {
    let current;
    function select(index) {
      current = Math.min(Math.max(index, 0), dayCount - 1);
      fill(find("#readout"), dayAt(current));
      find("#cursor").hidden = false;
      find("#cursor").style.left = `${((current + 0.5) / dayCount) * 100}%`;
      plot.ariaValueNow = current + 1;
      plot.ariaValueText = find("#readout").innerText;
    }
    function point(event) {
      const box = plot.getBoundingClientRect();
      select(Math.floor(((event.clientX - box.left) / box.width) * dayCount));
    }
    const steps = { ArrowLeft: -1, ArrowRight: 1, ArrowDown: -7, ArrowUp: 7, PageDown: -30, PageUp: 30, Home: -366, End: 366 };
    Object.assign(plot, { tabIndex: 0, role: "slider", ariaValueMin: 1, ariaValueMax: dayCount, ariaLabel: find("svg", plot).ariaLabel });
    plot.addEventListener("pointerdown", point);
    plot.addEventListener("pointermove", point);
    plot.addEventListener("keydown", (event) => {
      if (!(event.key in steps)) return;
      event.preventDefault();
      select(current + steps[event.key]);
    });
    select(rowOf(todayIndex()) ? todayIndex() : 0);
  }

  function setUpFeed(online) {
    const [address, copy] = [find("input", online), find("button", online)];
    if (!address.value && !location.protocol.startsWith("http")) {
      find("#from-disk").hidden = false;
      return;
    }
    address.value ||= find(".ics", online.parentNode).href;
    const rest = address.value.replace(/^https?:\/\//, "");
    each("[data-href]", online, (link) => {
      const isQuery = link.dataset.href.startsWith("https:");
      link.href = link.dataset.href.replace("HOST-AND-PATH", () => (isQuery ? encodeURIComponent(rest) : rest));
    });
    online.hidden = copy.hidden = false;
    copy.addEventListener("click", async () => {
      address.select();
      // The clipboard API needs https; the older command does not.
      const copied = await (navigator.clipboard?.writeText(address.value).then(() => true, () => false));
      if (copied || document.execCommand("copy")) copy.textContent = copy.dataset.done;
    });
  }

  showToday();
  setInterval(showToday, 60000);
  each("#plot", document, setUpGraph);
  each(".online", document, setUpFeed);
  each("#print-sheet", document, (button) => {
    button.hidden = false;
    button.addEventListener("click", () => print());
  });
})();
