{# The parts share one scope. Each passes over what a user's own templates leave out. #}
{% include "buttons.js" without context %}
(() => {
{% include "days.js" without context %}
{% include "today.js" without context %}
{% include "graph.js" without context %}
{% include "subscribe.js" without context %}

// The front page stands for the current year, even if the site has not been built since.
const thisYearsPage = pageOf(dayNow());
if (isFront && thisYearsPage && dayNow() >= dayCount && !/^#d\d/.test(location.hash)) {
  location.replace(thisYearsPage + location.hash);
}

let shownMinute;
function keepUp() {
  const minute = Math.floor(nowS() / 60);
  if (minute === shownMinute) return;
  shownMinute = minute;
  showToday();
  showFeeds();
  followToday();
}
keepUp();
// Timers stop while a device sleeps, so it is the clock that is watched.
setInterval(keepUp, 1000);
addEventListener("pageshow", keepUp);
document.addEventListener("visibilitychange", keepUp);
})();
