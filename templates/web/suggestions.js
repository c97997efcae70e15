// The list under the place field: an ARIA combobox. Picking a town fires `change` on the field.
(() => {
  const PAUSE_MS = 120;
  const field = document.getElementById("place");
  const list = document.getElementById("suggestions");
  let towns = [];
  let active = -1;
  let timer, fetching;

  function show(found) {
    towns = found;
    list.replaceChildren(...towns.map(option));
    list.hidden = !towns.length;
    field.setAttribute("aria-expanded", towns.length > 0);
    highlight(-1);
  }

  function option(town, at) {
    const item = document.createElement("li");
    const area = document.createElement("small");
    area.textContent = town.area;
    if (town.near) area.append(` (${list.dataset.near.replace("{town}", town.near)})`);
    item.append(town.name, " ", area);
    item.id = `suggestion-${at}`;
    item.setAttribute("role", "option");
    item.addEventListener("click", () => pick(town));
    return item;
  }

  function highlight(at) {
    active = at;
    [...list.children].forEach((item, each) => item.setAttribute("aria-selected", each === at));
    if (at < 0) field.removeAttribute("aria-activedescendant");
    else field.setAttribute("aria-activedescendant", list.children[at].id);
  }

  function close() {
    clearTimeout(timer);
    fetching?.abort();
    show([]);
  }

  function pick(town) {
    field.value = town.spelling + town.full_name.slice(town.name.length);
    field.form.elements.town.value = town.id;
    // On a phone, this puts the keyboard away.
    if (matchMedia("(pointer: coarse)").matches) field.blur();
    field.dispatchEvent(new Event("change", { bubbles: true }));
  }

  async function search() {
    fetching?.abort();
    fetching = new AbortController();
    const address = `${list.dataset.source}?${new URLSearchParams({ q: field.value, lang: list.dataset.lang })}`;
    try {
      const reply = await fetch(address, { signal: fetching.signal });
      show(reply.ok ? (await reply.json()).places : []);
    } catch {
      // Aborted, or offline. The text is still looked up when the field loses focus.
    }
  }

  field.setAttribute("role", "combobox");
  field.setAttribute("aria-autocomplete", "list");
  field.setAttribute("aria-controls", list.id);
  close();

  field.addEventListener("input", () => {
    field.form.elements.town.value = "";
    highlight(-1);
    clearTimeout(timer);
    timer = setTimeout(search, PAUSE_MS);
  });
  field.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && towns.length) {
      event.preventDefault();
      highlight(active < 0 && step < 0 ? towns.length - 1 : (active + step + towns.length) % towns.length);
    } else if (event.key === "Enter" && active >= 0) {
      event.preventDefault();
      pick(towns[active]);
    } else if (event.key === "Enter" || event.key === "Escape") {
      close();
    }
  });
  field.addEventListener("change", close);
  field.addEventListener("blur", close);
  // Keep the focus in the field, or the list would close before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
})();
