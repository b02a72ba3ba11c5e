// Times as people read them, and marks for an axis.

const HOUR = 3600;
const DAY = 24 * HOUR;
const CLOCK_STEPS = [60, 120, 300, 600, 900, 1800, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY];
const MOST_MARKS = 2000;

/** @type {(value: number, decimals?: number) => string} */
const rounded = (value, decimals = 6) => String(Number(value.toFixed(decimals)));

/** The first of 1, 2, 5, 10, 20, ... (or their tenths) that is at least `least`. @param {number} least */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
}

/** The size in seconds and the symbol of the largest unit within `seconds`. @param {number} seconds */
function unitWithin(seconds) {
  return [[DAY, " d"], [HOUR, " h"], [60, " min"]].find(([size]) => seconds >= size) ?? [1, " s"];
}

class Clock {
  /** @param {{unitSeconds: ?number, unitSymbol: ?string, start: ?string}} page */
  constructor({ unitSeconds, unitSymbol, start }) {
    this.unit = unitSeconds ?? 1;
    this.symbol = unitSymbol;
    // Dates are the plant's wall clock, so they are handled as UTC, which never shifts.
    this.origin = start === null ? null : Date.parse(start + "Z") / 1000;
  }

  /** @param {number} time */
  span(time) {
    if (!this.symbol) return rounded(time);
    const [size, symbol] = unitWithin((time * this.unit) / 3);
    const exact = `${rounded(time)} ${this.symbol}`;
    if (this.origin !== null) return rounded((time * this.unit) / size, 2) + symbol;
    return size <= this.unit ? exact : `${exact} (${rounded((time * this.unit) / size, 2)}${symbol})`;
  }

  /** @param {number} time */
  moment(time) {
    return this.origin === null ? this.span(time) : this.date(time).replace(/(:00)? GMT/, "");
  }

  /** @param {number} time */
  date(time) {
    return new Date(Math.round(this.origin + time * this.unit) * 1000).toUTCString().replace(",", "");
  }

  /**
   * Marks at least `apart` from one another, and outside folds. With dates they are times of day.
   * @type {(times: number[], apart: number, folds: Folds) => [number, string][]}
   */
  marks([from, to], apart, folds) {
    const least = apart * this.unit, marks = [];
    if (this.origin !== null && least > 6 * HOUR) return marks;
    const onClock = () => CLOCK_STEPS.find((step) => step >= least) ?? DAY * roundStep(least / DAY);
    const step = !this.symbol || least <= 20 ? roundStep(least) : onClock();
    const [size, symbol] = this.symbol ? unitWithin(step) : [1, ""];
    const offset = (this.origin ?? 0) % DAY;
    const indexFrom = (time) => Math.ceil((time * this.unit + offset) / step);
    for (let turn = 0, index = indexFrom(from); turn < MOST_MARKS; turn++) {
      const time = (index * step - offset) / this.unit, foldEnd = folds.endOfFold(time);
      if (time > to) break;
      const label = this.origin === null ? rounded((time * this.unit) / size) + symbol : this.date(time).slice(16, step < 60 ? 24 : 21);
      if (foldEnd === null) marks.push([time, label]);
      index = Math.max(index + 1, foldEnd === null ? 0 : indexFrom(foldEnd));
    }
    return marks;
  }

  /**
   * The days, weeks, months or years of these times, whichever are the first to be wide enough for a name.
   * @type {(times: number[], pixels: number) => {from: number, to: number, names: string[]}[]}
   */
  periods([from, to], pixels) {
    if (this.origin === null) return [];
    const first = new Date((this.origin + from * this.unit) * 1000), perDay = (pixels * DAY) / ((to - from) * this.unit);
    const [year, month, day] = [first.getUTCFullYear(), first.getUTCMonth(), first.getUTCDate()];
    const monday = day - ((first.getUTCDay() + 6) % 7);
    const [, start, names] = [
      [24, (n) => Date.UTC(year, month, day + n), (w, d, m) => [`${w} ${+d} ${m}`, `${w} ${+d}`, `${+d}`]],
      [6, (n) => Date.UTC(year, month, monday + 7 * n), (w, d, m) => [`Week of ${+d} ${m}`, `${+d} ${m}`]],
      [0.9, (n) => Date.UTC(year, month + n), (w, d, m, y) => [`${m} ${y}`, m]],
      [0, (n) => Date.UTC(year + n, 0), (w, d, m, y) => [y]],
    ].find(([least]) => perDay >= least);
    const time = (n) => (start(n) / 1000 - this.origin) / this.unit, periods = [];
    for (let n = 0; n < MOST_MARKS && time(n) < to; n++) {
      periods.push({ from: time(n), to: time(n + 1), names: names(...this.date(time(n)).split(" ")) });
    }
    return periods;
  }
}
