// @ts-check
// Dragging an operation on the report's chart, and what the board draws over that: pins, and where a drop would go.

/** A press that moves fewer pixels than this is a click. */
const LEAST_DRAG = 4;
/** A drop goes to the finest of these steps, in seconds, that is a few pixels wide. */
const SNAPS = [60, 300, 900, 1800, HOUR];
const PIN_COLOUR = "#0b63ce";

/** @type {?{bar: Bar, from: number[], grip: number, target: ?{lane: Lane, start: number}}} */
let drag = null;

/** @returns {Bar[]} */
const workBars = () => gantt.bars.filter((/** @type {Bar} */ bar) => bar.kind === WORK);

/** @param {Bar} bar @returns {string} */
const orderName = (bar) => page.colourings[0][1][bar.groups[0]];

/** The start that a drop at `x` asks for: a round time, and the next opening if the lane is closed then. @param {Lane} lane @param {number} x */
function snapped(lane, x) {
  const step = SNAPS.find((own) => own * gantt.scale >= 3) ?? HOUR;
  const time = Math.round((clock.origin + gantt.timeAt(x)) / step) * step - clock.origin;
  return lane.downtime.find(([from, to]) => from <= time && time < to)?.[1] ?? time;
}

function drawOverlay() {
  /** @type {CanvasRenderingContext2D} */
  const pen = gantt.pen;
  Object.assign(pen, { globalAlpha: 1, strokeStyle: PIN_COLOUR, lineWidth: 2 });
  pen.setLineDash([]);
  for (const bar of board.pinnedBars) {
    const left = gantt.x(bar.start);
    pen.strokeRect(left, bar.top, Math.max(2, gantt.x(bar.end) - left), bar.height);
    pen.fillStyle = PIN_COLOUR;
    pen.fill(new Path2D(`M${left} ${bar.top + 11}l-4.5 -9a5 5 0 1 1 9 0z`));
    pen.fillStyle = "#fff";
    pen.fillRect(left - 1.5, bar.top - 1.5, 3, 3);
  }
  if (!drag?.target) return;
  const { bar, target } = drag;
  const able = board.eligible.get(bar.label) ?? [];
  pen.fillStyle = "#ffffffb8";
  for (const lane of gantt.lanes) if (!able.includes(lane.name)) pen.fillRect(0, lane.top, canvas.clientWidth, lane.height);
  const colour = able.includes(target.lane.name) ? PIN_COLOUR : LATE;
  const ghost = new Path2D();
  ghost.rect(gantt.x(target.start), target.lane.top + 3, Math.max(3, gantt.x(bar.end) - gantt.x(bar.start)), bar.height);
  Object.assign(pen, { fillStyle: `${colour}55`, strokeStyle: colour });
  pen.fill(ghost);
  pen.stroke(ghost);
}

/** @param {PointerEvent} event */
function beginDrag(event) {
  const from = position(event);
  /** @type {{bar?: Bar}} */
  const { bar } = event.target === canvas ? gantt.hit(...from) : {};
  if (event.button !== 0 || bar?.kind !== WORK) return;
  // The chart would pan.
  event.stopPropagation();
  scroller.setPointerCapture(event.pointerId);
  drag = { bar, from, grip: from[0] - gantt.x(bar.start), target: null };
}

/** @param {PointerEvent} event */
function moveDrag(event) {
  const [x, y] = position(event);
  if (!drag || board.showsBefore || (!drag.target && Math.hypot(x - drag.from[0], y - drag.from[1]) < LEAST_DRAG)) return;
  const lane = gantt.hit(Math.max(x, gantt.left), y).lane ?? drag.target?.lane ?? gantt.lanes[drag.bar.lane];
  // Straight up or down, it keeps its time.
  const keepsTime = Math.abs(x - drag.from[0]) < LEAST_DRAG;
  drag.target = { lane, start: keepsTime ? Math.ceil(drag.bar.start) : snapped(lane, x - drag.grip) };
  const isAble = board.eligible.get(drag.bar.label)?.includes(lane.name);
  showTooltip([drag.bar.label, isAble ? `${lane.name}, ${dateText(dateAt(drag.target.start))}` : `${lane.name} cannot do it`], event);
  gantt.draw();
}

function cancelDrag() {
  if (!drag) return;
  drag = null;
  tooltip.hidden = true;
  gantt.draw();
}

function endDrag() {
  if (!drag) return;
  const { bar, target } = drag;
  cancelDrag();
  if (!target) return selectOrder(orderName(bar));
  const able = board.eligible.get(bar.label) ?? [];
  const pin = async () => {
    if (!able.includes(target.lane.name)) throw new Refused({ faults: [["", `${target.lane.name} cannot do it; it can run on ${able.join(" or ")}`]] });
    await change({ kind: "pin", operation: bar.label, machine: target.lane.name, start: dateAt(target.start) });
  };
  return act(pin, (faults) => showProblem(`${bar.label} cannot go there`, faults));
}

scroller.addEventListener("pointerdown", beginDrag, true);
scroller.addEventListener("pointermove", moveDrag);
scroller.addEventListener("pointerup", endDrag);
scroller.addEventListener("pointercancel", cancelDrag);
window.addEventListener("keydown", (event) => event.key === "Escape" && cancelDrag());
