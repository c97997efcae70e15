// Keeps the page and its address in step with the form, by fetching the page again.
(() => {
  const PAUSE_MS = 400;
  const DEVICE_DECIMALS = 2; // About a kilometre: too coarse for a house, fine for the Sun.
  const form = document.forms[0];
  const place = form.elements.place;
  const byId = (id) => document.getElementById(id);
  let timer, fetching;
  let shown = location.search; // The query that is shown or being loaded.
  let typedIn = null; // A run of typing in one field is one history entry.

  // The query, less empty and default values. The server needs `what` even if empty.
  function formQuery() {
    const data = new FormData(form);
    const query = new URLSearchParams();
    for (const key of new Set(data.keys())) {
      const text = data.getAll(key).filter(Boolean).join(",");
      const isUsual = form.elements[key].selectedIndex === 0;
      if ((text && !isUsual) || key === "what") query.set(key, text);
    }
    return `?${query}`.replaceAll("%2C", ",");
  }

  function update(field = null) {
    clearTimeout(timer);
    const query = formQuery();
    if (query !== shown) {
      const isSameStep = (field && field === typedIn) || query === location.search;
      history[isSameStep ? "replaceState" : "pushState"](null, "", query);
      load(query);
    }
    typedIn = field;
  }

  async function load(query) {
    shown = query;
    fetching?.abort();
    const { signal } = (fetching = new AbortController());
    byId("ways").setAttribute("aria-busy", true);
    try {
      const reply = await fetch(location.pathname + query, { signal });
      const text = await reply.text();
      if (reply.ok) showPage(new DOMParser().parseFromString(text, "text/html"));
      else showFailure(reply.status === 400 && text);
    } catch {
      if (signal.aborted) return;
      showFailure();
    }
    byId("ways").removeAttribute("aria-busy");
  }

  function showPage(page) {
    document.title = page.title;
    byId("offline").hidden = true;
    for (const fresh of page.querySelectorAll("[data-live]")) {
      // Skip unchanged parts, or a screen reader would repeat them.
      const part = byId(fresh.id);
      if (part && part.innerHTML !== fresh.innerHTML) part.replaceChildren(...fresh.childNodes);
    }
    for (const field of form.querySelectorAll("[aria-describedby]")) {
      if (byId(`${field.id}-error`).hasChildNodes()) field.setAttribute("aria-invalid", true);
      else field.removeAttribute("aria-invalid");
    }
  }

  // Remove the old buttons, which would subscribe to the previous choices.
  function showFailure(advice) {
    shown = null;
    byId("preview").replaceChildren();
    byId("ways").replaceChildren();
    byId("offline").firstChild.textContent = advice || byId("offline").dataset.usual;
    byId("offline").hidden = false;
  }

  // A name that came with a feed's address is wrong for any other place.
  function forgetName() {
    if (byId("name")) byId("name").value = "";
  }

  function locate() {
    const button = byId("locate");
    const finish = (isFound) => {
      button.removeAttribute("aria-busy");
      byId("not-located").hidden = isFound;
    };
    button.setAttribute("aria-busy", true);
    navigator.geolocation.getCurrentPosition(
      ({ coords }) => {
        place.value = [coords.latitude, coords.longitude].map((degrees) => degrees.toFixed(DEVICE_DECIMALS)).join(", ");
        form.elements.town.value = "";
        forgetName();
        finish(true);
        update();
      },
      () => finish(false),
      { timeout: 15000, maximumAge: 600000 },
    );
  }

  form.addEventListener("change", ({ target }) => update(target === typedIn ? target : null));
  form.addEventListener("input", ({ target, inputType }) => {
    // Do not look up a half-typed name, only pasted text or coordinates.
    const isWhole = inputType === "insertFromPaste" || /\d[.,]\d.*\d[.,]\d|:\/\//.test(target.value);
    clearTimeout(timer);
    if (target.type === "text" && (target !== place || isWhole)) timer = setTimeout(update, PAUSE_MS, target);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (matchMedia("(pointer: coarse)").matches) document.activeElement.blur(); // Hide the keyboard.
    update();
  });
  place.addEventListener("input", forgetName);
  // Block the stale buttons until the new page loads. CSS blocks only a pointer.
  byId("ways").addEventListener("click", (event) => {
    if (!byId("ways").hasAttribute("aria-busy")) return;
    event.preventDefault();
    event.stopPropagation();
  });
  byId("retry").addEventListener("click", () => update());
  byId("submit").hidden = true;

  // Browsers give a position only over https, or on localhost.
  byId("locate").hidden = !(navigator.geolocation && isSecureContext);
  byId("locate").firstChild.addEventListener("click", locate);

  // The server fills the form from the address.
  addEventListener("popstate", () => location.search !== shown && location.reload());
  // Refresh the next events when the tab is shown again.
  document.addEventListener("visibilitychange", () => document.hidden || load(location.search));
})();
