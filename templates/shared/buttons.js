// The Copy and Print buttons.
(() => {
  const COPIED_MS = 2000;

  async function copy(button) {
    const address = button.parentNode.querySelector("input, textarea");
    address.select();
    // The clipboard API needs https; the older command does not.
    const copied = await navigator.clipboard?.writeText(address.value).then(() => true, () => false);
    if (!copied && !document.execCommand("copy")) return;
    button.dataset.ready ??= button.textContent;
    button.textContent = button.dataset.done;
    setTimeout(() => (button.textContent = button.dataset.ready), COPIED_MS);
  }

  document.addEventListener("click", ({ target }) => {
    if (target.matches(".address button")) copy(target);
    if (target.matches("#print-sheet")) print();
  });
  document.getElementById("print-sheet")?.removeAttribute("hidden");
})();
