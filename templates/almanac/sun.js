// Today's figures of the Sun and Moon, and the picture of the Sun's path.

// The figures of the Sun and Moon on a day. Those of today also say what is next, and what is odd.
function figuresOf(sun, day, isToday) {
  const column = Object.fromEntries(sun.keys.map((key, at) => [key, sun.columns[at]]));
  const texts = (on) => Object.fromEntries(sun.keys.map((key) => [key, column[key].text(on) || (column[key].standIns ? NOTHING : "")]));
  const notesOn = (on) => sun.notes.filter(([noted]) => noted === on).map(([, text]) => text);
  const shadow = sun.shadowTimes[day] ? [say(words.shadow, { times: sun.shadowTimes[day] })] : [];
  const figures = { ...texts(day), state: column.sunrise.standIn(day), note: [...notesOn(day), ...shadow].join(" · ") };
  if (!isToday) return figures;

  const { dayOf, noonS, dateText } = sun;
  const eventsOf = (...keys) => sun.events.filter((event) => keys.some((key) => event.column === column[key]));
  // Whether `start` happened more recently than `end`. Undefined if neither ever happens.
  function isBetween(start, end, atS) {
    const events = eventsOf(start, end);
    const last = events.filter((event) => event.startS <= atS).pop();
    return last ? last.column === column[start] : events[0] && events[0].column === column[end];
  }
  const shadowEnds = sun.shadows.filter(([startS]) => startS <= nowS()).map(([, startS, time]) => ({ startS, time, name: words.directSun }));
  const [next] = [...eventsOf("dawn", "sunrise", "sunset", "dusk"), ...shadowEnds].filter((event) => event.startS > nowS()).sort((a, b) => a.startS - b.startS);

  const noTwilight = { true: words.tooLight, false: words.tooDark }[isBetween("dawn", "dusk", noonS(day))] || words.none;
  const halfDay = (event) => event && Math.floor((event.startS - noonS(day)) / (DAY_S / 2));
  for (const [key, ifNone] of [["dawn", noTwilight], ["sunrise", words.none], ["sunset", words.none], ["dusk", noTwilight]]) {
    // A sunset after midnight is in yesterday's row, but it is today's while that evening has the
    // next event, or if today's row has none. So too a sunrise before midnight, in tomorrow's row.
    const [own, onThisDate] = [column[key].on(day), column[key].events.filter((event) => dayOf(event.startS) === day)];
    const event = onThisDate.find((each) => halfDay(each) === halfDay(next)) || (!own.length && onThisDate[0]);
    const isBorrowed = event && !own.includes(event);
    const marked = !isBorrowed && own.find((each) => dayOf(each.startS) !== day);
    figures[key] = isBorrowed ? clockOf(event) : own.length ? figures[key] : NOTHING;
    figures[`${key}Why`] = marked ? say(words.otherDate, { date: dateText(dayOf(marked.startS)) }) : figures[key] === NOTHING ? ifNone : "";
    const bearing = column[`${key}Bearing`]?.text(isBorrowed ? event.day : day);
    figures[`${key}Way`] = bearing && say(words.bearing, { bearing });
  }
  if (figures.sunrise !== NOTHING || figures.sunset !== NOTHING) figures.state = "";

  // What begins or ends today. When the Sun next rises or sets is said only once that is true.
  const turns = sun.turns.filter(([on]) => on === day).map(([, turn, key, changeS, change, until]) => {
    const isNext = nowS() < changeS && !column[key].events.some(({ startS }) => nowS() < startS && startS < changeS - 60);
    return `${turn} ${isNext ? change : until}`.trim();
  });
  const [, run = turns.join(" ")] = (figures.state && sun.runs.filter(([first]) => first <= day).pop()) || [];
  const isSaidAlready = run && next && next.startS - nowS() >= DAY_S && [column.sunrise, column.sunset].includes(next.column);

  // The day on which tonight began. Last night lasts until sunrise, or an hour after dawn behind a
  // skyline, but not past 09:00. If the morning has neither, it lasts until 06:00.
  const endsS = eventsOf("dawn", "sunrise").filter(({ startS }) => dayOf(startS) === day && startS < noonS(day)).map((event) => event.startS + (event.column === column.dawn ? 3600 : 0));
  const night = nowS() < (endsS.length ? Math.min(...endsS, noonS(day) - DAY_S / 8) : noonS(day) - DAY_S / 4) ? day - 1 : day;
  const moon = eventsOf("moonrise", "moonset").filter(({ startS }) => noonS(night) <= startS && startS < noonS(night + 1));
  // A quarter in the morning belongs to the night before it.
  const [, quarterS] = sun.quarters.find(([, atS]) => [night, night + 1].includes(dayOf(atS))) ?? [];
  const { face, phase } = texts(quarterS < noonS(dayOf(quarterS)) ? night + 1 : night);
  const [, fullS, time] = sun.quarters.find(([quarter, atS]) => quarter === 2 && atS > nowS());
  const fullWhen = Math.abs(fullS - noonS(night) - DAY_S / 2) <= DAY_S / 4 ? words.tonight : dayOf(fullS) === day && words.today;
  const [coming] = sun.notes.find(([noted]) => noted >= day) ?? [];
  return {
    ...figures, ...(phase && { face, phase }), run,
    secondDate: !feeds.some((feed) => feed.secondHeading) && sun.secondDate(day), // Or their blocks have it.
    shadows: sun.shadowTimes[day],
    next: next && !isSaidAlready && make("p", {}, ...nextParts(sun, next, next.name)).textContent,
    moon: moon.map((event) => `${event.name} ${clockFromNow(sun, event)}`).join("\n") || (isBetween("moonrise", "moonset", noonS(night)) ? words.moonUp : words.moonDown),
    fullMoon: dateText(dayOf(fullS)),
    fullMoonWhy: fullWhen ? say(fullWhen, { time: unbroken(time) }) : inDays(dayOf(fullS) - day),
    coming: coming !== undefined && `${notesOn(coming).join(" · ")} · ${dateText(coming)} (${inDays(coming - day)})`,
  };
}

// The Sun's altitude, bearing and hour angle in degrees, good to a few tenths: the Astronomical
// Almanac's low-precision formulas, with sidereal time from Meeus, Astronomical Algorithms, 12.4.
function sunAt([latitude, longitude], atS) {
  const [sin, cos] = [Math.sin, Math.cos].map((of) => (degrees) => of((degrees * Math.PI) / 180));
  const angle = (y, x) => (Math.atan2(y, x) * 180) / Math.PI;
  const days = atS / DAY_S - 10957.5; // Since J2000.
  const anomaly = 357.528 + 0.9856003 * days;
  const along = 280.46 + 0.9856474 * days + 1.915 * sin(anomaly) + 0.02 * sin(2 * anomaly);
  const [x, y, z] = [cos(along), cos(23.439) * sin(along), sin(23.439) * sin(along)];
  const sidereal = 280.46062 + 360.98564737 * days + longitude;
  const [meridian, west] = [x * cos(sidereal) + y * sin(sidereal), x * sin(sidereal) - y * cos(sidereal)];
  const [up, north] = [meridian * cos(latitude) + z * sin(latitude), z * cos(latitude) - meridian * sin(latitude)];
  return { altitude: angle(up, Math.hypot(north, west)), bearing: (angle(-west, north) + 360) % 360, hourAngle: angle(west, meridian) };
}

// Its altitude from one solar midnight to the next. The figure is 240 by 80, with the horizon at 0.
function showPath(sun, figure) {
  const now = sunAt(sun.position, nowS());
  const altitudes = daysFrom(0, 48).map((at) => sunAt(sun.position, nowS() + ((at * 7.5 - 180 - now.hourAngle) / 360) * DAY_S).altitude);
  const [top, bottom] = [Math.max(...altitudes, 8), Math.min(...altitudes, -8)];
  const y = (altitude) => (-altitude * 64) / (top - bottom);
  const line = (heights) => heights.map((altitude, at) => `${5 * at} ${y(altitude).toFixed(1)}`).join("L");
  find("svg", figure).setAttribute("viewBox", `-8 ${y(top) - 8} 256 80`);
  find(".day", figure).setAttribute("d", `M0 0L${line(altitudes.map((each) => Math.max(each, 0)))}V0z`);
  find(".noon", figure).setAttribute("d", `M${line(altitudes)}`);
  find("circle", figure).setAttribute("transform", `translate(${120 + (now.hourAngle * 2) / 3} ${y(now.altitude)})`);
  const isUp = now.altitude > -0.833; // Its top is then seen, through refraction.
  figure.classList.toggle("is-up", isUp);
  const fields = { altitude: `${Math.max(Math.round(now.altitude), 0)}°`, bearing: `${Math.round(now.bearing) % 360}°` };
  find("figcaption", figure).textContent = say(isUp ? words.sunUp : words.sunDown, fields);
}
