{% include "index-match.js" %}
(() => {
  {% include "page.js" %}
  const [MOST_SHOWN, MOST_NEAR] = [60, 12];
  const WORDS = {{ words|tojson }};
  const finder = placeFinder({{ search_json }});
  const [search, found, results, whole, near] = ["#search", "#found", "#results", "#all", "#near"].map((id) => find(id));
  const items = new Map(all("a", whole).map((link) => [link.getAttribute("href").split("/")[0], link.parentNode]));
  const lang = document.documentElement.lang || undefined;
  let opensOnEnter = false;

  // Matches are copied to a short list: hiding thousands of items one by one is slow.
  function list(message, matches) {
    results.replaceChildren(...(matches ?? []).filter(({ place }) => items.has(place.slug)).map(({ place, km }) => {
      const item = items.get(place.slug).cloneNode(true);
      if (km !== undefined) item.append(" ", make("small", { className: "distance" }, distance(km)));
      return item;
    }));
    results.hidden = !matches?.length;
    whole.hidden = Boolean(matches);
    found.textContent = message;
  }

  function distance(km) {
    const [unit, length] = /-(US|GB)\b/.test(lang) ? ["mile", km / 1.609344] : ["kilometer", km];
    return length.toLocaleString(lang, { style: "unit", unit, maximumFractionDigits: length < 10 ? 1 : 0 });
  }

  // Reads "48, -11.5", "48,1 11,5" or "48.1° N, 11.5° W".
  function typedPosition(text) {
    const degrees = (point) => String.raw`(-?\d+(?:${point}\d+)?)\s*°?\s*`;
    const pattern = (point) => new RegExp(String.raw`^${degrees(point)}([NS]?)\s*[,; ]\s*${degrees(point)}([EWO]?)$`);
    const plain = text.replaceAll("−", "-").toUpperCase();
    // A comma is a decimal one only if both numbers have it.
    const parts = plain.match(pattern("\\.")) ?? (/\d,\d.*\d,\d/.test(plain) && plain.match(pattern(",")));
    if (!parts) return null;
    // O is Ost in German, but ouest and oeste in French and Spanish.
    const negative = /^de\b/.test(lang) ? /[SW]/ : /[SWO]/;
    const position = [1, 3].map((at) => {
      const [number, side] = [Number(parts[at].replace(",", ".")), parts[at + 1]];
      return negative.test(side) ? -Math.abs(number) : number;
    });
    return Math.abs(position[0]) <= 90 && Math.abs(position[1]) <= 180 ? position : null;
  }

  function show(here) {
    const text = search.value.trim().slice(0, 200);
    const position = here ?? typedPosition(text);
    opensOnEnter = false;
    if (position) return list(WORDS.nearest, finder.nearest(...position).slice(0, MOST_NEAR));
    if (!text) return list("", null);
    const matches = finder.matches(text);
    if (matches.length) {
      opensOnEnter = matches[0].sure;
      const shown = matches.slice(0, MOST_SHOWN);
      return list(say(WORDS.showing, { shown: shown.length, found: matches.length.toLocaleString(lang) }), shown);
    }
    const guesses = finder.suggestions(text).slice(0, MOST_NEAR).map((place) => ({ place }));
    const said = [say(WORDS.none, { text }), near?.hidden === false && WORDS.near, guesses.length ? WORDS.perhaps : WORDS.advice];
    list(said.filter(Boolean).join(" "), guesses);
  }

  // Show the results, and save the text in the URL. The reader's position stays in this tab's history and is never sent.
  function update(here) {
    show(here);
    const address = new URL(location);
    if (search.value) address.searchParams.set("q", search.value);
    else address.searchParams.delete("q");
    try {
      history.replaceState({ here }, "", address);
    } catch { /* Safari limits the rate. The next keystroke retries. */ }
  }

  function locate() {
    const typed = search.value;
    found.textContent = WORDS.locating;
    navigator.geolocation.getCurrentPosition(
      ({ coords }) => {
        if (search.value !== typed) return;  // The reader has typed since.
        search.value = "";
        update([coords.latitude, coords.longitude]);
      },
      () => { if (search.value === typed) found.textContent = WORDS.unlocated; },
      { maximumAge: 600_000, timeout: 20_000 },
    );
  }

  search.form.hidden = false;
  search.addEventListener("input", () => update());
  search.form.addEventListener("submit", (event) => {
    event.preventDefault();
    // Focus a guess but never open it: a wrong place's times would look right.
    find("a", results)?.[opensOnEnter ? "click" : "focus"]();
  });
  if (near) {
    near.hidden = !(navigator.geolocation && isSecureContext);
    near.addEventListener("click", locate);
  }
  // Text typed while the page loaded overrides the URL's query.
  search.value ||= new URLSearchParams(location.search).get("q") ?? "";
  update(search.value ? undefined : history.state?.here);
})();
