// Ties the page's controls to the chart. The user's text only ever goes into `textContent` and onto the canvas.

const byId = (id) => document.getElementById(id);
const page = JSON.parse(byId("data").textContent);
const clock = new Clock(page);
const [canvas, scroller, tooltip] = ["gantt", "scroller", "tooltip"].map(byId);
const gantt = new Gantt(canvas, scroller, page, clock);
const MOST_IN_LEGEND = 24;

function describe({ lane, bar, stop }) {
  const down = stop ? [`${lane.name} is down`, `from ${clock.moment(stop[0])}`, `to ${clock.moment(stop[1])}`] : [];
  if (!bar) return down;
  const groups = page.colourings.map(([name, values], index) => [name, values[bar.groups[index]]]);
  const facts = [
    ...groups.filter(([, value]) => value && value !== bar.label),
    ["start", clock.moment(bar.start)],
    ...(bar.work > bar.start ? [["setup", clock.span(bar.work - bar.start)]] : []),
    ["end", clock.moment(bar.end)],
    ...bar.details,
  ];
  return [
    bar.kind === COOLING ? `${lane.name} cools after ${bar.label}` : `${bar.label} on ${lane.name}`,
    ...facts.map(([name, value]) => `${name}: ${value}`),
    ...(bar.critical ? ["on the chain that sets the end"] : []),
    ...(stop ? [down.join(" ")] : []),
  ];
}

function showLegend() {
  const names = page.colourings[gantt.colouring][1];
  const kinds = [
    ["setup", "setup", gantt.bars.some((bar) => bar.work > bar.start)],
    ["downtime", "downtime", gantt.lanes.some((lane) => lane.downtime.length)],
    ["cooling", "cooling", gantt.bars.some((bar) => bar.kind === COOLING)],
    ["chain", "chain that sets the end", gantt.bars.some((bar) => bar.critical)],
  ];
  const entry = (name, look) => {
    const item = document.createElement("li");
    item.append(Object.assign(document.createElement("i"), look), name);
    return item;
  };
  byId("chain").parentElement.hidden = !kinds[3][2];
  byId("legend").replaceChildren(
    ...(names.length > MOST_IN_LEGEND ? [] : names).map((name, n) => entry(name, { style: `background: ${page.palette[n]}` })),
    ...kinds.filter((kind) => kind[2]).map(([className, name]) => entry(name, { className })),
  );
}

function filter() {
  const [wanted, onlyChain] = [byId("search").value.trim().toLowerCase(), byId("chain").checked];
  const names = (bar) => [bar.label, ...bar.groups.map((group, index) => page.colourings[index][1][group])];
  const matches = (bar) => !wanted || names(bar).some((name) => name.toLowerCase().includes(wanted));
  gantt.isLit = (bar) => (bar.critical || !onlyChain) && matches(bar);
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
  tooltip.textContent = describe(gantt.hit(...position(event))).join("\n");
  tooltip.hidden = !tooltip.textContent;
  const beside = (pointer, size, room) => `${Math.max(0, pointer + 14 + size > room ? pointer - 14 - size : pointer + 14)}px`;
  tooltip.style.left = beside(event.clientX, tooltip.offsetWidth, window.innerWidth);
  tooltip.style.top = beside(event.clientY, tooltip.offsetHeight, window.innerHeight);
});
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
for (const id of ["search", "chain"]) byId(id).addEventListener("input", filter);
byId("colouring").append(...page.colourings.map(([name]) => new Option(name)));
byId("colouring").addEventListener("change", (event) => {
  gantt.colouring = event.target.selectedIndex;
  gantt.draw();
  showLegend();
});
scroller.addEventListener("scroll", () => gantt.draw());
window.addEventListener("resize", () => gantt.draw());

byId("front").hidden = page.plans.length < 2;
const points = page.plans.length < 2 ? [] : plotFront(document.querySelector("#front svg"), page.plans, choose);
choose(0);
