// The plot of a Pareto front.

/** Plots each plan's first objective against its second, and calls `choose` with the index of a clicked point. */
function plotFront(svg, plans, choose) {
  const [width, height, left, bottom, top, right] = [620, 210, 76, 40, 12, 20];
  const add = (tag, attributes, text = "") => {
    const element = document.createElementNS(svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return svg.appendChild(element);
  };
  const axis = (objective, from, to, leastStep) => {
    const values = plans.map((plan) => plan.objective[objective][1]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const step = Math.max(leastStep, roundStep((high - low || 1) / (objective ? 10 : 4)));
    const [first, last] = [Math.ceil(low / step) - 1, Math.floor(high / step) + 1];
    const marks = Array.from({ length: last - first + 1 }, (_, n) => (first + n) * step).filter((mark) => mark >= 0);
    return { marks, place: (value) => from + ((to - from) * (value / step - first)) / (last - first) };
  };
  const [x, y] = [axis(1, left, width - right, 1), axis(0, height - bottom, top, 0)];
  svg.setAttribute("width", width);
  svg.setAttribute("height", height);
  for (const mark of y.marks) {
    add("line", { x1: left, x2: width - right, y1: y.place(mark), y2: y.place(mark), stroke: "#dfe4ea" });
    add("text", { x: left - 6, y: y.place(mark) + 4, "text-anchor": "end" }, rounded(mark));
  }
  for (const mark of x.marks) add("text", { x: x.place(mark), y: height - 24, "text-anchor": "middle" }, rounded(mark));
  const [[flowName], [tardyName]] = plans[0].objective;
  add("text", { x: (left + width) / 2, y: height - 6, "text-anchor": "middle" }, tardyName);
  add("text", { transform: `translate(12 ${(height - bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, flowName);
  const points = plans.map(({ objective }) => [x.place(objective[1][1]), y.place(objective[0][1])]);
  add("path", { d: `M${points[0]}` + points.map(([cx, cy]) => `H${cx}V${cy}`).join(""), fill: "none", stroke: "#7db3e8" });
  return points.map(([cx, cy], index) => {
    const point = add("circle", { cx, cy, r: 6, tabindex: 0, role: "button", "aria-label": `Point ${index + 1}` });
    point.addEventListener("click", () => choose(index));
    point.addEventListener("focus", () => choose(index));
    return point;
  });
}
