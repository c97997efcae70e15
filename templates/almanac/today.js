// The Today panel.
function showToday() {
  const [panel, day] = [find("#today"), dayNow()];
  find(".month tr[aria-current]")?.removeAttribute("aria-current");
  rowOf(day)?.setAttribute("aria-current", "date");
  if (!panel) return;
  const fields = fieldsOf(day);
  const words = JSON.parse(panel.dataset.words ?? "null");
  if (fields.hasRow && words) Object.assign(fields, answers(day, fields, words));
  fill(panel, fields);
  Object.assign(find("time", panel) ?? {}, { textContent: fields.date, dateTime: isoOf(day) });
  find(".face use", panel)?.setAttribute("href", fields.face ?? "");
  find("dl", panel)?.toggleAttribute("hidden", !fields.hasRow);
  find("#outside")?.toggleAttribute("hidden", Boolean(rowOf(day) || (fields.hasRow && !pageOf(day))));
  const link = Object.assign(find("#outside a") ?? {}, { hidden: !pageOf(day), href: pageOf(day) ?? "" });
  if (words?.otherPage && !find(`nav [data-year="${isoOf(day).slice(0, 4)}"]`)) link.textContent = words.otherPage;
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
  const coming = data.notes.find(([noted]) => noted >= day);
  const inShadow = isBetween("shadow-start", "shadow-end", nowS());
  const next = eventsOf("civil-dawn", "sunrise", "sunset", "civil-dusk", inShadow && "shadow-end").find(({ atS }) => atS > nowS());
  const [dawn, sunrise, sunset, dusk] = [["civil-dawn", "dawn"], ["sunrise", "sunrise"], ["sunset", "sunset"], ["civil-dusk", "dusk"]]
    .map(([name, field]) => timeToday(name, fields[field], day, next));
  const state = sunrise === "—" && sunset === "—" ? fields.state : "";
  const run = state && data.runs.filter(([first]) => first <= day).pop();
  const polar = run ? `${run[1]}. ${run[2]}` : turnsOn(day);
  const fullMoonS = data.fullMoonsS.find((atS) => atS > nowS());
  return {
    state, dawn, sunrise, sunset, dusk,
    sunriseWhy: why(sunrise, words.none), sunsetWhy: why(sunset, words.none),
    dawnWhy: why(dawn, noTwilight), duskWhy: why(dusk, noTwilight),
    secondDate: data.secondDates[day],
    run: polar,
    shadows: shadowsOn(day),
    next: next && nextText(next, day, words, Boolean(polar)),
    moon: moonTonight(day, words), ...phaseTonight(day),
    fullMoon: dateText(dayOf(fullMoonS)), fullMoonWhy: whenText(fullMoonS, day, words),
    coming: coming && `${coming[1]} · ${dateText(coming[0])} (${inDays(coming[0] - day)})`,
  };
}

// A sunset after midnight is in yesterday's row, but it is today's while that evening has the next
// event, or if today's row has none. The same holds for a sunrise before midnight, in tomorrow's row.
function timeToday(name, inRow, day, next) {
  const onThisDate = eventsOf(name).filter(({ atS }) => dayOf(atS) === day);
  const halfDay = (event) => Math.floor((event?.atS - noonS(day)) / (DAY_S / 2));
  const event = onThisDate.find((each) => halfDay(each) === halfDay(next)) ?? (inRow === "—" && onThisDate[0]);
  const listed = inRow.replaceAll(" ", "\u00a0").split(",\u00a0");
  return event && !listed.includes(clockText(event.atS)) ? clockText(event.atS) : inRow;
}

// What begins or ends today. When the Sun next rises or sets is said only once that is true.
function turnsOn(day) {
  return data.turns.filter(([on]) => on === day).map(([, turn, name, changeS, change]) => {
    const isNext = nowS() < changeS && !eventsOf(name).some(({ atS }) => nowS() < atS && atS < changeS - 60);
    return isNext ? `${turn} ${change}` : turn;
  }).join(" ");
}

// The day on which tonight began. Last night lasts until sunrise, or an hour after dawn behind a
// skyline, or 06:00 if the morning has neither.
function nightOf(day) {
  const endsS = eventsOf("civil-dawn", "sunrise")
    .filter(({ atS }) => dayOf(atS) === day && atS < noonS(day))
    .map(({ name, atS }) => (name === "sunrise" ? atS : atS + 3600));
  return nowS() < (endsS.length ? Math.min(...endsS, noonS(day)) : noonS(day) - DAY_S / 4) ? day - 1 : day;
}

function whenText(atS, day, words) {
  const isTonight = Math.abs(atS - noonS(nightOf(day)) - DAY_S / 2) <= DAY_S / 4;
  const phrase = isTonight ? words.tonight : dayOf(atS) === day && words.today;
  return phrase ? withFields(phrase, { time: clockText(atS) }) : inDays(dayOf(atS) - day);
}

// Label another day's time, or it would seem to contradict today's.
const clockFrom = (day, atS) => clockText(atS) + (dayOf(atS) !== day ? ` (${inDays(dayOf(atS) - day)})` : "");

function nextText(next, day, words, isInRun) {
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

// The Moon's events from the noon before the night to the noon after it.
function moonTonight(day, words) {
  const night = nightOf(day);
  const events = eventsOf("moonrise", "moonset").filter(({ atS }) => noonS(night) <= atS && atS < noonS(night + 1));
  if (!events.length) return isBetween("moonrise", "moonset", noonS(night)) ? words.moonUp : words.moonDown;
  return events.map(({ name, atS }) => `${words[name]} ${clockFrom(day, atS)}`).join("\n");
}

// The row of the night's first day, or of its second if either has a quarter in the morning:
// such a quarter belongs to the night before it.
function phaseTonight(day) {
  const night = nightOf(day);
  const quarterS = data.quartersS.find((atS) => [night, night + 1].includes(dayOf(atS)));
  const isMorning = quarterS < noonS(dayOf(quarterS));
  const { face, phase } = fieldsOf(isMorning ? night + 1 : night);
  return phase ? { face, phase } : {};
}

function shadowsOn(day) {
  const ends = eventsOf("shadow-end");
  const shorter = Object.keys(data.shorterShadows).find((words) => data.shorterShadows[words].includes(day));
  return eventsOf("shadow-start")
    .flatMap(({ atS }, at) => (dayOf(atS) === day ? `${clockText(atS)}\u00a0–\u00a0${clockText(ends[at].atS)}` : []))
    .join(", ") + (shorter ? ` ${shorter}` : "");
}
