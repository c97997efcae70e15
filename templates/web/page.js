// Keeps the page and its address in step with the form, by fetching the page again.
(() => {
  const PAUSE_MS = 400;
  const DEVICE_DECIMALS = 2; // About a kilometre: too coarse for a house, fine for the Sun.
  const form = document.forms[0];
  const place = form.elements.place;
  const byId = (id) => document.getElementById(id);
  let timer, fetching;
  let shown; // The form's query that is shown or being loaded.
  let address = location.search;
  let typedIn = null; // A run of typing in one field is one history entry.

  // The form's fields, less the empty ones. A row's `event` is always sent, or the row would go.
  function formQuery(button) {
    const fields = [...new FormData(form)].filter(([key, text]) => text || key.endsWith("-event"));
    if (button?.name) fields.push([button.name, button.value]);
    return `?${new URLSearchParams(fields)}`;
  }

  // `field` is the one being typed in, if any, and `button` the one that was pressed.
  async function update(field = null, button = null) {
    clearTimeout(timer);
    const isSameStep = field && field === typedIn;
    typedIn = field;
    const query = formQuery(button);
    if (query === shown && !button) return;
    shown = query;
    const sent = new FormData(form);
    fetching?.abort();
    const { signal } = (fetching = new AbortController());
    byId("ways").setAttribute("aria-busy", true);
    try {
      const reply = await fetch(location.pathname + query, { signal });
      const text = await reply.text();
      if (reply.ok) {
        const page = new DOMParser().parseFromString(text, "text/html");
        if ("pasted" in page.forms[0].dataset) return location.assign(page.forms[0].dataset.address);
        showPage(page, sent, button);
        showAddress(page.forms[0].dataset.address, isSameStep);
      } else showFailure(reply.status === 400 && text);
    } catch {
      if (signal.aborted) return;
      showFailure();
    }
    byId("ways").removeAttribute("aria-busy");
  }

  // Once the form makes a feed, the page's address holds that feed's parameters.
  function showAddress(href, isSameStep) {
    address = new URL(href, location).search;
    history[isSameStep || address === location.search ? "replaceState" : "pushState"](null, "", address);
  }

  function showPage(page, sent, button) {
    const focused = document.activeElement;
    const wasAsSent = formQuery(button) === shown;
    document.title = page.title;
    byId("offline").hidden = true;
    if (button?.name) {
      byId("list").replaceChildren(...page.getElementById("list").childNodes);
      (byId("list").querySelector("[autofocus]") ?? byId("add")).focus();
    }
    let newError;
    for (const fresh of page.querySelectorAll("[data-live]")) {
      // Skip unchanged parts, or a screen reader would repeat them.
      const part = byId(fresh.id);
      if (!part || part.innerHTML === fresh.innerHTML) continue;
      part.replaceChildren(...fresh.childNodes);
      newError ??= part.querySelector(".error");
    }
    if (!focused.isConnected && !button?.name) (byId(focused.id) ?? byId("see"))?.focus({ preventScroll: true });
    // The server fills these in for a new place. Keep what was typed in the meantime.
    for (const key of ["name", "tz"]) {
      if (byId(key).value === sent.get(key)) byId(key).value = page.getElementById(key).value;
    }
    for (const field of form.querySelectorAll(":is(input, select, textarea)[aria-describedby]")) {
      if (byId(`${field.id}-error`).hasChildNodes()) field.setAttribute("aria-invalid", true);
      else field.removeAttribute("aria-invalid");
    }
    if (wasAsSent) shown = formQuery();

    const target = byId(button?.getAttribute("formaction")?.split("#")[1] ?? "");
    if (target) {
      target.scrollIntoView();
      target.focus({ preventScroll: true });
    } else reveal(newError ?? (button && form.querySelector("[data-live] > .error")));
  }

  function reveal(element) {
    element?.closest("details")?.setAttribute("open", "");
    element?.scrollIntoView({ block: "nearest" });
  }

  // Remove the old buttons, which would subscribe to the previous choices.
  function showFailure(advice) {
    shown = null;
    byId("preview").replaceChildren();
    byId("ways").replaceChildren();
    byId("offline").firstChild.textContent = advice || byId("offline").dataset.usual;
    byId("offline").hidden = false;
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
    if (/text/.test(target.type) && (target !== place || isWhole)) timer = setTimeout(update, PAUSE_MS, target);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (matchMedia("(pointer: coarse)").matches) document.activeElement.blur(); // Hide the keyboard.
    update(null, event.submitter);
  });
  place.addEventListener("input", () => (byId("not-located").hidden = true));
  byId("preview").addEventListener("click", (event) => {
    if (!event.target.dataset.on) return;
    event.preventDefault();
    byId("on").value = event.target.dataset.on;
    update();
  });
  // Block the stale buttons until the new page loads. CSS blocks only a pointer.
  byId("ways").addEventListener("click", (event) => {
    if (!byId("ways").hasAttribute("aria-busy")) return;
    event.preventDefault();
    event.stopPropagation();
  });
  byId("retry").addEventListener("click", () => update());
  document.body.classList.add("scripted");
  shown = formQuery();

  // Browsers give a position only over https, or on localhost.
  byId("locate").hidden = !(navigator.geolocation && isSecureContext);
  byId("locate").firstChild.addEventListener("click", locate);

  // The server fills the form from the address.
  addEventListener("popstate", () => location.search !== address && location.reload());
})();
