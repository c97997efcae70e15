// This page is served at any depth, so correct its guessed links to the site's root.
const GUESS = {{ root|tojson }};
const SITE_ID = {{ site_id|tojson }};
const parts = location.pathname.split("/").filter(Boolean);
const folder = (depth) => `${location.origin}/${parts.slice(0, depth).map((part) => part + "/").join("")}`;

async function textAt(address) {
  const reply = await fetch(address, { cache: "no-cache" }).catch(() => null);
  return reply?.ok ? reply.text() : "";
}

// The root is the folder that holds this 404 page. Other sites may share the host.
for (let depth = 0; depth <= parts.length; depth++) {
  const top = folder(depth);
  if (!(await textAt(`${top}404.html`)).includes(SITE_ID)) continue;
  for (const attribute of ["href", "src", "action"]) {
    for (const element of document.querySelectorAll(`[${attribute}^="${GUESS}"]`)) {
      element.setAttribute(attribute, top + element.getAttribute(attribute).slice(GUESS.length));
    }
  }
  const slug = (parts[depth] ?? "").toLowerCase().replace(/\.\w+$/, "");
  if (!slug || slug === "404") break;
  const almanac = `${top}${slug}/index.html`;
  const page = await textAt(almanac);
  if (page && !page.includes(SITE_ID)) {
    const link = document.getElementById("almanac");
    link.href = almanac;
    link.parentNode.hidden = false;
  }
  // URLSearchParams decodes, and does not throw at a stray percent sign.
  document.getElementById("search").value ||= new URLSearchParams(`q=${slug}`).get("q").replace(/[-_]/g, " ");
  break;
}
