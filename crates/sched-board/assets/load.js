// @ts-check
// The load of machines and people by day.

/** From this share on, a day has no room left to speak of. */
const FULL = 0.95;

/** @param {string} name @param {string} day @param {[number, number]} times */
function loadCell(name, day, [busy, open]) {
  if (open <= 0) return element("td", { className: "closed", title: `${name} is closed on ${dayText(day)}` }, "–");
  const share = busy / open;
  const own = element("td", { title: `${name}, ${dayText(day)}: busy for ${spanText(busy)} of ${spanText(open)}` }, `${Math.round(100 * share)}%`);
  own.style.background = share >= FULL ? "#f5a962" : `rgb(91 159 226 / ${0.75 * share})`;
  return own;
}

async function showLoad() {
  /** @type {DailyLoad} */
  const { days, lanes } = await ask("load", side());
  const row = (/** @type {DailyLoad["lanes"][number]} */ lane) => [
    element("th", { scope: "row" }, lane.name),
    ...lane.days.map((times, day) => loadCell(lane.name, days[day], times)),
  ];
  const key = element("p", {}, element("small", {}, "The share of each day's open hours that is taken. Full days are orange."));
  fill(part("load-view"), [table(["", ...days.map(dayText)], lanes.map(row)), key]);
}
