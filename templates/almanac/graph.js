// The year graph's read-out. It follows the mouse until a click, tap, button or key pins a date.
const [plot, readout, cursor] = [find("#plot"), find("#readout"), find("#cursor")];
const KEY_DAYS = { ArrowLeft: -1, ArrowRight: 1, ArrowDown: -7, ArrowUp: 7, PageDown: -30, PageUp: 30, Home: -366, End: 366 };
const DRAG_PIXELS = 10;
let [picked, isHeld, isTouched] = [0, false, false];

function pick(day, hold) {
  [picked, isHeld] = [Math.min(Math.max(day, 0), dayCount - 1), hold];
  fill(readout, firstDay + picked, false);
  cursor.hidden = false;
  cursor.classList.toggle("held", isHeld);
  cursor.style.left = `${((picked + 0.5) / dayCount) * 100}%`;
  Object.assign(plot, { ariaValueNow: picked + 1, ariaValueText: readout.innerText.replace(/[‹›\s]+/g, " ").trim() });
}

keepUp(() => isTouched || pick(rowOf(dayNow()) ? dayNow() - firstDay : 0, false));

const choose = (day, hold = true) => ((isTouched = true), pick(day, hold));
const dayUnder = ({ clientX }) => {
  const box = plot.getBoundingClientRect();
  return Math.floor(((clientX - box.left) / box.width) * dayCount);
};
let [pressed, isDragging] = [null, false];

Object.assign(plot, { tabIndex: 0, role: "slider", ariaValueMin: 1, ariaValueMax: dayCount, ariaLabel: find("svg", plot).ariaLabel });
// A touch may be the start of a scroll, so pointerdown picks no day.
plot.addEventListener("pointerdown", (event) => ([pressed, isDragging] = [event, false]));
plot.addEventListener("pointermove", (event) => {
  if (event.buttons && pressed) {
    const [across, down] = [event.clientX - pressed.clientX, event.clientY - pressed.clientY].map(Math.abs);
    isDragging ||= across > DRAG_PIXELS && across > 2 * down;
    if (isDragging) choose(dayUnder(event));
  } else if (event.pointerType !== "touch" && !isHeld) {
    choose(dayUnder(event), false);
  }
});
plot.addEventListener("click", (event) => {
  // Use the press: a click is rounded to whole pixels, and can be a day off.
  const day = dayUnder(pressed ?? event);
  const letsGo = isHeld && day === picked && event.detail < 2 && pressed?.pointerType === "mouse";
  if (!isDragging) choose(day, !letsGo);
});
plot.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return; // Browser shortcuts, such as Back.
  if (event.key === "Escape") choose(picked, false);
  if (!(event.key in KEY_DAYS)) return;
  event.preventDefault();
  choose(picked + KEY_DAYS[event.key]);
});
for (const button of all("[data-step]", readout)) {
  button.addEventListener("click", () => choose(picked + Number(button.dataset.step)));
}
