// The Copy and Print buttons.
(() => {
  const COPIED_MS = 2000;

  function copy(button) {
    const address = button.parentNode.querySelector("input, textarea");
    address.select();
    if (!document.execCommand("copy")) return; // The newer clipboard API would need https.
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
