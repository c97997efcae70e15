// What the scripts of an almanac, a box and a trip's page share. Instants are seconds since 1970.
const find = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const nowS = () => Date.now() / 1000;

// Call `update` now, and then whenever the minute has changed. Timers stop while a device sleeps.
function keepUp(update, stepS = 60) {
  let shownStep;
  function poll() {
    const step = Math.floor(nowS() / stepS);
    if (step !== shownStep) update((shownStep = step));
  }
  poll();
  setInterval(poll, 1000);
  addEventListener("pageshow", poll);
  document.addEventListener("visibilitychange", poll);
}
