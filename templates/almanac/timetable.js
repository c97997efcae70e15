// Reads the data of `payload` in pages/tables.py. Days count from 1970. Every name and time is a
// text that came with the page: scripts only choose which to show. The box uses this file, so it
// must run in Chromium 69.
const DAY_S = 86400;
const NOTHING = "—";
const words = JSON.parse(find("#words").textContent);
const unbroken = (text) => text.replace(/ /g, "\u00a0");
const dateOf = (day) => new Date(day * DAY_S * 1000);
const LONG_DATE = { day: "numeric", month: "long", year: "numeric" };
const FULL_DATE = { weekday: "long", ...LONG_DATE };
const byTime = (a, b) => a.startS - b.startS || a.column.number - b.column.number;
const isExtension = (column) => Boolean(column.under) && column.under !== column.heading;
// The key to any marks among an element's times.
const marksIn = ({ textContent }) => [textContent.includes(NOTHING) && words.dash, /\(\u200e?[+−]\d\u200f?\)/.test(textContent) && words.plusOne].filter(Boolean);

// A time can wrap only after a period's dash or a comma, or in a remark such as its festival.
function timeParts(time) {
  const [, clocks, remark] = /^(.*?)( \([^+−\u200e].*)?$/s.exec(time);
  const parts = clocks.replace(/( –|[,،]) /g, "$1\t").split("\t").flatMap((part, at) => [at && " ", make("span", {}, part)]);
  return [...parts, remark && make("i", {}, remark)];
}

function readColumn(data, number, first) {
  const { names = [], titles = [], standIns = {} } = data;
  const [days, starts, lengths] = [data.days, data.starts, data.lengths].map((text = "") => (text.match(/-?\d+/g) || []).map(Number));
  const byDay = new Map();
  const column = {
    ...data, number,
    on: (day) => byDay.get(day) || [],
    standIn: (day) => standIns[day] || "",
    text: (day) => column.on(day).map((event) => event.time).join(", ") || column.standIn(day),
  };
  let [day, timeOfDayS] = [first - 1, 0];
  column.events = (data.times || names.length ? data.times.split("\t") : []).map((time, at) => {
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
  const columns = data.columns.map((column, at) => readColumn(column, at, data.first));
  // Use the place's UTC offsets, not the reader's.
  const offsetS = (atS) => data.offsets[data.changes.filter((changeS) => changeS <= atS).length];
  const formats = {};
  return {
    ...data, element, columns, offsetS,
    events: columns.flatMap((column) => (column.starts ? column.events : [])).sort(byTime),
    has: (day) => data.first <= day && day <= data.last,
    dayOf: (atS) => Math.floor((atS + offsetS(atS)) / DAY_S),
    noonS: (day) => (day + 0.5) * DAY_S - offsetS((day + 0.5) * DAY_S),
    secondDate: (day) => data.secondDates[day - data.first] || "",
    shortSecondDate: (day) => data.shortSecondDates[day - data.first] || "",
    dateText(day, style = { day: "numeric", month: "long" }) {
      const key = JSON.stringify(style);
      formats[key] = formats[key] || new Intl.DateTimeFormat(`${data.locale}-u-ca-gregory-nu-latn`, { ...style, timeZone: "UTC" });
      const text = formats[key].format(dateOf(day));
      return /^fr\b/.test(data.locale) ? text.replace(/\b1(?= )/, "1er") : text;
    },
  };
}
