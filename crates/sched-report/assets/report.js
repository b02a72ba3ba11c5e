// Ties the page's controls to the chart. The user's text only ever goes into `textContent` and onto the canvas.

const byId = (id) => document.getElementById(id);
/** @type {HTMLElement[]} */
const [canvas, scroller, tooltip] = ["gantt", "scroller", "tooltip"].map(byId);
// All set by `showPage`.
/** @type {*} */
let page;
/** @type {*} */
let clock;
/** @type {*} */
let gantt;
/** @type {*} */
let points;
const MOST_IN_LEGEND = 24;

function describeDowntime({ lane, closed, stoppage }) {
  const [from, to, reason] = stoppage ?? closed ?? [];
  if (from === undefined) return [];
  const state = stoppage ? `is stopped${reason && `: ${reason}`}` : gantt.plan.folds.length ? "is closed" : "is down";
  return [`${lane.name} ${state}`, `from ${clock.moment(from)}`, `to ${clock.moment(to)}`];
}

function describe(hit) {
  const { lane, bar, due } = hit, down = describeDowntime(hit);
  if (!bar) return due ? [due.text] : down;
  const groups = page.colourings.map(([name, values], index) => [name, values[bar.groups[index]]]);
  const facts = [
    ...groups.filter(([, value]) => value && value !== bar.label),
    ["start", clock.moment(bar.start)],
    ...(bar.work > bar.start ? [["set up by", clock.moment(bar.work)]] : []),
    ["end", clock.moment(bar.end)],
    ...bar.details,
  ];
  const headings = {
    [WORK]: `${bar.label} on ${lane.name}`,
    [HOLD]: `${bar.label} holds ${bar.amount > 1 ? `${bar.amount} of ` : ""}${lane.name}`,
    [COOLING]: `${lane.name} cools after ${bar.label}`,
    [WAIT]: `${bar.label} waits ${lane.name}`,
  };
  return [
    headings[bar.kind],
    ...facts.map(([name, value]) => `${name}: ${value}`),
    ...(bar.late ? ["its order is late"] : []),
    ...(bar.critical ? ["on the chain that sets the end"] : []),
    ...(down.length ? [down.join(" ")] : []),
  ];
}

function showLegend() {
  const names = page.colourings[gantt.colouring][1], { legend, folds } = gantt.plan;
  const entry = (name, look) => {
    const item = document.createElement("li");
    item.append(Object.assign(document.createElement("i"), look), name);
    return item;
  };
  for (const id of ["chain", "late"]) byId(id).parentElement.hidden = !legend.some(([className]) => className === id);
  byId("fold").parentElement.hidden = !folds.length;
  byId("legend").replaceChildren(
    ...(names.length > MOST_IN_LEGEND ? [] : names).map((name, n) => entry(name, { style: `background: ${page.palette[n]}` })),
    ...legend.map(([className, name]) => entry(name, { className })),
  );
}

function filter() {
  const [wanted, onlyChain, onlyLate] = [byId("search").value.trim().toLowerCase(), byId("chain").checked, byId("late").checked];
  const names = (bar) => [bar.label, ...bar.groups.map((group, index) => page.colourings[index][1][group])];
  const matches = (bar) => !wanted || names(bar).some((name) => name.toLowerCase().includes(wanted));
  gantt.isLit = (bar) => (bar.critical || !onlyChain) && (bar.late || !onlyLate) && matches(bar);
  gantt.draw();
}

function choose(index) {
  const plan = page.plans[index];
  points.forEach((point, n) => point.classList.toggle("chosen", n === index));
  byId("chosen").textContent = `Point ${index + 1}: ` + plan.objective.map((pair) => pair.join(" ")).join(", ");
  for (const tables of document.querySelectorAll(".tables")) tables.hidden = Number(tables.dataset.plan) !== index;
  gantt.show(plan);
  showLegend();
}

/** @param {MouseEvent} event */
function position(event) {
  const { left, top } = canvas.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

let draggedFrom = null;
canvas.addEventListener("pointerdown", (event) => (draggedFrom = event.clientX));
for (const type of ["pointerup", "pointercancel"]) window.addEventListener(type, () => (draggedFrom = null));
canvas.addEventListener("pointerleave", () => (tooltip.hidden = true));
canvas.addEventListener("pointermove", (event) => {
  if (draggedFrom !== null) {
    gantt.pan(draggedFrom - event.clientX);
    draggedFrom = event.clientX;
  }
  showTooltip(describe(gantt.hit(...position(event))), event);
});

/** @param {string[]} lines @param {MouseEvent} event */
function showTooltip(lines, event) {
  tooltip.textContent = lines.join("\n");
  tooltip.hidden = !tooltip.textContent;
  const beside = (pointer, size, room) => `${Math.max(0, pointer + 14 + size > room ? pointer - 14 - size : pointer + 14)}px`;
  tooltip.style.left = beside(event.clientX, tooltip.offsetWidth, window.innerWidth);
  tooltip.style.top = beside(event.clientY, tooltip.offsetHeight, window.innerHeight);
}

canvas.addEventListener("dblclick", (event) => gantt.zoom(3, gantt.timeAt(position(event)[0])));
canvas.addEventListener("wheel", (event) => {
  if (event.ctrlKey || event.metaKey) gantt.zoom(Math.exp(-event.deltaY / 250), gantt.timeAt(position(event)[0]));
  else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) gantt.pan(event.deltaX);
  else return;
  event.preventDefault();
}, { passive: false });

const actions = {
  "+": () => gantt.zoom(2),
  "-": () => gantt.zoom(0.5),
  0: () => gantt.view(...gantt.whole),
  ArrowLeft: () => gantt.pan(-120),
  ArrowRight: () => gantt.pan(120),
};
canvas.addEventListener("keydown", (event) => actions[event.key]?.());
for (const [id, key] of [["zoom-in", "+"], ["zoom-out", "-"], ["zoom-all", "0"]]) byId(id).addEventListener("click", actions[key]);
for (const id of ["search", "chain", "late"]) byId(id).addEventListener("input", filter);
byId("fold").addEventListener("input", (event) => gantt.fold(event.target.checked));
byId("colouring").addEventListener("change", (event) => {
  gantt.colouring = event.target.selectedIndex;
  gantt.draw();
  showLegend();
});
scroller.addEventListener("scroll", () => gantt.draw());
window.addEventListener("resize", () => gantt?.draw());

// Paper cannot scroll or unfold.
let openedForPrint = [];
window.addEventListener("beforeprint", () => {
  openedForPrint = [...document.querySelectorAll(".dispatch details:not([open])")];
  for (const list of openedForPrint) list.open = true;
  scroller.style.maxHeight = "none";
  gantt.draw();
});
window.addEventListener("afterprint", () => {
  for (const list of openedForPrint) list.open = false;
  scroller.style.maxHeight = "";
  gantt.draw();
});

/** Shows these plans. The board shows one after another, and may keep the dates in view. @param {object} data */
function showPage(data, keepsView = false) {
  const isZoomed = keepsView && gantt.to - gantt.from < 0.999 * (gantt.whole[1] - gantt.whole[0]);
  const [dates, colouring] = [isZoomed && gantt.times.map((time) => clock.origin + time), byId("colouring").value];
  [page, clock] = [data, new Clock(data)];
  byId("colouring").replaceChildren(...page.colourings.map(([name]) => new Option(name, name, false, name === colouring)));
  gantt = Object.assign(new Gantt(canvas, scroller, page, clock), { colouring: byId("colouring").selectedIndex, isFolded: byId("fold").checked });
  byId("front").hidden = page.plans.length < 2;
  points = page.plans.length < 2 ? [] : plotFront(document.querySelector("#front svg"), page.plans, choose);
  choose(0);
  if (dates) gantt.fold(gantt.isFolded, dates.map((date) => date - clock.origin));
}
