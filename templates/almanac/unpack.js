// A promise that every compressed part of the page is restored.
(window.unpacked ??= Promise.all(
  [...document.querySelectorAll("[data-packed]")].map(async (part) => {
    const bytes = Uint8Array.from(atob(part.dataset.packed), (character) => character.charCodeAt(0));
    part.outerHTML = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).text();
  }),
).then(() => location.hash && location.replace(location.hash))) // The link's target may be in such a part.
