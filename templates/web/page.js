// Keeps the page and its address in step with the form, by fetching the page again.
(() => {
  const PAUSE_MS = 400;
  const DOUBLE_TAP_MS = 500, DOUBLE_TAP_PX = 16, LONGEST_PRESS_MS = 1500;
  const DEVICE_DECIMALS = 2; // About a kilometre: too coarse for a house, fine for the Sun.
  const form = document.forms[0];
  const place = form.elements.place;
  const byId = (id) => document.getElementById(id);
  let timer, fetching, lastTap;
  let loading, pressing; // Promises: of the latest update, and of the end of a press on a link.
  let pressed = []; // The buttons for adding and removing that no reply has yet answered.
  let shown; // The form's query that is shown or being loaded.
  let address = location.search;
  let typedIn = null; // A run of typing in one field is one history entry.

  // The form's fields, less the empty ones. A row's `event` is always sent, or the row would go.
  function formQuery(...buttons) {
    const data = new FormData(form);
    for (const field of form.elements) if (field.validity.badInput) data.set(field.name, "…");
    const fields = [...data].filter(([key, text]) => text || key.endsWith("-event"));
    fields.push(...[...pressed, ...buttons].map(({ name, value }) => [name, value]));
    return `?${new URLSearchParams(fields)}`;
  }

  // `field` is the one being typed in, if any, and `anchor` the id of a part to go to.
  function update(field = null, anchor = null) {
    clearTimeout(timer);
    const isSameStep = field && field === typedIn;
    typedIn = field;
    if (formQuery() !== shown || anchor) loading = load(isSameStep, anchor);
  }

  async function load(isSameStep, anchor) {
    const sent = new FormData(form);
    shown = formQuery();
    fetching?.abort();
    const { signal } = (fetching = new AbortController());
    byId("ways").setAttribute("aria-busy", true);
    try {
      const reply = await fetch(location.pathname + shown, { signal });
      const text = await reply.text();
      await pressing; // Or the link would be replaced under the pointer, and get no click.
      if (signal.aborted) return;
      if (pressed.length && formQuery() !== shown) return update(); // New rows would lose this edit.
      if (reply.ok) {
        const page = new DOMParser().parseFromString(text, "text/html");
        if ("pasted" in page.forms[0].dataset) return location.assign(page.forms[0].dataset.address);
        showPage(page, sent, anchor);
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

  function showPage(page, sent, anchor) {
    const focused = document.activeElement;
    const wasAsSent = formQuery() === shown;
    const hasNewRows = pressed.splice(0).length > 0;
    document.title = page.title;
    byId("offline").hidden = true;
    if (hasNewRows) {
      byId("list").replaceChildren(...page.getElementById("list").childNodes);
      (byId("list").querySelector("[autofocus]") ?? byId("add")).focus();
    }
    let newError;
    for (const fresh of page.querySelectorAll("[data-live]")) {
      // Skip unchanged parts, or a screen reader would repeat them.
      const part = byId(fresh.id);
      if (!part || part.innerHTML === fresh.innerHTML) continue;
      part.replaceChildren(...fresh.childNodes);
      newError ??= part.querySelector(".error, .caution > .note");
    }
    if (!focused.isConnected && !hasNewRows) (byId(focused.id) ?? byId("see"))?.focus({ preventScroll: true });
    // The server fills these in for a new place. Keep what was typed in the meantime.
    for (const key of ["name", "tz"]) {
      if (byId(key).value === sent.get(key)) byId(key).value = page.getElementById(key).value;
    }
    for (const field of form.querySelectorAll(":is(input, select, textarea)[aria-describedby]")) {
      field.setAttribute("aria-invalid", byId(`${field.id}-error`).hasChildNodes());
    }
    if (wasAsSent) shown = formQuery();

    const target = byId(anchor);
    if (target) {
      target.scrollIntoView();
      target.focus({ preventScroll: true });
    } else reveal(newError ?? (anchor && form.querySelector("[data-live] > .error")));
  }

  function reveal(element) {
    for (const part of form.querySelectorAll("details")) if (part.contains(element ?? null)) part.open = true;
    element?.scrollIntoView({ block: "nearest" });
  }

  // Remove the old buttons, which would subscribe to the previous choices.
  function showFailure(advice) {
    shown = null;
    for (const id of ["preview", "ways", "publish"]) byId(id).replaceChildren();
    byId("offline").firstChild.textContent = advice || byId("offline").dataset.usual;
    byId("offline").hidden = false;
  }

  async function locate() {
    byId("locate").setAttribute("aria-busy", true);
    const limits = { timeout: 15000, maximumAge: 600000 };
    const { coords } = await new Promise((done) => navigator.geolocation.getCurrentPosition(done, done, limits));
    byId("locate").removeAttribute("aria-busy");
    byId("not-located").hidden = Boolean(coords);
    if (!coords) return;
    place.value = [coords.latitude, coords.longitude].map((degrees) => degrees.toFixed(DEVICE_DECIMALS)).join(", ");
    form.elements.town.value = "";
    update();
  }

  form.addEventListener("change", ({ target }) => update(target === typedIn ? target : null));
  // Half a time or date fires no `change`.
  form.addEventListener("focusout", ({ target }) => /time|date/.test(target.type) && update());
  form.addEventListener("input", ({ target, inputType }) => {
    // Do not look up a half-typed name, only pasted text or coordinates.
    const isWhole = inputType === "insertFromPaste" || /\d[.,]\d.*\d[.,]\d|:\/\/|\?./.test(target.value);
    clearTimeout(timer);
    if (/text/.test(target.type) && (target !== place || isWhole)) timer = setTimeout(update, PAUSE_MS, target);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (matchMedia("(pointer: coarse)").matches) document.activeElement.blur(); // Hide the keyboard.
    const button = event.submitter;
    if (button?.name === "change") {
      const day = new URLSearchParams(button.value).get("on");
      if (!day) return location.assign(formQuery(button));
      byId("on").value = day;
      return update();
    }
    if (button?.name && !pressed.includes(button)) pressed.push(button);
    button?.closest(".row")?.setAttribute("aria-busy", true);
    update(null, button?.getAttribute("formaction")?.split("#")[1]);
  });
  place.addEventListener("input", () => (byId("not-located").hidden = true));

  form.addEventListener("pointerdown", ({ target }) => {
    if (!target.closest("a, button, summary")) return;
    pressing = new Promise((resolve) => {
      addEventListener("click", () => setTimeout(resolve), { once: true, capture: true });
      setTimeout(resolve, LONGEST_PRESS_MS);
    });
  });
  // The second half of a double tap would land on whatever has moved under the finger.
  form.addEventListener("click", (tap) => {
    const isNear = lastTap && Math.hypot(tap.x - lastTap.x, tap.y - lastTap.y) < DOUBLE_TAP_PX;
    if (isNear && tap.timeStamp - lastTap.timeStamp < DOUBLE_TAP_MS) tap.preventDefault();
    else if (tap.detail && tap.target.matches("[name=add], [name=remove]")) lastTap = tap;
  });
  // While the page is behind the form, a link or a Copy button waits, and its successor is clicked.
  form.addEventListener("click", async (click) => {
    const ways = () => [...form.querySelectorAll("a.with-script, .address button")];
    const at = ways().indexOf(click.target);
    if (at < 0 || !click.isTrusted) return;
    update();
    if (!byId("ways").hasAttribute("aria-busy")) return;
    click.preventDefault();
    click.stopPropagation();
    for (let awaited; awaited !== loading; ) await (awaited = loading);
    ways()[at]?.click();
  });
  byId("retry").addEventListener("click", () => update());
  document.body.classList.add("scripted");
  form.noValidate = true;
  shown = formQuery();

  // Browsers give a position only over https, or on localhost.
  byId("locate").hidden = !(navigator.geolocation && isSecureContext);
  byId("locate").firstChild.addEventListener("click", locate);

  // The server fills the form from the address.
  addEventListener("popstate", () => location.search !== address && location.reload());
})();
