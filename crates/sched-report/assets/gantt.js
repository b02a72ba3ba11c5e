// The chart. It draws only what is in view, on a canvas, so that its cost does not grow with the plan.

const SECTION = 20, RIGHT = 14, LABELLED_BAR = 13;
const WORK = 0, HOLD = 1, COOLING = 2, WAIT = 3;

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

/** `from` and `to` are the positions at the view's edges, and `times` the times there. */
class Gantt {
  /** @param {HTMLCanvasElement} canvas @param {HTMLElement} scroller @param {object} page @param {Clock} clock */
  constructor(canvas, scroller, page, clock) {
    Object.assign(this, { canvas, scroller, page, clock, colouring: 0, isFolded: true, isLit: () => true });
    this.pen = canvas.getContext("2d");
    this.pen.font = FONT;
    this.setupFill = hatching(this.pen, 4, "#ffffff8c", "#46525f", true);
    this.changeoverFill = hatching(this.pen, 4, "#4a3b78", "#d9d0f5", true);
    this.downFill = hatching(this.pen, 6, "#dde1e6ed", "#aab2bb", false);
    this.stoppageFill = hatching(this.pen, 4, "#ffd9c2", "#e8590c", false);
    this.header = new Header(this);
    let [top, lastSection, widest] = [this.header.height, "", 20];
    this.lanes = page.lanes.map((lane) => {
      const heading = lane.section === lastSection ? null : lane.section;
      lastSection = lane.section;
      top += lane.height + (heading === null ? 0 : SECTION);
      widest = Math.max(widest, this.pen.measureText(lane.name).width);
      return { ...lane, heading, top: top - lane.height, bars: [] };
    });
    this.left = Math.min(widest, 200) + 20;
    this.height = top + 4;
    canvas.parentElement.style.height = `${this.height}px`;
  }

  /** Shows one of the page's plans, all of it. */
  show(plan) {
    this.plan = plan;
    this.bars = plan.bars.map(([kind, lane, row, label, [start, changeover, work, end], groups, details, amount, critical, late]) => {
      const { top, rowHeight } = this.lanes[lane];
      const height = rowHeight - (rowHeight > 17 ? 4 : Math.floor(rowHeight / 8));
      const place = { top: top + 3 + row * rowHeight, height };
      return { kind, lane, label, start, changeover, work, end, groups, details, amount, critical, late, ...place };
    });
    for (const lane of this.lanes) lane.bars = [];
    for (const bar of this.bars) this.lanes[bar.lane].bars.push(bar);
    for (const lane of this.lanes) {
      lane.bars.sort((a, b) => a.start - b.start || a.end - b.end);
      // Bars may overlap, so searching by end needs the latest end so far.
      lane.bars.reduce((reach, bar) => (bar.reach = Math.max(reach, bar.end)), -Infinity);
    }
    this.fold(this.isFolded, plan.span);
  }

  /** Folds closed hours away or not, and keeps these times in view. @param {boolean} isFolded */
  fold(isFolded, times = this.times) {
    this.isFolded = isFolded;
    this.folds = new Folds(isFolded ? this.plan.folds : []);
    this.whole = this.plan.span.map((time) => this.folds.position(time));
    this.view(...times.map((time) => this.folds.position(time)));
  }

  /** @param {number} from @param {number} to */
  view(from, to) {
    const [first, last] = this.whole;
    const span = Math.min(Math.max(to - from, (last - first) / 1e6), last - first);
    this.from = Math.max(first, Math.min(from, last - span));
    this.to = this.from + span;
    this.times = [this.from, this.to].map((position) => this.folds.time(position));
    this.draw();
  }

  /** @param {number} factor @param {number} [time] what stays in its place; the middle by default */
  zoom(factor, time) {
    const around = time === undefined ? (this.from + this.to) / 2 : this.folds.position(time);
    this.view(around - (around - this.from) / factor, around + (this.to - around) / factor);
  }

  /** @param {number} pixels */
  pan(pixels) {
    this.view(this.from + pixels / this.scale, this.to + pixels / this.scale);
  }

  /** @param {number} time */
  x(time) {
    return Math.max(-1e4, Math.min(1e5, this.left + (this.folds.position(time) - this.from) * this.scale));
  }

  /** @param {number} x */
  timeAt(x) {
    return this.folds.time(this.from + (x - this.left) / this.scale);
  }

  /** The bars of a lane that reach into these times. */
  barsBetween(lane, from, to) {
    const [first, last] = [(bar) => bar.reach >= from, (bar) => bar.start > to].map((test) => firstPassing(lane.bars, test));
    return lane.bars.slice(first, last).filter((bar) => bar.end >= from);
  }

  /** What is at a point of the canvas: a due mark, or a lane with its bar and downtime. */
  hit(x, y) {
    if (y < this.header.height) return { due: this.header.hit(x, y) };
    const down = y + this.scroller.scrollTop;
    const lane = this.lanes[firstPassing(this.lanes, (lane) => lane.top + lane.height > down)];
    if (!lane || down < lane.top || x < this.left) return {};
    const time = this.timeAt(x);
    const isInRow = (bar) => bar.top - 1 <= down && down < bar.top - 1 + lane.rowHeight;
    const distance = (bar) => Math.max(bar.start - time, time - bar.end);
    const near = this.barsBetween(lane, this.timeAt(x - 2), this.timeAt(x + 2)).filter(isInRow);
    const [closed, stoppage] = [lane.downtime, lane.stoppages].map((all) => all.find(([from, to]) => from <= time && time < to));
    return { lane, closed, stoppage, bar: near.sort((a, b) => distance(a) - distance(b))[0] };
  }

  draw() {
    const { canvas, pen, scroller } = this;
    const [width, height, ratio] = [scroller.clientWidth, scroller.clientHeight, window.devicePixelRatio];
    Object.assign(canvas, { width: width * ratio, height: height * ratio });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    const room = Math.max(1, width - this.left - RIGHT);
    this.scale = room / (this.to - this.from);
    this.header.measure(room);
    const scroll = scroller.scrollTop;
    const lanes = this.lanes.filter((lane) => lane.top + lane.height > scroll && lane.top - SECTION < scroll + height);
    pen.font = FONT;
    pen.setTransform(ratio, 0, 0, ratio, 0, -scroll * ratio);
    pen.fillStyle = "#f6f8fa";
    this.lanes.forEach((lane, index) => index % 2 || pen.fillRect(0, lane.top, width, lane.height));
    pen.save();
    pen.rect(this.left, 0, width, this.height);
    pen.clip();
    this.header.drawGrid();
    const drawn = lanes.reduce((drawn, lane) => drawn + this.drawLane(lane), 0);
    this.drawMeetings();
    this.overlay?.();
    pen.restore();
    this.drawNames(lanes);
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    this.header.draw(width);
    Object.assign(canvas.dataset, { from: this.from, to: this.to, drawn });
  }

  box(fill, from, to, y, height, gap = 0) {
    const [left, right] = [this.x(from), this.x(to)];
    this.pen.fillStyle = fill;
    this.pen.fillRect(left, y, Math.max(0.6, right - left - (right - left > 3 ? gap : 0)), height);
  }

  /** Downtime lies over the bars, so that work that pauses looks paused. Returns how many bars are in view. */
  drawLane(lane) {
    const { pen, times: [first, last] } = this;
    const bars = this.barsBetween(lane, first, last);
    for (const bar of bars) this.drawBar(bar);
    pen.globalAlpha = 1;
    const isSeen = ([from, to]) => to > first && from < last && this.x(to) - this.x(from) > 0.2;
    const stoppages = lane.stoppages.filter(isSeen);
    for (const [from, to] of lane.downtime.filter(isSeen)) this.box(this.downFill, from, to, lane.top + 1, lane.height - 2);
    for (const [from, to] of stoppages) this.box(this.stoppageFill, from, to, lane.top + 1, lane.height - 2);
    Object.assign(pen, { fillStyle: INK, textAlign: "center" });
    const write = (texts, from, to, y) => writeFitting(pen, texts, this.x(Math.max(from, first)), this.x(Math.min(to, last)), y);
    for (const [from, to, reason] of stoppages) write([reason, "stopped"], from, to, lane.top + 17);
    for (const bar of bars.filter((bar) => bar.kind !== COOLING && bar.height >= LABELLED_BAR && this.isLit(bar))) {
      const texts = [bar.amount > 1 && `${bar.amount} × ${bar.label}`, bar.label, this.page.colourings[0][1][bar.groups[0]]];
      const end = stoppages.find(([from]) => bar.start <= from && from < bar.end)?.[0] ?? bar.end;
      write(texts, bar.work, end, bar.top + bar.height / 2 + 4);
    }
    return bars.length;
  }

  drawBar(bar) {
    const { pen, page: { palette } } = this, { start, changeover, work, end, top, height } = bar;
    const colour = palette[bar.groups[this.colouring] % palette.length];
    const isSeen = (from, to) => this.x(to) - this.x(from) > 0.7;
    pen.globalAlpha = this.isLit(bar) ? 1 : 0.13;
    if (bar.kind === COOLING) return this.box("#d5ecf7", start, end, top + 4, height - 8, 1);
    this.box(bar.kind === WAIT ? `${colour}59` : colour, start, end, top, height, 1);
    if (bar.kind === WAIT && height > 6) {
      pen.strokeStyle = GREY;
      pen.setLineDash([2, 2]);
      pen.strokeRect(this.x(start) + 0.5, top + 0.5, this.x(end) - this.x(start) - 1, height - 1);
    }
    if (isSeen(start, changeover)) this.box(this.changeoverFill, start, changeover, top, height);
    if (isSeen(changeover, work)) this.box(this.setupFill, changeover, work, top, height);
    if (bar.late && bar.kind === WORK) this.box(LATE, start, end, top, Math.ceil(height / 6), 1);
    if (bar.critical) this.box(INK, start, end, top + height, 2);
  }

  drawMeetings() {
    const { pen, times: [from, to] } = this;
    pen.strokeStyle = "#1d273373";
    pen.setLineDash([3, 3]);
    pen.beginPath();
    for (const [first, second] of this.plan.meetings.map((pair) => pair.map((bar) => this.bars[bar]))) {
      if (first.end < from || first.end > to || !(this.isLit(first) || this.isLit(second))) continue;
      pen.moveTo(this.x(first.end), first.top + first.height / 2);
      pen.lineTo(this.x(first.end), second.top + second.height / 2);
    }
    pen.stroke();
  }

  drawNames(lanes) {
    const { pen } = this;
    pen.fillStyle = INK;
    for (const lane of lanes) {
      Object.assign(pen, { font: FONT, textAlign: "right" });
      pen.fillText(lane.name, this.left - 8, lane.top + 17, this.left - 14);
      Object.assign(pen, { font: `bold ${FONT}`, textAlign: "left" });
      if (lane.heading) pen.fillText(lane.heading, 6, lane.top - 5);
    }
  }
}
