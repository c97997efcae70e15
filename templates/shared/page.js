// What the scripts of all pages share. Instants are seconds since 1970.
const find = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const nowS = () => Date.now() / 1000;
const say = (text, fields) => text.replace(/\{(\w+)\}/g, (_, name) => fields[name]);

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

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
