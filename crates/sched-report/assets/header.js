// @ts-check
// What stands above the lanes: days, times, due dates and now.

/**
 * @typedef {{time: number, late: ?[end: number, label: string]}} Due
 * @typedef {{dues: Due[], span: number[]}} Plan
 * @typedef {object} View what the header reads of the chart
 * @property {CanvasRenderingContext2D} pen
 * @property {Clock} clock
 * @property {Folds} folds
 * @property {{plans: Plan[], now: ?number}} page
 * @property {Plan} plan
 * @property {number[]} times
 * @property {number} scale
 * @property {number} left
 * @property {number} height
 * @property {(time: number) => number} x
 */

const LINE = 18, DUES = 26;
const FONT = "11px system-ui, sans-serif";
const INK = "#1d2733", GREY = "#5b6876", LATE = "#d00000", NOW = "#0b63ce";

/**
 * Centres the first of these texts that fits between `left` and `right`.
 * @type {(pen: CanvasRenderingContext2D, texts: string[], left: number, right: number, y: number) => void}
 */
function writeFitting(pen, texts, left, right, y) {
  const text = right - left > 9 && texts.find((text) => text && pen.measureText(text).width + 3 <= right - left);
  if (text) pen.fillText(text, (left + right) / 2, y);
}

class Header {
  /** @param {View} gantt */
  constructor(gantt) {
    this.gantt = gantt;
    /** @type {[number, string][]} */
    this.marks = [];
    /** @type {{from: number, to: number, names: string[]}[]} */
    this.periods = [];
    this.axisHeight = (gantt.clock.origin === null ? LINE : 2 * LINE) + 4;
    this.hasDues = gantt.page.plans.some((plan) => plan.dues.length);
    this.height = this.axisHeight + (this.hasDues ? DUES : 4);
  }

  /** Finds the marks and periods of what is in view, in a chart so many pixels wide. @param {number} width */
  measure(width) {
    const { gantt } = this, { clock } = gantt;
    const room = clock.origin === null ? 95 : 48;
    let last = -Infinity;
    this.marks = clock.marks(gantt.times, room / gantt.scale, gantt.folds).filter(([time]) => {
      const hasRoom = gantt.x(time) - last >= 0.75 * room;
      if (hasRoom) last = gantt.x(time);
      return hasRoom;
    });
    this.periods = clock.periods(gantt.times, width);
  }

  drawGrid() {
    const { gantt } = this, { pen } = gantt;
    pen.fillStyle = "#e6eaef";
    for (const [time] of this.marks) pen.fillRect(Math.round(gantt.x(time)), 0, 1, gantt.height);
    pen.fillStyle = "#9aa5b1";
    for (const { from } of this.periods) pen.fillRect(Math.round(gantt.x(from)), 0, 1, gantt.height);
  }

  /** Draws it at the top of the view. @param {number} width */
  draw(width) {
    const { gantt } = this, { pen, page: { now } } = gantt;
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, width, this.height - 1);
    Object.assign(pen, { font: FONT, fillStyle: GREY, textAlign: "center" });
    for (const [time, label] of this.marks) pen.fillText(label, gantt.x(time), this.axisHeight - 6);
    pen.font = `bold ${FONT}`;
    for (const { from, to, names } of this.periods) {
      const [left, right] = [Math.max(gantt.x(from), gantt.left), Math.min(gantt.x(to), width - RIGHT)];
      pen.fillStyle = "#9aa5b1";
      if (left > gantt.left) pen.fillRect(Math.round(left), 2, 1, this.marks.length ? LINE : this.height);
      pen.fillStyle = INK;
      writeFitting(pen, names, left, right, this.marks.length ? 15 : 24);
    }
    if (this.hasDues) this.drawDues(width);
    if (now !== null && gantt.x(now) >= gantt.left) {
      const x = Math.min(gantt.x(now), now > gantt.plan.span[1] ? gantt.x(gantt.plan.span[1]) : Infinity);
      pen.fillStyle = NOW;
      pen.fillRect(x - 1, this.axisHeight, 2, gantt.height);
      pen.fillRect(x - 16, this.axisHeight - 14, 32, 14);
      Object.assign(pen, { font: `bold ${FONT}`, fillStyle: "#fff", textAlign: "center" });
      pen.fillText("now", x, this.axisHeight - 3);
    }
  }

  /** A triangle at each due time. A late order's is red, with a line to its end. @param {number} width */
  drawDues(width) {
    const { gantt } = this, { pen } = gantt, y = this.height - 11;
    Object.assign(pen, { font: FONT, fillStyle: INK, textAlign: "right" });
    pen.fillText("Due", gantt.left - 8, y + 7);
    pen.textAlign = "left";
    let writtenTo = 0;
    const { dues } = gantt.plan;
    for (const { time, late } of [...dues.filter((due) => !due.late), ...dues.filter((due) => due.late)]) {
      const x = gantt.x(time), left = Math.max(x, gantt.left), isSeen = x >= gantt.left && x <= width;
      pen.fillStyle = late ? LATE : GREY;
      if (isSeen) pen.fill(new Path2D(`M${x - 5} ${y}h10l-5 8z`));
      if (!late || gantt.x(late[0]) < left) continue;
      pen.fillRect(left, y, gantt.x(late[0]) - left, 2);
      if (!isSeen || x < writtenTo) continue;
      pen.fillText(late[1], x - 5, y - 3);
      writtenTo = x + pen.measureText(late[1]).width + 6;
    }
  }

  /** The due mark at a point of the view, if there is one. @param {number} x @param {number} y */
  hit(x, y) {
    const distance = (/** @type {Due} */ due) => Math.abs(this.gantt.x(due.time) - x);
    const near = y < this.axisHeight ? [] : this.gantt.plan.dues.filter((due) => distance(due) <= 7);
    return near.sort((a, b) => distance(a) - distance(b))[0];
  }
}
