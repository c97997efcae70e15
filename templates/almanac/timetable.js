// Reads the data of `payload` in pages/tables.py. Days count from 1970. Every name and time is a
// text that came with the page: scripts only choose which to show.
const DAY_S = 86400;
const NOTHING = "—";
const words = JSON.parse(find("#words").textContent);
const say = (text, fields) => text.replace(/\{(\w+)\}/g, (_, name) => fields[name]);
const unbroken = (text) => text.replace(/ /g, "\u00a0");
const dateOf = (day) => new Date(day * DAY_S * 1000);
const inDays = (count) => new Intl.RelativeTimeFormat(document.documentElement.lang, { numeric: "auto" }).format(count, "day");

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

// A time can wrap only at a period's dash, at a comma, or in a remark such as its festival.
function timeParts(time) {
  const [, clocks, remark] = /^(.*?)( \([^+−\u200e].*)?$/s.exec(time);
  const parts = clocks.split(/( – |, )/).map((part, at) => (at % 2 ? part : make("span", {}, part)));
  return [...parts, remark && make("i", {}, remark)];
}

function readColumn(data, first) {
  const { names = [], titles = [], standIns = {} } = data;
  const [days, starts, lengths] = [data.days, data.starts, data.lengths].map((text = "") => (text.match(/-?\d+/g) || []).map(Number));
  const byDay = new Map();
  const column = {
    ...data,
    on: (day) => byDay.get(day) || [],
    standIn: (day) => standIns[day] || "",
    text: (day) => column.on(day).map((event) => event.time).join(", ") || column.standIn(day),
  };
  let [day, timeOfDayS] = [first - 1, 0];
  column.events = (data.times ? data.times.split("\t") : []).map((time, at) => {
    day += days.length ? days[at] : 1;
    const startS = day * DAY_S + (timeOfDayS += starts[at]);
    const event = { column, day, time, startS, endS: startS + (lengths[at] || 0), name: names[at] || data.heading, title: titles[at] };
    byDay.set(day, [...column.on(day), event]);
    return event;
  });
  return column;
}

// The timetable whose data is directly inside an element.
function readTimetable(element) {
  const data = JSON.parse(find(":scope > script", element).textContent);
  const columns = data.columns.map((column) => readColumn(column, data.first));
  // Use the place's UTC offsets, not the reader's.
  const offsetS = (atS) => data.offsets[data.changes.filter((changeS) => changeS <= atS).length];
  return {
    ...data, element, columns,
    events: columns.flatMap((column) => (column.starts ? column.events : [])).sort((a, b) => a.startS - b.startS),
    has: (day) => data.first <= day && day <= data.last,
    dayOf: (atS) => Math.floor((atS + offsetS(atS)) / DAY_S),
    noonS: (day) => (day + 0.5) * DAY_S - offsetS((day + 0.5) * DAY_S),
    secondDate: (day) => data.secondDates[day - data.first] || "",
    shortSecondDate: (day) => data.shortSecondDates[day - data.first] || "",
    dateText(day, style = { day: "numeric", month: "long" }) {
      const text = dateOf(day).toLocaleDateString(data.locale, { ...style, timeZone: "UTC", calendar: "gregory", numberingSystem: "latn" });
      return /^fr\b/.test(data.locale) ? text.replace(/\b1(?= )/, "1er") : text;
    },
  };
}
