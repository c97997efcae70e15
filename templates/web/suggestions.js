// The list under the place field: an ARIA combobox. Picking a town fires `change` on the field.
(() => {
  const PAUSE_MS = 120;
  const field = document.getElementById("place");
  const list = document.getElementById("suggestions");
  const active = () => list.querySelector("[aria-selected=true]");
  let timer, fetching;

  function show(towns) {
    list.replaceChildren(...towns.map(option));
    list.hidden = !towns.length;
    field.setAttribute("aria-expanded", towns.length > 0);
    highlight(null);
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

  function highlight(item) {
    for (const each of list.children) each.setAttribute("aria-selected", each === item);
    field.setAttribute("aria-activedescendant", item?.id ?? "");
  }

  function close() {
    clearTimeout(timer);
    fetching?.abort();
    show([]);
  }

  function pick(town) {
    field.value = town.text;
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

  field.addEventListener("input", () => {
    field.form.elements.town.value = "";
    highlight(null);
    clearTimeout(timer);
    timer = setTimeout(search, PAUSE_MS);
  });
  field.addEventListener("keydown", (event) => {
    const next = {
      ArrowDown: active()?.nextElementSibling ?? list.firstElementChild,
      ArrowUp: active()?.previousElementSibling ?? list.lastElementChild,
    }[event.key];
    const picked = event.key === "Enter" && active();
    if (next || picked) event.preventDefault();
    if (next) highlight(next);
    else if (picked) picked.click();
    else if (event.key === "Enter" || event.key === "Escape") close();
  });
  field.addEventListener("change", close);
  field.addEventListener("blur", close);
  // Keep the focus in the field, or the list would close before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
})();
