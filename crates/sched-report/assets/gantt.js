// The chart. It draws only what is in view, on a canvas, so that its cost does not grow with the plan.

const AXIS = 26, LANE = 26, BAR = 18, SECTION = 20, RIGHT = 14, COOLING = 2;
const FONT = "11px system-ui, sans-serif";

/** The first index whose item passes `test`, in a list where all later ones pass too. */
function firstPassing(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** @type {(pen: CanvasRenderingContext2D, size: number, ground: string, ink: string, rises: boolean) => CanvasPattern} */
function hatching(pen, size, ground, ink, rises) {
  const tile = Object.assign(document.createElement("canvas"), { width: size, height: size });
  const tilePen = tile.getContext("2d");
  tilePen.fillStyle = ground;
  tilePen.fillRect(0, 0, size, size);
  tilePen.fillStyle = ink;
  for (let x = 0; x < size; x++) tilePen.fillRect(x, rises ? size - 1 - x : x, 1, 1);
  return pen.createPattern(tile, "repeat");
}

class Gantt {
  /** @param {HTMLCanvasElement} canvas @param {HTMLElement} scroller @param {object} page @param {Clock} clock */
  constructor(canvas, scroller, page, clock) {
    Object.assign(this, { canvas, scroller, page, clock, colouring: 0, isLit: () => true });
    this.pen = canvas.getContext("2d");
    this.pen.font = FONT;
    this.setupFill = hatching(this.pen, 4, "#ffffff8c", "#46525f", true);
    this.downFill = hatching(this.pen, 6, "#dde1e6ed", "#aab2bb", false);
    let [top, lastSection, widest] = [AXIS, "", 0];
    this.lanes = page.lanes.map(([section, name, downtime]) => {
      const heading = section === lastSection ? null : section;
      lastSection = section;
      top += LANE + (heading === null ? 0 : SECTION);
      widest = Math.max(widest, this.pen.measureText(name).width);
      return { heading, name, downtime, top: top - LANE, bars: [] };
    });
    this.left = Math.min(widest, 200) + 20;
    this.height = top + 4;
    canvas.parentElement.style.height = `${this.height}px`;
  }

  /** Shows one of the page's plans, all of it. */
  show(plan) {
    this.bars = plan.bars.map(([kind, lane, label, start, work, end, groups, details, critical]) => (
      { kind, lane, label, start, work, end, groups, details, critical }
    ));
    this.meetings = plan.meetings;
    for (const lane of this.lanes) lane.bars = [];
    for (const bar of this.bars) this.lanes[bar.lane].bars.push(bar);
    for (const lane of this.lanes) lane.bars.sort((a, b) => a.start - b.start || a.end - b.end);
    const end = this.bars.reduce((end, bar) => Math.max(end, bar.end), 0);
    const first = this.bars.reduce((first, bar) => Math.min(first, bar.start), end);
    const from = first > end / 2 ? first : 0;
    this.whole = [from, end > from ? end : from + 1];
    this.view(...this.whole);
  }

  /** @param {number} from @param {number} to */
  view(from, to) {
    const [first, last] = this.whole;
    const span = Math.min(Math.max(to - from, (last - first) / 1e6), last - first);
    this.from = Math.max(first, Math.min(from, last - span));
    this.to = this.from + span;
    this.draw();
  }

  /** @param {number} factor @param {number} around */
  zoom(factor, around = (this.from + this.to) / 2) {
    this.view(around - (around - this.from) / factor, around + (this.to - around) / factor);
  }

  /** @param {number} pixels */
  pan(pixels) {
    this.view(this.from + pixels / this.scale, this.to + pixels / this.scale);
  }

  /** @param {number} time */
  x(time) {
    return Math.max(-1e4, Math.min(1e5, this.left + (time - this.from) * this.scale));
  }

  /** @param {number} x */
  timeAt(x) {
    return this.from + (x - this.left) / this.scale;
  }

  /** The lane, and the bar or downtime, at a point of the canvas. @param {number} x @param {number} y */
  hit(x, y) {
    const down = y + this.scroller.scrollTop;
    const lane = this.lanes[firstPassing(this.lanes, (lane) => lane.top + LANE > down)];
    if (!lane || down < lane.top || y < AXIS || x < this.left) return {};
    const [time, reach] = [this.timeAt(x), 2 / this.scale];
    const next = firstPassing(lane.bars, (bar) => bar.end >= time);
    const distance = (bar) => Math.max(bar.start - time, time - bar.end);
    const near = lane.bars.slice(Math.max(0, next - 1), next + 1).filter((bar) => distance(bar) <= reach);
    const stop = lane.downtime.find(([from, to]) => from <= time && time < to);
    return { lane, stop, bar: near.sort((a, b) => distance(a) - distance(b))[0] };
  }

  draw() {
    const { canvas, pen, scroller } = this;
    const [width, height, ratio] = [scroller.clientWidth, scroller.clientHeight, window.devicePixelRatio];
    Object.assign(canvas, { width: width * ratio, height: height * ratio });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    this.scale = Math.max(1, width - this.left - RIGHT) / (this.to - this.from);
    const marks = this.clock.marks(this.from, this.to, Math.max(2, (width - this.left) / 95));
    const scroll = scroller.scrollTop;
    const lanes = this.lanes.filter((lane) => lane.top + LANE > scroll && lane.top - SECTION < scroll + height);
    pen.font = FONT;
    pen.setTransform(ratio, 0, 0, ratio, 0, -scroll * ratio);
    pen.fillStyle = "#f6f8fa";
    this.lanes.forEach((lane, index) => index % 2 || pen.fillRect(0, lane.top, width, LANE));
    pen.save();
    pen.rect(this.left, 0, width, this.height);
    pen.clip();
    pen.fillStyle = "#dfe4ea";
    for (const [time] of marks) pen.fillRect(Math.round(this.x(time)), 0, 1, this.height);
    const drawn = lanes.reduce((drawn, lane) => drawn + this.drawLane(lane), 0);
    this.drawMeetings();
    pen.restore();
    this.drawNames(lanes);
    pen.fillStyle = "#fff";
    pen.fillRect(0, scroll, width, AXIS - 2);
    Object.assign(pen, { font: FONT, fillStyle: "#5b6876", textAlign: "center" });
    for (const [time, label] of marks) pen.fillText(label, this.x(time), scroll + 17);
    Object.assign(canvas.dataset, { from: this.from, to: this.to, drawn });
  }

  /** Returns how many bars are in view. */
  drawLane(lane) {
    const { pen, page: { palette } } = this;
    const top = lane.top + 3;
    const box = (fill, from, to, y, height, gap = 0) => {
      const [left, right] = [this.x(from), this.x(to)];
      pen.fillStyle = fill;
      pen.fillRect(left, y, Math.max(0.6, right - left - (right - left > 3 ? gap : 0)), height);
    };
    const bars = lane.bars.slice(
      firstPassing(lane.bars, (bar) => bar.end >= this.from),
      firstPassing(lane.bars, (bar) => bar.start > this.to),
    );
    for (const bar of bars) {
      pen.globalAlpha = this.isLit(bar) ? 1 : 0.13;
      const fill = bar.kind === COOLING ? "#d5ecf7" : palette[bar.groups[this.colouring] % palette.length];
      box(fill, bar.start, bar.end, bar.kind === COOLING ? top + 4 : top, bar.kind === COOLING ? BAR - 8 : BAR, 1);
      if ((bar.work - bar.start) * this.scale > 0.7) box(this.setupFill, bar.start, bar.work, top, BAR);
      if (bar.critical) box("#c1121f", bar.start, bar.end, top + BAR, 3);
    }
    pen.globalAlpha = 1;
    for (const [from, to] of lane.downtime) {
      const isSeen = to > this.from && from < this.to && (to - from) * this.scale > 0.2;
      if (isSeen) box(this.downFill, from, to, lane.top + 1, LANE - 2);
    }
    Object.assign(pen, { fillStyle: "#1d2733", textAlign: "center" });
    for (const bar of bars) {
      const [left, right] = [this.x(Math.max(bar.work, this.from)), this.x(Math.min(bar.end, this.to))];
      const fits = right - left > 9 && pen.measureText(bar.label).width + 3 <= right - left;
      if (fits && bar.kind !== COOLING && this.isLit(bar)) pen.fillText(bar.label, (left + right) / 2, top + 13);
    }
    return bars.length;
  }

  drawMeetings() {
    const { pen } = this;
    pen.strokeStyle = "#1d273373";
    pen.setLineDash([3, 3]);
    pen.beginPath();
    for (const [first, second] of this.meetings.map((pair) => pair.map((bar) => this.bars[bar]))) {
      if (first.end < this.from || first.end > this.to || !(this.isLit(first) || this.isLit(second))) continue;
      pen.moveTo(this.x(first.end), this.lanes[first.lane].top + LANE / 2);
      pen.lineTo(this.x(first.end), this.lanes[second.lane].top + LANE / 2);
    }
    pen.stroke();
  }

  drawNames(lanes) {
    const { pen } = this;
    pen.fillStyle = "#1d2733";
    for (const lane of lanes) {
      Object.assign(pen, { font: FONT, textAlign: "right" });
      pen.fillText(lane.name, this.left - 8, lane.top + 17, this.left - 14);
      Object.assign(pen, { font: `bold ${FONT}`, textAlign: "left" });
      if (lane.heading) pen.fillText(lane.heading, 6, lane.top - 5);
    }
  }
}
