// The Today panel.
function showToday() {
  const [panel, day] = [find("#today"), dayNow()];
  find("tr[aria-current]")?.removeAttribute("aria-current");
  rowOf(day)?.setAttribute("aria-current", "date");
  if (!panel) return;
  const fields = fieldsOf(day);
  const words = JSON.parse(panel.dataset.words ?? "null");
  fill(panel, fields.hasRow && words ? { ...fields, ...answers(day, fields, words) } : fields);
  Object.assign(find("time", panel) ?? {}, { textContent: fields.date, dateTime: isoOf(day) });
  find(".face use", panel)?.setAttribute("href", fields.face ?? "");
  find("dl", panel)?.toggleAttribute("hidden", !fields.hasRow);
  find("#outside")?.toggleAttribute("hidden", Boolean(rowOf(day) || (fields.hasRow && !pageOf(day))));
  Object.assign(find("#outside a") ?? {}, { hidden: !pageOf(day), href: pageOf(day) ?? "" });
}

function answers(day, fields, words) {
  // The note under a figure that explains a dash or a mark such as (+1).
  function why(text, ifNone) {
    const later = /\(([+−]\d)\)/.exec(text)?.[1].replace("−", "-");
    if (later) return withFields(words.otherDate, { date: dateText(day + Number(later)) });
    return text === "—" ? ifNone : "";
  }
  const staysLight = isBetween("civil-dawn", "civil-dusk", noonS(day));
  const noTwilight = { true: words.tooLight, false: words.tooDark }[staysLight] ?? words.none;
  const fullMoon = data.fullMoons.find((full) => full >= day);
  const coming = data.notes.find(([noted]) => noted >= day);
  const run = fields.state && data.runs.filter(([first]) => first <= day).pop();
  return {
    sunriseWhy: why(fields.sunrise, words.none), sunsetWhy: why(fields.sunset, words.none),
    dawnWhy: why(fields.dawn, noTwilight), duskWhy: why(fields.dusk, noTwilight),
    run: run && `${run[1]}. ${run[2]}`,
    shadows: shadowsOn(day),
    next: nextEvent(day, words, Boolean(run)),
    moon: moonTonight(day, words),
    fullMoon: dateText(fullMoon), fullMoonWhy: inDays(fullMoon - day),
    coming: coming && `${coming[1]} · ${dateText(coming[0])} (${inDays(coming[0] - day)})`,
  };
}

// Label a later day's time, or it would seem to contradict today's.
const clockFrom = (day, atS) => clockText(atS) + (dayOf(atS) > day ? ` (${inDays(dayOf(atS) - day)})` : "");

function nextEvent(day, words, isInRun) {
  const next = eventsOf("civil-dawn", "sunrise", "sunset", "civil-dusk").find(({ atS }) => atS > nowS());
  if (!next) return "";
  const fields = { event: words[next.name], time: clockText(next.atS), date: dateText(dayOf(next.atS)) };
  const waitMinutes = Math.ceil((next.atS - nowS()) / 60);
  if (waitMinutes >= DAY_S / 60) {
    const isSaidAlready = isInRun && !next.name.startsWith("civil");
    return isSaidAlready ? "" : withFields(words.nextDate, fields);
  }
  const parts = [[words.hours, Math.floor(waitMinutes / 60)], [words.minutes, waitMinutes % 60]];
  const wait = parts.filter(([, count]) => count).map(([unit, count]) => withFields(unit, { count }));
  return withFields(words.next, { ...fields, time: clockFrom(day, next.atS), wait: wait.join("\u00a0") });
}

// Tonight runs from today's noon to tomorrow's.
function moonTonight(day, words) {
  const events = eventsOf("moonrise", "moonset").filter(({ atS }) => noonS(day) <= atS && atS < noonS(day + 1));
  if (!events.length) return isBetween("moonrise", "moonset", noonS(day)) ? words.moonUp : words.moonDown;
  return events.map(({ name, atS }) => `${words[name]} ${clockFrom(day, atS)}`).join("\n");
}

function shadowsOn(day) {
  const ends = eventsOf("shadow-end");
  return eventsOf("shadow-start")
    .flatMap(({ atS }, at) => (dayOf(atS) === day ? `${clockText(atS)}\u00a0–\u00a0${clockText(ends[at].atS)}` : []))
    .join(", ");
}
