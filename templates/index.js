(() => {
  const MOST_SHOWN = 120;
  const PLAIN = { ø: "o", æ: "ae", œ: "oe", ð: "d", đ: "d", þ: "th", ł: "l", ß: "ss", ı: "i" };
  const fold = (text) =>
    text.normalize("NFKD").toLowerCase().replace(/[\u0300-\u036f'’‘ʻʼ]/g, "").replace(/[^ -~]/g, (c) => PLAIN[c] ?? c);
  const [search, found, results, all] = ["search", "found", "results", "all"].map((id) => document.getElementById(id));
  const places = [...all.querySelectorAll("a")].map((link) => ({
    item: link.parentNode,
    key: fold(`${link.textContent} ${link.getAttribute("href").split("/")[0]}`),
  }));

  // Matches are copied to a short list: hiding thousands of items one by one is slow.
  function show() {
    const query = fold(search.value).trim();
    const words = query.split(/[\s,]+/);
    const matches = query ? places.filter(({ key }) => words.every((word) => key.includes(word))) : [];
    matches.sort((a, b) => b.key.startsWith(query) - a.key.startsWith(query));
    results.replaceChildren(...matches.slice(0, MOST_SHOWN).map(({ item }) => item.cloneNode(true)));
    results.hidden = !query;
    all.hidden = Boolean(query);
    found.textContent = query && found.dataset.text.replace("{shown}", results.children.length).replace("{found}", matches.length);
  }

  search.form.hidden = false;
  search.addEventListener("input", show);
  search.form.addEventListener("submit", (event) => {
    event.preventDefault();
    results.querySelector("a")?.click();
  });
  addEventListener("pageshow", show);
})();
