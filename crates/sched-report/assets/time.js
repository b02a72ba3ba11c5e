// Times as people read them, and marks for an axis.

const HOUR = 3600;
const DAY = 24 * HOUR;
const CLOCK_STEPS = [60, 120, 300, 600, 900, 1800, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY];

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

  /** @type {(from: number, to: number, count: number) => [number, string][]} */
  marks(from, to, count) {
    const least = ((to - from) * this.unit) / count;
    const onClock = () => CLOCK_STEPS.find((step) => step >= least) ?? DAY * roundStep(least / DAY);
    const step = !this.symbol || least <= 20 ? roundStep(least) : onClock();
    const [size, symbol] = this.symbol ? unitWithin(step) : [1, ""];
    const offset = (this.origin ?? 0) % DAY;
    const first = Math.ceil((from * this.unit + offset) / step);
    const times = Array.from({ length: Math.ceil(count) + 1 }, (_, n) => ((first + n) * step - offset) / this.unit);
    return times.filter((time) => time <= to).map((time) => {
      if (this.origin === null) return [time, rounded((time * this.unit) / size) + symbol];
      const date = this.date(time);
      return [time, step >= DAY ? date.slice(0, 10) : date.slice(0, 7) + date.slice(16, step < 60 ? 24 : 21)];
    });
  }
}
