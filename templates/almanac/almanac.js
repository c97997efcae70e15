{# The included scripts share one scope. Each skips elements that a user's templates leave out. #}
{% include "buttons.js" without context %}
(() => {
{% include "days.js" without context %}
{% include "today.js" without context %}
{% include "graph.js" without context %}
{% include "subscribe.js" without context %}
{% if timetables %}
{% include "timetables.js" without context %}
{% include "timetable-months.js" without context %}
{% endif %}

// Go from the front page to the one that has today, even if the site is an old build.
const thisYearsPage = pageOf(dayNow());
if (isFront && thisYearsPage && dayNow() >= dayCount && !/^#d\d/.test(location.hash)) {
  location.replace(thisYearsPage + location.hash);
}

// If the chosen sheet's season has ended since the page was built, choose the next season's.
const isOver = (choice) => choice?.dataset.lastDate < isoOf(dayNow());
if (isOver(find("[name=sheet]:checked"))) all("[data-last-date][name=sheet]").find((choice) => !isOver(choice))?.click();

let shownMinute;
function keepUp() {
{% if timetables %}
  timetables.showToday();
  showTimetableMonth();
{% endif %}
  const minute = Math.floor(nowS() / 60);
  if (minute === shownMinute) return;
  shownMinute = minute;
  showToday();
  showFeeds();
  followToday();
}
keepUp();
// Poll the clock, since timers stop while a device sleeps.
setInterval(keepUp, 1000);
addEventListener("pageshow", keepUp);
document.addEventListener("visibilitychange", keepUp);
})();
